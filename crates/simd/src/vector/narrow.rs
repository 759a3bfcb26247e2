//! What all processors with 128-bit registers share: a chunk and a strip are four registers each.

use core::mem::transmute_copy;

use super::flag_table::{FlagTable, Indexing};
use super::simd::{Simd, add_by_words, list_by_bits, occupied_by_words};
use super::tables::{POWERS, TABLES, read_short, slide};
use crate::{ByteTest, Level, Strip};

/// Evaluates an expression for each quarter of its operands.
macro_rules! each {
    ($($name:ident = $four:expr),+ => $body:expr) => {{
        $(let $name = $four;)+
        [
            { $(let $name = $name[0];)+ $body },
            { $(let $name = $name[1];)+ $body },
            { $(let $name = $name[2];)+ $body },
            { $(let $name = $name[3];)+ $body },
        ]
    }};
}

/// The instructions of a processor with 128-bit registers. A value exists only on such a processor.
///
/// A *verdict* is a vector whose lanes are all ones or all zeros. The provided methods look up
/// tables of 16 entries, so a processor with wider look-ups should replace them.
///
/// # Safety
///
/// `V` must be 16 bytes of any value, in little-endian order.
pub(super) unsafe trait Register: Copy {
    const LEVEL: Level;

    type V: Copy;

    fn splat(self, byte: u8) -> Self::V;
    fn and(self, a: Self::V, b: Self::V) -> Self::V;
    fn or(self, a: Self::V, b: Self::V) -> Self::V;
    fn xor(self, a: Self::V, b: Self::V) -> Self::V;
    fn min(self, a: Self::V, b: Self::V) -> Self::V;
    /// The verdict on the lanes that are equal.
    fn equal(self, a: Self::V, b: Self::V) -> Self::V;
    /// The verdict on the bytes from `low` to `high`.
    fn within(self, bytes: Self::V, low: u8, high: u8) -> Self::V;
    /// The high half of each byte.
    fn high_halves(self, bytes: Self::V) -> Self::V;
    /// Bits 3 to 5 of each byte, as a number below 8.
    fn middle_bits(self, bytes: Self::V) -> Self::V;
    /// The entries of `table` at indices below 16, and zero at those from `0x80` to `0x8F`.
    fn shuffle(self, table: Self::V, indices: Self::V) -> Self::V;
    /// The mask of a verdict. Unless [`Register::pack`] is replaced, only the top bits may count.
    fn mask(self, verdict: Self::V) -> u64;
    /// The high word of `low`, and then the low word of `high`.
    fn straddle(self, low: Self::V, high: Self::V) -> Self::V;
    /// Each word of `high` moved up by `count <= 64` bits, filled from the same word of `low`.
    fn funnel(self, high: Self::V, low: Self::V, count: u32) -> Self::V;

    /// The first 16 bytes.
    #[inline(always)]
    fn table(self, bytes: &[u8]) -> Self::V {
        // SAFETY: any 16 bytes make a vector.
        unsafe { bytes[..16].as_ptr().cast::<Self::V>().read_unaligned() }
    }

    /// The word in both halves of a vector.
    #[inline(always)]
    fn splat_word(self, word: u64) -> Self::V {
        // SAFETY: any 16 bytes make a vector.
        unsafe { transmute_copy(&[word; 2]) }
    }

    /// The entries of `table` at the low halves of the ASCII bytes, and zero at the other bytes.
    #[inline(always)]
    fn shuffle_ascii(self, table: Self::V, bytes: Self::V) -> Self::V {
        self.shuffle(table, self.and(bytes, self.splat(0x8F)))
    }

    /// Whether any lane is not zero.
    #[inline(always)]
    fn any(self, vector: Self::V) -> bool {
        self.mask(self.equal(vector, self.splat(0))) != 0xFFFF
    }

    /// Whether any lane of a verdict is set.
    #[inline(always)]
    fn any_verdict(self, verdict: Self::V) -> bool {
        self.mask(verdict) != 0
    }

    /// The first lane of a verdict that is set, or with `clear` the first that is not.
    #[inline(always)]
    fn first(self, verdict: Self::V, clear: bool) -> Option<usize> {
        match self.mask(verdict) ^ if clear { 0xFFFF } else { 0 } {
            0 => None,
            mask => Some(mask.trailing_zeros() as usize),
        }
    }

    /// As [`Simd::finish`].
    #[inline(always)]
    fn finish(self, vector: Self::V) -> Self::V {
        vector
    }

    /// Reads a chunk, in the order that [`Register::pack`] undoes.
    #[inline(always)]
    fn read_chunk(self, bytes: &[u8; 64]) -> [Self::V; 4] {
        // SAFETY: any 64 bytes make four vectors.
        unsafe { transmute_copy(bytes) }
    }

    /// Brings four vectors that follow each other into that order.
    #[inline(always)]
    fn arrange(self, vectors: [Self::V; 4]) -> [Self::V; 4] {
        vectors
    }

    /// The top bit of each byte of a chunk.
    #[inline(always)]
    fn pack(self, verdicts: [Self::V; 4]) -> u64 {
        let [a, b, c, d] = each!(v = verdicts => self.mask(v));
        a | b << 16 | c << 32 | d << 48
    }

    /// The verdict on the lanes of `eight` that have the one bit of `bit` set.
    #[inline(always)]
    fn has_bit(self, eight: Self::V, bit: Self::V) -> Self::V {
        self.equal(self.and(eight, bit), bit)
    }

    /// As [`Simd::flags`].
    #[inline(always)]
    fn flags(self, bytes: Self::V, table: &FlagTable) -> Self::V {
        let low = self.shuffle(self.table(&table.0), self.and(bytes, self.splat(15)));
        self.and(low, self.shuffle(self.table(&table.0[16..]), self.high_halves(bytes)))
    }

    /// For each byte, the eight bits of `test` that hold its own, and its own place among them.
    #[inline(always)]
    fn look_up(self, bytes: Self::V, test: &ByteTest, is_ascii: bool) -> [Self::V; 2] {
        let mut eight = self.shuffle_ascii(self.table(&test.by_low_half[0]), bytes);
        if !is_ascii {
            let flipped = self.xor(bytes, self.splat(0x80));
            eight = self.or(eight, self.shuffle_ascii(self.table(&test.by_low_half[1]), flipped));
        }
        [eight, self.shuffle(self.splat_word(POWERS), self.high_halves(bytes))]
    }

    /// A vector whose top bits tell which bytes pass `test`.
    #[inline(always)]
    fn passing(self, bytes: Self::V, test: &ByteTest, is_ascii: bool) -> Self::V {
        let [eight, bit] = self.look_up(bytes, test, is_ascii);
        self.has_bit(eight, bit)
    }

    /// As [`Simd::list`].
    #[inline(always)]
    fn list(self, mask: u64, base: u16, list: &mut [u16]) {
        list_by_bits(mask, base, list);
    }

    /// As [`Simd::add`].
    #[inline(always)]
    fn add(self, a: Strip, b: Strip, carry: &mut bool) -> Strip {
        add_by_words(a, b, carry)
    }

    /// As [`Simd::occupied`].
    #[inline(always)]
    fn occupied(self, strip: Strip) -> u8 {
        occupied_by_words(strip)
    }

    /// All 128 bits in the opposite order.
    #[inline(always)]
    fn reverse(self, bits: Self::V) -> Self::V {
        let bytes = self.shuffle(bits, self.table(&TABLES.falling[48..]));
        let low = self.shuffle(self.table(&TABLES.low), self.and(bytes, self.splat(15)));
        self.or(low, self.shuffle(self.table(&TABLES.high), self.high_halves(bytes)))
    }
}

/// The level that a [`Register`] makes.
#[derive(Clone, Copy)]
pub(super) struct Narrow<R>(pub(super) R);

impl<R: Register> Narrow<R> {
    #[inline(always)]
    fn quarters(self, strip: Strip) -> [R::V; 4] {
        // SAFETY: both types are 512 bits of any value.
        unsafe { transmute_copy(&strip) }
    }

    #[inline(always)]
    fn strip(self, quarters: [R::V; 4]) -> Strip {
        // SAFETY: both types are 512 bits of any value.
        unsafe { transmute_copy(&quarters) }
    }

    #[inline(always)]
    fn pack_members(self, chunk: [R::V; 4], test: &ByteTest, is_ascii: bool) -> u64 {
        self.0.pack(each!(c = chunk => self.0.passing(c, test, is_ascii)))
    }
}

impl<R: Register> Simd for Narrow<R> {
    const LEVEL: Level = R::LEVEL;

    type Vector = R::V;
    type Chunk = [R::V; 4];

    #[inline(always)]
    fn read_padded(self, hay: &[u8], at: usize) -> R::V {
        if hay.len() < 16 {
            return self.0.table(&read_short(hay, at).to_le_bytes());
        }
        let [bytes, indices] = slide(hay, at);
        // SAFETY: `hay` has the 16 bytes that `slide` asks for.
        unsafe { self.0.shuffle(self.read(bytes), self.read(indices)) }
    }

    #[inline(always)]
    fn splat(self, byte: u8) -> R::V {
        self.0.splat(byte)
    }

    #[inline(always)]
    fn and_lanes(self, a: R::V, b: R::V) -> R::V {
        self.0.and(a, b)
    }

    #[inline(always)]
    fn or_lanes(self, a: R::V, b: R::V) -> R::V {
        self.0.or(a, b)
    }

    #[inline(always)]
    fn xor_lanes(self, a: R::V, b: R::V) -> R::V {
        self.0.xor(a, b)
    }

    #[inline(always)]
    fn min_lanes(self, a: R::V, b: R::V) -> R::V {
        self.0.min(a, b)
    }

    #[inline(always)]
    fn flags(self, bytes: R::V, table: &FlagTable) -> R::V {
        self.0.flags(bytes, table)
    }

    #[inline(always)]
    fn coarse_flags(self, bytes: R::V, table: &FlagTable) -> R::V {
        if const { matches!(Indexing::of(R::LEVEL), Indexing::Halves) } {
            self.0.shuffle(self.0.table(&table.0), self.0.and(bytes, self.0.splat(15)))
        } else {
            self.0.flags(bytes, table)
        }
    }

    #[inline(always)]
    fn by_low_half(self, bytes: R::V, table: &[u8; 16]) -> R::V {
        self.0.shuffle(self.0.table(table), self.0.and(bytes, self.0.splat(15)))
    }

    #[inline(always)]
    fn members(self, bytes: R::V, test: &ByteTest, is_ascii: bool) -> R::V {
        let [eight, bit] = self.0.look_up(bytes, test, is_ascii);
        self.0.and(eight, bit)
    }

    #[inline(always)]
    fn zeros(self, vector: R::V) -> u64 {
        self.0.mask(self.0.equal(vector, self.0.splat(0)))
    }

    #[inline(always)]
    fn has_zero(self, vector: R::V) -> bool {
        self.0.any_verdict(self.0.equal(vector, self.0.splat(0)))
    }

    #[inline(always)]
    fn has_nonzero(self, vector: R::V) -> bool {
        self.0.any(vector)
    }

    #[inline(always)]
    fn first(self, vector: R::V, nonzero: bool) -> Option<usize> {
        self.0.first(self.0.equal(vector, self.0.splat(0)), nonzero)
    }

    #[inline(always)]
    fn finish(self, vector: R::V) -> R::V {
        self.0.finish(vector)
    }

    #[inline(always)]
    fn load(self, hay: &[u8], at: usize) -> [R::V; 4] {
        let zero = self.0.splat(0);
        let vectors = match hay.get(at..).and_then(<[u8]>::first_chunk) {
            Some(bytes) => return self.0.read_chunk(bytes),
            None if hay.len() < 16 => [self.read_padded(hay, at), zero, zero, zero],
            None => each!(i = [0, 16, 32, 48] => self.read_padded(hay, at.min(hay.len()) + i)),
        };
        self.0.arrange(vectors)
    }

    #[inline(always)]
    fn within(self, chunk: [R::V; 4], low: u8, high: u8) -> u64 {
        self.0.pack(each!(c = chunk => self.0.within(c, low, high)))
    }

    #[inline(always)]
    fn high(self, chunk: [R::V; 4]) -> u64 {
        self.0.pack(chunk)
    }

    #[inline(always)]
    fn passing(self, chunk: [R::V; 4], test: &ByteTest) -> u64 {
        self.pack_members(chunk, test, false)
    }

    #[inline(always)]
    fn passing_ascii(self, chunk: [R::V; 4], test: &ByteTest) -> u64 {
        self.pack_members(chunk, test, true)
    }

    #[inline(always)]
    fn in_row(self, chunk: [R::V; 4], row: u64) -> u64 {
        let Narrow(register) = self;
        let (row, powers) = (register.splat_word(row), register.splat_word(POWERS));
        register.pack(each!(c = chunk => {
            let bit = register.shuffle(powers, register.and(c, register.splat(7)));
            register.has_bit(register.shuffle(row, register.middle_bits(c)), bit)
        }))
    }

    #[inline(always)]
    fn list(self, mask: u64, base: u16, list: &mut [u16]) {
        self.0.list(mask, base, list);
    }

    #[inline(always)]
    fn add(self, a: Strip, b: Strip, carry: &mut bool) -> Strip {
        self.0.add(a, b, carry)
    }

    #[inline(always)]
    fn occupied(self, strip: Strip) -> u8 {
        self.0.occupied(strip)
    }

    #[inline(always)]
    fn and(self, a: Strip, b: Strip) -> Strip {
        self.strip(each!(a = self.quarters(a), b = self.quarters(b) => self.0.and(a, b)))
    }

    #[inline(always)]
    fn or(self, a: Strip, b: Strip) -> Strip {
        self.strip(each!(a = self.quarters(a), b = self.quarters(b) => self.0.or(a, b)))
    }

    #[inline(always)]
    fn xor(self, a: Strip, b: Strip) -> Strip {
        self.strip(each!(a = self.quarters(a), b = self.quarters(b) => self.0.xor(a, b)))
    }

    #[inline(always)]
    fn shift_up(self, strip: Strip, lower: Strip, count: u32) -> Strip {
        let [a, b, c, d] = self.quarters(strip);
        self.strip(each!(own = [a, b, c, d], lower = [self.quarters(lower)[3], a, b, c] => {
            self.0.funnel(own, self.0.straddle(lower, own), count)
        }))
    }

    #[inline(always)]
    fn shift_down(self, strip: Strip, higher: Strip, count: u32) -> Strip {
        let [a, b, c, d] = self.quarters(strip);
        self.strip(each!(own = [a, b, c, d], higher = [b, c, d, self.quarters(higher)[0]] => {
            self.0.funnel(self.0.straddle(own, higher), own, 64 - count)
        }))
    }

    #[inline(always)]
    fn reverse(self, strip: Strip) -> Strip {
        let [a, b, c, d] = self.quarters(strip);
        self.strip(each!(quarter = [d, c, b, a] => self.0.reverse(quarter)))
    }
}
