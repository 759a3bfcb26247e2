//! Finds the next or the previous member of a set of bytes.

#![allow(unsafe_code)]

use crate::vector::{Compiled, Kernel, base, repeat};
use crate::{ByteSet, ByteTest, Cpu, Level, Simd, below};

/// The bytes that are tested a vector at a time before groups are. It is about a line of text.
const NEAR: usize = 96;
/// The vectors that are tested between two branches. That hides the cost of the branch.
const GROUP: usize = 4;
/// The same for NEON and WebAssembly, where the way from a vector to a branch is longer
/// (`cloud-flare-redos/simplified-long`).
const LONG_GROUP: usize = 8;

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
    /// For a set of `ONE_BYTE`, that byte throughout. For a `SPARSE` one, the member that has each
    /// low half, or else a byte that does not have it.
    table: [u8; 16],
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
        let (forward, table) = match (few, by_low_half(set)) {
            (Some([first, _, last]), _) if first == last => {
                (cpu.compile::<Forward<ONE_BYTE>, _>(), [first; 16])
            }
            (_, Some(table)) => (cpu.compile::<Forward<SPARSE>, _>(), table),
            _ if test.is_ascii() => (cpu.compile::<Forward<ASCII>, _>(), [0; 16]),
            _ => (cpu.compile::<Forward<ANY>, _>(), [0; 16]),
        };
        ClassScan { test, few, table, forward, backward: cpu.compile::<Backward, _>() }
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

    /// A vector that tells which of `bytes` are members. For the kinds before `ASCII` those are its
    /// zeros, and else the others.
    #[inline(always)]
    fn test<S: Simd, const KIND: u8>(&self, simd: S, bytes: S::Vector) -> S::Vector {
        match KIND {
            ONE_BYTE => simd.xor_lanes(bytes, simd.splat(self.table[0])),
            SPARSE => simd.xor_lanes(bytes, simd.by_low_half(bytes, &self.table)),
            _ => simd.members(bytes, &self.test, KIND == ASCII),
        }
    }

    /// Passes over the groups of vectors from `at` that hold no member.
    #[inline(always)]
    fn skip<S: Simd, const KIND: u8>(&self, simd: S, hay: &[u8], mut at: usize) -> usize {
        let group = if const { matches!(S::LEVEL, Level::Neon | Level::Simd128) } {
            LONG_GROUP
        } else {
            GROUP
        };
        let roomy = (hay.len() + 1).saturating_sub(group * S::LANES);
        while at < roomy {
            let (from, mut all) = (base(hay, at), simd.splat(if KIND < ASCII { 0xFF } else { 0 }));
            repeat!(index in group => {
                // SAFETY: below `roomy`, the group lies within `hay`.
                let bytes = unsafe { simd.read(from.add(index * S::LANES)) };
                let result = self.test::<S, KIND>(simd, bytes);
                all = if KIND < ASCII {
                    simd.min_lanes(all, result)
                } else {
                    simd.or_lanes(all, result)
                };
            });
            if if KIND < ASCII { simd.has_zero(all) } else { simd.has_nonzero(all) } {
                break;
            }
            at += group * S::LANES;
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

/// The table of a `SPARSE` set, if this is one.
fn by_low_half(set: &ByteSet) -> Option<[u8; 16]> {
    const VACANT: [u8; 16] = [15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0];
    if set.len() > VACANT.len() {
        return None;
    }
    let mut table = VACANT;
    for byte in set.iter() {
        if core::mem::replace(&mut table[usize::from(byte % 16)], byte) % 16 == byte % 16 {
            return None;
        }
    }
    Some(table)
}

/// The scan for a set of some kind. Each is quicker than the next.
struct Forward<const KIND: u8>;
const ONE_BYTE: u8 = 0;
/// No two members have the same low half, as with digits, white space, or a quote and a backslash.
const SPARSE: u8 = 1;
const ASCII: u8 = 2;
const ANY: u8 = 3;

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
        let (mut near, roomy) = (at.saturating_add(NEAR), (hay.len() + 1).saturating_sub(S::LANES));
        while at < roomy {
            // SAFETY: below `roomy`, the vector lies within `hay`.
            let bytes = unsafe { simd.read(hay.as_ptr().add(at)) };
            if let Some(lane) = simd.first(self.test::<S, KIND>(simd, bytes), KIND >= ASCII) {
                return at + lane;
            }
            at += S::LANES;
            if at >= near {
                at = self.skip::<S, KIND>(simd, hay, at - (hay.as_ptr().addr() + at) % S::LANES);
                near = usize::MAX;
            }
        }
        if at < hay.len() {
            let result = self.test::<S, KIND>(simd, simd.read_padded(hay, at));
            if let Some(lane) = simd.first(result, KIND >= ASCII) {
                // The padding may be a member.
                return hay.len().min(at + lane);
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
            let bytes = if hay.len() >= S::LANES {
                // SAFETY: the vector ends at `end`, or is the first of `hay`.
                unsafe { simd.read(hay.as_ptr().add(at)) }
            } else {
                simd.read_padded(hay, at)
            };
            let found = simd.nonzeros(self.test::<S, ANY>(simd, bytes)) & below(end - at);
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
                // A partner with another low half, and one with the same.
                for partner in [byte, byte ^ 0x8F, byte ^ 0x10] {
                    let scan = ClassScan::with_level(&[byte, partner].into_iter().collect(), level);
                    (0..=256).step_by(64).for_each(|at| check(&scan, &all, at));
                }
            }
        }
    }
}
