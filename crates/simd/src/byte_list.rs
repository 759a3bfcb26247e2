//! Lists the next places of one byte.
//!
//! A scan that stops at each place cannot begin again before its caller has the answer. With a list, the
//! work on one place does not wait for that on the one before.

#![allow(unsafe_code)]

use crate::vector::repeat;
use crate::{Cpu, Simd, Task, below};

/// The vectors that are tested between two branches.
const GROUP: usize = 4;
/// A list ends once it has enough places, or has read this many bytes for each of those past the first. Enough
/// doubles from list to list up to this many, so a caller that stops early has had little read in vain.
const READ_AHEAD: usize = 256;
const MOST_WANTED: usize = 32;
/// There is room for that many, and those of one more vector and one more group.
const ROOM: usize = 512;

/// Some places of a byte, in rising order.
///
/// ```
/// use nerode_simd::{ByteList, Cpu, Level};
///
/// let mut list = ByteList::new(b'@', Cpu::new(Level::detect()));
/// let places: Vec<usize> = std::iter::from_fn(|| list.next(b"a@b, c@d", 0)).collect();
/// assert_eq!(places, [1, 6]);
/// ```
#[derive(Debug)]
pub struct ByteList {
    byte: u8,
    cpu: Cpu,
    /// From `base`, those that `given..count` have yet to give.
    offsets: [u16; ROOM],
    base: usize,
    given: usize,
    count: usize,
    /// How far the text has been read.
    reached: usize,
    enough: usize,
}

impl ByteList {
    /// An empty list, for one haystack.
    #[inline]
    pub fn new(byte: u8, cpu: Cpu) -> ByteList {
        let offsets = [0; ROOM];
        ByteList { byte, cpu, offsets, base: 0, given: 0, count: 0, reached: 0, enough: 1 }
    }

    /// The first place from `from` on that it has not given before. `from` must not fall between calls.
    #[inline(always)]
    pub fn next(&mut self, hay: &[u8], from: usize) -> Option<usize> {
        loop {
            if self.given == self.count && !self.refill(hay, from) {
                return None;
            }
            let place = self.base + usize::from(self.offsets[self.given]);
            self.given += 1;
            if place >= from {
                return Some(place);
            }
        }
    }

    /// The places that it has read ahead, as offsets from a position.
    #[inline]
    pub fn ahead(&self) -> (usize, &[u16]) {
        (self.base, &self.offsets[self.given..self.count])
    }

    /// Passes so many of those.
    #[inline]
    pub fn pass(&mut self, count: usize) {
        self.given = self.count.min(self.given + count);
    }

    /// Says whether there is any further place.
    #[inline(never)]
    fn refill(&mut self, hay: &[u8], from: usize) -> bool {
        (self.reached, self.given, self.count) = (self.reached.max(from), 0, 0);
        while self.count == 0 && self.reached < hay.len() {
            self.base = self.reached;
            let text = &hay[self.base..hay.len().min(self.base + usize::from(u16::MAX))];
            let (count, read) = self.cpu.run(Fill(self.byte, text, &mut self.offsets, self.enough));
            (self.count, self.reached) = (count, self.base + read);
        }
        self.enough = MOST_WANTED.min(2 * self.enough);
        self.count > 0
    }
}

/// Lists the first places of a byte in a text, and gives their number and how far it has read.
struct Fill<'a>(u8, &'a [u8], &'a mut [u16; ROOM], usize);

impl Task for Fill<'_> {
    type Output = (usize, usize);

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> (usize, usize) {
        let Fill(byte, text, offsets, enough) = self;
        let (wanted, step) = (simd.splat(byte), GROUP * S::LANES);
        let (mut at, mut count) = (0, 0);
        let mut list = |at: usize, mut mask: u64| {
            while mask != 0 {
                offsets[count % ROOM] = (at + mask.trailing_zeros() as usize) as u16;
                (count, mask) = (count + 1, mask & (mask - 1));
            }
            count
        };
        // One vector brings the loads into line. So are the last few listed, one at a call.
        let first = (S::LANES - text.as_ptr().addr() % S::LANES).min(text.len());
        let mut roomy = (text.len() + 1).saturating_sub(step);
        if first < S::LANES || roomy == 0 {
            let mask = simd.zeros(simd.xor_lanes(simd.read_padded(text, 0), wanted));
            (_, at) = (list(0, mask & below(first)), first);
        }
        while at < roomy {
            let (mut vectors, mut least) = ([wanted; GROUP], simd.splat(0xFF));
            repeat!(index in GROUP => {
                // SAFETY: below `roomy`, a step lies within `text`.
                let bytes = unsafe { simd.read(text.as_ptr().add(at + index * S::LANES)) };
                vectors[index] = simd.xor_lanes(bytes, wanted);
                least = simd.min_lanes(least, vectors[index]);
            });
            if simd.has_zero(least) {
                let mut listed = 0;
                repeat!(index in GROUP => {
                    listed = list(at + index * S::LANES, simd.zeros(vectors[index]));
                });
                roomy = if listed < enough { roomy.min(at + enough * READ_AHEAD) } else { 0 };
            }
            at += step;
        }
        (count, at)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Level;
    use crate::fenced::Fenced;

    #[test]
    fn agrees_with_a_plain_loop() {
        let (mut rng, mut fenced) = (fastrand::Rng::with_seed(3), Fenced::new());
        let mut check = |hay: &[u8], byte: u8, level: Level| {
            let (mut list, mut from) = (ByteList::new(byte, Cpu::new(level)), 0);
            while let Some(place) = (from..hay.len()).find(|&at| hay[at] == byte) {
                assert_eq!(list.next(hay, from), Some(place));
                from = place + 1 + rng.usize(..2) * rng.usize(..9);
            }
            assert_eq!(list.next(hay, from), None);
        };
        let mut rng = fastrand::Rng::with_seed(4);
        for len in (0..600).step_by(3).chain([20_000, 140_000]) {
            // Zero is what a partial load pads with.
            let (byte, gap) = (rng.u8(..2) * 7, [1, 3, 100, 70_000][rng.usize(..4)]);
            let text: Vec<u8> = (0..len).map(|_| byte ^ u8::from(rng.usize(..gap) > 0)).collect();
            for level in Level::available() {
                match len {
                    ..600 => fenced.each_side(&text, |hay| check(hay, byte, level)),
                    _ => check(&text, byte, level),
                }
            }
        }
    }
}
