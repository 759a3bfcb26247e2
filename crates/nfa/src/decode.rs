//! Reading symbols out of a haystack, in either direction.
//!
//! In an alphabet of characters, every byte that is not part of a valid UTF-8 sequence is one
//! invalid symbol. Both directions therefore cut a haystack in the same places.

use core::ops::RangeInclusive;

use nerode_parser::Unit;

use crate::pages::Pages;
use crate::{Alphabet, Symbol};

/// Whether `byte` can only continue a UTF-8 sequence.
#[inline]
pub fn is_continuation(byte: u8) -> bool {
    byte & 0xC0 == 0x80
}

/// The start of the last sequence that begins before `end`, looking at most four bytes back.
#[inline]
pub fn char_start(haystack: &[u8], end: usize) -> usize {
    let mut start = end - 1;
    while start > 0 && end - start < 4 && is_continuation(haystack[start]) {
        start -= 1;
    }
    start
}

/// If `haystack` ends in part of a character: where that starts, and what it could become.
#[inline]
pub fn unfinished_char(haystack: &[u8]) -> Option<(usize, RangeInclusive<u32>)> {
    haystack.last().filter(|byte| !byte.is_ascii())?;
    let start = char_start(haystack, haystack.len());
    let tail = &haystack[start..];
    let error = str::from_utf8(tail).err()?;
    if error.error_len().is_some() || error.valid_up_to() > 0 {
        return None;
    }
    let width = tail[0].leading_ones() as usize;
    let lead = u32::from(tail[0] & (0x7F >> width));
    let known = tail[1..].iter().fold(lead, |value, byte| value << 6 | u32::from(byte & 0x3F));
    let missing = 6 * (width - tail.len());
    let least = [0x80, 0x800, 0x1_0000][width - 2];
    let most = if tail[0] == 0xED { 0xD7FF } else { char::MAX.into() };
    Some((start, (known << missing).max(least)..=(((known + 1) << missing) - 1).min(most)))
}

impl Alphabet {
    /// The symbol that starts at `at` and its width in bytes. At the end that is the edge, 0 wide.
    #[inline(never)]
    pub fn read(&self, haystack: &[u8], at: usize) -> (Symbol, usize) {
        match haystack.get(at) {
            None => (self.edge(), 0),
            Some(0x80..) if self.unit() == Unit::Char => self.read_wide(haystack, at),
            Some(&byte) => (self.symbol(byte.into()), 1),
        }
    }

    /// The symbol that ends at `at` and its width in bytes. At the start that is the edge, 0 wide.
    #[inline(never)]
    pub fn read_back(&self, haystack: &[u8], at: usize) -> (Symbol, usize) {
        match haystack[..at].last() {
            None => (self.edge(), 0),
            Some(0x80..) if self.unit() == Unit::Char => self.read_wide_back(haystack, at),
            Some(&byte) => (self.symbol(byte.into()), 1),
        }
    }

    /// [`read`](Alphabet::read) for an alphabet of characters, at a byte that is not ASCII.
    #[inline(always)]
    pub fn read_wide(&self, haystack: &[u8], at: usize) -> (Symbol, usize) {
        let pages = self.pages();
        match haystack[at..] {
            [a @ 0xC2..=0xDF, b @ 0x80..=0xBF, ..] => (pages.get(usize::from(a & 0x1F), b), 2),
            [a @ 0xE0..=0xEF, b @ 0x80..=0xBF, c @ 0x80..=0xBF, ..] => {
                match usize::from(a & 0xF) << 6 | usize::from(b & 0x3F) {
                    // Overlong, or a surrogate.
                    ..0x20 | 0x360..0x380 => (self.invalid(), 1),
                    page => (pages.get(page, c), 3),
                }
            }
            _ => self.read_astral(&haystack[at..]),
        }
    }

    /// [`read_back`](Alphabet::read_back) for an alphabet of characters, after a non-ASCII byte.
    #[inline(always)]
    pub fn read_wide_back(&self, haystack: &[u8], at: usize) -> (Symbol, usize) {
        let start = char_start(haystack, at);
        match self.read_wide(&haystack[..at], start) {
            (symbol, width) if start + width == at => (symbol, width),
            _ => (self.invalid(), 1),
        }
    }

    /// A number for the page of 64 characters that holds `value`, which is in the first plane. Pages with
    /// the same number have the same symbols in the same places.
    pub fn page(&self, value: u32) -> u32 {
        self.pages().number(value as usize / 64)
    }

    #[inline(always)]
    fn pages(&self) -> &Pages {
        self.pages.get().unwrap_or_else(|| self.lay_out_pages())
    }

    #[cold]
    #[inline(never)]
    fn lay_out_pages(&self) -> &Pages {
        self.pages.get_or_init(|| Pages::new(&self.runs))
    }

    #[cold]
    fn read_astral(&self, bytes: &[u8]) -> (Symbol, usize) {
        let text = bytes.get(..4).and_then(|four| str::from_utf8(four).ok());
        match text.and_then(|text| text.chars().next()) {
            Some(c) if c.len_utf8() == 4 => (self.symbol(c.into()), 4),
            _ => (self.invalid(), 1),
        }
    }

    /// The first position from `at` on that does not lie inside a symbol.
    #[inline]
    pub fn align(&self, haystack: &[u8], at: usize) -> usize {
        let inside = haystack.get(at).is_some_and(|&byte| is_continuation(byte));
        if !inside || at == 0 || self.unit() == Unit::Byte {
            return at;
        }
        self.end_of_split(haystack, at)
    }

    /// The same for a position before a byte that can only continue a character.
    #[inline(never)]
    fn end_of_split(&self, haystack: &[u8], at: usize) -> usize {
        let start = char_start(haystack, at);
        at.max(start + self.read_wide(haystack, start).1)
    }
}

#[cfg(test)]
mod tests {
    use nerode_parser::Class;

    use super::*;

    #[test]
    fn both_directions_agree_with_the_standard_library() {
        let stripes =
            Class::new(Unit::Char, Vec::from_iter((0..3000).map(|n| (n * 301, n * 301 + 70))));
        let alphabet = Alphabet::new(Unit::Char, &[stripes], &[], 9).unwrap();
        let mut rng = fastrand::Rng::with_seed(2);
        for _ in 0..3000 {
            let mut text = Vec::new();
            for _ in 0..6 {
                let most = ['\x7F', '\u{7FF}', '\u{FFFF}', char::MAX][rng.usize(..4)];
                text.extend(rng.char(..=most).to_string().bytes());
            }
            let spoilt = rng.usize(..text.len());
            text[spoilt] = rng.u8(0x70..);
            let mut expected = Vec::new();
            for chunk in text.utf8_chunks() {
                let valid = chunk.valid().chars();
                expected.extend(valid.map(|c| (alphabet.symbol(c.into()), c.len_utf8())));
                expected.extend(chunk.invalid().iter().map(|_| (alphabet.invalid(), 1)));
            }
            let mut at = 0;
            for read in expected {
                assert_eq!(alphabet.read(&text, at), read);
                assert_eq!(alphabet.align(&text, at + 1), at + read.1);
                at += read.1;
                assert_eq!(alphabet.read_back(&text, at), read);
            }
        }
    }

    #[test]
    fn an_unfinished_character_knows_what_it_may_become() {
        assert_eq!(unfinished_char(b"a\xD0"), Some((1, 0x400..=0x43F)));
        assert_eq!(unfinished_char(b"\xE0"), Some((0, 0x800..=0xFFF)));
        assert_eq!(unfinished_char(b"\xF4\x8F"), Some((0, 0x10_F000..=0x10_FFFF)));
        assert_eq!(unfinished_char("é".as_bytes()), None);
        assert_eq!(unfinished_char(b"\xED\xA0"), None);
    }
}
