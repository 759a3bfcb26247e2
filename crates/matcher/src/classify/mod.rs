//! Class membership for 64 bytes of text at once.
//!
//! Text is a row of *units*: characters, and bytes that belong to no valid character. A few
//! comparisons find where the units of a [`Window`] start, and a class is then a mask with a bit
//! at the first byte of each member. Most characters are settled by that byte alone: all that
//! begin with `D0` are in `\w`, and none in `\s`. Only the rest are looked up in a bitmap.

pub(crate) mod streams;

use std::sync::OnceLock;

use nerode_parser::{Class, Options, Unit};
use nerode_simd::{ByteSet, ByteTest, Lanes};

/// The bytes that continue a character.
pub(crate) const TRAILING: ByteSet = ByteSet::from_words([0, 0, u64::MAX, 0]);

/// A class, ready to be tested on windows.
#[derive(Debug)]
pub(crate) struct ClassTest {
    class: Class,
    /// The members of one byte.
    bytes: ByteTest,
    /// The longer members, if there are any. They are laid out when the text first has one.
    wide: Option<OnceLock<Box<Wide>>>,
}

/// The members of a class beyond ASCII.
#[derive(Debug)]
struct Wide {
    /// The members of one byte, and the first bytes that begin members alone.
    certain: ByteTest,
    /// The first bytes that begin members and other characters.
    mixed: ByteTest,
    /// The first bytes that begin any member.
    leads: ByteTest,
    /// A bit for each character, up to the last of two or three bytes that `mixed` leaves open.
    rows: Box<[u64]>,
}

impl Wide {
    fn new(class: &Class) -> Wide {
        let (mut sure, mut mixed, mut bits) = (ByteSet::EMPTY, ByteSet::EMPTY, 0);
        let ranges = class.ranges();
        for lead in 0xC2..=0xF4 {
            let (first, last) = characters_led_by(lead);
            match ranges.get(ranges.partition_point(|&(_, high)| high < first)) {
                Some(&(low, high)) if low <= first && last <= high => sure.insert(lead),
                Some(&(low, _)) if low <= last => {
                    mixed.insert(lead);
                    bits = if lead < 0xF0 { last + 1 } else { bits };
                }
                _ => {}
            }
        }
        let mut rows = vec![0; bits as usize / 64];
        for &(low, high) in ranges.iter().take_while(|&&(low, _)| low < bits) {
            for row in low / 64..=high.min(bits - 1) / 64 {
                let from = low.saturating_sub(64 * row);
                rows[row as usize] |= below(high as usize + 1 - 64 * row as usize) >> from << from;
            }
        }
        let sets = [sure.union(&single_bytes(class)), mixed, sure.union(&mixed)];
        let [certain, mixed, leads] = sets.map(|set| ByteTest::new(&set));
        Wide { certain, mixed, leads, rows: rows.into() }
    }
}

/// The first and the last character whose encoding begins with `lead`.
fn characters_led_by(lead: u8) -> (u32, u32) {
    let (payload, shift) = match lead {
        ..0xE0 => (lead & 0x1F, 6),
        0xE0 => return (0x800, 0xFFF),
        0xED => return (0xD000, 0xD7FF),
        0xF0 => return (0x1_0000, 0x3_FFFF),
        0xF4 => return (0x10_0000, 0x10_FFFF),
        0xE1..0xF0 => (lead & 0x0F, 12),
        _ => (lead & 0x07, 18),
    };
    (u32::from(payload) << shift, ((u32::from(payload) + 1) << shift) - 1)
}

/// The members of `class` that are one byte long.
pub(crate) fn single_bytes(class: &Class) -> ByteSet {
    let top = if class.unit() == Unit::Byte { 0xFF } else { 0x7F };
    let mut set = ByteSet::EMPTY;
    for &(low, high) in class.ranges().iter().take_while(|&&(low, _)| low <= top) {
        set.insert_range(low as u8, high.min(top) as u8);
    }
    set
}

/// Whether some member of `class` is longer than a byte.
pub(crate) fn is_wide(class: &Class) -> bool {
    class.unit() == Unit::Char && !class.is_ascii()
}

impl ClassTest {
    pub(crate) fn new(class: &Class) -> ClassTest {
        let bytes = ByteTest::new(&single_bytes(class));
        ClassTest { class: class.clone(), bytes, wide: is_wide(class).then(OnceLock::new) }
    }

    /// The characters of Unicode words, or of ASCII ones.
    pub(crate) fn word(unicode: bool) -> &'static ClassTest {
        static WORDS: [OnceLock<ClassTest>; 2] = [OnceLock::new(), OnceLock::new()];
        WORDS[usize::from(unicode)].get_or_init(|| {
            let parsed = nerode_parser::parse(r"\w", &Options { unicode, ..Options::default() });
            match parsed.as_ref().map(|pattern| &pattern.expr) {
                Ok(nerode_parser::Expr::Class(class)) => ClassTest::new(class),
                _ => unreachable!(r"`\w` is a class"),
            }
        })
    }

    pub(crate) fn class(&self) -> &Class {
        &self.class
    }

    /// The test for the members of one byte.
    #[inline(always)]
    pub(crate) fn bytes(&self) -> &ByteTest {
        &self.bytes
    }

    #[inline(always)]
    fn wide(&self) -> Option<&Wide> {
        Some(self.wide.as_ref()?.get_or_init(|| Box::new(Wide::new(&self.class))))
    }

    /// Whether `text` begins with a member.
    #[inline]
    pub(crate) fn begins(&self, text: &[u8]) -> bool {
        match text.first() {
            Some(0x80..) if self.wide.is_some() => self.begins_wide(text),
            first => first.is_some_and(|&byte| self.bytes.set().contains(byte)),
        }
    }

    fn begins_wide(&self, text: &[u8]) -> bool {
        let (Some(wide), Some(c)) = (self.wide(), first_char(text)) else { return false };
        match wide.rows.get(c as usize / 64) {
            Some(row) => row >> (c as u32 % 64) & 1 != 0,
            None => wide.certain.set().contains(text[0]) || self.class.contains(c.into()),
        }
    }

    /// The bytes of `chunk` that may begin a member.
    #[inline(always)]
    pub(crate) fn openings<L: Lanes>(&self, lanes: L, chunk: L::Chunk) -> u64 {
        let mut found = lanes.passing(chunk, &self.bytes);
        if self.wide.is_some()
            && lanes.high(chunk) != 0
            && let Some(wide) = self.wide()
        {
            found |= lanes.passing(chunk, &wide.leads);
        }
        found
    }

    /// The bytes on the heap, the shared ranges aside.
    pub(crate) fn memory_usage(&self) -> usize {
        let wide = self.wide.as_ref().and_then(OnceLock::get);
        wide.map_or(0, |wide| size_of::<Wide>() + size_of_val(&*wide.rows))
    }
}

/// The character that `text` begins with, if it is valid.
#[inline]
pub(crate) fn first_char(text: &[u8]) -> Option<char> {
    let length = (text.first()?.leading_ones() as usize).max(1);
    str::from_utf8(text.get(..length)?).ok()?.chars().next()
}

/// The first position at or after `at` that holds no trailing byte.
#[inline]
pub(crate) fn past_trailing(hay: &[u8], at: usize) -> usize {
    at + hay[at..].iter().take_while(|&&byte| byte & 0xC0 == 0x80).count()
}

/// The mask of the lowest `count` bits, or of all.
#[inline(always)]
pub(crate) fn below(count: usize) -> u64 {
    if count < 64 { (1 << count) - 1 } else { u64::MAX }
}

/// The units that start in 64 bytes of text. The last may end beyond them.
pub(crate) struct Window<'h, L: Lanes> {
    lanes: L,
    /// The text from the window's first byte on.
    text: &'h [u8],
    chunk: L::Chunk,
    /// Whether every byte is known to be a unit.
    is_plain: bool,
    /// Where units start.
    pub(crate) starts: u64,
    /// Where characters of several bytes start.
    pub(crate) leads: u64,
    /// The bytes of the next window that the last character takes.
    pub(crate) spill: u64,
}

impl<'h, L: Lanes> Window<'h, L> {
    /// The window at the head of `text`, given the `spill` of the one before. Without `decode`,
    /// every byte is a unit.
    #[inline(always)]
    pub(crate) fn read(lanes: L, text: &'h [u8], decode: bool, spill: u64) -> Self {
        let (chunk, starts) = (lanes.load(text, 0), below(text.len()));
        let mut window = Window { lanes, text, chunk, is_plain: true, starts, leads: 0, spill: 0 };
        if decode && lanes.high(chunk) != 0 {
            (window.is_plain, window.starts) = (false, starts & !spill);
            window.decode();
        }
        window
    }

    #[inline(always)]
    fn decode(&mut self) {
        let (lanes, chunk) = (self.lanes, self.chunk);
        let second = lanes.load(self.text, 1);
        let continued = lanes.within(second, 0x80, 0xBF);
        let two = lanes.within(chunk, 0xC2, 0xDF) & continued;
        let mut three = lanes.within(chunk, 0xE0, 0xF4) & continued;
        let mut four = 0;
        if three != 0 {
            three &= lanes.within(lanes.load(self.text, 2), 0x80, 0xBF);
            // These first bytes also begin overlong forms, surrogates or numbers past Unicode.
            let low = lanes.within(second, 0x80, 0x9F);
            three &= !(lanes.within(chunk, 0xE0, 0xE0) & low);
            three &= !(lanes.within(chunk, 0xED, 0xED) & !low);
            four = three & lanes.within(chunk, 0xF0, 0xF4);
            if four != 0 {
                three &= !four;
                let low = lanes.within(second, 0x80, 0x8F);
                four &= lanes.within(lanes.load(self.text, 3), 0x80, 0xBF);
                four &= !(lanes.within(chunk, 0xF0, 0xF0) & low);
                four &= !(lanes.within(chunk, 0xF4, 0xF4) & !low);
            }
        }
        self.leads = two | three | four;
        self.starts &= !(self.leads << 1 | (three | four) << 2 | four << 3);
        self.spill = self.leads >> 63 | (three | four) >> 62 | four >> 61;
    }

    /// Where the members of a class start.
    #[inline(always)]
    pub(crate) fn members(&self, test: &ClassTest) -> u64 {
        self.lanes.passing(self.chunk, &test.bytes) & self.starts | self.wide_members(test)
    }

    /// Where the members of several bytes start.
    #[inline(always)]
    fn wide_members(&self, test: &ClassTest) -> u64 {
        if self.leads == 0 {
            return 0;
        }
        let Some(wide) = test.wide() else { return 0 };
        let (lanes, chunk, text) = (self.lanes, self.chunk, self.text);
        let mut found = lanes.passing(chunk, &wide.certain) & self.leads;
        let open = lanes.passing(chunk, &wide.mixed) & self.leads;
        if open == 0 {
            return found;
        }
        // An alphabet has few first bytes, and the characters of each are one row of the bitmap.
        let mut two = open & lanes.within(chunk, 0xC2, 0xDF);
        let mut longer = open & !two;
        while two != 0 {
            let lead = text[two.trailing_zeros() as usize];
            let row = ByteSet::from_words([0, 0, wide.rows[usize::from(lead & 0x1F)], 0]);
            let alike = lanes.within(chunk, lead, lead) & two;
            found |= alike & lanes.members(lanes.load(text, 1), &row);
            two &= !alike;
        }
        while longer != 0 {
            let at = longer.trailing_zeros();
            let member = match text[at as usize..] {
                [lead @ ..0xF0, second, third, ..] => {
                    let row = usize::from(lead & 0x0F) << 6 | usize::from(second & 0x3F);
                    wide.rows[row] >> (third & 0x3F) & 1 != 0
                }
                ref text => test.begins_wide(text),
            };
            found |= u64::from(member) << at;
            longer &= longer - 1;
        }
        found
    }

    /// Turns a mask with a bit for each byte into one with a bit for each unit.
    #[inline(always)]
    pub(crate) fn by_unit(&self, by_byte: u64) -> u64 {
        if self.is_plain { by_byte } else { self.lanes.compress(by_byte, self.starts) }
    }

    /// The opposite. The bit after the last unit stands for the end of the text, if that is here.
    #[inline(always)]
    pub(crate) fn by_byte(&self, by_unit: u64) -> u64 {
        if self.is_plain {
            return by_unit;
        }
        self.lanes.expand(by_unit, self.starts | !below(self.text.len()))
    }
}

#[cfg(test)]
pub(crate) mod tests {
    use fastrand::Rng;
    use nerode_simd::{Level, Runner, Task};

    use super::*;

    /// About `most` bytes at most, of a few characters, alone and in long runs, perhaps `invalid`.
    pub(crate) fn text(rng: &mut Rng, most: usize, invalid: bool) -> Vec<u8> {
        const VALID: &str = "aabbx  \n\r\0Z7_-яЯюé×٣中，\u{2003}\u{800}\u{D7FF}😀𝐀\u{10FFFF}";
        const INVALID: &[u8] =
            b"\x80 \xD0 \xFF \xC0\x80 \xE4\xB8 \xE0\x9F\xBF \xED\xA0\x80 \xF0\x8F\x80\x80 \xF4\x90\x80\x80";
        let mut kinds: Vec<Vec<u8>> = VALID.chars().map(|c| c.to_string().into()).collect();
        kinds.truncate(if rng.u8(..4) == 0 { 14 } else { kinds.len() });
        if invalid && rng.bool() {
            kinds.extend(INVALID.split(|&byte| byte == b' ').map(Vec::from));
        }
        let kinds: Vec<&Vec<u8>> = (0..rng.usize(2..12)).flat_map(|_| rng.choice(&kinds)).collect();
        let (length, mut text) = (rng.usize(..most), Vec::new());
        while text.len() < length {
            let count = if rng.u8(..30) == 0 { rng.usize(..150) } else { 1 };
            text.extend(kinds[rng.usize(..kinds.len())].repeat(count));
        }
        text
    }

    /// What `regex` finds at or after a position.
    pub(crate) fn oracle(pattern: &str) -> impl Fn(&[u8], usize) -> Option<(usize, usize)> + use<> {
        let regex = regex::bytes::RegexBuilder::new(pattern).size_limit(1 << 30).build().unwrap();
        move |hay, from| regex.find_at(hay, from).map(|found| (found.start(), found.end()))
    }

    struct Members<'a>(&'a ClassTest, &'a [u8]);

    impl Task for Members<'_> {
        type Output = Vec<bool>;

        fn run<L: Lanes>(self, lanes: L) -> Vec<bool> {
            let (Members(test, text), mut found, mut spill) = (self, Vec::new(), 0);
            for at in (0..text.len()).step_by(64) {
                let window = Window::read(lanes, &text[at..], true, spill);
                let members = window.by_unit(window.members(test));
                found.extend((0..window.starts.count_ones()).map(|i| members >> i & 1 != 0));
                spill = window.spill;
            }
            found
        }
    }

    #[test]
    fn every_character_is_classed_rightly() {
        let chars = || ('\0'..'\u{11000}').chain(('\u{11000}'..=char::MAX).step_by(97));
        let (text, class) = (String::from_iter(chars()), ClassTest::word(true).class());
        let expected: Vec<bool> = chars().map(|c| class.contains(c.into())).collect();
        for level in Level::available() {
            let found = Runner::new(level).run(Members(ClassTest::word(true), text.as_bytes()));
            assert!(found == expected, "{level:?}");
        }
    }
}
