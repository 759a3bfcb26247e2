//! The bytes of UTF-8.

use nerode_simd::ByteSet;

/// The bytes that begin a character of several.
pub(crate) const LEADS: ByteSet = ByteSet::range(0xC2, 0xF4);
/// The bytes that continue a character.
pub(crate) const TRAILING: ByteSet = ByteSet::range(0x80, 0xBF);

/// Whether `byte` continues a character.
#[inline(always)]
pub(crate) fn is_trailing(byte: u8) -> bool {
    byte & 0xC0 == 0x80
}

/// The character that `text` begins with, if it is valid.
#[inline(never)]
pub(crate) fn first_char(text: &[u8]) -> Option<char> {
    let length = (text.first()?.leading_ones() as usize).max(1);
    str::from_utf8(text.get(..length)?).ok()?.chars().next()
}

/// The first position at or after `at` that holds no trailing byte.
#[inline]
pub(crate) fn past_trailing(hay: &[u8], at: usize) -> usize {
    hay[at..].iter().position(|&byte| !is_trailing(byte)).map_or(hay.len(), |skipped| at + skipped)
}

/// The first and the last character whose encoding begins with `lead`.
pub(super) fn characters_led_by(lead: u8) -> (u32, u32) {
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
