//! A set of bytes, in the forms that the levels test fastest.

use crate::ByteSet;

/// The most ranges that the portable level tests by comparison. More are slower than a look-up.
const MAX_RANGES: usize = 8;

/// A [`ByteSet`] that is ready to be tested on vectors.
#[derive(Clone, Copy, Debug)]
pub struct ByteTest {
    set: ByteSet,
    /// For ASCII and for the other bytes, a table that the low half of a byte indexes. Bit `h % 8`
    /// of an entry tells whether the byte with the high half `h` is a member.
    #[allow(dead_code, reason = "some targets have no level that looks up half a byte")]
    pub(crate) by_low_half: [[u8; 16]; 2],
    ranges: [(u8, u8); MAX_RANGES],
    /// How many ranges the set has, or one more than fit in `ranges`.
    count: u8,
}

impl ByteTest {
    /// The test for the members of `set`.
    pub const fn new(set: &ByteSet) -> ByteTest {
        let [a, b, c, d] = *set.words();
        let (by_low_half, ranges) =
            ([transpose([a, b]), transpose([c, d])], [(0, 255); MAX_RANGES]);
        let mut test = ByteTest { set: *set, by_low_half, ranges, count: 0 };
        let (mut index, mut before) = (0, 0);
        while index < 4 {
            let word = set.words()[index];
            let mut edges = word ^ (word << 1 | before);
            while edges != 0 {
                let bit = edges.trailing_zeros();
                let (byte, opens) = (64 * index as u8 + bit as u8, word >> bit & 1 != 0);
                test.count += opens as u8;
                match test.count as usize - 1 {
                    MAX_RANGES.. => return test,
                    last if opens => test.ranges[last].0 = byte,
                    last => test.ranges[last].1 = byte - 1,
                }
                edges &= edges - 1;
            }
            (index, before) = (index + 1, word >> 63);
        }
        test
    }

    /// The bytes that pass.
    #[inline]
    pub fn set(&self) -> &ByteSet {
        &self.set
    }

    /// The lowest and the highest byte of each range, if the ranges are few.
    #[inline]
    pub(crate) fn ranges(&self) -> Option<&[(u8, u8)]> {
        self.ranges.get(..self.count.into())
    }

    /// Whether only ASCII bytes pass.
    #[inline]
    pub(crate) fn is_ascii(&self) -> bool {
        self.set.words()[2] | self.set.words()[3] == 0
    }
}

/// The table for 128 bytes, of which `words` are the members.
const fn transpose(words: [u64; 2]) -> [u8; 16] {
    const LOWEST: u64 = u64::from_le_bytes([1; 8]);
    const DIAGONAL: u64 = u64::from_le_bytes([1, 2, 4, 8, 16, 32, 64, 128]);
    /// Deals eight members with the same high half out to the low bits of eight bytes.
    const fn deal(members: u64) -> u64 {
        ((((members & 0xFF) * LOWEST) & DIAGONAL) + 0x7F * LOWEST) >> 7 & LOWEST
    }
    if let [0, 0] | [u64::MAX, u64::MAX] = words {
        return [words[0] as u8; 16];
    }
    let (mut first, mut second, mut high_half) = (0, 0, 0);
    while high_half < 8 {
        let row = words[high_half / 4] >> (high_half % 4 * 16);
        first |= deal(row) << high_half;
        second |= deal(row >> 8) << high_half;
        high_half += 1;
    }
    (first as u128 | (second as u128) << 64).to_le_bytes()
}
