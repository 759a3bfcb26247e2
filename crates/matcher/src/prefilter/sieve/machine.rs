//! Runs a program over the streams of one block.
//!
//! A carry moves towards the high bits, and marks must move towards earlier text. So each strip of
//! a register is stored bit-reversed, and the strips are visited from last to first. Ones are
//! shifted in at both ends of the block: every operation is monotone, so that only adds marks.

use core::cell::Cell;

use nerode_simd::{Simd, Strip, Task, occupied};

use super::classes::Stream;
use super::program::{Kind, Op, Program};

/// Computes the marks of a block by unit, and gives the mask of their words that have one.
pub(super) struct Machine<'a> {
    pub(super) program: &'a Program,
    /// The registers, `stride` strips apart. Those of the classes are filled in.
    pub(super) cells: &'a [Cell<Strip>],
    pub(super) stride: usize,
    /// Takes the marks. As many strips of each register are in use.
    pub(super) marks: &'a mut [Strip],
    /// The units in the block.
    pub(super) units: usize,
    /// Whether the haystack ends with the block.
    pub(super) is_last: bool,
}

impl Task for Machine<'_> {
    type Output = u128;

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> u128 {
        self.prepare(simd);
        for &op in &self.program.ops {
            self.apply(simd, op);
        }
        let result = self.register(self.program.result);
        for (marks, strip) in self.marks.iter_mut().zip(result) {
            *marks = simd.reverse(strip.get());
        }
        occupied(simd, self.marks)
    }
}

impl<'a> Machine<'a> {
    #[inline(always)]
    fn register(&self, stream: Stream) -> &'a [Cell<Strip>] {
        &self.cells[stream.index() * self.stride..][..self.marks.len()]
    }

    /// Fills in the constants and reverses the classes. The places outside the text in the last
    /// strip are in no class at the end of the haystack, and else in all.
    #[inline(always)]
    fn prepare<S: Simd>(&self, simd: S) {
        let (classes, last) = (self.program.classifier.classes().len(), self.marks.len() - 1);
        let outside = simd.lowest(Strip::BITS * self.marks.len() - self.units);
        for (all, none) in self.register(Stream::ALL).iter().zip(self.register(Stream::OUTSIDE)) {
            all.set(Strip::ONES);
            none.set(Strip::ZERO);
        }
        self.register(Stream::OUTSIDE)[last].set(outside);
        let cleared = if self.is_last { outside } else { Strip::ZERO };
        for class in Stream::CLASSES..Stream::CLASSES + classes {
            let register = self.register(Stream(class as u16));
            for strip in register {
                strip.set(simd.reverse(strip.get()));
            }
            register[last].set(simd.and_not(simd.or(register[last].get(), outside), cleared));
        }
    }

    #[inline(always)]
    fn apply<S: Simd>(&self, simd: S, op: Op) {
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
        let (forwards, backwards) = (0..a.len(), (0..a.len()).rev());
        match op.kind {
            Kind::Step(n) => each!(backwards, |a, b| step(simd, a, before, n, b)),
            Kind::Maybe(n) => each!(backwards, |a, b| simd.or(a, step(simd, a, before, n, b))),
            Kind::Plus | Kind::Star => {
                let kept = if op.kind == Kind::Star { Strip::ONES } else { Strip::ZERO };
                each!(backwards, |a, b| simd
                    .or(simd.and(a, kept), plus(simd, a, before, b, &mut carry)))
            }
            Kind::Behind(n) => {
                each!(forwards, |a, b| simd.and(simd.shift_down(a, before, n.into()), b))
            }
            Kind::And => each!(backwards, |a, b| simd.and(a, b)),
            Kind::Or => each!(backwards, |a, b| simd.or(a, b)),
            Kind::OrNot => each!(backwards, |a, b| simd.or(simd.and_not(Strip::ONES, a), b)),
        }
        let _ = before;
    }
}

#[inline(always)]
fn step<S: Simd>(simd: S, marks: Strip, later: Strip, count: u8, class: Strip) -> Strip {
    simd.and(simd.shift_up(marks, later, count.into()), class)
}

/// A mark added to a run of ones carries to its end, and flips every bit on the way.
#[inline(always)]
fn plus<S: Simd>(simd: S, marks: Strip, later: Strip, class: Strip, carry: &mut bool) -> Strip {
    let first = step(simd, marks, later, 1, class);
    simd.or(simd.and(simd.xor(simd.add(first, class, carry), class), class), first)
}
