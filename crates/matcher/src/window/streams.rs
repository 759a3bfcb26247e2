//! Turns a block of text into a stream for each class, with a bit for each unit.
//!
//! Every block is first read as bytes. Where it has longer characters, their bits are mended and
//! the bits of their trailing bytes squeezed out, so that one shift always moves one character.

use nerode_simd::{ByteSet, ByteTest, Lanes, Strip};

use super::{ClassTest, Window, below};

/// Sets a bit in `words` for each byte of `text` that passes `test`. Later bits are unspecified.
#[inline(always)]
pub(crate) fn by_byte<L: Lanes>(lanes: L, test: &ByteTest, text: &[u8], words: &mut [u64]) {
    let (test, (chunks, tail)) = (*test, text.as_chunks::<64>());
    if let Some((low, high)) = test.as_range() {
        for (word, chunk) in words.iter_mut().zip(chunks) {
            *word = lanes.within(lanes.load(chunk, 0), low, high);
        }
    } else {
        for (word, chunk) in words.iter_mut().zip(chunks) {
            *word = lanes.passing(lanes.load(chunk, 0), &test);
        }
    }
    if !tail.is_empty() {
        words[chunks.len()] = lanes.passing(lanes.load(tail, 0), &test);
    }
}

/// The streams of some classes, each `stride` strips long, over the first `len` bytes of `text`.
pub(crate) struct Streams<'a> {
    pub(crate) classes: &'a [ClassTest],
    pub(crate) strips: &'a mut [Strip],
    pub(crate) stride: usize,
    pub(crate) text: &'a [u8],
    pub(crate) len: usize,
}

impl Streams<'_> {
    /// Turns streams by byte into streams by unit, and notes in `starts` where the units start.
    /// Gives their number, or `None` if no class has a longer character here. Then each such
    /// character stops a match just as its bytes do, and the streams can stay as they are.
    #[inline(always)]
    pub(crate) fn by_unit<L: Lanes>(self, lanes: L, starts: &mut [Strip]) -> Option<usize> {
        let count = self.len.div_ceil(64);
        let high = self.words_with(lanes, &ByteTest::new(&ByteSet::range(0x80, 0xFF)), starts);
        if high == 0 || !self.has_wide_member(lanes, starts) {
            return None;
        }
        let Streams { classes, strips, stride, text, len } = self;
        let (words, starts) = (Strip::words(strips), &mut Strip::words(starts)[..count]);
        starts.fill(u64::MAX);
        starts[count - 1] = below(len - 64 * (count - 1));
        let (mut spill, mut units) = (0, len);
        for index in ones(high) {
            let window = Window::read(lanes, &text[64 * index..], true, spill);
            for (number, class) in classes.iter().enumerate() {
                words[8 * stride * number + index] |= window.wide_members(class);
            }
            units -= (starts[index] & !window.starts).count_ones() as usize;
            (starts[index], spill) = (window.starts, window.spill);
        }
        let first = high.trailing_zeros() as usize;
        for stream in words.chunks_mut(8 * stride) {
            squeeze(lanes, &mut stream[first..count], &starts[first..]);
        }
        Some(units)
    }

    #[inline(always)]
    fn has_wide_member<L: Lanes>(&self, lanes: L, scratch: &mut [Strip]) -> bool {
        let leads =
            self.classes.iter().fold(ByteSet::EMPTY, |set, class| set.union(&class.leads()));
        for index in ones(self.words_with(lanes, &ByteTest::new(&leads), scratch)) {
            let window = Window::read(lanes, &self.text[64 * index..], true, 0);
            for class in self.classes {
                if window.wide_members(class) != 0 {
                    return true;
                }
            }
        }
        false
    }

    /// The words of a stream that stand for a byte that passes `test`, which zero must fail.
    #[inline(always)]
    fn words_with<L: Lanes>(&self, lanes: L, test: &ByteTest, scratch: &mut [Strip]) -> u128 {
        let scratch = &mut scratch[..self.stride];
        scratch[self.stride - 1] = Strip::ZERO;
        by_byte(lanes, test, &self.text[..self.len], Strip::words(scratch));
        occupied(lanes, scratch)
    }
}

/// The words of up to 16 strips that have a bit set.
#[inline(always)]
pub(crate) fn occupied<L: Lanes>(lanes: L, strips: &[Strip]) -> u128 {
    let mut words = 0;
    for &strip in strips.iter().rev() {
        words = words << 8 | u128::from(lanes.occupied(strip));
    }
    words
}

/// The places of the set bits, in rising order.
#[inline(always)]
pub(crate) fn ones(mut bits: u128) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let index = (bits != 0).then(|| bits.trailing_zeros() as usize)?;
        bits &= bits - 1;
        Some(index)
    })
}

/// Packs the bits of `words` that `keep` selects towards the front.
#[inline(always)]
fn squeeze<L: Lanes>(lanes: L, words: &mut [u64], keep: &[u64]) {
    let (mut open, mut total) = (0, 0);
    for (index, &keep) in keep.iter().enumerate() {
        let (bits, used) = (lanes.compress(words[index], keep), total % 64);
        open |= bits << used;
        words[total / 64] = open;
        let count = keep.count_ones() as usize;
        open = std::hint::select_unpredictable(used + count >= 64, bits >> 1 >> (63 - used), open);
        total += count;
    }
    if let Some(word) = words.get_mut(total / 64) {
        *word = open;
    }
}

/// The opposite: deals the first `units` bits of `words` out to the places that `keep` selects.
#[inline(always)]
pub(crate) fn spread<L: Lanes>(lanes: L, words: &mut [u64], keep: &[u64], mut units: usize) {
    for (index, &keep) in keep.iter().enumerate().rev() {
        units -= keep.count_ones() as usize;
        let (word, used) = (units / 64, units % 64);
        let next = words.get(word + 1).map_or(0, |next| next << 1 << (63 - used));
        words[index] = lanes.expand(words[word] >> used | next, keep);
    }
}
