//! Finds the next or the previous member of a set of bytes.
//!
//! The set's 256 bits are themselves the shuffle table: five bits of a byte pick one of 32 table
//! bytes, and the other three a bit in it. So any set costs the same, and nothing is prepared.

#![allow(unsafe_code)]

use crate::vector::{Cpu, Kernel, Vector, first_lanes};
use crate::{ByteSet, Level};

/// A scan for the members of a [`ByteSet`].
///
/// ```
/// use nerode_simd::{ByteSet, ClassScan};
///
/// let digits = ClassScan::new(&ByteSet::range(b'0', b'9'));
/// assert_eq!(digits.find(b"route 66 west", 0), 6);
/// assert_eq!(digits.rfind(b"route 66 west", 13), 8);
/// assert_eq!(digits.mask(b"route 66 west", 4), 0b1100);
/// ```
#[derive(Clone, Copy, Debug)]
pub struct ClassScan {
    set: ByteSet,
    /// The members, if there are one to three, with the last repeated.
    few: Option<[u8; 3]>,
    cpu: Cpu,
}

impl ClassScan {
    /// A scan at the detected level.
    pub fn new(set: &ByteSet) -> ClassScan {
        ClassScan::with_level(set, Level::detect())
    }

    /// A scan at `level`, or at the widest below it that the CPU has.
    pub fn with_level(set: &ByteSet, level: Level) -> ClassScan {
        let mut members = set.iter();
        let few = members.next().and_then(|a| {
            let b = members.next().unwrap_or(a);
            let c = members.next().unwrap_or(b);
            members.next().is_none().then_some([a, b, c])
        });
        ClassScan { set: *set, few, cpu: Cpu::new(level) }
    }

    /// Whether `byte` is a member.
    #[inline]
    pub fn contains(&self, byte: u8) -> bool {
        self.set.contains(byte)
    }

    /// The bytes looked for.
    #[inline]
    pub fn set(&self) -> ByteSet {
        self.set
    }

    /// The first index at or after `from` that holds a member, else `hay.len()`.
    #[inline]
    pub fn find(&self, hay: &[u8], from: usize) -> usize {
        self.cpu.run::<Forward, _>(self, hay, from, hay.len())
    }

    /// One past the last member before `end`, else 0.
    #[inline]
    pub fn rfind(&self, hay: &[u8], end: usize) -> usize {
        self.cpu.run::<Backward, _>(self, hay, 0, end)
    }

    /// Bit `i` tells whether `hay[at + i]` is a member. It is zero past the end.
    #[inline]
    pub fn mask(&self, hay: &[u8], at: usize) -> u64 {
        self.cpu.run::<Block, _>(self, hay, at, hay.len())
    }

    /// The members among the bytes of `hay` from `at`, as far as a vector reaches.
    ///
    /// # Safety
    ///
    /// The CPU must have the level of `V`.
    #[inline(always)]
    unsafe fn lanes<V: Vector>(&self, hay: &[u8], at: usize) -> u64 {
        // SAFETY: either load stays within `hay`.
        unsafe {
            match hay.len().saturating_sub(at) {
                0 => 0,
                left if left >= V::LANES => V::load(hay.as_ptr().add(at)).members(&self.set),
                left => {
                    V::load_part(hay.as_ptr().add(at), left).members(&self.set) & first_lanes(left)
                }
            }
        }
    }
}

struct Forward;
struct Backward;
struct Block;

impl Kernel<Forward> for ClassScan {
    type Output = usize;

    #[inline(always)]
    unsafe fn vector<V: Vector>(&self, hay: &[u8], mut at: usize, _: usize) -> usize {
        // SAFETY: the caller vouches for the CPU, and the loop checks its two loads.
        unsafe {
            let found = self.lanes::<V>(hay, at);
            if found != 0 {
                return at + found.trailing_zeros() as usize;
            }
            if hay.len().saturating_sub(at) <= V::LANES {
                return hay.len();
            }
            at += V::LANES - (hay.as_ptr().addr() + at) % V::LANES;
            // Narrow vectors need nine operations for a set, and fewer for plain comparisons.
            if V::LANES < 64 && self.few.is_some() && hay.len() - at > 4 * V::LANES {
                return Kernel::<Forward>::portable(self, hay, at, hay.len());
            }
            while at + 2 * V::LANES <= hay.len() {
                let first = V::load(hay.as_ptr().add(at)).members(&self.set);
                let second = V::load(hay.as_ptr().add(at + V::LANES)).members(&self.set);
                if first | second != 0 {
                    return at + V::first_of(first, second);
                }
                at += 2 * V::LANES;
            }
            while at < hay.len() {
                let found = self.lanes::<V>(hay, at);
                if found != 0 {
                    return at + found.trailing_zeros() as usize;
                }
                at += V::LANES;
            }
            hay.len()
        }
    }

    #[inline(never)]
    fn portable(&self, hay: &[u8], from: usize, _: usize) -> usize {
        let rest = hay.get(from..).unwrap_or_default();
        let found = match self.few {
            Some([a, _, c]) if a == c => memchr::memchr(a, rest),
            Some([a, b, c]) => memchr::memchr3(a, b, c, rest),
            None => rest.iter().position(|&byte| self.contains(byte)),
        };
        found.map_or(hay.len(), |index| from + index)
    }
}

impl Kernel<Backward> for ClassScan {
    type Output = usize;

    #[inline(always)]
    unsafe fn vector<V: Vector>(&self, hay: &[u8], _: usize, end: usize) -> usize {
        let mut end = end.min(hay.len());
        while end > 0 {
            let at = end.saturating_sub(V::LANES);
            // SAFETY: the caller vouches for the CPU.
            let found = unsafe { self.lanes::<V>(&hay[..end], at) };
            if found != 0 {
                return at + 64 - found.leading_zeros() as usize;
            }
            end = at;
        }
        0
    }

    #[inline(never)]
    fn portable(&self, hay: &[u8], _: usize, end: usize) -> usize {
        let before = &hay[..end.min(hay.len())];
        let found = match self.few {
            Some([a, b, c]) => memchr::memrchr3(a, b, c, before),
            None => before.iter().rposition(|&byte| self.contains(byte)),
        };
        found.map_or(0, |index| index + 1)
    }
}

impl Kernel<Block> for ClassScan {
    type Output = u64;

    #[inline(always)]
    unsafe fn vector<V: Vector>(&self, hay: &[u8], at: usize, _: usize) -> u64 {
        let mut mask = 0;
        for part in 0..64 / V::LANES {
            let offset = part * V::LANES;
            // SAFETY: the caller vouches for the CPU.
            mask |= unsafe { self.lanes::<V>(hay, at.saturating_add(offset)) } << offset;
        }
        mask
    }

    #[inline(never)]
    fn portable(&self, hay: &[u8], at: usize, _: usize) -> u64 {
        let block = hay.get(at..).unwrap_or_default().iter().take(64);
        block.rev().fold(0, |mask, &byte| mask << 1 | u64::from(self.contains(byte)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fenced::Fenced;

    fn check(scan: &ClassScan, hay: &[u8], at: usize) {
        let member = |&i: &usize| hay.get(i).is_some_and(|&byte| scan.set().contains(byte));
        assert_eq!(scan.find(hay, at), (at..hay.len()).find(member).unwrap_or(hay.len()));
        assert_eq!(scan.rfind(hay, at), (0..at).rfind(member).map_or(0, |i| i + 1));
        let mask: u64 = (at..at + 64).filter(member).map(|i| 1 << (i - at)).sum();
        assert_eq!(scan.mask(hay, at), mask);
    }

    #[test]
    fn agrees_with_a_plain_loop_at_every_length_and_alignment() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut fenced = Fenced::new();
        for len in 0..330 {
            for size in [0, 1, 2, 3, 9, 300] {
                // Zero is what a partial load pads with, so it is often a member.
                let set: ByteSet = (0..size).map(|_| rng.u8(..) * rng.u8(..2)).collect();
                let others: Vec<u8> = set.complement().iter().collect();
                let mut text: Vec<u8> =
                    (0..len).map(|_| others[rng.usize(..others.len())]).collect();
                for member in set.iter().take(rng.usize(..4).min(len)) {
                    text[rng.usize(..len)] = member;
                }
                for level in Level::available() {
                    let scan = ClassScan::with_level(&set, level);
                    fenced.each_side(&text, |hay| {
                        for at in [0, rng.usize(..=len), len, len + 1] {
                            check(&scan, hay, at);
                        }
                    });
                }
            }
        }
    }

    #[test]
    fn tells_every_byte_from_every_other() {
        let all: Vec<u8> = (0..=255).collect();
        for level in Level::available() {
            for byte in 0..=255 {
                let scan = ClassScan::with_level(&ByteSet::single(byte), level);
                (0..256).step_by(64).for_each(|at| check(&scan, &all, at));
            }
        }
    }
}
