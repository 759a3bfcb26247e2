//! The tree builder that every dialect drives, left to right and without recursion.
//!
//! All open sequences lie end to end on two stacks: their literal bytes in `text`, and all else in
//! `pieces`. A stretch becomes a subtree only when something needs it whole. So in `a(?:bc)d` the
//! group leaves its bytes where they are, and one literal is allocated at the end.
//!
//! Nesting is counted on the pattern as written, in the way of `regex`: a group, a repeat, a
//! sequence of two items or more and an alternation are one level each.

use std::mem;
use std::ops::Range;

use crate::allowance::NODE;
use crate::cause::{Cause, Fault};
use crate::leaves::Leaves;
use crate::node::{Facts, Node};
use crate::options::Case;
use crate::{Anchor, Around, Class, Expr, Group, Options, Pattern, Side, Unit};

/// What a pair of parentheses does to its contents.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Wrap {
    #[default]
    Nothing,
    Capture(u32),
    Around(Side, bool),
    Complement(Unit),
}

/// A height on the two stacks.
#[derive(Clone, Copy, Debug, Default)]
struct Mark {
    text: usize,
    pieces: usize,
}

/// A part of a sequence that is no literal, and how much text there was when it came.
#[derive(Debug)]
struct Piece {
    text_before: usize,
    node: Node,
}

/// Items side by side, as far as the nest limit cares.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Row {
    len: usize,
    tallest: u32,
}

impl Row {
    pub(crate) fn add(&mut self, nesting: u32) {
        *self = Row { len: self.len + 1, tallest: self.tallest.max(nesting) };
    }

    /// The nesting of the whole row, which starts afresh.
    pub(crate) fn end(&mut self) -> u32 {
        let Row { len, tallest } = mem::take(self);
        tallest + u32::from(len > 1)
    }
}

/// An open group, or the whole pattern.
#[derive(Debug, Default)]
struct Frame {
    wrap: Wrap,
    opener: Range<usize>,
    in_around: bool,
    start: Mark,
    /// Where the last `&` of the current branch stands.
    ampersand: Range<usize>,
    items: Row,
    operands: Row,
    branches: Row,
}

#[derive(Debug, Default)]
pub(crate) struct Builder {
    pub(crate) leaves: Leaves,
    nest_limit: u32,
    text: Vec<u8>,
    pieces: Vec<Piece>,
    /// The finished branches, then the finished operands, of each open group.
    finished: Vec<Node>,
    frame: Frame,
    outer: Vec<Frame>,
    /// The start and the nesting of the item that a repeat would apply to.
    last: Option<(Mark, u32)>,
    names: Vec<Option<Box<str>>>,
    needs_renumbering: bool,
}

impl Builder {
    pub(crate) fn new(options: &Options) -> Builder {
        let leaves = Leaves::new(options.size_limit);
        Builder { leaves, nest_limit: options.nest_limit, ..Builder::default() }
    }

    /// Forgets a half-built pattern.
    pub(crate) fn clear(&mut self) {
        let nodes = self.pieces.drain(..).map(|piece| piece.node).chain(self.finished.drain(..));
        nodes.for_each(|node| node.expr.dismantle());
        let leaves = mem::take(&mut self.leaves);
        *self = Builder { leaves, nest_limit: self.nest_limit, ..Builder::default() };
    }

    /// Refuses to go on from `at` if the size limit is passed.
    #[inline]
    pub(crate) fn check_size(&self, at: usize) -> Result<(), Fault> {
        self.leaves.allowance.check().map_err(|cause| cause.at(at..at))
    }

    /// How many groups are open.
    pub(crate) fn open_groups(&self) -> usize {
        self.outer.len()
    }

    /// Whether there is an item for a repeat to apply to.
    pub(crate) fn can_repeat(&self) -> bool {
        self.last.is_some()
    }

    /// Refuses `nesting` levels within the open groups, if that is too many.
    pub(crate) fn check_nesting(&self, nesting: u32) -> Result<(), Cause> {
        let fits = self.outer.len() as u64 + u64::from(nesting) <= self.nest_limit.into();
        if fits { Ok(()) } else { Err(Cause::TooDeep(self.nest_limit)) }
    }

    /// Adds each character of `text` as an item.
    pub(crate) fn text(&mut self, text: &str, case: Case) {
        if case != Case::Exact {
            for c in text.chars() {
                if self.leaves.allowance.check().is_err() {
                    break;
                }
                self.char(c, case);
            }
            return;
        }
        let Some((last, _)) = text.char_indices().next_back() else { return };
        self.frame.items.len += usize::from(last > 0);
        self.begin_item(0);
        self.last = Some((Mark { text: self.text.len() + last, ..self.mark() }, 0));
        self.text.extend_from_slice(text.as_bytes());
    }

    #[inline]
    pub(crate) fn char(&mut self, c: char, case: Case) {
        self.begin_item(0);
        match self.leaves.cases(c, case) {
            Some(class) => self.push_piece(Node { expr: Expr::Class(class), facts: Facts::TEXT }),
            None => self.text.extend_from_slice(c.encode_utf8(&mut [0; 4]).as_bytes()),
        }
    }

    pub(crate) fn byte(&mut self, byte: u8) {
        self.begin_item(0);
        self.text.push(byte);
    }

    /// Adds a class that was written with `nesting` levels.
    pub(crate) fn class(&mut self, class: Class, nesting: u32) {
        self.begin_item(nesting);
        self.push(Node::class(class));
    }

    pub(crate) fn anchor(&mut self, anchor: Anchor) {
        self.begin_item(0);
        self.push_piece(Node { expr: Expr::Anchor(anchor), facts: Facts::ANCHOR });
    }

    /// Adds an item that matches the empty string.
    pub(crate) fn empty(&mut self) {
        self.begin_item(0);
    }

    /// Adds an item that matches the empty string and cannot be repeated, such as `(?i)`.
    pub(crate) fn directive(&mut self) {
        self.frame.items.add(0);
        self.last = None;
    }

    /// Adds `\K`: an empty group that gets its number at the end.
    pub(crate) fn keep(&mut self) -> Result<(), Cause> {
        if self.frame.in_around {
            return Err(Cause::CaptureInAround);
        }
        self.directive();
        self.needs_renumbering = true;
        let expr = Expr::Group(Group { index: 0, sub: Box::new(Expr::Empty) });
        self.push_piece(Node { expr, facts: Facts::ANCHOR.parent() });
        Ok(())
    }

    /// Repeats the last item, if there is one.
    pub(crate) fn repeat(&mut self, min: u32, max: Option<u32>, greedy: bool) -> Result<(), Cause> {
        if max.is_some_and(|max| max < min) {
            return Err(Cause::CountBackwards);
        }
        let Some((start, nesting)) = self.last else { return Ok(()) };
        self.check_nesting(nesting + 1)?;
        self.last = Some((start, nesting + 1));
        self.frame.items.tallest = self.frame.items.tallest.max(nesting + 1);
        if (min, max) != (1, Some(1)) {
            self.needs_renumbering |= max == Some(0);
            let node = self.seal(start).repeat(min, max, greedy);
            self.push(node);
        }
        Ok(())
    }

    /// Gives the next capture group its number.
    pub(crate) fn capture(&mut self, name: Option<&str>) -> Result<Wrap, Cause> {
        if self.frame.in_around {
            return Err(Cause::CaptureInAround);
        }
        self.names.push(name.map(Box::from));
        Ok(Wrap::Capture(self.names.len() as u32))
    }

    pub(crate) fn open(&mut self, wrap: Wrap, opener: Range<usize>) -> Result<(), Fault> {
        self.check_nesting(1).map_err(|cause| cause.at(opener.clone()))?;
        let in_around = self.frame.in_around || matches!(wrap, Wrap::Around(..));
        let frame = Frame { wrap, opener, in_around, start: self.mark(), ..Frame::default() };
        self.outer.push(mem::replace(&mut self.frame, frame));
        self.last = None;
        Ok(())
    }

    pub(crate) fn close(&mut self, closer: Range<usize>) -> Result<(), Fault> {
        if self.outer.is_empty() {
            return Err(Cause::GroupUnopened.at(closer));
        }
        let Frame { wrap, start, operands, branches, .. } = self.frame;
        let opener = self.frame.opener.clone();
        let nesting = if wrap == Wrap::Nothing && operands.len + branches.len == 0 {
            self.frame.items.end()
        } else {
            let (node, nesting) = self.end_alternation(opener.clone())?;
            let is_refused = matches!(wrap, Wrap::Complement(_)) && !node.facts.plain;
            self.push(wrapped(node, wrap));
            if is_refused {
                return Err(Cause::OperandNotPlain('~').at(opener));
            }
            nesting
        };
        self.check_nesting(nesting).map_err(|cause| cause.at(opener))?;
        self.frame = self.outer.pop().unwrap_or_default();
        self.frame.items.add(nesting + 1);
        self.last = Some((start, nesting + 1));
        Ok(())
    }

    /// Ends an operand of the intersection whose sign stands at `sign`.
    pub(crate) fn end_operand(&mut self, sign: Range<usize>) -> Result<(), Fault> {
        self.frame.ampersand = sign.clone();
        if self.frame.items.len == 0 {
            return Err(Cause::OperandMissing('&').at(sign));
        }
        let node = self.seal(self.frame.start);
        let is_plain = node.facts.plain;
        self.finished.push(node);
        self.frame.operands.add(self.frame.items.end());
        self.last = None;
        if is_plain { Ok(()) } else { Err(Cause::OperandNotPlain('&').at(sign)) }
    }

    /// Ends a branch of an alternation.
    pub(crate) fn end_branch(&mut self) -> Result<(), Fault> {
        let (node, nesting) = if self.frame.operands.len == 0 {
            (self.seal(self.frame.start), self.frame.items.end())
        } else {
            self.end_operand(self.frame.ampersand.clone())?;
            let from = self.finished.len() - self.frame.operands.len;
            (Node::intersection(self.finished.drain(from..)), self.frame.operands.end())
        };
        self.finished.push(node);
        self.frame.branches.add(nesting);
        self.last = None;
        Ok(())
    }

    /// Ends a pattern of `len` bytes, and leaves the builder ready for the next.
    pub(crate) fn finish(&mut self, len: usize) -> Result<Pattern, Fault> {
        self.check_size(len)?;
        if !self.outer.is_empty() {
            return Err(Cause::GroupUnclosed.at(self.frame.opener.clone()));
        }
        let (Node { expr, facts }, nesting) = self.end_alternation(0..len)?;
        let mut pattern = Pattern {
            expr,
            names: mem::take(&mut self.names),
            static_groups: facts.groups.map(|groups| groups as usize + 1),
            depth: facts.depth,
            keeps: Vec::new(),
        };
        self.check_nesting(nesting).map_err(|cause| cause.at(0..len))?;
        if mem::take(&mut self.needs_renumbering) {
            pattern.renumber();
        }
        Ok(pattern)
    }

    /// The contents of the innermost frame, and their nesting.
    fn end_alternation(&mut self, blamed: Range<usize>) -> Result<(Node, u32), Fault> {
        if self.frame.branches.len + self.frame.operands.len == 0 {
            self.last = None;
            return Ok((self.seal(self.frame.start), self.frame.items.end()));
        }
        self.end_branch()?;
        let from = self.finished.len() - self.frame.branches.len;
        let node = match self.frame.branches.len {
            1 => Ok(self.finished.swap_remove(from)),
            _ => Node::union(&mut self.finished, from, &mut self.leaves),
        };
        Ok((node.map_err(|cause| cause.at(blamed))?, self.frame.branches.end()))
    }

    fn mark(&self) -> Mark {
        Mark { text: self.text.len(), pieces: self.pieces.len() }
    }

    fn begin_item(&mut self, nesting: u32) {
        self.frame.items.add(nesting);
        self.last = Some((self.mark(), nesting));
    }

    fn push(&mut self, node: Node) {
        match &node.expr {
            Expr::Empty => {}
            Expr::Literal(bytes) => self.text.extend_from_slice(bytes),
            _ => self.push_piece(node),
        }
    }

    fn push_piece(&mut self, node: Node) {
        self.leaves.allowance.spend(NODE);
        self.pieces.push(Piece { text_before: self.text.len(), node });
    }

    /// Takes all that lies above `start` off the stacks, as one subtree.
    fn seal(&mut self, start: Mark) -> Node {
        let has_text = self.text.len() > start.text;
        let node = match (self.pieces.len() - start.pieces, has_text) {
            (0, false) => Node::EMPTY,
            (0, true) => {
                Node { expr: Expr::Literal(self.text[start.text..].into()), facts: Facts::TEXT }
            }
            (1, false) => self.pieces.swap_remove(start.pieces).node,
            _ => concatenation(self.pieces.drain(start.pieces..), &self.text, start.text),
        };
        self.text.truncate(start.text);
        self.leaves.allowance.spend(NODE + node.expr.children().len());
        node
    }
}

/// Interleaves `pieces` with the bytes of `text` from `at` on.
fn concatenation(pieces: impl ExactSizeIterator<Item = Piece>, text: &[u8], mut at: usize) -> Node {
    let literals = (text.len() - at).min(pieces.len() + 1);
    let mut parts = Vec::with_capacity(pieces.len() + literals);
    let mut all = if literals > 0 { Facts::TEXT } else { Facts::EMPTY };
    for Piece { text_before, node: Node { expr, facts } } in pieces {
        if at < text_before {
            parts.push(Expr::Literal(text[at..text_before].into()));
            at = text_before;
        }
        // A piece is a sequence only if it consumes nothing, so it has no literal to merge.
        if let Expr::Concat(inner) = expr {
            all = all.and(facts.children());
            parts.extend(inner);
        } else {
            all = all.and(facts);
            parts.push(expr);
        }
    }
    if at < text.len() {
        parts.push(Expr::Literal(text[at..].into()));
    }
    Node { expr: Expr::Concat(parts), facts: all.parent() }
}

fn wrapped(Node { expr, facts }: Node, wrap: Wrap) -> Node {
    let (expr, facts) = match wrap {
        Wrap::Nothing => return Node { expr, facts },
        Wrap::Capture(index) => (
            Expr::Group(Group { index, sub: Box::new(expr) }),
            Facts { groups: facts.groups.map(|groups| groups + 1), plain: false, ..facts },
        ),
        Wrap::Around(side, negated) => (
            Expr::Around(Around { side, negated, sub: Box::new(expr) }),
            Facts { depth: facts.depth, ..Facts::ANCHOR },
        ),
        Wrap::Complement(unit) => {
            (Expr::Complement(unit, Box::new(expr)), Facts { only_empty: false, ..facts })
        }
    };
    Node { expr, facts: facts.parent() }
}
