//! Cuts a pattern down to what a sieve can afford.
//!
//! An outline matches wherever the pattern does, and perhaps elsewhere. It is drawn from left to
//! right until the budget is spent, and then ends in "anything".

use nerode_parser::{Anchor, Around, Boundary, Class, Expr, Repeat, Side, Unit};
use nerode_simd::{ByteSet, Level};

use super::extent::{ENDLESS, LEADS, Places, alphabet, either_lengths, lengths, spell};
use super::palette::{Blend, MOST_CLASSES, Palette, Stream};
use crate::classify::{ClassTest, TRAILING, is_wide};

/// Roughly the most operations in a program.
const BUDGET: usize = 96;
/// The least budget that a branch is worth. With less, the branches are merged place by place.
const BRANCH_BUDGET: usize = 6;
/// The most places that merged branches are told apart by.
const MERGED_PLACES: usize = 24;
/// The deepest tree that is outlined, which bounds every recursion here.
const DEPTH: usize = 64;

/// A part of an outline.
pub(super) enum Node {
    /// Any text at all.
    Anything,
    /// From `min` to `max` units in a stream.
    Run { class: Stream, min: usize, max: usize },
    /// A unit that is not in the stream, or the end of the text.
    Not(Stream),
    /// No text, where the body matches from so many units back.
    Look { back: usize, body: Box<Node> },
    /// Each in turn.
    Chain(Vec<Node>),
    /// Any of them.
    Either(Vec<Node>),
}

impl Node {
    const EMPTY: Node = Node::Chain(Vec::new());

    fn one(class: Stream) -> Node {
        Node::Run { class, min: 1, max: 1 }
    }

    fn look(back: usize, body: Node) -> Node {
        Node::Look { back, body: Box::new(body) }
    }
}

/// A set of patterns, cut down.
pub(super) struct Outline {
    pub(super) root: Node,
    pub(super) classes: Vec<Class>,
    /// Whether units are characters and not bytes.
    pub(super) decode: bool,
    /// Whether a part of the pattern was dropped or merged for lack of budget.
    pub(super) is_rough: bool,
}

impl Outline {
    pub(super) fn new(patterns: &[Expr], level: Level) -> Option<Outline> {
        let mut needs = Needs::default();
        patterns.iter().try_for_each(|pattern| needs.note(pattern, 0))?;
        // An empty match, like a raw byte, may lie inside a character.
        let decode = needs.chars && !needs.bytes && either_lengths(patterns, true).0 > 0;
        let (classes, budget) = match level {
            Level::Scalar => (MOST_CLASSES / 3, BUDGET / 2),
            _ => (MOST_CLASSES, BUDGET),
        };
        let palette = Palette::new(classes, decode);
        let mut pen = Pen { palette, decode, budget, is_rough: false };
        let root = pen.either(patterns);
        Some(Outline { root, classes: pen.palette.classes, decode, is_rough: pen.is_rough })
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

/// Draws an outline.
struct Pen {
    palette: Palette,
    decode: bool,
    budget: usize,
    is_rough: bool,
}

impl Pen {
    fn spend(&mut self, cost: usize) {
        self.budget = self.budget.saturating_sub(cost);
    }

    /// Draws each item in turn, for as long as the budget lasts.
    fn chain<T>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        draw: impl Fn(&mut Pen, T) -> Node,
    ) -> Node {
        let mut nodes = Vec::new();
        for item in items {
            if self.budget == 0 {
                self.is_rough = true;
                nodes.push(Node::Anything);
                break;
            }
            nodes.push(draw(self, item));
        }
        Node::Chain(nodes)
    }

    fn draw(&mut self, expr: &Expr) -> Node {
        match expr {
            Expr::Empty => self.skip(),
            Expr::Literal(bytes) => {
                self.chain(spell(bytes, self.decode), |pen, class| pen.run(&class, 1, 1))
            }
            Expr::Class(class) if self.is_unit(class) => self.run(class, 1, 1),
            Expr::Class(class) => {
                let leads = Blend::of(class).bytes.union(&ByteSet::range(LEADS.0, LEADS.1));
                let [leads, trailing] = [leads, TRAILING].map(|bytes| Blend { bytes, wide: false });
                Node::Chain(vec![self.blend(leads, 1, 1), self.blend(trailing, 0, 3)])
            }
            Expr::Anchor(anchor) => self.anchor(*anchor).unwrap_or_else(|| self.skip()),
            Expr::Repeat(repeat) => self.repeat(repeat),
            Expr::Group(_) | Expr::Concat(_) => self.chain(expr.children(), Pen::draw),
            Expr::Union(branches) => self.either(branches),
            Expr::Around(around) => self.around(around, &around.sub),
            Expr::Intersect(parts) => self.chain(parts.iter().enumerate(), |pen, (index, part)| {
                let node = pen.draw(part);
                if index + 1 < parts.len() { Node::look(0, node) } else { node }
            }),
            Expr::Complement(..) => {
                self.spend(1);
                Node::Anything
            }
        }
    }

    /// Leaves out a test. It has a price, so that no repeat of nothing is drawn without end.
    fn skip(&mut self) -> Node {
        self.spend(1);
        Node::EMPTY
    }

    /// Whether each member of `class` is one unit.
    fn is_unit(&self, class: &Class) -> bool {
        self.decode || !is_wide(class)
    }

    fn run(&mut self, class: &Class, min: usize, max: usize) -> Node {
        let doublings = |count: usize| (usize::BITS - count.min(256).leading_zeros()) as usize;
        let spare = if max == ENDLESS { 1 } else { doublings(max - min) };
        self.spend((doublings(min) + spare).max(1));
        let class = self.palette.exact(class).unwrap_or_else(|| {
            self.is_rough = true;
            self.palette.cover(class)
        });
        Node::Run { class, min, max }
    }

    fn blend(&mut self, blend: Blend, min: usize, max: usize) -> Node {
        if max == 0 { Node::EMPTY } else { self.run(&blend.class(self.decode), min, max) }
    }

    fn either(&mut self, branches: &[Expr]) -> Node {
        if branches.is_empty() {
            return self.blend(Blend::default(), 1, 1);
        } else if branches.len() > 1 && self.budget < BRANCH_BUDGET * branches.len() {
            return self.merge(branches);
        }
        let draw = |(index, branch)| {
            let kept = self.budget - self.budget / (branches.len() - index);
            self.budget -= kept;
            let node = self.draw(branch);
            self.budget += kept;
            node
        };
        Node::Either(branches.iter().enumerate().map(draw).collect())
    }

    /// One class for each place that all the branches have, then a run of all that they hold.
    fn merge(&mut self, branches: &[Expr]) -> Node {
        self.is_rough = true;
        let (min, max) = either_lengths(branches, self.decode);
        let places = Places::of(branches, min.min(MERGED_PLACES), self.decode).blends;
        let known = places.len();
        let max = if max == ENDLESS { max } else { max - known };
        let head = self.chain(places, |pen, blend| pen.blend(blend, 1, 1));
        self.spend(1);
        Node::Chain(vec![head, self.blend(alphabet(branches), min - known, max)])
    }

    fn repeat(&mut self, repeat: &Repeat) -> Node {
        let (min, max) = (repeat.min as usize, repeat.max.map_or(ENDLESS, |max| max as usize));
        let mut sub = &*repeat.sub;
        while let Expr::Group(group) = sub {
            sub = &group.sub;
        }
        match sub {
            Expr::Class(class) if self.is_unit(class) => return self.run(class, min, max),
            Expr::Literal(bytes) if lengths(sub, self.decode).1 == 1 => {
                return self.chain(spell(bytes, self.decode), |pen, c| pen.run(&c, min, max));
            }
            _ => self.spend(1),
        }
        let required = self.chain(0..min, |pen, _| pen.draw(sub));
        let spare = if max == ENDLESS { max } else { max - min };
        Node::Chain(vec![required, self.rounds(sub, spare)])
    }

    /// Up to `count` rounds. Where they are many, all but the first are a run of what they hold.
    fn rounds(&mut self, sub: &Expr, count: usize) -> Node {
        if count == 0 {
            return Node::EMPTY;
        } else if self.budget == 0 {
            return Node::Anything;
        }
        let first = self.draw(sub);
        let others = if count <= 3 {
            self.rounds(sub, count - 1)
        } else {
            let count = if count == ENDLESS { count } else { count - 1 };
            let most = lengths(sub, self.decode).1.saturating_mul(count);
            self.blend(alphabet(std::slice::from_ref(sub)), 0, most)
        };
        Node::Either(vec![Node::EMPTY, Node::Chain(vec![first, others])])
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
        self.spend(2);
        let mut options = vec![Node::one(Stream::OUTSIDE)];
        if !ends.is_empty() {
            options.push(self.blend(Blend { bytes: ends, wide: false }, 1, 1));
        }
        let back = matches!(anchor, Anchor::TextStart | Anchor::LineStart(_) | Anchor::CrlfStart);
        Some(Node::look(back.into(), Node::Either(options)))
    }

    fn boundary(&mut self, boundary: Boundary, unicode: bool) -> Option<Node> {
        let word = self.palette.exact(ClassTest::word(unicode).class())?;
        self.spend(3);
        let unit = |is_word| if is_word { Node::one(word) } else { Node::Not(word) };
        // Each side has its own look, because the unit before a block is unknown, the next not.
        let between = |before, after| {
            Node::Chain(vec![Node::look(1, unit(before)), Node::look(0, unit(after))])
        };
        let test = match boundary {
            Boundary::Either => Node::Either(vec![between(false, true), between(true, false)]),
            Boundary::Neither => Node::Either(vec![between(false, false), between(true, true)]),
            Boundary::Start => between(false, true),
            Boundary::End => between(true, false),
            Boundary::StartHalf => Node::look(1, unit(false)),
            Boundary::EndHalf => unit(false),
        };
        Some(Node::look(0, test))
    }

    /// The look-around with `body` in place of its own.
    fn around(&mut self, around: &Around, body: &Expr) -> Node {
        self.spend(1);
        match (around.negated, around.side, body) {
            (true, _, Expr::Union(parts)) => {
                Node::look(0, self.chain(parts, |pen, part| pen.around(around, part)))
            }
            (true, side, _) => self.absent(side, body).unwrap_or(Node::EMPTY),
            (false, Side::Ahead, _) => Node::look(0, self.draw(body)),
            (false, Side::Behind, Expr::Union(parts)) if parts.len() <= self.budget => {
                Node::Either(parts.iter().map(|part| self.around(around, part)).collect())
            }
            (false, Side::Behind, Expr::Concat(parts)) => self.behind(parts),
            (false, Side::Behind, _) => self.behind(std::slice::from_ref(body)),
        }
    }

    /// Tests that the last of `parts`, as many as have a fixed length, end here.
    fn behind(&mut self, parts: &[Expr]) -> Node {
        let (mut back, mut from) = (0, parts.len());
        for part in parts.iter().rev() {
            match lengths(part, self.decode) {
                (min, max) if min == max && max <= 64 - back => back += max,
                _ => break,
            }
            from -= 1;
        }
        Node::look(back, self.chain(&parts[from..], Pen::draw))
    }

    /// Tests that a short row of classes is not there. A rough class would exclude too much.
    fn absent(&mut self, side: Side, body: &Expr) -> Option<Node> {
        let parts = if let Expr::Concat(parts) = body { parts } else { std::slice::from_ref(body) };
        let mut row = Vec::new();
        for part in parts {
            match part {
                _ if row.len() > 8 => return None,
                Expr::Class(class) if self.is_unit(class) => row.push(class.clone()),
                Expr::Literal(bytes) if bytes.len() <= 16 => row.extend(spell(bytes, self.decode)),
                _ => return None,
            }
        }
        self.spend(3 * row.len());
        let mut differences = Vec::new();
        for (place, class) in row.iter().enumerate() {
            let before = Node::Run { class: Stream::ALL, min: place, max: place };
            differences.push(Node::Chain(vec![before, Node::Not(self.palette.exact(class)?)]));
        }
        let back = if side == Side::Behind { row.len() } else { 0 };
        (!row.is_empty()).then(|| Node::look(back, Node::Either(differences)))
    }
}
