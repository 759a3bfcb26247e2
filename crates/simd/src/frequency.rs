//! A guess at how often each byte occurs. It steers speed and never an answer.
//!
//! A byte's figure is for the kind of text where one would search for it: prose and source code
//! for ASCII, and text in the script concerned for the rest. So the figures add up to more than
//! one.

use crate::ByteSet;

/// The figures are occurrences in this many bytes.
pub(crate) const SCALE: u16 = 10_000;

/// `a` to `z`.
const LETTERS: [u16; 26] = [
    520, 100, 220, 260, 800, 160, 130, 300, 470, 12, 55, 300, 170, 480, 530, 160, 8, 450, 470, 600,
    220, 70, 120, 25, 130, 8,
];

/// Russian `а` to `я`, whose last bytes are `B0..=BF` and `80..=8F`.
const CYRILLIC: [u16; 32] = [
    340, 70, 180, 70, 130, 360, 42, 70, 290, 45, 140, 170, 140, 270, 460, 115, 190, 220, 280, 120,
    9, 38, 16, 65, 36, 15, 2, 80, 85, 15, 27, 90,
];

const fn guess(byte: u8) -> u16 {
    // Chinese spreads its trailing bytes almost evenly.
    const TRAILING: u16 = 40;
    match byte {
        b' ' => 1700,
        b'\n' => 280,
        b'a'..=b'z' => LETTERS[(byte - b'a') as usize],
        b'I' => 60,
        b'A'..=b'Z' => LETTERS[(byte - b'A') as usize] / 16 + 5,
        b'.' | b',' | b'_' => 140,
        b'(' | b')' | b'\'' | b'"' => 90,
        b'=' | b':' | b'-' | b'/' | b'\t' | b'\0' | b'3'..=b'9' => 60,
        b'0'..=b'2' => 130,
        b';' | b'\r' => 30,
        b'#' | b'[' | b']' | b'{' | b'}' | b'<' | b'>' | b'?' | b'*' | b'!' | b'\\' => 20,
        b'+' | b'&' | b'%' | b'`' | b'|' | 0xFF => 8,
        b'@' | b'$' | b'^' | b'~' => 4,
        0x80..=0x8F => TRAILING + CYRILLIC[(byte - 0x80) as usize + 16],
        0x90..=0xAF => TRAILING,
        0xB0..=0xBF => TRAILING + CYRILLIC[(byte - 0xB0) as usize],
        // The first bytes of Cyrillic, then of other alphabets, Chinese, Japanese and Korean.
        0xD0 => 2800,
        0xD1 => 1200,
        0xCE | 0xCF | 0xD7..=0xD9 | 0xE0 | 0xE3..=0xE9 | 0xEA..=0xED => 600,
        0xC3 | 0xEF => 150,
        0xC2..=0xF0 => 45,
        _ => 1,
    }
}

static TABLE: [u16; 256] = {
    let mut table = [0; 256];
    let mut byte = 0;
    while byte < 256 {
        table[byte] = guess(byte as u8);
        byte += 1;
    }
    table
};

/// For each byte, the sum over the bytes of its kind (ASCII, trailing or leading) with its low half.
static BY_LOW_HALF: [u16; 256] = {
    let mut table = [0; 256];
    let mut byte = 0;
    while byte < 256 {
        let (mut other, end) =
            if byte < 0x80 { (0, 0x80) } else { (byte & 0xC0, (byte & 0xC0) + 0x40) };
        while other < end {
            table[byte] += guess((other + byte % 16) as u8);
            other += 16;
        }
        byte += 1;
    }
    table
};

/// How many bytes in [`SCALE`] are of the kind of `byte`, and have its low half.
#[inline]
pub(crate) fn of_low_half(byte: u8) -> u16 {
    BY_LOW_HALF[usize::from(byte)]
}

/// How many bytes in [`SCALE`] are `byte`.
#[inline]
pub(crate) fn of_byte(byte: u8) -> u16 {
    TABLE[usize::from(byte)]
}

/// How many bytes in [`SCALE`] are in `set`.
#[inline(never)]
pub(crate) fn of_set(set: &ByteSet) -> u16 {
    if *set == ByteSet::FULL {
        return SCALE;
    }
    set.iter().fold(0, |sum, byte| SCALE.min(sum + of_byte(byte)))
}

/// A figure as a share of all bytes.
#[inline]
pub(crate) fn share(figure: u16) -> f32 {
    f32::from(figure) * (1.0 / f32::from(SCALE))
}

impl ByteSet {
    /// A guess at the share of a text's bytes that are members.
    pub fn rate(&self) -> f32 {
        share(of_set(self))
    }
}
