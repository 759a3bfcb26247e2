//! The tree builder that every dialect drives, left to right and without recursion.

use std::mem;
use std::ops::Range;

use crate::allowance::NODE;
use crate::captures::{Captures, Mention, Purpose};
use crate::case::Case;
use crate::cause::{Cause, Fault};
use crate::conditional::Condition;
use crate::leaves::Leaves;
use crate::link::link;
use crate::node::{Facts, Node};
use crate::row::Row;
use crate::stacks::{Height, Stacks};
use crate::wrap::Wrap;
use crate::{Anchor, Class, Expr, Group, Options, Pattern, Rule, Side};

/// An open group, or the whole pattern.
#[derive(Debug, Default)]
struct Frame {
    wrap: Wrap,
    opener: Range<usize>,
    in_around: bool,
    start: Height,
    /// Where the last `&` of the current branch stands.
    ampersand: Range<usize>,
    items: Row,
    operands: Row,
    branches: Row,
    /// The highest group number that any branch has reached.
    most_groups: u32,
    condition: Option<Box<Condition>>,
}

#[derive(Debug, Default)]
pub(crate) struct Builder {
    pub(crate) leaves: Leaves,
    pub(crate) captures: Captures,
    nest_limit: u32,
    backtracks: bool,
    stacks: Stacks,
    /// The finished branches, then the finished operands, of each open group.
    finished: Vec<Node>,
    frame: Frame,
    outer: Vec<Frame>,
    /// The start and the nesting of the item that a repeat would apply to.
    last: Option<(Height, u32)>,
    needs_renumbering: bool,
}

impl Builder {
    pub(crate) fn new(options: &Options) -> Builder {
        let leaves = Leaves::new(options.size_limit);
        let (nest_limit, backtracks) = (options.nest_limit, options.dialect.backtracks());
        Builder { leaves, nest_limit, backtracks, ..Builder::default() }
    }

    /// Forgets a half-built pattern.
    pub(crate) fn clear(&mut self) {
        self.stacks.dismantle();
        self.finished.drain(..).for_each(|node| node.expr.dismantle());
        let (leaves, nest_limit, backtracks) =
            (mem::take(&mut self.leaves), self.nest_limit, self.backtracks);
        *self = Builder { leaves, nest_limit, backtracks, ..Builder::default() };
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
        self.last =
            Some((Height { text: self.stacks.text.len() + last, ..self.stacks.height() }, 0));
        self.stacks.text.extend_from_slice(text.as_bytes());
    }

    #[inline]
    pub(crate) fn char(&mut self, c: char, case: Case) {
        self.begin_item(0);
        match self.leaves.cases(c, case) {
            Some(class) => self.push_piece(Node { expr: Expr::Class(class), facts: Facts::TEXT }),
            None => self.stacks.text.extend_from_slice(c.encode_utf8(&mut [0; 4]).as_bytes()),
        }
    }

    pub(crate) fn byte(&mut self, byte: u8) {
        self.begin_item(0);
        self.stacks.text.push(byte);
    }

    /// Adds each byte of `text` as an item, so that a repeat after `é` applies to its last byte.
    pub(crate) fn bytes(&mut self, text: &str, options: &Options) {
        if text.is_ascii() {
            return self.text(text, options.case());
        }
        for byte in text.chars().flat_map(|c| options.bytes_of(c)) {
            if byte.is_ascii() { self.char(byte.into(), options.case()) } else { self.byte(byte) }
        }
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

    /// Adds a tree that consumes nothing and has no group.
    pub(crate) fn assertion(&mut self, expr: Expr) {
        self.begin_item(0);
        self.push_piece(Node { facts: Facts { depth: expr.depth(), ..Facts::ANCHOR }, expr });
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
            return Err(Cause::KeepInAround);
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
        let Some(start) = self.deepen_last()? else { return Ok(()) };
        if max == Some(0) {
            let node = self.seal(start);
            self.set_aside(node);
        } else if (min, max) != (1, Some(1)) {
            let node = self.seal(start).repeat((min, max), greedy, self.backtracks);
            self.push(node);
        }
        Ok(())
    }

    /// Makes the last item atomic, as `+` does after a repeat.
    pub(crate) fn make_atomic(&mut self) -> Result<(), Cause> {
        if let Some(start) = self.deepen_last()? {
            let node = self.seal(start);
            self.push(Wrap::Atomic.around(node));
        }
        Ok(())
    }

    /// Counts one more level around the last item, if there is one, and gives its start.
    fn deepen_last(&mut self) -> Result<Option<Height>, Cause> {
        let Some((start, nesting)) = self.last else { return Ok(None) };
        self.check_nesting(nesting + 1)?;
        self.last = Some((start, nesting + 1));
        self.frame.items.tallest = self.frame.items.tallest.max(nesting + 1);
        Ok(Some(start))
    }

    /// Leaves `node` out of the tree.
    fn set_aside(&mut self, node: Node) {
        self.needs_renumbering = true;
        if node.facts.plain { node.expr.dismantle() } else { self.captures.unused.push(node.expr) }
    }

    /// Gives the capture group that opens at `opener` its number.
    pub(crate) fn capture(
        &mut self,
        name: Option<&str>,
        opener: Range<usize>,
    ) -> Result<Wrap, Cause> {
        if self.frame.in_around {
            self.captures.in_around.get_or_insert(opener);
        }
        self.captures.open(name).map(Wrap::Capture)
    }

    /// Adds a back-reference or a call to the group with the name or number `name`.
    pub(crate) fn mention(
        &mut self,
        name: &str,
        purpose: Purpose,
        span: Range<usize>,
    ) -> Result<(), Cause> {
        let node = self.unlinked(name, purpose, span)?;
        self.begin_item(0);
        self.push_piece(node);
        Ok(())
    }

    fn unlinked(
        &mut self,
        name: &str,
        purpose: Purpose,
        span: Range<usize>,
    ) -> Result<Node, Cause> {
        let (target, index) = (self.captures.target(name)?, self.captures.mentions.len() as u32);
        self.captures.mentions.push(Mention { target, purpose, span });
        self.leaves.allowance.spend(4 * NODE);
        let facts = Facts { only_empty: false, ..Facts::ANCHOR }.parent();
        Ok(Node { expr: Expr::Empty.restricted(Rule::Unlinked(index)), facts })
    }

    /// Has the conditional group just opened ask whether the group `name` has matched.
    pub(crate) fn group_condition(&mut self, name: &str, span: Range<usize>) -> Result<(), Cause> {
        let holds = self.unlinked(name, Purpose::Condition(true), span.clone())?;
        let fails = self.unlinked(name, Purpose::Condition(false), span)?;
        self.frame.condition = Some(Box::new(Condition { holds, fails }));
        Ok(())
    }

    /// Has the conditional group just opened always take one branch.
    pub(crate) fn constant_condition(&mut self, holds: bool) {
        self.frame.condition = Some(Box::new(Condition::constant(holds)));
    }

    pub(crate) fn open(&mut self, wrap: Wrap, opener: Range<usize>) -> Result<(), Fault> {
        self.check_nesting(1).map_err(|cause| cause.at(opener.clone()))?;
        let in_around =
            self.frame.in_around || matches!(wrap, Wrap::Around(..) | Wrap::Condition(..));
        let frame =
            Frame { wrap, opener, in_around, start: self.stacks.height(), ..Frame::default() };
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
        let mut condition = None;
        let nesting = if wrap == Wrap::Nothing && operands.len + branches.len == 0 {
            self.frame.items.end()
        } else {
            let (node, nesting) = self.end_alternation(opener.clone())?;
            let is_refused = matches!(wrap, Wrap::Complement(_)) && !node.facts.plain;
            match wrap {
                Wrap::Definitions => self.set_aside(node),
                Wrap::Condition(_, negated) => {
                    let made = Condition::of(node, negated, &mut self.leaves);
                    condition = Some(Box::new(made.map_err(|cause| cause.at(opener.clone()))?));
                }
                _ => self.push(node),
            }
            if is_refused {
                return Err(Cause::OperandNotPlain('~').at(opener));
            }
            nesting
        };
        self.check_nesting(nesting).map_err(|cause| cause.at(opener))?;
        self.captures.count = self.captures.count.max(self.frame.most_groups);
        self.frame = self.outer.pop().unwrap_or_default();
        self.frame.items.add(nesting + 1);
        self.last = condition.is_none().then_some((start, nesting + 1));
        self.frame.condition = condition.or(self.frame.condition.take());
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
        if let Wrap::BranchReset(before) = self.frame.wrap {
            let reached = mem::replace(&mut self.captures.count, before);
            self.frame.most_groups = self.frame.most_groups.max(reached);
        }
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
        let mut captures = mem::take(&mut self.captures);
        let mut pattern = Pattern {
            expr,
            names: Vec::new(),
            static_groups: facts.groups.map(|groups| groups as usize + 1),
            depth: facts.depth,
            keeps: Vec::new(),
        };
        self.check_nesting(nesting).map_err(|cause| cause.at(0..len))?;
        if !captures.mentions.is_empty() || captures.in_around.is_some() {
            link(&mut pattern.expr, &mut captures, &mut self.leaves.allowance, 0..len)?;
            pattern.depth = pattern.expr.depth();
        }
        pattern.names = mem::take(&mut captures.names);
        if mem::take(&mut self.needs_renumbering) {
            pattern.renumber(self.backtracks);
        }
        Ok(pattern)
    }

    /// The contents of the innermost frame within its wrap, and their nesting.
    fn end_alternation(&mut self, blamed: Range<usize>) -> Result<(Node, u32), Fault> {
        let mut wrap = match self.frame.wrap {
            Wrap::Condition(side, _) => Wrap::Around(side, false),
            wrap => wrap,
        };
        if self.frame.branches.len + self.frame.operands.len == 0 && wrap != Wrap::Conditional {
            self.last = None;
            return Ok((wrap.around(self.seal(self.frame.start)), self.frame.items.end()));
        }
        self.end_branch()?;
        let from = self.finished.len() - self.frame.branches.len;
        let has_groups = self.finished[from..].iter().any(|node| node.facts.groups != Some(0));
        match (wrap, self.frame.branches.len) {
            (Wrap::Conditional, 3..) | (Wrap::Definitions, 2..) => {
                return Err(Cause::ConditionalBranches.at(blamed));
            }
            // The first branch that matches gives the groups, though a later one may start earlier.
            (Wrap::Around(Side::Behind, false), 2..) if has_groups => {
                for branch in &mut self.finished[from..] {
                    *branch = wrap.around(mem::replace(branch, Node::EMPTY));
                }
                wrap = Wrap::Atomic;
            }
            _ => self
                .frame
                .condition
                .take()
                .into_iter()
                .for_each(|c| c.apply(&mut self.finished, from)),
        }
        let node = match self.finished.len() - from {
            1 => Ok(self.finished.swap_remove(from)),
            _ => Node::union(&mut self.finished, from, &mut self.leaves),
        };
        Ok((wrap.around(node.map_err(|cause| cause.at(blamed))?), self.frame.branches.end()))
    }

    fn begin_item(&mut self, nesting: u32) {
        self.frame.items.add(nesting);
        self.last = Some((self.stacks.height(), nesting));
    }

    fn push(&mut self, node: Node) {
        match &node.expr {
            Expr::Empty => {}
            Expr::Literal(bytes) => self.stacks.text.extend_from_slice(bytes),
            _ => self.push_piece(node),
        }
    }

    fn push_piece(&mut self, node: Node) {
        self.leaves.allowance.spend(NODE);
        self.stacks.push_piece(node);
    }

    fn seal(&mut self, start: Height) -> Node {
        let node = self.stacks.seal(start);
        self.leaves.allowance.spend(NODE + node.expr.children().len());
        node
    }
}
