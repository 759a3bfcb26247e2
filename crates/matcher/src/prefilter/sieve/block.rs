//! Runs a program over one block of text.
//!
//! A carry moves towards the high bits, and marks must move towards earlier text. So each strip of
//! a register is stored bit-reversed, and the strips are visited from last to first. Ones are
//! shifted in at both ends of the block: every operation is monotone, so that only adds marks.

use std::cell::Cell;

use nerode_simd::{Lanes, Strip, Task};

use super::extent::ENDLESS;
use super::palette::Stream;
use super::program::{Kind, Op, Program};
use crate::classify::streams::{Block, occupied, spread};

/// The bytes in the largest block. It stays in the first-level cache with its streams.
pub(super) const MOST_BYTES: usize = 64 * u128::BITS as usize;

/// The marks of a block, a bit for each byte.
#[derive(Debug, Default)]
pub(super) struct Marks {
    /// How many places the marks cover. The end of the haystack is one, if a match may be empty.
    pub(super) len: usize,
    bits: Vec<Strip>,
    /// The words of `bits` that have a bit set.
    occupied: u128,
    registers: Vec<Strip>,
    /// Where units start, if the block has longer characters.
    starts: Vec<Strip>,
}

impl Marks {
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

    pub(super) fn memory_usage(&self) -> usize {
        let strips = self.bits.capacity() + self.registers.capacity() + self.starts.capacity();
        strips * size_of::<Strip>()
    }

    /// Makes room for registers of `stride` strips.
    #[inline(always)]
    fn reserve(&mut self, registers: usize, stride: usize) {
        if self.registers.len() < registers * stride || self.bits.len() < stride {
            self.registers = vec![Strip::ZERO; self.registers.len().max(registers * stride)];
            self.bits.resize(self.bits.len().max(stride), Strip::ZERO);
            self.starts.resize(self.bits.len(), Strip::ZERO);
        }
    }
}

/// Computes the marks for the first `size` bytes of `text`, a multiple of 512.
pub(super) struct Fill<'a> {
    pub(super) program: &'a Program,
    pub(super) marks: &'a mut Marks,
    pub(super) text: &'a [u8],
    pub(super) size: usize,
}

impl Task for Fill<'_> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes>(self, lanes: L) {
        let Fill { program, marks, text, size } = self;
        let (is_last, len) = (text.len() < size, text.len().min(size));
        let (stride, classes) = ((len + usize::from(is_last)).div_ceil(512), &program.classes[..]);
        marks.reserve(program.registers, stride);
        let inputs = &mut marks.registers[Stream::CLASSES * stride..];
        let decoded =
            Block { classes, text, len, stride }.classify(lanes, inputs, &mut marks.starts);
        let units = decoded.unwrap_or(len);

        let count = (units + usize::from(is_last)).div_ceil(512);
        let cells = Cell::from_mut(&mut marks.registers[..]).as_slice_of_cells();
        let machine = Machine { lanes, cells, stride, count };
        machine.prepare(classes.len(), lanes.lowest(512 * count - units), is_last);
        for &op in &program.ops {
            machine.apply(op);
        }
        let bits = &mut marks.bits[..stride];
        for (bits, strip) in bits.iter_mut().zip(machine.register(program.result)) {
            *bits = lanes.reverse(strip.get());
        }
        if decoded.is_some() {
            bits[count..].fill(Strip::ZERO);
            spread(lanes, bits, &Strip::words(&mut marks.starts)[..len.div_ceil(64)], units);
        }
        marks.occupied = occupied(lanes, bits);
        marks.len = match is_last {
            true => len + usize::from(!program.decode),
            false => trusted(program, &text[..len], units),
        };
    }
}

/// How much of a block is far enough from its end for few marks to be due to the unknown text
/// beyond. The next block begins there, on a cache line.
#[inline(always)]
fn trusted(program: &Program, block: &[u8], units: usize) -> usize {
    let half = block.len() / 2;
    let end = if program.reach == ENDLESS {
        match program.barriers.rfind(&block[block.len() - 256..], 256) {
            0 => block.len() - 256,
            after => block.len() - 256 + after,
        }
    } else {
        block.len() - half.min(program.reach * if units < block.len() { 3 } else { 1 })
    };
    end - block[end..].as_ptr().addr() % 64
}

/// Registers of `count` strips, `stride` apart.
struct Machine<'a, L> {
    lanes: L,
    cells: &'a [Cell<Strip>],
    stride: usize,
    count: usize,
}

impl<L: Lanes> Machine<'_, L> {
    #[inline(always)]
    fn register(&self, stream: Stream) -> &[Cell<Strip>] {
        &self.cells[stream.index() * self.stride..][..self.count]
    }

    /// Fills in the constants and reverses the classes. The places `outside` the text in the last
    /// strip are in no class at the end of the haystack, and else in all.
    #[inline(always)]
    fn prepare(&self, classes: usize, outside: Strip, is_last: bool) {
        let (lanes, last) = (self.lanes, self.count - 1);
        for (all, none) in self.register(Stream::ALL).iter().zip(self.register(Stream::OUTSIDE)) {
            all.set(Strip::ONES);
            none.set(Strip::ZERO);
        }
        self.register(Stream::OUTSIDE)[last].set(outside);
        let cleared = if is_last { outside } else { Strip::ZERO };
        for class in Stream::CLASSES..Stream::CLASSES + classes {
            let register = self.register(Stream(class as u16));
            for strip in register {
                strip.set(lanes.reverse(strip.get()));
            }
            register[last].set(lanes.and_not(lanes.or(register[last].get(), outside), cleared));
        }
    }

    #[inline(always)]
    fn apply(&self, op: Op) {
        let lanes = self.lanes;
        let (a, b, to) = (self.register(op.a), self.register(op.b), self.register(op.to));
        // The strip of `a` that was visited before.
        let (mut before, mut carry) = (Strip::ONES, false);
        macro_rules! each {
            ($order:expr, |$a:ident, $b:ident| $result:expr) => {
                for index in $order {
                    let ($a, $b) = (a[index].get(), b[index].get());
                    to[index].set($result);
                    before = $a;
                }
            };
        }
        let (forwards, backwards) = (0..self.count, (0..self.count).rev());
        match op.kind {
            Kind::Step(n) => each!(backwards, |a, b| step(lanes, a, before, n, b)),
            Kind::Maybe(n) => each!(backwards, |a, b| lanes.or(a, step(lanes, a, before, n, b))),
            Kind::Plus => each!(backwards, |a, b| plus(lanes, a, before, b, &mut carry)),
            Kind::Star => {
                each!(backwards, |a, b| lanes.or(a, plus(lanes, a, before, b, &mut carry)))
            }
            Kind::Behind(n) => {
                each!(forwards, |a, b| lanes.and(lanes.shift_down(a, before, n.into()), b))
            }
            Kind::And => each!(backwards, |a, b| lanes.and(a, b)),
            Kind::Or => each!(backwards, |a, b| lanes.or(a, b)),
            Kind::OrNot => each!(backwards, |a, b| lanes.or(lanes.and_not(Strip::ONES, a), b)),
        }
        let _ = before;
    }
}

#[inline(always)]
fn step<L: Lanes>(lanes: L, marks: Strip, later: Strip, count: u8, class: Strip) -> Strip {
    lanes.and(lanes.shift_up(marks, later, count.into()), class)
}

/// A mark added to a run of ones carries to its end, and flips every bit on the way.
#[inline(always)]
fn plus<L: Lanes>(lanes: L, marks: Strip, later: Strip, class: Strip, carry: &mut bool) -> Strip {
    let first = step(lanes, marks, later, 1, class);
    lanes.or(lanes.and(lanes.xor(lanes.add(first, class, carry), class), class), first)
}
