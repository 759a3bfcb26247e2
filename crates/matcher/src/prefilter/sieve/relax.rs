//! Relaxes a pattern to what a sieve can afford.
//!
//! The relaxed pattern matches wherever the pattern does, and perhaps elsewhere. It is built from
//! left to right until the budget is spent, and then ends in "anything".

use alloc::vec::Vec;

use nerode_parser::{Anchor, Around, Boundary, Class, Expr, Repeat, Side, Unit};
use nerode_runtime::CollectVec;
use nerode_simd::{ByteSet, Level};

use super::classes::{ClassTable, CoarseClass, Stream};
use super::extent::{ENDLESS, Places, alphabet, either_lengths, lengths, spell};
use super::node::{MAX_COUNT, MAX_SHIFT, Node};
use crate::classify::{ClassTest, LEADS, TRAILING, is_wide};

/// The most classes in a program. Each costs a pass over the text.
const MOST_CLASSES: usize = 16;
/// The cycles a byte that those passes may take in all, which is about what a DFA takes.
const CLASS_CYCLES: f32 = 3.0;
/// Roughly the most operations in a program. They then cost about as much as its classes.
const BUDGET: usize = 96;
/// The operations that a test of a line's end takes, and that a word boundary takes.
const ANCHOR_COST: usize = 2;
const BOUNDARY_COST: usize = 3;
/// The operations that each unit of a negative look-around takes.
const ABSENT_UNIT_COST: usize = 3;
/// The most parts of a negative look-around that are tested, and the most bytes in a literal one.
/// A longer one would seldom rule a start out.
const ABSENT_PARTS: usize = 8;
const ABSENT_BYTES: usize = 16;
/// The most optional rounds of a repeat that are spelt out, as in the `{1,3}` of an IP address.
const SPELT_ROUNDS: usize = 3;
/// The least budget that a branch is worth. With less, the branches are merged place by place.
const BRANCH_BUDGET: usize = 6;
/// The most places that merged branches are told apart by. Further ones seldom rule a start out.
const MERGED_PLACES: usize = 24;
/// The deepest tree that is relaxed, which bounds every recursion here.
const DEPTH: usize = 64;

/// A set of patterns, relaxed.
pub(super) struct Relaxed {
    pub(super) root: Node,
    pub(super) classes: Vec<Class>,
    /// Whether units are characters and not bytes.
    pub(super) decode: bool,
    /// Whether a part of the pattern was dropped or merged for lack of budget.
    pub(super) is_rough: bool,
}

impl Relaxed {
    pub(super) fn new(patterns: &[Expr], level: Level) -> Option<Relaxed> {
        let mut needs = Needs::default();
        patterns.iter().try_for_each(|pattern| needs.note(pattern, 0))?;
        // An empty match, like a raw byte, may lie inside a character.
        let decode = needs.chars && !needs.bytes && either_lengths(patterns, true).0 > 0;
        let classes = MOST_CLASSES.min((CLASS_CYCLES / level.costs().class + 0.5) as usize);
        let budget = if level == Level::Scalar { BUDGET / 2 } else { BUDGET };
        let table = ClassTable::new(classes, decode);
        let mut relaxer = Relaxer { table, decode, budget, is_rough: false };
        let root = relaxer.either(patterns);
        Some(Relaxed { root, classes: relaxer.table.classes, decode, is_rough: relaxer.is_rough })
    }
}

/// Which units a pattern speaks of.
#[derive(Default)]
struct Needs {
    chars: bool,
    bytes: bool,
}

impl Needs {
    fn note(&mut self, expr: &Expr, depth: usize) -> Option<()> {
        match expr {
            _ if depth > DEPTH => return None,
            // `[^<>]*` takes every byte of every wide character, and so need not count them.
            Expr::Repeat(Repeat { min: ..=1, max: None, sub, .. }) if matches!(&**sub, Expr::Class(class) if has_all_wide(class)) =>
            {
                return Some(());
            }
            Expr::Class(class) if is_wide(class) => self.chars = true,
            Expr::Class(class) => self.bytes |= class.unit() == Unit::Byte,
            Expr::Anchor(Anchor::UnicodeWord(_)) => self.chars = true,
            Expr::Literal(bytes) => self.bytes |= str::from_utf8(bytes).is_err(),
            Expr::Complement(Unit::Byte, _) => self.bytes = true,
            _ => {}
        }
        expr.children().iter().try_for_each(|part| self.note(part, depth + 1))
    }
}

fn has_all_wide(class: &Class) -> bool {
    let last = class.ranges().last().filter(|_| class.unit() == Unit::Char);
    last.is_some_and(|&(low, high)| low <= 0x80 && high == char::MAX as u32)
}

/// Builds a relaxed pattern.
struct Relaxer {
    table: ClassTable,
    decode: bool,
    budget: usize,
    is_rough: bool,
}

impl Relaxer {
    fn spend(&mut self, cost: usize) {
        self.budget = self.budget.saturating_sub(cost);
    }

    /// Relaxes each of `count` items in turn, for as long as the budget lasts.
    #[inline(never)]
    fn chain(&mut self, count: usize, relax: &dyn Fn(&mut Relaxer, usize) -> Node) -> Node {
        let mut nodes = Vec::new();
        for item in 0..count {
            if self.budget == 0 {
                self.is_rough = true;
                nodes.push(Node::Anything);
                break;
            }
            nodes.push(relax(self, item));
        }
        Node::Chain(nodes)
    }

    #[inline(never)]
    fn sequence(&mut self, parts: &[Expr]) -> Node {
        self.chain(parts.len(), &|relaxer, index| relaxer.relax(&parts[index]))
    }

    /// Each unit of a literal, from `min` to `max` times.
    #[inline(never)]
    fn literal(&mut self, bytes: &[u8], min: usize, max: usize) -> Node {
        // Each unit costs something, so one more than the budget is never reached.
        let classes = spell(bytes, self.decode, self.budget + 1);
        self.chain(classes.len(), &|relaxer, index| relaxer.run(&classes[index], min, max))
    }

    #[inline(never)]
    fn relax(&mut self, expr: &Expr) -> Node {
        match expr {
            Expr::Empty => self.skip(),
            Expr::Literal(bytes) => self.literal(bytes, 1, 1),
            Expr::Class(class) if self.is_unit(class) => self.run(class, 1, 1),
            Expr::Class(class) => {
                let leads = CoarseClass::of(class).bytes.union(&LEADS);
                let narrow = |bytes| CoarseClass { bytes, wide: false };
                Node::both(self.coarse(narrow(leads), 1, 1), self.coarse(narrow(TRAILING), 0, 3))
            }
            Expr::Anchor(anchor) => self.anchor(*anchor).unwrap_or_else(|| self.skip()),
            Expr::Repeat(repeat) => self.repeat(repeat),
            Expr::Group(_) | Expr::Concat(_) | Expr::Restricted(_) => {
                self.sequence(expr.children())
            }
            Expr::Union(branches) => self.either(branches),
            Expr::Around(around) => self.around(around, &around.sub),
            Expr::Intersect(parts) => self.chain(parts.len(), &|relaxer, index| {
                let node = relaxer.relax(&parts[index]);
                if index + 1 < parts.len() { Node::look(0, node) } else { node }
            }),
            Expr::Complement(..) => {
                self.spend(1);
                Node::Anything
            }
        }
    }

    /// Leaves out a test. It has a price, so that no repeat of nothing is followed without end.
    fn skip(&mut self) -> Node {
        self.spend(1);
        Node::EMPTY
    }

    /// Whether each member of `class` is one unit.
    fn is_unit(&self, class: &Class) -> bool {
        self.decode || !is_wide(class)
    }

    #[inline(never)]
    fn run(&mut self, class: &Class, min: usize, max: usize) -> Node {
        let doublings =
            |count: usize| (usize::BITS - count.min(MAX_COUNT).leading_zeros()) as usize;
        let spare = if max == ENDLESS { 1 } else { doublings(max - min) };
        self.spend((doublings(min) + spare).max(1));
        let class = self.table.exact(class).unwrap_or_else(|| {
            self.is_rough = true;
            self.table.cover(class)
        });
        Node::Run { class, min, max }
    }

    #[inline(never)]
    fn coarse(&mut self, coarse: CoarseClass, min: usize, max: usize) -> Node {
        if max == 0 { Node::EMPTY } else { self.run(&coarse.class(self.decode), min, max) }
    }

    #[inline(never)]
    fn either(&mut self, branches: &[Expr]) -> Node {
        if branches.is_empty() {
            return self.coarse(CoarseClass::default(), 1, 1);
        } else if branches.len() > 1 && self.budget < BRANCH_BUDGET * branches.len() {
            return self.merge(branches);
        }
        let mut nodes = Vec::with_capacity(branches.len());
        for branch in branches {
            let kept = self.budget - self.budget / (branches.len() - nodes.len());
            self.budget -= kept;
            nodes.push(self.relax(branch));
            self.budget += kept;
        }
        Node::Either(nodes)
    }

    /// One class for each place that all the branches have, then a run of all that they hold.
    fn merge(&mut self, branches: &[Expr]) -> Node {
        self.is_rough = true;
        let (min, max) = either_lengths(branches, self.decode);
        let places = Places::of(branches, min.min(MERGED_PLACES), self.decode).classes;
        let known = places.len();
        let max = if max == ENDLESS { max } else { max - known };
        let head = self.chain(known, &|relaxer, index| relaxer.coarse(places[index], 1, 1));
        self.spend(1);
        Node::both(head, self.coarse(alphabet(branches), min - known, max))
    }

    fn repeat(&mut self, repeat: &Repeat) -> Node {
        let (min, max) = (repeat.min as usize, repeat.max.map_or(ENDLESS, |max| max as usize));
        let mut sub = &*repeat.sub;
        while let Expr::Group(group) = sub {
            sub = &group.sub;
        }
        match sub {
            Expr::Class(class) if self.is_unit(class) => return self.run(class, min, max),
            Expr::Class(class) if has_all_wide(class) && min <= 1 && max == ENDLESS => {
                let bytes = CoarseClass::of(class).bytes.union(&ByteSet::range(0x80, 0xFF));
                return self.coarse(CoarseClass { bytes, wide: false }, min, max);
            }
            Expr::Literal(bytes) if lengths(sub, self.decode).1 == 1 => {
                return self.literal(bytes, min, max);
            }
            _ => self.spend(1),
        }
        let required = self.chain(min, &|relaxer, _| relaxer.relax(sub));
        let spare = if max == ENDLESS { max } else { max - min };
        Node::both(required, self.rounds(sub, spare))
    }

    /// Up to `count` rounds. Where they are many, all but the first are a run of what they hold.
    fn rounds(&mut self, sub: &Expr, count: usize) -> Node {
        if count == 0 {
            return Node::EMPTY;
        } else if self.budget == 0 {
            return Node::Anything;
        }
        let first = self.relax(sub);
        let others = if count <= SPELT_ROUNDS {
            self.rounds(sub, count - 1)
        } else {
            let count = if count == ENDLESS { count } else { count - 1 };
            let most = lengths(sub, self.decode).1.saturating_mul(count);
            self.coarse(alphabet(core::slice::from_ref(sub)), 0, most)
        };
        Node::or(Node::EMPTY, Node::both(first, others))
    }

    fn anchor(&mut self, anchor: Anchor) -> Option<Node> {
        let ends = match anchor {
            Anchor::TextStart | Anchor::TextEnd => ByteSet::EMPTY,
            Anchor::LineStart(byte) | Anchor::LineEnd(byte) if self.decode && !byte.is_ascii() => {
                return None;
            }
            Anchor::LineStart(byte) | Anchor::LineEnd(byte) => ByteSet::single(byte),
            Anchor::CrlfStart | Anchor::CrlfEnd => b"\r\n".iter().copied().collect(),
            Anchor::AsciiWord(boundary) => return self.boundary(boundary, false),
            Anchor::UnicodeWord(boundary) if self.decode => return self.boundary(boundary, true),
            Anchor::UnicodeWord(_) => return None,
        };
        self.spend(ANCHOR_COST);
        let mut options = vec![Node::one(Stream::OUTSIDE)];
        if !ends.is_empty() {
            options.push(self.coarse(CoarseClass { bytes: ends, wide: false }, 1, 1));
        }
        let back = matches!(anchor, Anchor::TextStart | Anchor::LineStart(_) | Anchor::CrlfStart);
        Some(Node::look(back.into(), Node::Either(options)))
    }

    fn boundary(&mut self, boundary: Boundary, unicode: bool) -> Option<Node> {
        let word = self.table.exact(ClassTest::word(unicode).class())?;
        self.spend(BOUNDARY_COST);
        let unit = |is_word| if is_word { Node::one(word) } else { Node::Not(word) };
        // Each side has its own look, because the unit before a block is unknown, the next not.
        let between =
            |before, after| Node::both(Node::look(1, unit(before)), Node::look(0, unit(after)));
        let test = match boundary {
            Boundary::Either => Node::or(between(false, true), between(true, false)),
            Boundary::Neither => Node::or(between(false, false), between(true, true)),
            Boundary::Start => between(false, true),
            Boundary::End => between(true, false),
            Boundary::StartHalf => Node::look(1, unit(false)),
            Boundary::EndHalf => unit(false),
        };
        Some(Node::look(0, test))
    }

    /// The look-around with `body` in place of its own.
    #[inline(never)]
    fn around(&mut self, around: &Around, body: &Expr) -> Node {
        self.spend(1);
        match (around.negated, around.side, body) {
            (true, _, Expr::Union(parts)) => Node::look(
                0,
                self.chain(parts.len(), &|relaxer, index| relaxer.around(around, &parts[index])),
            ),
            (true, side, _) => self.absent(side, body).unwrap_or(Node::EMPTY),
            (false, Side::Ahead, _) => Node::look(0, self.relax(body)),
            (false, Side::Behind, Expr::Union(parts)) if parts.len() <= self.budget => {
                Node::Either(parts.iter().map(|part| self.around(around, part)).collect_vec())
            }
            (false, Side::Behind, Expr::Concat(parts)) => self.behind(parts),
            (false, Side::Behind, _) => self.behind(core::slice::from_ref(body)),
        }
    }

    /// Tests that the last of `parts`, as many as have a fixed length, end here.
    fn behind(&mut self, parts: &[Expr]) -> Node {
        let (mut back, mut from) = (0, parts.len());
        for part in parts.iter().rev() {
            match lengths(part, self.decode) {
                (min, max) if min == max && max <= MAX_SHIFT - back => back += max,
                _ => break,
            }
            from -= 1;
        }
        Node::look(back, self.sequence(&parts[from..]))
    }

    /// Tests that a short row of classes is not there. A rough class would exclude too much.
    fn absent(&mut self, side: Side, body: &Expr) -> Option<Node> {
        let parts =
            if let Expr::Concat(parts) = body { parts } else { core::slice::from_ref(body) };
        let mut row = Vec::new();
        for part in parts {
            match part {
                _ if row.len() > ABSENT_PARTS => return None,
                Expr::Class(class) if self.is_unit(class) => row.push(class.clone()),
                Expr::Literal(bytes) if bytes.len() <= ABSENT_BYTES => {
                    row.append(&mut spell(bytes, self.decode, ABSENT_BYTES))
                }
                _ => return None,
            }
        }
        self.spend(ABSENT_UNIT_COST * row.len());
        let mut differences = Vec::new();
        for (place, class) in row.iter().enumerate() {
            let before = Node::Run { class: Stream::ALL, min: place, max: place };
            differences.push(Node::both(before, Node::Not(self.table.exact(class)?)));
        }
        let back = if side == Side::Behind { row.len() } else { 0 };
        (!row.is_empty()).then(|| Node::look(back, Node::Either(differences)))
    }
}
