//! Turns text into a stream with a bit for each byte, and a stream into a list of positions.

use crate::{ByteTest, Cpu, Simd, Strip, Task};

impl Cpu {
    /// Sets a bit in `words` for each byte of `text` that passes `test`, and tells whether any
    /// does. The last word is filled as if the text went on with zeros.
    ///
    /// # Panics
    ///
    /// If `words` is too short.
    #[inline(never)]
    pub fn classify(self, test: &ByteTest, text: &[u8], words: &mut [u64]) -> bool {
        self.run(Classify { test, text, words })
    }

    /// As [`occupied`].
    #[inline(never)]
    pub fn occupied(self, strips: &[Strip]) -> u128 {
        self.run(Occupied(strips))
    }

    /// Writes the places of the set bits of up to eight strips to `list`, and gives their number.
    /// Later entries are overwritten at will.
    ///
    /// # Panics
    ///
    /// Perhaps, if `list` does not have an entry for every bit of `strips`.
    #[inline(never)]
    pub fn list(self, strips: &[Strip], list: &mut [u16]) -> usize {
        self.run(List { strips, list })
    }
}

/// The mask of the words that have a bit set, among those of up to 16 strips.
#[inline(always)]
pub fn occupied<S: Simd>(simd: S, strips: &[Strip]) -> u128 {
    let mut words = 0;
    for &strip in strips.iter().rev() {
        words = words << 8 | u128::from(simd.occupied(strip));
    }
    words
}

struct Classify<'a> {
    test: &'a ByteTest,
    text: &'a [u8],
    words: &'a mut [u64],
}

impl Task for Classify<'_> {
    type Output = bool;

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> bool {
        // The copy lets the tables stay in registers while the words are written.
        let (test, chunks, mut any) = (*self.test, self.text.as_chunks::<64>().0, 0);
        macro_rules! fill {
            ($chunk:ident => $mask:expr) => {
                for (word, chunk) in self.words.iter_mut().zip(chunks) {
                    let $chunk = simd.load(chunk, 0);
                    *word = $mask;
                    any |= *word;
                }
            };
        }
        match test.ranges() {
            Some(&[(0x80, 0xFF)]) => fill!(chunk => simd.high(chunk)),
            Some(&[(low, high)]) => fill!(chunk => simd.within(chunk, low, high)),
            _ if test.is_ascii() => fill!(chunk => simd.passing_ascii(chunk, &test)),
            _ => fill!(chunk => simd.passing(chunk, &test)),
        }
        if self.text.len() > 64 * chunks.len() {
            self.words[chunks.len()] = simd.passing(simd.load(self.text, 64 * chunks.len()), &test);
            any |= self.words[chunks.len()];
        }
        any != 0
    }
}

struct Occupied<'a>(&'a [Strip]);

impl Task for Occupied<'_> {
    type Output = u128;

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> u128 {
        occupied(simd, self.0)
    }
}

struct List<'a> {
    strips: &'a [Strip],
    list: &'a mut [u16],
}

impl Task for List<'_> {
    type Output = usize;

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> usize {
        let (mut words, mut count) = (occupied(simd, self.strips) as u64, 0);
        while words != 0 {
            let index = words.trailing_zeros() as usize;
            let word = self.strips[index / 8].0[index % 8];
            simd.list(word, 64 * index as u16, &mut self.list[count..]);
            count += word.count_ones() as usize;
            words &= words - 1;
        }
        count
    }
}
