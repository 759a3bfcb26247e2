//! The shuffle tables and the word arithmetic that several levels share.

/// Byte `i` is `1 << i`.
pub(super) const POWERS: u64 = 0x8040_2010_0804_0201;

/// Tables for shuffles, which list and reverse bits.
pub(super) struct Tables {
    /// The indices from 0 up.
    pub(super) rising: [u8; 64],
    /// The indices from 63 down.
    pub(super) falling: [u8; 64],
    /// What the low half of a byte becomes when its bits are reversed, four times over.
    pub(super) low: [u8; 64],
    /// What the high half becomes.
    pub(super) high: [u8; 64],
    /// The indices below 16, and then ones for which every shuffle gives zero.
    slide: [u8; 32],
}

pub(super) const TABLES: Tables = {
    let (empty, slide) = ([0; 64], [0x80; 32]);
    let mut tables = Tables { rising: empty, falling: empty, low: empty, high: empty, slide };
    let mut i = 0;
    while i < 64 {
        tables.rising[i] = i as u8;
        tables.falling[i] = 63 - i as u8;
        tables.low[i] = (i as u8 % 16).reverse_bits();
        tables.high[i] = tables.low[i] >> 4;
        tables.slide[i % 16] = i as u8 % 16;
        i += 1;
    }
    tables
};

/// Where to read 16 bytes of `hay`, and 16 indices that shuffle them into the bytes from `at` with
/// zeros past the end. Both can be read if `hay` has 16 bytes or more.
#[inline(always)]
pub(super) fn slide(hay: &[u8], at: usize) -> [*const u8; 2] {
    let indices: &'static [u8; 32] = &TABLES.slide;
    let at = at.min(hay.len());
    let start = at.min(hay.len().wrapping_sub(16));
    [hay.as_ptr().wrapping_add(start), indices.as_ptr().wrapping_add(at - start)]
}

/// The bytes from `at` of a `hay` of fewer than 16, the first lowest, with zeros past the end.
///
/// On ARM and in WebAssembly, a call would have every kernel set up a frame, whatever the length.
#[cfg_attr(target_arch = "x86_64", inline(never))]
#[cfg_attr(not(target_arch = "x86_64"), inline)]
pub(super) fn read_short(hay: &[u8], at: usize) -> u128 {
    let rest = hay.get(at..).unwrap_or_default();
    let len = rest.len();
    if let (Some(&first), Some(&last)) = (rest.first_chunk(), rest.last_chunk()) {
        let high = u64::from_le_bytes(last) >> 8 >> (8 * (15 - len));
        u128::from(u64::from_le_bytes(first)) | u128::from(high) << 64
    } else if let (Some(&first), Some(&last)) = (rest.first_chunk(), rest.last_chunk()) {
        let high = u64::from(u32::from_le_bytes(last)) << (8 * (len - 4));
        u128::from(u64::from(u32::from_le_bytes(first)) | high)
    } else if len > 0 {
        let byte = |index: usize| u32::from(rest[index]) << (8 * index);
        u128::from(byte(0) | byte(len / 2) | byte(len - 1))
    } else {
        0
    }
}

/// The carries into the eight words of a sum, from the words that overflowed and those that are
/// all ones and so pass a carry on. It is the same sum again, at one bit a word.
#[inline(always)]
pub(super) fn carries(overflowed: u8, full: u8, carry: &mut bool) -> u8 {
    let sum = (u32::from(overflowed) << 1) + u32::from(full) + u32::from(*carry);
    *carry = sum >> 8 != 0;
    sum as u8 ^ full
}
