//! A set of bytes as 256 bits.

use core::fmt;

use crate::below;

/// A set of bytes.
///
/// ```
/// use nerode_simd::ByteSet;
///
/// let vowels: ByteSet = b"aeiou".iter().copied().collect();
/// assert_eq!(ByteSet::range(b'a', b'f').intersection(&vowels).len(), 2);
/// ```
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ByteSet([u64; 4]);

impl ByteSet {
    /// No byte.
    pub const EMPTY: ByteSet = ByteSet([0; 4]);
    /// Every byte.
    pub const FULL: ByteSet = ByteSet([u64::MAX; 4]);

    /// The set that holds `b` if bit `b % 64` of word `b / 64` is set.
    #[inline]
    pub const fn from_words(words: [u64; 4]) -> ByteSet {
        ByteSet(words)
    }

    /// The set of one byte.
    #[inline]
    pub fn single(byte: u8) -> ByteSet {
        let bit = 1 << (byte % 64);
        let word = |index| if byte / 64 == index { bit } else { 0 };
        ByteSet([word(0), word(1), word(2), word(3)])
    }

    /// The bytes from `low` to `high`, both included.
    #[inline]
    pub const fn range(low: u8, high: u8) -> ByteSet {
        const fn word(low: u8, high: u8, first: usize) -> u64 {
            below((high as usize + 1).saturating_sub(first))
                & !below((low as usize).saturating_sub(first))
        }
        ByteSet([
            word(low, high, 0),
            word(low, high, 64),
            word(low, high, 128),
            word(low, high, 192),
        ])
    }

    /// Adds a byte.
    #[inline]
    pub fn insert(&mut self, byte: u8) {
        self.0[usize::from(byte / 64)] |= 1 << (byte % 64);
    }

    /// Adds the bytes from `low` to `high`, both included.
    #[inline(never)]
    pub fn insert_range(&mut self, low: u8, high: u8) {
        *self = self.union(&ByteSet::range(low, high));
    }

    /// Whether `byte` is a member.
    #[inline]
    pub fn contains(&self, byte: u8) -> bool {
        self.0[usize::from(byte / 64)] >> (byte % 64) & 1 != 0
    }

    /// The bytes in either set.
    #[inline]
    #[must_use]
    pub fn union(&self, other: &ByteSet) -> ByteSet {
        let (a, b) = (&self.0, &other.0);
        ByteSet([a[0] | b[0], a[1] | b[1], a[2] | b[2], a[3] | b[3]])
    }

    /// The bytes in both sets.
    #[inline]
    #[must_use]
    pub fn intersection(&self, other: &ByteSet) -> ByteSet {
        let (a, b) = (&self.0, &other.0);
        ByteSet([a[0] & b[0], a[1] & b[1], a[2] & b[2], a[3] & b[3]])
    }

    /// The bytes not in this set.
    #[inline]
    #[must_use]
    pub fn complement(&self) -> ByteSet {
        let [a, b, c, d] = self.0;
        ByteSet([!a, !b, !c, !d])
    }

    /// The number of members.
    #[inline]
    pub fn len(&self) -> usize {
        let [a, b, c, d] = self.0;
        (a.count_ones() + b.count_ones() + c.count_ones() + d.count_ones()) as usize
    }

    /// Whether there is no member.
    #[inline]
    pub fn is_empty(&self) -> bool {
        *self == ByteSet::EMPTY
    }

    /// The members in ascending order.
    #[inline]
    pub fn iter(&self) -> impl Iterator<Item = u8> + use<> {
        let (mut words, mut index) = (self.0, 0);
        core::iter::from_fn(move || {
            while *words.get(index)? == 0 {
                index += 1;
            }
            let bit = words[index].trailing_zeros() as usize;
            words[index] &= words[index] - 1;
            Some((64 * index + bit) as u8)
        })
    }

    /// The bytes whose high half is some member's, and whose low half is some member's.
    #[inline]
    pub(crate) fn mixing_halves(&self) -> ByteSet {
        const ROWS: u64 = 0x0001_0001_0001_0001;
        let any = self.0.iter().fold(0, |any, word| any | word);
        let lows = (any | any >> 16 | any >> 32 | any >> 48) & 0xFFFF;
        let filled = |word: u64| (((word & (0x7FFF * ROWS)) + 0x7FFF * ROWS) | word) >> 15 & ROWS;
        ByteSet(self.0.map(|word| filled(word) * lows))
    }

    /// The bytes whose low half is that of a member.
    pub(crate) fn by_low_half(&self) -> ByteSet {
        let any = self.0.iter().fold(0, |any, word| any | word);
        let lows = (any | any >> 16 | any >> 32 | any >> 48) & 0xFFFF;
        ByteSet([lows * 0x0001_0001_0001_0001; 4])
    }

    /// Bit `b % 64` of word `b / 64` tells whether `b` is a member.
    #[inline]
    pub(crate) const fn words(&self) -> &[u64; 4] {
        &self.0
    }
}

impl FromIterator<u8> for ByteSet {
    #[inline]
    fn from_iter<I: IntoIterator<Item = u8>>(bytes: I) -> ByteSet {
        let mut set = ByteSet::EMPTY;
        for byte in bytes {
            set.insert(byte);
        }
        set
    }
}

/// Writes the set as a bracket class, such as `[0-9_]`.
impl fmt::Debug for ByteSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let negated = self.len() > 128 && *self != ByteSet::FULL;
        f.write_str(if negated { "[^" } else { "[" })?;
        let mut members = if negated { self.complement() } else { *self }.iter().peekable();
        while let Some(low) = members.next() {
            let mut high = low;
            while let Some(next) = members.next_if(|&next| next - 1 == high) {
                high = next;
            }
            write!(f, "{}", low.escape_ascii())?;
            if high > low {
                write!(f, "{}{}", if high - low > 1 { "-" } else { "" }, high.escape_ascii())?;
            }
        }
        f.write_str("]")
    }
}

#[cfg(test)]
mod tests {
    use super::ByteSet;

    #[test]
    fn every_range_holds_its_bytes() {
        for low in 0..=255 {
            assert_eq!(ByteSet::single(low), ByteSet::range(low, low));
            for high in 0..=255 {
                assert!(ByteSet::range(low, high).iter().eq(low..=high));
            }
        }
    }

    #[test]
    fn prints_as_a_class() {
        let set: ByteSet = b"0123ab_".iter().copied().collect();
        assert_eq!(format!("{set:?}"), "[0-3_ab]");
        assert_eq!(format!("{:?}", ByteSet::single(b'\n').complement()), r"[^\n]");
    }
}
