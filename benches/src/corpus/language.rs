//! Prose. A language's most frequent words are its real ones; the rest are coined from its
//! syllables, longer as they get rarer. Words are drawn by Zipf's law.

use std::collections::HashSet;
use std::fmt::Write;
use std::sync::LazyLock;

use fastrand::Rng;

use super::random::Weighted;

/// How many of a language's words occur in its prose.
const VOCABULARY: usize = 30_000;
/// How many of the most frequent words no word list has.
const STOP_WORDS: usize = 300;

pub struct Language {
    /// All words, the most frequent first.
    lexicon: Vec<String>,
    ranks: Weighted<usize>,
    names: Weighted<&'static str>,
    punctuation: &'static Punctuation,
}

struct Punctuation {
    space: &'static str,
    comma: &'static str,
    stops: [&'static str; 3],
    quotes: [&'static str; 2],
}

const ENGLISH_PUNCTUATION: Punctuation =
    Punctuation { space: " ", comma: ",", stops: [".", "?", "!"], quotes: ["\"", "\""] };
const RUSSIAN_PUNCTUATION: Punctuation =
    Punctuation { quotes: ["«", "»"], ..ENGLISH_PUNCTUATION };
const CHINESE_PUNCTUATION: Punctuation =
    Punctuation { space: "", comma: "，", stops: ["。", "？", "！"], quotes: ["“", "”"] };

pub static ENGLISH: LazyLock<Language> = LazyLock::new(|| {
    let common = "the of and to a in that I it was he is for you with as his on be at by had not \
        this but have from her she they or which we an all were are there one said so been if \
        their would will what no when him who out them my up more me into do can about time could \
        some than then its now only other like over these very your two new may any first our \
        after people well see such did man know made even most should just way many before must \
        through back years where much down because good each those how little world still own \
        make work long here get between both life being under never day same another while last \
        might great old off come since against go came right used take three house again thought \
        without place around however small found part school every don't left number course water \
        until always away something fact though public think almost hand enough government night \
        system nothing point morning question information important together nation international";
    let syllables = Syllables::new(
        "t:70 s:55 r:55 c:50 l:45 d:42 m:40 p:40 n:38 b:26 f:24 h:24 v:24 g:18 w:14 st:16 pr:12 \
         tr:11 ch:10 sh:9 th:9 gr:6 cr:5 pl:5 br:5 cl:4 sp:5 k:5 j:3 qu:3 fl:3 z:2 y:2",
        "e:130 a:100 i:105 o:75 u:38 ea:13 ou:11 ee:8 ai:6 oo:6 ie:5 y:4",
        ":210 n:58 r:44 s:26 l:26 t:22 nt:12 c:10 m:12 d:10 st:8 nd:7 p:6 ck:5 ng:4 x:3 ght:2",
        ":300 s:85 e:80 ed:80 ing:62 er:30 es:24 ly:22 y:30 tion:16 al:13 ment:6 ness:4 able:4",
    );
    let names = "Anna,London,Mr. Hale,Thomas,Margaret,Monday,England,Captain Reed,October,\
        New York,Mrs. Lennox,Paris,Oliver Finch,Zanzibar";
    Language::new(common, names, &ENGLISH_PUNCTUATION, 130_000, |rank, rng| {
        syllables.coin(rank, rng)
    })
});

pub static RUSSIAN: LazyLock<Language> = LazyLock::new(|| {
    let common = "и в не на я что он с а как это по но она к у из мы за вы так же от все они его \
        ты о было только бы для мне был уже когда если или нет ещё вот меня да до может время \
        человек себя сказал очень чтобы даже теперь была здесь там ничего потом надо есть после \
        жизнь день дело который сейчас больше можно тоже через один хорошо всегда почему работа \
        дом вопрос город место конечно сегодня несколько спасибо правительство";
    let syllables = Syllables::new(
        "н:70 т:55 р:50 л:50 в:48 с:42 к:38 п:36 д:33 м:30 б:17 з:17 г:17 ч:13 ст:18 пр:14 ж:9 \
         ш:7 х:6 ц:4 щ:3 ф:3 тр:5 ск:5",
        "о:110 е:85 а:80 и:72 у:27 ы:15 я:12 ю:3",
        ":300 н:12 с:14 р:10 л:8 в:8 й:6 ль:6",
        ":200 ть:30 л:25 м:25 й:30 т:25 ла:16 ет:16 ный:12 ние:10 го:12 х:12 ся:14 ми:9 сть:6",
    );
    let names = "Анна,Москва,Иван,Россия,Мария Петровна,Сергей,Петербург,Николай Орлов,Байкал";
    Language::new(common, names, &RUSSIAN_PUNCTUATION, VOCABULARY, |rank, rng| {
        syllables.coin(rank, rng)
    })
});

pub static CHINESE: LazyLock<Language> = LazyLock::new(|| {
    let common = "的 了 是 我 在 不 你 他 有 和 这 就 也 人 都 说 一个 我们 上 到 要 去 很 好 没有 \
        会 来 她 吗 他们 对 把 什么 自己 中 还 那 大 知道 可以 现在 时候 因为 但是 问题 工作 \
        已经 时间 今天 这样 觉得 发展 经济 社会 国家 世界 朋友 公司 学生 政府";
    // A few thousand characters from all over the main block, themselves drawn by Zipf's law.
    let rng = &mut Rng::with_seed(1);
    let characters = Weighted::zipf((0..3500).map(|_| rng.char('\u{4E00}'..='\u{9FA5}')));
    let names = "中国,北京,王先生,上海,李明,长江,清华大学,乌鲁木齐";
    Language::new(common, names, &CHINESE_PUNCTUATION, VOCABULARY, |_, rng| {
        let length = [1, 2, 2, 2, 2, 2, 3, 4][rng.u8(..8) as usize];
        (0..length).map(|_| characters.pick(rng)).collect()
    })
});

impl Language {
    fn new(
        common: &str,
        names: &'static str,
        punctuation: &'static Punctuation,
        size: usize,
        coin: impl Fn(usize, &mut Rng) -> String,
    ) -> Self {
        let rng = &mut Rng::with_seed(size as u64);
        let mut lexicon: Vec<String> = common.split_whitespace().map(str::to_owned).collect();
        let mut known: HashSet<String> = lexicon.iter().cloned().collect();
        while lexicon.len() < size {
            let word = coin(lexicon.len(), rng);
            if known.insert(word.clone()) {
                lexicon.push(word);
            }
        }
        let names = Weighted::zipf(names.split(','));
        Self { lexicon, ranks: Weighted::zipf(0..VOCABULARY), names, punctuation }
    }

    pub fn word(&self, rng: &mut Rng) -> &str {
        &self.lexicon[*self.ranks.pick(rng)]
    }

    /// A word that is no stop word, as names of variables, files and users are.
    pub fn term(&self, rng: &mut Rng) -> &str {
        &self.lexicon[STOP_WORDS + self.ranks.pick(rng) % 3000]
    }

    /// `count` different words, one a line. A longer list reaches further into the rare words, and
    /// on to words that the prose never uses.
    pub fn word_list(&self, count: usize, rng: &mut Rng) -> String {
        let pool = self.lexicon[STOP_WORDS..].iter().filter(|word| word.len() >= 5);
        let mut pool: Vec<&String> = pool.take(count * 100).collect();
        let mut draw = || pool.swap_remove(rng.u32(..pool.len() as u32) as usize);
        (0..count).map(|_| format!("{}\n", draw())).collect()
    }

    /// Every word that the prose can have, one a line and the longest first.
    pub fn dictionary(&self) -> String {
        let mut words: Vec<&String> = self.lexicon[..VOCABULARY].iter().collect();
        words.sort_by_key(|word| std::cmp::Reverse(word.len()));
        words.iter().flat_map(|word| [word, "\n"]).collect()
    }

    /// A few sentences, in lines of about 72 columns.
    pub fn paragraph(&self, rng: &mut Rng, out: &mut String) {
        let mut column = 0;
        for _ in 0..rng.u8(1..8) {
            for word in self.sentence(rng) {
                let width =
                    word.chars().count() * if self.punctuation.space.is_empty() { 2 } else { 1 };
                if column + width > 72 {
                    out.push('\n');
                    column = 0;
                } else if column > 0 {
                    out.push_str(self.punctuation.space);
                    column += self.punctuation.space.len();
                }
                out.push_str(&word);
                column += width;
            }
        }
        out.push('\n');
    }

    /// The words of a sentence, each with the punctuation that touches it.
    fn sentence(&self, rng: &mut Rng) -> Vec<String> {
        let length = (3 + rng.u8(..12) + rng.u8(..14)) as usize;
        let mut words: Vec<String> = (0..length).map(|_| self.token(rng)).collect();
        for word in &mut words[..length - 1] {
            if rng.u8(..14) == 0 {
                word.push_str(self.punctuation.comma);
            }
        }
        let [open, close] = if rng.u8(..6) == 0 { self.punctuation.quotes } else { ["", ""] };
        let stop = self.punctuation.stops[usize::from(rng.u8(..14).saturating_sub(11))];
        words[0] = format!("{open}{}", capitalized(&words[0]));
        let _ = write!(words[length - 1], "{stop}{close}");
        words
    }

    fn token(&self, rng: &mut Rng) -> String {
        match rng.u16(..1000) {
            0..8 => (*self.names.pick(rng)).to_owned(),
            8..28 => capitalized(self.term(rng)),
            28..31 => rng.u16(1850..2030).to_string(),
            31..36 => rng.u16(1..200).to_string(),
            _ => self.word(rng).to_owned(),
        }
    }
}

pub fn capitalized(word: &str) -> String {
    let mut letters = word.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

/// The parts that words are coined from.
struct Syllables {
    onsets: Weighted<&'static str>,
    vowels: Weighted<&'static str>,
    codas: Weighted<&'static str>,
    endings: Weighted<&'static str>,
}

impl Syllables {
    /// Each table is a list of `letters:weight`.
    fn new(
        onsets: &'static str,
        vowels: &'static str,
        codas: &'static str,
        endings: &'static str,
    ) -> Self {
        let [onsets, vowels, codas, endings] = [onsets, vowels, codas, endings].map(|table| {
            Weighted::new(table.split_whitespace().map(|entry| {
                let (letters, weight) = entry.split_once(':').expect("an entry has a colon");
                (weight.parse().expect("a weight is a number"), letters)
            }))
        });
        Self { onsets, vowels, codas, endings }
    }

    fn coin(&self, rank: usize, rng: &mut Rng) -> String {
        let chance_of_more = (rank.ilog2() * 3) as u8;
        let syllables = 1 + (0..3).filter(|_| rng.u8(..100) < chance_of_more).count();
        let mut word = String::new();
        for syllable in 0..syllables {
            if syllable > 0 || rng.u8(..5) > 0 {
                word += self.onsets.pick(rng);
            }
            word += self.vowels.pick(rng);
            word += self.codas.pick(rng);
        }
        word + self.endings.pick(rng)
    }
}
