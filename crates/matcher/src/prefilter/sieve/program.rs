//! Turns a relaxed pattern into a straight line of operations on streams.
//!
//! Each node is given the marker stream of what follows it and yields its own. Equal operations
//! are made once, those that the result does not need are dropped, and streams that are no longer
//! read give up their registers.

use alloc::vec::Vec;

use nerode_runtime::CollectVec;
use nerode_simd::{ByteSet, ClassScan, Cpu};

use super::classes::Stream;
use super::extent::ENDLESS;
use super::node::{MAX_COUNT, MAX_SHIFT, Node};
use super::relax::Relaxed;
use crate::classify::{Classifier, is_wide, single_bytes};

/// The share of all places that a program may mark if it is true to the pattern. Its marks are then
/// as many as the matches, so it is declined only if it rules out next to nothing.
const MAX_DENSITY: f32 = 0.999;
/// The same for a rough program, whose marks are mostly attempts in vain.
const MAX_ROUGH_DENSITY: f32 = 0.25;

/// How a stream is made from two others, `a` and `b`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// The places of `b` that have a mark of `a` so many units on.
    Step(u8),
    /// Those, and the marks of `a`.
    Maybe(u8),
    /// The places from which one or more units of `b` lead to a mark of `a`.
    Plus,
    /// Those, and the marks of `a`.
    Star,
    /// The places of `b` that have a mark of `a` so many units back.
    Behind(u8),
    And,
    Or,
    /// The places of `b`, and those not of `a`.
    OrNot,
}

/// An operation. Its result may replace an operand.
#[derive(Clone, Copy, Debug)]
pub(super) struct Op {
    pub(super) kind: Kind,
    pub(super) a: Stream,
    pub(super) b: Stream,
    pub(super) to: Stream,
}

/// What a sieve computes for each block. Streams are numbered by their registers.
#[derive(Debug)]
pub(super) struct Program {
    pub(super) classifier: Classifier,
    pub(super) ops: Vec<Op>,
    pub(super) result: Stream,
    pub(super) registers: usize,
    /// Whether units are characters and not bytes.
    pub(super) decode: bool,
    /// How many units after a place its mark depends on.
    pub(super) reach: usize,
    /// The bytes in no class. No mark depends on what follows the next of them.
    pub(super) barriers: ClassScan,
}

impl Program {
    /// The program, unless it would mark too much to be of use.
    pub(super) fn new(relaxed: Relaxed, cpu: Cpu) -> Option<Program> {
        let mut line = Line { ops: Vec::new(), inputs: Stream::CLASSES + relaxed.classes.len() };
        let result = line.mark(&relaxed.root, Stream::ALL);
        let bytes: Vec<ByteSet> = relaxed.classes.iter().map(single_bytes).collect_vec();
        if line.density(result, &bytes)
            > if relaxed.is_rough { MAX_ROUGH_DENSITY } else { MAX_DENSITY }
        {
            return None;
        }
        let last_reads = line.last_reads(result);
        let mut places = vec![Stream::ALL; last_reads.len()];
        places[Stream::OUTSIDE.index()] = Stream::OUTSIDE;
        let (mut classes, mut held) = (Vec::new(), ByteSet::EMPTY);
        for (index, class) in relaxed.classes.iter().enumerate() {
            if last_reads[Stream::CLASSES + index].is_some() {
                places[Stream::CLASSES + index] = Stream((Stream::CLASSES + classes.len()) as u16);
                classes.push(class);
                held = held.union(&bytes[index]);
                if is_wide(class) {
                    held.insert_range(0x80, 0xFF);
                }
            }
        }
        let (ops, registers) = line.allocate(&last_reads, &mut places, classes.len());
        let (reach, barriers) =
            (line.reach(result), ClassScan::with_level(&held.complement(), cpu.level()));
        let (result, decode) = (places[result.index()], relaxed.decode);
        let classifier = Classifier::new(&classes, cpu);
        Some(Program { classifier, ops, result, registers, decode, reach, barriers })
    }
}

/// Operations that each make a new stream, numbered on from the inputs.
struct Line {
    ops: Vec<Op>,
    inputs: usize,
}

impl Line {
    /// The places where `node` matches up to a mark of `next`.
    fn mark(&mut self, node: &Node, next: Stream) -> Stream {
        match *node {
            Node::Anything => Stream::ALL,
            Node::Run { class, min, max } => self.run(class, min, max, next),
            Node::Not(class) => {
                let others = self.op(Kind::OrNot, class, Stream::OUTSIDE);
                self.op(Kind::Step(1), next, others)
            }
            Node::Look { back, ref body } => {
                let kind = if back == 0 { Kind::And } else { Kind::Behind(back as u8) };
                let body = self.mark(body, Stream::ALL);
                self.op(kind, body, next)
            }
            Node::Chain(ref nodes) => nodes.iter().rfold(next, |next, node| self.mark(node, next)),
            Node::Either(ref nodes) => {
                let marks: Vec<Stream> =
                    nodes.iter().map(|node| self.mark(node, next)).collect_vec();
                marks.iter().copied().reduce(|a, b| self.op(Kind::Or, a, b)).unwrap_or(Stream::ALL)
            }
        }
    }

    fn run(&mut self, class: Stream, min: usize, max: usize, mut next: Stream) -> Stream {
        let (mut required, spare) = (min.min(MAX_COUNT), max - min.min(MAX_COUNT));
        if min > MAX_COUNT || spare > MAX_COUNT {
            next = self.op(if min == 0 { Kind::Star } else { Kind::Plus }, next, class);
            required = required.saturating_sub(1);
        } else {
            // Any count up to `have`, then `count <= have + 1` units or none, is any up to the sum.
            let mut have = 0;
            while have < spare {
                let count = (have + 1).min(spare - have).min(MAX_SHIFT);
                let row = self.row(class, count);
                next = self.op(Kind::Maybe(count as u8), next, row);
                have += count;
            }
        }
        while required > 0 {
            let count = required.min(MAX_SHIFT);
            let row = self.row(class, count);
            next = self.op(Kind::Step(count as u8), next, row);
            required -= count;
        }
        next
    }

    /// The places where `count` units of `class` begin: two shorter rows that overlap or meet.
    #[inline(never)]
    fn row(&mut self, class: Stream, count: usize) -> Stream {
        if count == 1 {
            return class;
        }
        let half = count.next_power_of_two() / 2;
        let row = self.row(class, half);
        self.op(Kind::Step((count - half) as u8), row, row)
    }

    #[inline(never)]
    fn op(&mut self, kind: Kind, a: Stream, b: Stream) -> Stream {
        match (kind, a, b) {
            (Kind::Maybe(_) | Kind::Star | Kind::Or, Stream::ALL, _)
            | (Kind::Plus | Kind::Star | Kind::Or, _, Stream::ALL) => return Stream::ALL,
            (Kind::Step(_) | Kind::Plus | Kind::Behind(_) | Kind::And, Stream::ALL, _) => return b,
            (Kind::And, _, Stream::ALL) => return a,
            (Kind::And | Kind::Or, ..) if a == b => return a,
            _ => {}
        }
        if let Some(op) = self.ops.iter().find(|op| (op.kind, op.a, op.b) == (kind, a, b)) {
            return op.to;
        }
        let to = Stream((self.inputs + self.ops.len()) as u16);
        self.ops.push(Op { kind, a, b, to });
        to
    }

    /// A guess at the share of places that `result` marks, in text of evenly mixed printable ASCII.
    fn density(&self, result: Stream, classes: &[ByteSet]) -> f32 {
        let printable = ByteSet::range(b' ', b'~');
        // A line break is the one other byte that such text holds.
        let kinds = printable.len() as f32 + 1.0;
        let mut shares = vec![1.0, 0.0];
        for set in classes {
            shares.push(set.intersection(&printable).len() as f32 / kinds);
        }
        for op in &self.ops {
            let (a, b) = (shares[op.a.index()], shares[op.b.index()]);
            let plus = a * b / (1.0 - b + a * b).max(f32::EPSILON);
            shares.push(match op.kind {
                Kind::Step(_) | Kind::Behind(_) | Kind::And => a * b,
                Kind::Maybe(_) => a + (1.0 - a) * a * b,
                Kind::Plus => plus,
                Kind::Star => a + (1.0 - a) * plus,
                Kind::Or => a + (1.0 - a) * b,
                Kind::OrNot => 1.0 - a,
            });
        }
        shares[result.index()]
    }

    fn reach(&self, result: Stream) -> usize {
        let mut reaches = vec![1_usize; self.inputs];
        for op in &self.ops {
            let ahead = match op.kind {
                Kind::Step(count) | Kind::Maybe(count) => count.into(),
                Kind::Plus | Kind::Star => ENDLESS,
                _ => 0,
            };
            reaches.push(reaches[op.a.index()].saturating_add(ahead).max(reaches[op.b.index()]));
        }
        reaches[result.index()]
    }

    /// For each stream that `result` needs, the last stream that is made from it.
    fn last_reads(&self, result: Stream) -> Vec<Option<Stream>> {
        let mut last_reads = vec![None; self.inputs + self.ops.len()];
        last_reads[result.index()] = Some(result);
        for op in self.ops.iter().rev() {
            if last_reads[op.to.index()].is_some() {
                last_reads[op.a.index()].get_or_insert(op.to);
                last_reads[op.b.index()].get_or_insert(op.to);
            }
        }
        last_reads
    }

    /// The needed operations over registers, which it notes in `places`, and how many those are.
    fn allocate(
        &self,
        last_reads: &[Option<Stream>],
        places: &mut [Stream],
        classes: usize,
    ) -> (Vec<Op>, usize) {
        let (mut ops, mut free, mut registers) =
            (Vec::new(), Vec::new(), Stream::CLASSES + classes);
        for op in self.ops.iter().filter(|op| last_reads[op.to.index()].is_some()) {
            for &operand in &[op.b, op.a][..1 + usize::from(op.a != op.b)] {
                if operand.index() >= self.inputs && last_reads[operand.index()] == Some(op.to) {
                    free.push(places[operand.index()]);
                }
            }
            places[op.to.index()] = free.pop().unwrap_or_else(|| {
                registers += 1;
                Stream(registers as u16 - 1)
            });
            let place = |stream: Stream| places[stream.index()];
            ops.push(Op { kind: op.kind, a: place(op.a), b: place(op.b), to: place(op.to) });
        }
        (ops, registers)
    }
}
