//! The generated files, by name.

use anyhow::{Result, bail};
use fastrand::Rng;

use super::language::{CHINESE, ENGLISH, RUSSIAN};
use super::random::{Weighted, any_char};
use super::{formats, template};

/// About how many bytes a haystack has: too many for a branch predictor to learn by heart.
const SIZE: usize = 1_000_000;

/// The haystacks that [`file()`] makes.
pub const HAYSTACKS: &[&str] = &[
    "english.txt",
    "russian.txt",
    "chinese.txt",
    "code.txt",
    "access.log",
    "service.log",
    "page.html",
    "records.json",
    "table.csv",
    "dna.txt",
    "bits.txt",
    "emails.txt",
    "dates.txt",
    "uuids.txt",
    "addresses.txt",
    "urls.txt",
    "versions.txt",
    "numbers.txt",
    "passwords.txt",
    "names.txt",
];

/// The word lists that [`file()`] makes, one word a line.
pub const WORD_LISTS: &[&str] = &[
    "english-10.txt",
    "english-100.txt",
    "english-1000.txt",
    "english-10000.txt",
    "english-100000.txt",
    "russian-100.txt",
    "chinese-100.txt",
    "dictionary-30000.txt",
];

/// The contents of one of [`HAYSTACKS`] or [`WORD_LISTS`], the same on every call and machine.
pub fn file(name: &str) -> Result<String> {
    let rng = &mut Rng::with_seed(1958);
    let stem = name.split('.').next().unwrap_or(name);
    let (kind, words) = match stem.split_once('-') {
        Some((kind, words)) if WORD_LISTS.contains(&name) => (kind, Some(words.parse()?)),
        _ => (stem, None),
    };
    let language = match kind {
        "english" => &ENGLISH,
        "russian" => &RUSSIAN,
        "chinese" => &CHINESE,
        "dictionary" => return Ok(ENGLISH.dictionary()),
        "bits" => return Ok((0..SIZE).map(|_| if rng.bool() { '1' } else { '0' }).collect()),
        "dna" => return Ok(lines(rng, genome_line)),
        _ => match formats::templates(kind) {
            Some(templates) => {
                let templates = Weighted::new(templates.iter().copied());
                return Ok(lines(rng, |rng, out| template::expand(templates.pick(rng), rng, out)));
            }
            None => bail!("there is no generated file called {name}"),
        },
    };
    Ok(match words {
        Some(words) => language.word_list(words, rng),
        None => lines(rng, |rng, out| language.paragraph(rng, out)),
    })
}

fn lines(rng: &mut Rng, mut write: impl FnMut(&mut Rng, &mut String)) -> String {
    let mut text = String::new();
    while text.len() < SIZE {
        write(rng, &mut text);
        text.push('\n');
    }
    text
}

/// Sixty bases, A and T a little more often than C and G as in the human genome.
fn genome_line(rng: &mut Rng, out: &mut String) {
    out.extend((0..60).map(|_| any_char("AAATTTCCGG", rng)));
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn english_has_the_letter_and_word_statistics_of_english() {
        let text = file("english.txt").unwrap().to_lowercase();
        let letters = text.bytes().filter(u8::is_ascii_lowercase).count() as f64;
        let percent = |letter| 100.0 * text.matches(letter).count() as f64 / letters;
        let usual = [12.7, 9.1, 8.2, 7.5, 7.0, 6.7, 6.3, 6.1, 6.0, 4.3, 4.0, 2.8, 1.0, 0.15, 0.1];
        for (letter, usual) in "etaoinshrdluvxq".chars().zip(usual) {
            let ratio = percent(letter) / usual;
            assert!((0.7..1.45).contains(&ratio), "{letter}: {:.2}%", percent(letter));
        }
        let word_length = letters / text.split_whitespace().count() as f64;
        assert!((4.0..5.2).contains(&word_length), "{word_length}");
    }

    #[test]
    fn word_lists_have_as_many_different_words_as_their_names_say() {
        for name in WORD_LISTS {
            let words = file(name).unwrap();
            let different = words.lines().collect::<std::collections::HashSet<_>>().len();
            assert!(name.ends_with(&format!("-{different}.txt")), "{name}: {different}");
        }
    }
}
