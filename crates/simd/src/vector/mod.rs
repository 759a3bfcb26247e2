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
    /// The lanes as bytes.
    unsafe fn lanes(&self) -> &[u8] {
        // SAFETY: a register is `LANES` initialised bytes.
        unsafe { std::slice::from_raw_parts(std::ptr::from_ref(self).cast(), Self::LANES) }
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

    /// The flags of one byte, in a table that was filled for the portable level.
    #[inline]
    pub(crate) fn flags(&self, byte: u8) -> u8 {
        self.0[usize::from(byte % 128)]
    }
}

/// A scan of `hay` from or up to a position, in a vector and a portable form.
pub(crate) trait Kernel<Job = ()> {
    /// What the scan finds.
    type Output;

    /// The vector form. Mark it `#[inline(always)]`, so that it is compiled for each level.
    ///
    /// # Safety
    ///
    /// The CPU must have the level of `V`.
    unsafe fn vector<V: Vector>(&self, hay: &[u8], at: usize) -> Self::Output;

    /// The portable form.
    fn portable(&self, hay: &[u8], at: usize) -> Self::Output;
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
    pub(crate) fn run<J, K: Kernel<J>>(self, kernel: &K, hay: &[u8], at: usize) -> K::Output {
        match self.0 {
            #[cfg(target_arch = "x86_64")]
            // SAFETY: `new` checked that the CPU has this level.
            Level::Avx512 => unsafe { avx512::run(kernel, hay, at) },
            #[cfg(target_arch = "x86_64")]
            // SAFETY: `new` checked that the CPU has this level.
            Level::Avx2 => unsafe { avx2::run(kernel, hay, at) },
            _ => kernel.portable(hay, at),
        }
    }
}

/// The mask of the first `count <= 64` lanes.
#[inline(always)]
pub(crate) fn first_lanes(count: usize) -> u64 {
    if count < 64 { (1 << count) - 1 } else { u64::MAX }
}
