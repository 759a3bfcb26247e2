//! The marks of one block of text.

use alloc::vec::Vec;
use core::cell::Cell;

use nerode_simd::Strip;

use super::classes::Stream;
use super::extent::ENDLESS;
use super::machine::Machine;
use super::program::Program;
use crate::classify::Block;

/// The bytes in the largest block. It stays in the first-level cache with its streams.
pub(super) const MOST_BYTES: usize = 64 * u128::BITS as usize;
/// For a pattern of any length, so many bytes at a block's end are read again with the next, unless
/// a barrier lies among them. Few lines are longer.
const OVERLAP: usize = 256;
/// The bytes that a character is taken to have in text that is not ASCII.
const CHARACTER_BYTES: usize = 3;

/// The marks of a block, a bit for each byte.
#[derive(Debug, Default)]
pub(super) struct Markers {
    /// How many places the marks cover. The end of the haystack is one, if a match may be empty.
    pub(super) len: usize,
    bits: Vec<Strip>,
    /// The words of `bits` that have a bit set.
    occupied: u128,
    registers: Vec<Strip>,
    /// Where units start, if the block has longer characters.
    starts: Vec<Strip>,
}

impl Markers {
    /// The first mark at or after `offset`.
    #[inline(always)]
    pub(super) fn first_from(&self, offset: usize) -> Option<usize> {
        if offset >= self.len {
            return None;
        }
        let word = |index: usize| self.bits[index / 8].0[index % 8];
        let near = word(offset / 64) >> (offset % 64);
        let found = if near != 0 {
            offset + near.trailing_zeros() as usize
        } else {
            let later = self.occupied >> (offset / 64) >> 1;
            if later == 0 {
                return None;
            }
            let index = offset / 64 + 1 + later.trailing_zeros() as usize;
            64 * index + word(index).trailing_zeros() as usize
        };
        (found < self.len).then_some(found)
    }

    #[inline]
    pub(super) fn memory_usage(&self) -> usize {
        let strips = self.bits.capacity() + self.registers.capacity() + self.starts.capacity();
        strips * size_of::<Strip>()
    }

    /// Makes room for registers of `stride` strips.
    #[inline]
    fn reserve(&mut self, registers: usize, stride: usize) {
        if self.registers.len() < registers * stride || self.bits.len() < stride {
            self.registers = blank(self.registers.len().max(registers * stride));
            self.bits = blank(self.bits.len().max(stride));
            self.starts = blank(self.bits.len());
        }
    }

    /// Computes the marks for the first `size` bytes of `text`, a whole number of strips.
    pub(super) fn fill(&mut self, program: &Program, text: &[u8], size: usize) {
        let (is_last, len, cpu) =
            (text.len() < size, text.len().min(size), program.classifier.cpu());
        let stride = (len + usize::from(is_last)).div_ceil(Strip::BITS);
        self.reserve(program.registers, stride);
        let inputs = &mut self.registers[Stream::CLASSES * stride..];
        let decoded =
            program.classifier.classify(Block { text, len, stride }, inputs, &mut self.starts);
        let units = decoded.unwrap_or(len);

        let count = (units + usize::from(is_last)).div_ceil(Strip::BITS);
        let cells = Cell::from_mut(&mut self.registers[..]).as_slice_of_cells();
        let marks = &mut self.bits[..count];
        self.occupied = cpu.run(Machine { program, cells, stride, marks, units, is_last });
        if decoded.is_some() {
            let bits = &mut self.bits[..stride];
            bits[count..].fill(Strip::ZERO);
            if self.occupied != 0 {
                let keep = &Strip::words(&mut self.starts)[..len.div_ceil(64)];
                cpu.spread(bits, stride, keep, units);
                self.occupied = cpu.occupied(bits);
            }
        }
        self.len = match is_last {
            true => len + usize::from(!program.decode),
            false => trusted(program, &text[..len], units),
        };
    }
}

#[inline(never)]
fn blank(strips: usize) -> Vec<Strip> {
    vec![Strip::ZERO; strips]
}

/// How much of a block is far enough from its end for few marks to be due to the unknown text
/// beyond. The next block begins there, on a cache line.
fn trusted(program: &Program, block: &[u8], units: usize) -> usize {
    let half = block.len() / 2;
    let end = if program.reach == ENDLESS {
        let from = block.len() - OVERLAP;
        from + program.barriers.rfind(&block[from..], OVERLAP)
    } else {
        block.len()
            - half.min(program.reach * if units < block.len() { CHARACTER_BYTES } else { 1 })
    };
    end - block[end..].as_ptr().addr() % 64
}
