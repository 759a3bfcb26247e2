//! The vector operations that the scans are written over, and the step from a [`Level`] to them.

#![allow(unsafe_code)]

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;

use crate::{ByteSet, Level};

/// A register of bytes. In a mask, bit `i` stands for lane `i` and the spare bits are zero.
///
/// # Safety
///
/// Every method needs a CPU of the implementation's [`Level`].
pub(crate) trait Vector: Copy {
    /// The number of bytes.
    const LANES: usize;

    /// Reads `LANES` bytes, which must be readable.
    unsafe fn load(from: *const u8) -> Self;
    /// Reads `len <= LANES` bytes and touches no others. The remaining lanes are zero.
    unsafe fn load_part(from: *const u8, len: usize) -> Self;
    /// The mask of the lanes that hold a member of `set`.
    unsafe fn members(self, set: &ByteSet) -> u64;
    /// The same byte in every lane.
    unsafe fn splat(byte: u8) -> Self;
    unsafe fn and(self, other: Self) -> Self;
    unsafe fn or(self, other: Self) -> Self;
    unsafe fn xor(self, other: Self) -> Self;
    /// The mask of the lanes that are zero.
    unsafe fn zeros(self) -> u64;
    /// The mask of the lanes that are not zero.
    unsafe fn nonzeros(self) -> u64;
    /// The flags of each lane's byte, in a table that was filled for this level.
    unsafe fn flags(self, table: &FlagTable) -> Self;

    /// The first lane in the masks of two vectors that follow each other.
    #[inline(always)]
    fn first_of(first: u64, second: u64) -> usize {
        (u128::from(first) | u128::from(second) << Self::LANES).trailing_zeros() as usize
    }
}

/// Eight flags for each byte value, in the form that a level looks up fastest.
///
/// The forms are lossy, so a byte may get flags that were given to others. AVX2 looks up the two
/// halves of a byte apart, and the other levels ignore its top bit.
#[derive(Clone, Debug)]
#[repr(align(64))]
pub(crate) struct FlagTable([u8; 128]);

impl FlagTable {
    /// The table that gives flag `i` to the members of `sets[i]`.
    pub(crate) fn new(sets: impl Iterator<Item = ByteSet>, level: Level) -> FlagTable {
        let mut table = [0; 128];
        for (set, flag) in sets.zip((0..8).map(|bit| 1 << bit)) {
            if set == ByteSet::FULL {
                table.iter_mut().for_each(|flags| *flags |= flag);
                continue;
            }
            for byte in set.iter().map(usize::from) {
                if level == Level::Avx2 {
                    table[byte % 16] |= flag;
                    table[16 + byte / 16] |= flag;
                } else {
                    table[byte % 128] |= flag;
                }
            }
        }
        FlagTable(table)
    }

    /// The flags of one byte, in a table that was filled for `level`.
    #[inline(always)]
    pub(crate) fn flags(&self, byte: u8, level: Level) -> u8 {
        let byte = usize::from(byte);
        if level == Level::Avx2 {
            self.0[byte % 16] & self.0[16 + byte / 16]
        } else {
            self.0[byte % 128]
        }
    }
}

/// A scan of the positions `at..end` of `hay` for a place, in a vector and a portable form.
///
/// `Job` tells apart the scans of one type.
pub(crate) trait Kernel<Job = ()> {
    /// What the scan finds.
    type Output;

    /// The vector form. Mark it `#[inline(always)]`, so that it is compiled for each level.
    ///
    /// # Safety
    ///
    /// The CPU must have the level of `V`.
    unsafe fn vector<V: Vector>(&self, hay: &[u8], at: usize, end: usize) -> Self::Output;

    /// The portable form.
    fn portable(&self, hay: &[u8], at: usize, end: usize) -> Self::Output;
}

/// Some positions that a scan has picked: bit `i` of `mask` stands for `base + i`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Candidates {
    pub(crate) base: usize,
    pub(crate) mask: u64,
}

impl Candidates {
    pub(crate) const NONE: Candidates = Candidates { base: 0, mask: 0 };

    /// The one position, if there is one.
    #[inline(always)]
    pub(crate) fn only(position: Option<usize>) -> Candidates {
        position.map_or(Candidates::NONE, |base| Candidates { base, mask: 1 })
    }

    /// The first candidates in the masks of two vectors that follow each other from `base`.
    #[inline(always)]
    pub(crate) fn of_pair<V: Vector>(base: usize, first: u64, second: u64) -> Candidates {
        match V::LANES {
            64 if first == 0 => Candidates { base: base + 64, mask: second },
            64 => Candidates { base, mask: first },
            _ => Candidates { base, mask: first | second << (V::LANES % 64) },
        }
    }
}

/// One form of one kernel of `K`, picked in advance so that a call has nothing left to decide.
#[derive(Clone, Debug)]
pub(crate) struct Compiled<K>(unsafe fn(&K, &[u8], usize, usize) -> Candidates);

impl<K> Compiled<K> {
    #[inline(always)]
    pub(crate) fn run(&self, kernel: &K, hay: &[u8], at: usize, end: usize) -> Candidates {
        // SAFETY: `Cpu::compile` picked a form that the CPU has.
        unsafe { self.0(kernel, hay, at, end) }
    }
}

/// A level that the CPU is known to have.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cpu(Level);

impl Cpu {
    /// The given level, or the widest below it that the CPU has.
    #[inline]
    pub(crate) fn new(level: Level) -> Cpu {
        Cpu(level.usable())
    }

    /// The level in use.
    pub(crate) fn level(self) -> Level {
        self.0
    }

    /// Runs the form of `kernel` that fits this level.
    #[inline(always)]
    pub(crate) fn run<J, K: Kernel<J>>(
        self,
        kernel: &K,
        hay: &[u8],
        at: usize,
        end: usize,
    ) -> K::Output {
        match self.0 {
            #[cfg(target_arch = "x86_64")]
            // SAFETY: `new` checked that the CPU has this level.
            Level::Avx512 => unsafe { avx512::run(kernel, hay, at, end) },
            #[cfg(target_arch = "x86_64")]
            // SAFETY: `new` checked that the CPU has this level.
            Level::Avx2 => unsafe { avx2::run(kernel, hay, at, end) },
            _ => kernel.portable(hay, at, end),
        }
    }

    /// The form of a kernel that fits this level.
    pub(crate) fn compile<J, K: Kernel<J, Output = Candidates>>(self) -> Compiled<K> {
        Compiled(match self.0 {
            #[cfg(target_arch = "x86_64")]
            Level::Avx512 => avx512::run::<J, K>,
            #[cfg(target_arch = "x86_64")]
            Level::Avx2 => avx2::run::<J, K>,
            _ => K::portable,
        })
    }
}

/// Asks for the text some way past `from`, which need not exist.
#[inline(always)]
pub(crate) fn prefetch(from: *const u8) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: a prefetch never faults, and every x86-64 has it.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(from.wrapping_add(1024).cast());
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = from;
}

/// The mask of the first `count <= 64` lanes.
#[inline(always)]
pub(crate) fn first_lanes(count: usize) -> u64 {
    if count < 64 { (1 << count) - 1 } else { u64::MAX }
}
