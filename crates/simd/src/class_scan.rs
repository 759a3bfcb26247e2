//! Finds the next or the previous member of a set of bytes.

#![allow(unsafe_code)]

use crate::vector::{Compiled, Kernel, repeat};
use crate::{ByteSet, ByteTest, Cpu, Level, Simd, below};

/// The bytes that are tested a vector at a time before groups are. It is about a line of text.
const NEAR: usize = 96;
/// The vectors that are tested between two branches. That hides the cost of the branch.
const GROUP: usize = 4;

/// A scan for the members of a [`ByteSet`].
///
/// ```
/// use nerode_simd::{ByteSet, ClassScan};
///
/// let digits = ClassScan::new(&ByteSet::range(b'0', b'9'));
/// assert_eq!(digits.find(b"route 66 west", 0), 6);
/// assert_eq!(digits.rfind(b"route 66 west", 13), 8);
/// ```
#[derive(Clone, Copy, Debug)]
pub struct ClassScan {
    test: ByteTest,
    /// The members, if there are one to three, with the last repeated.
    few: Option<[u8; 3]>,
    forward: Compiled<ClassScan, usize>,
    backward: Compiled<ClassScan, usize>,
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
        let (test, cpu) = (ByteTest::new(set), Cpu::new(level));
        let forward = match few {
            Some([first, _, last]) if first == last => cpu.compile::<Forward<ONE_BYTE>, _>(),
            _ if test.is_ascii() => cpu.compile::<Forward<ASCII>, _>(),
            _ => cpu.compile::<Forward<ANY>, _>(),
        };
        ClassScan { test, few, forward, backward: cpu.compile::<Backward, _>() }
    }

    /// Whether `byte` is a member.
    #[inline]
    pub fn contains(&self, byte: u8) -> bool {
        self.test.set().contains(byte)
    }

    /// The bytes looked for.
    #[inline]
    pub fn set(&self) -> ByteSet {
        *self.test.set()
    }

    /// The first index at or after `from` that holds a member, else `hay.len()`.
    #[inline]
    pub fn find(&self, hay: &[u8], from: usize) -> usize {
        self.forward.run(self, hay, from, hay.len())
    }

    /// One past the last member before `end`, else 0.
    #[inline]
    pub fn rfind(&self, hay: &[u8], end: usize) -> usize {
        self.backward.run(self, hay, 0, end)
    }

    /// A vector that tells which of `bytes` are members. For `ONE_BYTE` those are its zeros, and
    /// else the others.
    #[inline(always)]
    fn test<S: Simd, const KIND: u8>(&self, simd: S, bytes: S::Vector) -> S::Vector {
        match KIND {
            ONE_BYTE => simd.xor_lanes(bytes, simd.splat(self.few.unwrap_or_default()[0])),
            _ => simd.members(bytes, &self.test, KIND == ASCII),
        }
    }

    /// The members among the bytes of `hay` from `at`, as far as a vector reaches.
    #[inline(always)]
    fn members<S: Simd, const KIND: u8>(&self, simd: S, hay: &[u8], at: usize) -> u64 {
        let left = hay.len().saturating_sub(at);
        let (bytes, lanes) = if left >= S::LANES {
            // SAFETY: the vector lies within `hay`.
            (unsafe { simd.read(hay.as_ptr().add(at)) }, u64::MAX)
        } else {
            (simd.read_padded(hay, at), below(left))
        };
        let result = self.test::<S, KIND>(simd, bytes);
        lanes & if KIND == ONE_BYTE { simd.zeros(result) } else { simd.nonzeros(result) }
    }

    /// Passes over the groups of vectors from `at` that hold no member.
    #[inline(always)]
    fn skip<S: Simd, const KIND: u8>(&self, simd: S, hay: &[u8], mut at: usize) -> usize {
        while hay.len() - at >= GROUP * S::LANES {
            let mut all = simd.splat(if KIND == ONE_BYTE { 0xFF } else { 0 });
            repeat!(index in GROUP => {
                // SAFETY: the group lies within `hay`.
                let bytes = unsafe { simd.read(hay.as_ptr().add(at + index * S::LANES)) };
                let result = self.test::<S, KIND>(simd, bytes);
                all = if KIND == ONE_BYTE {
                    simd.min_lanes(all, result)
                } else {
                    simd.or_lanes(all, result)
                };
            });
            if if KIND == ONE_BYTE { simd.has_zero(all) } else { simd.has_nonzero(all) } {
                break;
            }
            at += GROUP * S::LANES;
        }
        at
    }

    #[inline(never)]
    fn find_portably(&self, hay: &[u8], at: usize) -> usize {
        let rest = hay.get(at..).unwrap_or_default();
        let found = match self.few {
            Some([a, _, c]) if a == c => memchr::memchr(a, rest),
            Some([a, b, c]) => memchr::memchr3(a, b, c, rest),
            None => rest.iter().position(|&byte| self.contains(byte)),
        };
        found.map_or(hay.len(), |index| at + index)
    }
}

/// The scan for a set of some kind: one byte, only ASCII, or any.
struct Forward<const KIND: u8>;
const ONE_BYTE: u8 = 0;
const ASCII: u8 = 1;
const ANY: u8 = 2;

struct Backward;

impl<const KIND: u8> Kernel<Forward<KIND>> for ClassScan {
    type Output = usize;

    #[inline(always)]
    fn scan<S: Simd>(&self, simd: S, hay: &[u8], mut at: usize, _: usize) -> usize {
        if const { S::LANES == 1 } {
            return self.find_portably(hay, at);
        }
        // Most members are near, so the first vectors are tested one by one. So is the group that
        // has a member, and the end of the text.
        let near = at.saturating_add(NEAR);
        let mut may_skip = true;
        while at < hay.len() {
            let found = self.members::<S, KIND>(simd, hay, at);
            if found != 0 {
                return at + found.trailing_zeros() as usize;
            }
            at += S::LANES;
            if at >= near && may_skip && at < hay.len() {
                at = self.skip::<S, KIND>(simd, hay, at - (hay.as_ptr().addr() + at) % S::LANES);
                may_skip = false;
            }
        }
        hay.len()
    }
}

impl Kernel<Backward> for ClassScan {
    type Output = usize;

    #[inline(always)]
    fn scan<S: Simd>(&self, simd: S, hay: &[u8], _: usize, end: usize) -> usize {
        let mut end = end.min(hay.len());
        if const { S::LANES == 1 } {
            let found = match self.few {
                Some([a, b, c]) => memchr::memrchr3(a, b, c, &hay[..end]),
                None => hay[..end].iter().rposition(|&byte| self.contains(byte)),
            };
            return found.map_or(0, |index| index + 1);
        }
        while end > 0 {
            let at = end.saturating_sub(S::LANES);
            let found = self.members::<S, ANY>(simd, hay, at) & below(end - at);
            if found != 0 {
                return at + 64 - found.leading_zeros() as usize;
            }
            end = at;
        }
        0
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
    }

    #[test]
    fn agrees_with_a_plain_loop_at_every_length_and_alignment() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut fenced = Fenced::new();
        for len in 0..430 {
            for size in [0, 1, 2, 3, 9, 300] {
                let top = if rng.bool() { 0x7F } else { 0xFF };
                // Zero is what a partial load pads with, so it is often a member.
                let set: ByteSet = (0..size).map(|_| rng.u8(..=top) * rng.u8(..2)).collect();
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
                (0..=256).step_by(64).for_each(|at| check(&scan, &all, at));
            }
        }
    }
}
