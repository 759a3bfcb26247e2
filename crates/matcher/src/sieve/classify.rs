//! Turns a block of text into a stream for each class, with a bit for each unit.
//!
//! Every block is first read as bytes. Where it has longer characters, their bits are mended and
//! the bits of their trailing bytes squeezed out, so that one shift always moves one character.

use nerode_simd::{ByteTest, Lanes, Strip};

use crate::window::{ClassTest, Window, below};

/// Sets a bit in `words` for each byte of `text` that passes `test`. Later bits are unspecified.
#[inline(always)]
pub(super) fn by_byte<L: Lanes>(lanes: L, test: &ByteTest, text: &[u8], words: &mut [u64]) {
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
pub(super) struct Streams<'a> {
    pub(super) classes: &'a [ClassTest],
    pub(super) strips: &'a mut [Strip],
    pub(super) stride: usize,
    pub(super) text: &'a [u8],
    pub(super) len: usize,
}

impl Streams<'_> {
    /// Turns streams by byte into streams by unit, and notes in `starts` where the units start.
    /// Gives their number, or `None` for ASCII, which needs nothing.
    #[inline(always)]
    pub(super) fn by_unit<L: Lanes>(self, lanes: L, starts: &mut [u64]) -> Option<usize> {
        let Streams { classes, strips, stride, text, len } = self;
        let (words, count) = (Strip::words(strips), len.div_ceil(64));
        let mut first = 0;
        while lanes.high(lanes.load(&text[..len], 64 * first)) == 0 {
            first += 1;
            if first >= count {
                return None;
            }
        }
        let (starts, mut spill, mut units) = (&mut starts[..count], 0, 64 * first);
        starts.fill(u64::MAX);
        for index in first..count {
            let window = Window::read(lanes, &text[64 * index..], true);
            if window.leads != 0 {
                for (number, class) in classes.iter().enumerate() {
                    words[8 * stride * number + index] |= window.wide_members(class);
                }
            }
            starts[index] = window.starts & !spill;
            units += starts[index].count_ones() as usize;
            spill = window.spill;
        }
        for stream in words.chunks_mut(8 * stride) {
            squeeze(lanes, &mut stream[first..count], &starts[first..]);
        }
        Some(units)
    }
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
pub(super) fn spread<L: Lanes>(lanes: L, words: &mut [u64], keep: &[u64], mut units: usize) {
    for (index, &keep) in keep.iter().enumerate().rev() {
        units -= keep.count_ones() as usize;
        let (word, used) = (units / 64, units % 64);
        let next = words.get(word + 1).map_or(0, |next| next << 1 << (63 - used));
        words[index] = lanes.expand(words[word] >> used | next, keep);
    }
}

/// The strip of the places from `units` on, bit-reversed.
#[inline(always)]
pub(super) fn outside(units: usize) -> Strip {
    Strip(std::array::from_fn(|word| below((512 - units).saturating_sub(64 * word))))
}
