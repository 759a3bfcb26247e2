//! Subtrees in normal form, each with the few facts about it that its parent needs.
//!
//! Keeping the facts beside the tree means that no step has to walk what is already built.

use alloc::boxed::Box;
use alloc::vec::Vec;

use crate::allowance::Allowance;
use crate::cause::Cause;
use crate::leaves::Leaves;
use crate::ranges::Ranges;
use crate::{Class, Expr, Repeat, Rule, Unit};

#[derive(Debug)]
pub(crate) struct Node {
    pub(crate) expr: Expr,
    pub(crate) facts: Facts,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Facts {
    pub(crate) depth: u32,
    /// How many groups take part in every match, if that is always the same.
    pub(crate) groups: Option<u32>,
    /// Whether it never consumes text.
    pub(crate) only_empty: bool,
    /// Whether it may consume no text.
    pub(crate) nullable: bool,
    /// Whether it has no group, anchor or look-around, and so may be an operand of `&` or `~`.
    pub(crate) plain: bool,
}

impl Facts {
    pub(crate) const EMPTY: Facts =
        Facts { depth: 1, groups: Some(0), only_empty: true, nullable: true, plain: true };
    pub(crate) const TEXT: Facts = Facts { only_empty: false, nullable: false, ..Facts::EMPTY };
    pub(crate) const ANCHOR: Facts = Facts { plain: false, ..Facts::EMPTY };

    /// The facts of two siblings that both match.
    pub(crate) fn and(self, other: Facts) -> Facts {
        Facts {
            depth: self.depth.max(other.depth),
            groups: self.groups.zip(other.groups).map(|(left, right)| left + right),
            only_empty: self.only_empty && other.only_empty,
            nullable: self.nullable && other.nullable,
            plain: self.plain && other.plain,
        }
    }

    /// The facts of two siblings of which one matches.
    fn or(self, other: Facts) -> Facts {
        let groups = self.groups.filter(|_| self.groups == other.groups);
        Facts { groups, nullable: self.nullable || other.nullable, ..self.and(other) }
    }

    /// The same facts, one level up.
    pub(crate) fn parent(self) -> Facts {
        Facts { depth: self.depth + 1, ..self }
    }

    /// The same facts, one level down.
    pub(crate) fn children(self) -> Facts {
        Facts { depth: self.depth - 1, ..self }
    }
}

impl Node {
    pub(crate) const EMPTY: Node = Node { expr: Expr::Empty, facts: Facts::EMPTY };

    /// A class, or a literal if it has one member.
    pub(crate) fn class(class: Class) -> Node {
        let expr = match (class.ranges(), class.unit()) {
            (&[(low, high)], Unit::Byte) if low == high => Expr::Literal([low as u8].into()),
            (&[(low, high)], Unit::Char) if low == high => {
                let member = char::from_u32(low).expect("a range ends at a character");
                Expr::Literal(member.encode_utf8(&mut [0; 4]).as_bytes().into())
            }
            _ => Expr::Class(class),
        };
        Node { expr, facts: Facts::TEXT }
    }

    /// Repeats this node, but not `{0}` times. The `rule` is the dialect's for empty rounds.
    pub(crate) fn repeat(
        self,
        rounds: (u32, Option<u32>),
        greedy: bool,
        rule: Option<Rule>,
    ) -> Node {
        let (Node { expr, mut facts }, (mut min, mut max)) = (self, rounds);
        // What consumes no text gains nothing from a second round, but for a backtracker's groups.
        if facts.only_empty && (rule.is_none() || facts.groups == Some(0)) {
            (min, max) = (min.min(1), Some(max.map_or(1, |max| max.min(1))));
        }
        if (min, max) == (1, Some(1)) || matches!(expr, Expr::Empty) {
            return Node { expr, facts };
        }
        let applies = |rule: &Rule| match max {
            Some(max) => *rule == Rule::EmptyOptionalRoundIsLast && max - min > 1,
            None => true,
        };
        let rule = rule.filter(applies).filter(|_| facts.nullable);
        facts.groups = facts.groups.filter(|&groups| min > 0 || groups == 0);
        facts.nullable |= min == 0;
        let expr = Expr::Repeat(Repeat { min, max, greedy, sub: Box::new(expr) });
        match rule {
            Some(rule) => Node { expr: expr.restricted(rule), facts: facts.parent().parent() },
            None => Node { expr, facts: facts.parent() },
        }
    }

    /// The union of `branches[from..]`, at least one, which it removes.
    pub(crate) fn union(
        branches: &mut Vec<Node>,
        from: usize,
        leaves: &mut Leaves,
    ) -> Result<Node, Cause> {
        if let Some((unit, mut ranges)) = as_one_class(&branches[from..], &mut leaves.allowance) {
            branches.truncate(from);
            return leaves.share(unit, &mut ranges).map(Node::class);
        }
        let mut flat = Vec::with_capacity(branches.len() - from);
        let mut all = Facts { depth: 1, ..branches[from].facts };
        for Node { expr, facts } in branches.drain(from..) {
            if let Expr::Union(inner) = expr {
                all = all.or(facts.children());
                flat.extend(inner);
            } else {
                all = all.or(facts);
                flat.push(expr);
            }
        }
        leaves.allowance.spend(flat.len());
        Ok(Node { expr: Expr::Union(flat), facts: all.parent() })
    }

    pub(crate) fn intersection(operands: impl Iterator<Item = Node>) -> Node {
        let mut all = Facts::TEXT;
        let mut exprs = Vec::new();
        for Node { expr, facts } in operands {
            all = all.and(facts);
            exprs.push(expr);
        }
        Node { expr: Expr::Intersect(exprs), facts: Facts { nullable: true, ..all.parent() } }
    }
}

/// The members of all the branches, if each is one character or each is one byte.
fn as_one_class(branches: &[Node], allowance: &mut Allowance) -> Option<(Unit, Ranges)> {
    let is_short = |node: &Node| match &node.expr {
        Expr::Literal(bytes) => only_member(bytes).is_some(),
        expr => matches!(expr, Expr::Class(_)),
    };
    if !branches.iter().all(is_short) {
        return None;
    }
    let mut ranges = Ranges::default();
    let mut wide_unit = None;
    for branch in branches {
        let (unit, is_ascii) = match &branch.expr {
            Expr::Literal(bytes) => {
                let (unit, member) = only_member(bytes)?;
                ranges.add(member, member);
                (unit, member < 0x80)
            }
            Expr::Class(class) => {
                allowance.spend(ranges.add_class(class));
                allowance.check().ok()?;
                (class.unit(), class.is_ascii())
            }
            _ => return None,
        };
        if !is_ascii && *wide_unit.get_or_insert(unit) != unit {
            return None;
        }
    }
    Some((wide_unit.unwrap_or(Unit::Char), ranges))
}

/// The one byte or character that a literal is, if it is just one.
fn only_member(literal: &[u8]) -> Option<(Unit, u32)> {
    match literal {
        [byte] => Some((Unit::Byte, (*byte).into())),
        _ if literal.len() > 4 => None,
        _ => Some((Unit::Char, str::from_utf8(literal).ok()?.parse::<char>().ok()?.into())),
    }
}
