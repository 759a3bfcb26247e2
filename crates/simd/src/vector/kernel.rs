//! Scans that stop at a hit. They are called for every hit, so they take all in registers.

use super::simd::Simd;
use crate::Level;

/// How far ahead of a scan the text is asked for, in bytes. It covers the latency of memory at the
/// speed of the fastest scan.
#[cfg(target_arch = "x86_64")]
const PREFETCH_DISTANCE: usize = 2048;

/// Runs a block for each index below a small constant. An iterator would be compiled again for
/// every type of vector, and taken apart again in every kernel.
macro_rules! repeat {
    ($index:ident in $count:expr => $body:block) => {
        let mut $index = 0;
        while $index < $count {
            $body
            $index += 1;
        }
    };
}
pub(crate) use repeat;

/// A scan of the positions `at..end` of `hay`. `Job` tells apart the scans of one type.
pub(crate) trait Kernel<Job> {
    /// What the scan finds.
    type Output;

    /// Runs the scan. Like [`Task::run`](super::simd::Task::run), it must be `#[inline(always)]`.
    fn scan<S: Simd>(&self, simd: S, hay: &[u8], at: usize, end: usize) -> Self::Output;
}

/// Some positions that a scan has picked: bit `i` of `mask` stands for `base + i`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Candidates {
    pub(crate) base: usize,
    pub(crate) mask: u64,
}

impl Candidates {
    pub(crate) const NONE: Candidates = Candidates { base: 0, mask: 0 };

    /// The first candidates in vectors that follow each other from `base`: their lanes that are
    /// zero, or with `nonzero` the others. They are two vectors, or cover at most 64 positions.
    #[inline(always)]
    pub(crate) fn among<S: Simd, const N: usize>(
        simd: S,
        base: usize,
        vectors: [S::Vector; N],
        nonzero: bool,
    ) -> Candidates {
        let mut mask = 0;
        repeat!(index in N => {
            let vector = vectors[index];
            let lanes = if nonzero { simd.nonzeros(vector) } else { simd.zeros(vector) };
            if S::LANES == 64 && lanes != 0 {
                return Candidates { base: base + 64 * index, mask: lanes };
            }
            mask |= lanes << (index * S::LANES % 64);
        });
        Candidates { base, mask }
    }

    /// The first position, given that there is one.
    #[inline(always)]
    pub(crate) fn first(self) -> usize {
        self.base + self.mask.trailing_zeros() as usize
    }
}

/// The address `offset` bytes into `hay`, from which several vectors are to be read.
///
/// ARM reads two vectors at once from a register plus a constant. So there the sum is hidden from the
/// compiler, which would add its terms in another order for each vector. Nor are the reads
/// then moved out of a loop, which would spill them.
#[inline(always)]
pub(crate) fn base(hay: &[u8], offset: usize) -> *const u8 {
    #[allow(unused_mut, reason = "only ARM changes it")]
    let mut base = hay.as_ptr().wrapping_add(offset);
    #[cfg(target_arch = "aarch64")]
    #[allow(clippy::pointers_in_nomem_asm_block, reason = "nothing is read through it")]
    // SAFETY: there is no instruction.
    unsafe {
        core::arch::asm!("/* {} */", inout(reg) base, options(nomem, nostack, preserves_flags));
    }
    base
}

/// Where the step after the one at `address` begins. Going back to the edge of a vector aligns one
/// of a scan's loads. NEON reads pairs, which that would not align.
#[inline(always)]
pub(crate) fn next_step<S: Simd>(address: usize, step: usize) -> usize {
    let alignment = if const { matches!(S::LEVEL, Level::Neon) } { 1 } else { S::LANES };
    (address + step) & !(alignment - 1)
}

/// Asks for the text some way past the `len <= 128` bytes at `from`. It need not exist.
#[inline(always)]
pub(crate) fn prefetch(from: *const u8, len: usize) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: a prefetch never faults, and every x86-64 has it.
    unsafe {
        use core::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        if len >= 32 {
            _mm_prefetch::<_MM_HINT_T0>(from.wrapping_add(PREFETCH_DISTANCE).cast());
        }
        if len > 64 {
            _mm_prefetch::<_MM_HINT_T0>(from.wrapping_add(PREFETCH_DISTANCE + 64).cast());
        }
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = (from, len);
}
