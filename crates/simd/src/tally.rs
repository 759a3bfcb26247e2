//! The passes over every byte that a search by lines makes beside the matching: it counts the line
//! ends, and must know of any NUL byte.
//!
//! Only the command makes them. They are `#[inline]` so that no other build compiles them.

#![allow(unsafe_code)]

use memchr::{memchr, memchr_iter};

use crate::vector::repeat;
use crate::{Cpu, Simd, Task, below};

/// The bytes in a line of the processor's cache. A load across two costs as much as two.
pub(crate) const CACHE_LINE: usize = 64;
/// The number of places at which a text is fetched at once. On Zen 5 one stream of reads leaves half
/// of the memory's bandwidth unused, and an odd number spreads them over the cache's sets.
const STREAMS: usize = 13;

/// What [`Cpu::tally`] finds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Tally {
    /// How often the byte occurs.
    pub count: usize,
    /// Whether there is a NUL byte.
    pub has_nul: bool,
}

impl Cpu {
    /// Counts `byte` in `text`, and looks for NUL in the same pass.
    #[inline]
    pub fn tally(self, byte: u8, text: &[u8]) -> Tally {
        self.run(Count { byte, text })
    }

    /// Brings `text` into the cache from several places at once, and tells whether it holds a NUL.
    #[inline]
    pub fn fetch(self, text: &[u8]) -> bool {
        self.run(Fetch(text))
    }
}

struct Count<'a> {
    byte: u8,
    text: &'a [u8],
}

impl Task for Count<'_> {
    type Output = Tally;

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> Tally {
        let Count { byte, text } = self;
        if const { S::LANES == 1 } {
            let has_nul = memchr(0, text).is_some();
            return Tally { count: memchr_iter(byte, text).count(), has_nul };
        }
        let (head, lines, tail) = cache_lines(text);
        let (wanted, mut least, mut count) = (simd.splat(byte), simd.splat(1), 0);
        for line in lines {
            let mut mask = 0;
            repeat!(index in CACHE_LINE / S::LANES => {
                // SAFETY: the vector lies in the line.
                let vector = unsafe { simd.read(line.as_ptr().add(index * S::LANES)) };
                least = simd.min_lanes(least, vector);
                mask |= simd.zeros(simd.xor_lanes(vector, wanted)) << (index * S::LANES);
            });
            count += mask.count_ones() as usize;
        }
        let mut has_nul = simd.has_zero(least);
        for edge in [head, tail] {
            let (chunk, inside) = (simd.load(edge, 0), below(edge.len()));
            count += (simd.within(chunk, byte, byte) & inside).count_ones() as usize;
            has_nul |= simd.within(chunk, 0, 0) & inside != 0;
        }
        Tally { count, has_nul }
    }
}

struct Fetch<'a>(&'a [u8]);

impl Task for Fetch<'_> {
    type Output = bool;

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> bool {
        if const { S::LANES == 1 } {
            return memchr(0, self.0).is_some();
        }
        let (head, lines, _) = cache_lines(self.0);
        let (length, mut least) = (lines.len() / STREAMS, simd.splat(1));
        for line in 0..length {
            repeat!(stream in STREAMS => {
                let start = lines[stream * length + line].as_ptr();
                repeat!(index in CACHE_LINE / S::LANES => {
                    // SAFETY: the vector lies in the line.
                    least = simd.min_lanes(least, unsafe { simd.read(start.add(index * S::LANES)) });
                });
            });
        }
        let tail = &self.0[head.len() + STREAMS * length * CACHE_LINE..];
        simd.has_zero(least) || memchr(0, head).is_some() || memchr(0, tail).is_some()
    }
}

/// The whole cache lines of `text`, between the bytes before and after them.
#[inline(always)]
fn cache_lines(text: &[u8]) -> (&[u8], &[[u8; CACHE_LINE]], &[u8]) {
    let before = text.as_ptr().addr().wrapping_neg() % CACHE_LINE;
    let (head, rest) = text.split_at(before.min(text.len()));
    let (lines, tail) = rest.as_chunks();
    (head, lines, tail)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Level;
    use crate::fenced::Fenced;

    #[test]
    fn both_passes_agree_with_a_plain_loop() {
        let (mut rng, mut fenced) = (fastrand::Rng::with_seed(1), Fenced::new());
        for length in (0..200).chain((800..2700).step_by(7)) {
            let mut text: Vec<u8> = (0..length).map(|_| rng.u8(1..4)).collect();
            if length > 0 && rng.bool() {
                text[rng.usize(..length)] = 0;
            }
            let (byte, has_nul) = (rng.u8(..3), text.contains(&0));
            let count = text.iter().filter(|&&other| other == byte).count();
            for cpu in Level::available().into_iter().map(Cpu::new) {
                fenced.each_side(&text, |text| {
                    assert_eq!(cpu.tally(byte, text), Tally { count, has_nul }, "{cpu:?} {length}");
                    assert_eq!(cpu.fetch(text), has_nul, "{cpu:?} {length}");
                });
            }
        }
    }
}
