//! Groups, their branches, the mentions of them, and the end of the pattern.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::mem;
use core::ops::Range;

use super::items::{Builder, Frame};
use crate::allowance::NODE;
use crate::captures::{Mention, Purpose};
use crate::cause::{Cause, Fault};
use crate::conditional::Condition;
use crate::link::link;
use crate::node::{Facts, Node};
use crate::wrap::Wrap;
use crate::{Expr, Pattern, Rule, Side};

impl Builder {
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

    /// Refuses a back-reference to the group `number` unless that has opened and closed.
    pub(crate) fn check_closed(&mut self, number: u32) -> Result<(), Cause> {
        self.leaves.allowance.spend(self.outer.len());
        let mut frames = self.outer.iter().chain([&self.frame]);
        let is_open = frames.any(|frame| frame.wrap == Wrap::Capture(number));
        if is_open || number > self.captures.count { Err(Cause::GroupNotClosed) } else { Ok(()) }
    }

    /// Adds a back-reference or a call to the group with the name or number `name`.
    #[inline(never)]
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

    #[inline(never)]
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
    #[inline]
    pub(crate) fn group_condition(&mut self, name: &str, span: Range<usize>) -> Result<(), Cause> {
        let holds = self.unlinked(name, Purpose::Condition(true), span.clone())?;
        let fails = self.unlinked(name, Purpose::Condition(false), span)?;
        self.frame.condition = Some(Box::new(Condition { holds, fails }));
        Ok(())
    }

    /// Has the conditional group just opened always take one branch.
    #[inline]
    pub(crate) fn constant_condition(&mut self, holds: bool) {
        self.frame.condition = Some(Box::new(Condition::constant(holds)));
    }

    #[inline(never)]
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

    #[inline(never)]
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
    #[inline(never)]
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
    #[inline(never)]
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
    #[inline(never)]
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
        if self.whole_characters {
            pattern.keep_characters_whole();
        }
        if !captures.mentions.is_empty() || captures.in_around.is_some() {
            let (allowance, alphabet) = (&mut self.leaves.allowance, self.alphabet.as_ref());
            link(&mut pattern.expr, &mut captures, allowance, alphabet, 0..len)?;
            pattern.depth = pattern.expr.depth();
        }
        pattern.names = mem::take(&mut captures.names);
        if mem::take(&mut self.needs_renumbering) {
            pattern.renumber(self.dialect.loop_rule().is_some());
        }
        Ok(pattern)
    }

    /// The contents of the innermost frame within its wrap, and their nesting.
    #[inline(never)]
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
            _ => {}
        }
        if let Some(condition) = self.frame.condition.take() {
            condition.apply(&mut self.finished, from);
        }
        let node = match self.finished.len() - from {
            1 => Ok(self.finished.swap_remove(from)),
            _ => Node::union(&mut self.finished, from, &mut self.leaves),
        };
        Ok((wrap.around(node.map_err(|cause| cause.at(blamed))?), self.frame.branches.end()))
    }
}
