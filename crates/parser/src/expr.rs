//! The expression tree that every dialect parses to.
//!
//! Flags are gone by this stage: case folding has become classes, and `^` one of the anchors.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::hash::{Hash, Hasher};
use core::mem::discriminant;

use nerode_runtime::CollectVec;

use crate::{Class, Rule, Unit};

/// A regular expression.
#[derive(Debug, Eq)]
pub enum Expr {
    /// The empty string.
    Empty,
    /// These bytes, at least one. They are UTF-8 unless the pattern asked for raw bytes.
    Literal(Box<[u8]>),
    /// One member of a class. The empty class matches nothing.
    Class(Class),
    /// A test of the text on either side of a position.
    Anchor(Anchor),
    /// A repetition.
    Repeat(Repeat),
    /// A capture group.
    Group(Group),
    /// Each part in turn.
    Concat(Vec<Expr>),
    /// Any branch, the earlier preferred.
    Union(Vec<Expr>),
    /// Look-ahead or look-behind.
    Around(Around),
    /// What every operand matches. Operands hold no group, anchor or look-around.
    Intersect(Vec<Expr>),
    /// The strings of the unit that the operand does not match. It is limited as above.
    Complement(Unit, Box<Expr>),
    /// Some of the matches of an expression: an atomic group, a back-reference and their kin.
    Restricted(Restricted),
}

/// An expression, less the paths through it that a rule forbids.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Restricted {
    /// Which paths count.
    pub rule: Rule,
    /// What matches wherever the whole does, and perhaps elsewhere.
    pub sub: Box<Expr>,
}

/// A repetition: `sub{min,max}`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Repeat {
    /// The fewest rounds.
    pub min: u32,
    /// The most rounds, if bounded.
    pub max: Option<u32>,
    /// Whether more rounds are preferred to fewer.
    pub greedy: bool,
    /// What is repeated.
    pub sub: Box<Expr>,
}

/// A capture group.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Group {
    /// Its number, from 1. Group 0, the whole match, is not in the tree.
    pub index: u32,
    /// What it captures.
    pub sub: Box<Expr>,
}

/// A look-around.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Around {
    /// Which side of the position is tested.
    pub side: Side,
    /// Whether `sub` must fail to match.
    pub negated: bool,
    /// What must begin (ahead) or end (behind) at the position.
    pub sub: Box<Expr>,
}

/// A side of a position.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Side {
    /// The text after it.
    Ahead,
    /// The text before it.
    Behind,
}

/// A test that needs only the character on each side of a position.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Anchor {
    /// `\A`
    TextStart,
    /// `\z`
    TextEnd,
    /// `(?m:^)`, with the byte that ends a line.
    LineStart(u8),
    /// `(?m:$)`, with the byte that ends a line.
    LineEnd(u8),
    /// `(?mR:^)`
    CrlfStart,
    /// `(?mR:$)`
    CrlfEnd,
    /// A boundary of ASCII words.
    AsciiWord(Boundary),
    /// A boundary of Unicode words. Invalid UTF-8 is no word, and a test that asks for "no word"
    /// on a side (`\B` and the halves) fails if that side is invalid or splits a character.
    UnicodeWord(Boundary),
}

/// A kind of word boundary.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Boundary {
    /// `\b`
    Either,
    /// `\B`
    Neither,
    /// `\b{start}`
    Start,
    /// `\b{end}`
    End,
    /// `\b{start-half}`
    StartHalf,
    /// `\b{end-half}`
    EndHalf,
}

// A derived one takes several large frames for each level, and is compiled again in every codegen unit.
impl Clone for Expr {
    #[inline(never)]
    fn clone(&self) -> Expr {
        let mut copy = self.hollow();
        for (place, sub) in copy.children_mut().iter_mut().zip(self.children()) {
            *place = sub.clone();
        }
        copy
    }
}

/// What a node holds beside its children.
#[derive(PartialEq, Hash)]
enum Label<'e> {
    Nothing,
    Literal(&'e [u8]),
    Class(&'e Class),
    Anchor(Anchor),
    Repeat(u32, Option<u32>, bool),
    Group(u32),
    Around(Side, bool),
    Complement(Unit),
    Restricted(Rule),
}

// Derived ones would be compiled again in every codegen unit too.
impl PartialEq for Expr {
    #[inline(never)]
    fn eq(&self, other: &Expr) -> bool {
        discriminant(self) == discriminant(other)
            && self.label() == other.label()
            && self.children() == other.children()
    }
}

impl Hash for Expr {
    #[inline(never)]
    fn hash<H: Hasher>(&self, state: &mut H) {
        (discriminant(self), self.label(), self.children()).hash(state);
    }
}

impl Expr {
    #[inline(never)]
    fn label(&self) -> Label<'_> {
        match *self {
            Expr::Empty | Expr::Concat(_) | Expr::Union(_) | Expr::Intersect(_) => Label::Nothing,
            Expr::Literal(ref bytes) => Label::Literal(bytes),
            Expr::Class(ref class) => Label::Class(class),
            Expr::Anchor(anchor) => Label::Anchor(anchor),
            Expr::Repeat(Repeat { min, max, greedy, sub: _ }) => Label::Repeat(min, max, greedy),
            Expr::Group(Group { index, sub: _ }) => Label::Group(index),
            Expr::Around(Around { side, negated, sub: _ }) => Label::Around(side, negated),
            Expr::Complement(unit, _) => Label::Complement(unit),
            Expr::Restricted(Restricted { rule, sub: _ }) => Label::Restricted(rule),
        }
    }

    /// A copy of this node, with the empty string for each child.
    #[inline(never)]
    fn hollow(&self) -> Expr {
        let sub = || Box::new(Expr::Empty);
        let subs = || self.children().iter().map(|_| Expr::Empty).collect_vec();
        match self {
            Expr::Empty => Expr::Empty,
            Expr::Literal(bytes) => Expr::Literal(bytes.clone()),
            Expr::Class(class) => Expr::Class(class.clone()),
            Expr::Anchor(anchor) => Expr::Anchor(*anchor),
            Expr::Repeat(repeat) => Expr::Repeat(Repeat { sub: sub(), ..*repeat }),
            Expr::Group(group) => Expr::Group(Group { sub: sub(), ..*group }),
            Expr::Concat(_) => Expr::Concat(subs()),
            Expr::Union(_) => Expr::Union(subs()),
            Expr::Around(around) => Expr::Around(Around { sub: sub(), ..*around }),
            Expr::Intersect(_) => Expr::Intersect(subs()),
            Expr::Complement(unit, _) => Expr::Complement(*unit, sub()),
            Expr::Restricted(restricted) => Expr::Empty.restricted(restricted.rule),
        }
    }

    /// The parser walks no deeper tree by recursion. The default nest limit stays below this.
    pub(crate) const SHALLOW: u32 = 260;

    /// This expression under `rule`.
    #[inline(never)]
    pub fn restricted(self, rule: Rule) -> Expr {
        Expr::Restricted(Restricted { rule, sub: Box::new(self) })
    }

    /// The rule, if this is an [`Expr::Restricted`].
    pub fn rule(&self) -> Option<Rule> {
        if let Expr::Restricted(restricted) = self { Some(restricted.rule) } else { None }
    }

    /// The number of nodes on the longest path from this one.
    #[inline(never)]
    pub(crate) fn depth(&self) -> u32 {
        let (mut deepest, mut stack) = (1, vec![(self, 1)]);
        while let Some((expr, depth)) = stack.pop() {
            deepest = deepest.max(depth);
            for sub in expr.children() {
                stack.push((sub, depth + 1));
            }
        }
        deepest
    }

    /// The bytes in a copy of this expression.
    #[inline(never)]
    pub fn weight(&self) -> usize {
        let text = |expr: &Expr| if let Expr::Literal(bytes) = expr { bytes.len() } else { 0 };
        self.descendants().map(|expr| size_of::<Expr>() + text(expr)).sum()
    }

    /// The expressions directly inside this one.
    pub fn children(&self) -> &[Expr] {
        match self {
            Expr::Empty | Expr::Literal(_) | Expr::Class(_) | Expr::Anchor(_) => &[],
            Expr::Repeat(Repeat { sub, .. })
            | Expr::Group(Group { sub, .. })
            | Expr::Around(Around { sub, .. })
            | Expr::Restricted(Restricted { sub, .. })
            | Expr::Complement(_, sub) => core::slice::from_ref(sub),
            Expr::Concat(parts) | Expr::Union(parts) | Expr::Intersect(parts) => parts,
        }
    }

    /// The expressions directly inside this one, to be changed.
    pub fn children_mut(&mut self) -> &mut [Expr] {
        match self {
            Expr::Empty | Expr::Literal(_) | Expr::Class(_) | Expr::Anchor(_) => &mut [],
            Expr::Repeat(Repeat { sub, .. })
            | Expr::Group(Group { sub, .. })
            | Expr::Around(Around { sub, .. })
            | Expr::Restricted(Restricted { sub, .. })
            | Expr::Complement(_, sub) => core::slice::from_mut(sub),
            Expr::Concat(parts) | Expr::Union(parts) | Expr::Intersect(parts) => parts,
        }
    }

    /// Drops the tree without recursion, so that its depth does not matter.
    #[inline(never)]
    pub fn dismantle(self) {
        let mut stack = vec![self];
        while let Some(mut expr) = stack.pop() {
            for sub in expr.children_mut() {
                if !sub.children().is_empty() {
                    stack.push(core::mem::replace(sub, Expr::Empty));
                }
            }
        }
    }

    /// This expression and all those inside it, in no promised order.
    pub fn descendants(&self) -> Descendants<'_> {
        Descendants { siblings: core::slice::from_ref(self), outer: Vec::new() }
    }

    /// Whether `test` holds of this expression or of any inside it.
    #[inline(never)]
    pub fn has(&self, test: &dyn Fn(&Expr) -> bool) -> bool {
        self.descendants().any(test)
    }

    /// The rules of this expression and of all those inside it.
    #[inline(never)]
    pub fn rules(&self) -> Vec<Rule> {
        let mut rules = Vec::new();
        for expr in self.descendants() {
            if let Some(rule) = expr.rule() {
                rules.push(rule);
            }
        }
        rules
    }

    /// No match has fewer bytes than this.
    pub fn min_len(&self) -> usize {
        let parts = self.children().iter().map(Expr::min_len);
        match self {
            Expr::Empty | Expr::Anchor(_) | Expr::Around(_) | Expr::Complement(..) => 0,
            Expr::Literal(bytes) => bytes.len(),
            Expr::Class(class) => class.lengths().map_or(1, |(shortest, _)| shortest),
            Expr::Repeat(Repeat { min: 0, .. }) => 0,
            Expr::Repeat(repeat) => repeat.sub.min_len().saturating_mul(repeat.min as usize),
            Expr::Group(_) | Expr::Concat(_) | Expr::Restricted(_) => {
                parts.fold(0, usize::saturating_add)
            }
            Expr::Union(_) => parts.min().unwrap_or(0),
            Expr::Intersect(_) => parts.fold(0, usize::max),
        }
    }

    /// No match has more bytes than this, if there is such a bound.
    pub fn max_len(&self) -> Option<usize> {
        let mut parts = self.children().iter().map(Expr::max_len);
        match self {
            Expr::Empty | Expr::Anchor(_) | Expr::Around(_) => Some(0),
            Expr::Literal(bytes) => Some(bytes.len()),
            Expr::Class(class) => Some(class.lengths().map_or(1, |(_, longest)| longest)),
            Expr::Repeat(repeat) => match repeat.sub.max_len()? {
                0 => Some(0),
                length => length.checked_mul(repeat.max? as usize),
            },
            Expr::Group(_) | Expr::Concat(_) | Expr::Restricted(_) => {
                parts.try_fold(0, |sum: usize, part| sum.checked_add(part?))
            }
            Expr::Union(_) => parts.try_fold(0, |most, part| Some(most.max(part?))),
            Expr::Intersect(_) => parts.flatten().min(),
            Expr::Complement(..) => None,
        }
    }
}

/// The iterator of [`Expr::descendants`].
#[derive(Debug)]
pub struct Descendants<'e> {
    siblings: &'e [Expr],
    /// The siblings that are left at each level above, where there are any.
    outer: Vec<&'e [Expr]>,
}

impl<'e> Iterator for Descendants<'e> {
    type Item = &'e Expr;

    #[inline(never)]
    fn next(&mut self) -> Option<&'e Expr> {
        if self.siblings.is_empty() {
            self.siblings = self.outer.pop()?;
        }
        let (expr, rest) = self.siblings.split_first()?;
        self.siblings = expr.children();
        if self.siblings.is_empty() {
            self.siblings = rest;
        } else if !rest.is_empty() {
            self.outer.push(rest);
        }
        Some(expr)
    }
}
