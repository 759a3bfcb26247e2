//! Conditional groups. `(?(C)A|B)` is "C and then A, or else not C and then B".

use alloc::vec::Vec;

use crate::cause::Cause;
use crate::leaves::Leaves;
use crate::node::{Facts, Node};
use crate::wrap::Wrap;
use crate::{Class, Expr, Side, Unit};

/// Two tests that consume nothing, of which exactly one passes.
#[derive(Debug)]
pub(crate) struct Condition {
    pub(crate) holds: Node,
    pub(crate) fails: Node,
}

impl Condition {
    pub(crate) fn constant(holds: bool) -> Condition {
        let never = Node::class(Class::new(Unit::Char, []));
        Condition { holds: Node::EMPTY, fails: never }.negated_if(!holds)
    }

    /// From a positive look-around. Its groups are set where it matches, even if it is `negated`.
    pub(crate) fn of(around: Node, negated: bool, leaves: &mut Leaves) -> Result<Condition, Cause> {
        if around.facts.depth > Expr::SHALLOW {
            around.expr.dismantle();
            return Err(Cause::TooDeepToLink(Expr::SHALLOW));
        }
        leaves.allowance.spend(around.expr.weight());
        leaves.allowance.check()?;
        let fails = match around.expr.clone() {
            Expr::Around(positive) => Wrap::Around(positive.side, true)
                .around(Node { expr: *positive.sub, facts: around.facts.children() }),
            expr => Wrap::Around(Side::Ahead, true).around(Node { expr, facts: around.facts }),
        };
        Ok(Condition { holds: around, fails }.negated_if(negated))
    }

    fn negated_if(self, negated: bool) -> Condition {
        if negated { Condition { holds: self.fails, fails: self.holds } } else { self }
    }

    /// Puts the tests before `branches[from..]`, of which there are one or two.
    pub(crate) fn apply(self, branches: &mut Vec<Node>, from: usize) {
        let otherwise = if branches.len() > from + 1 { branches.pop() } else { None };
        push_branch(self.holds, branches.pop(), branches);
        push_branch(self.fails, otherwise, branches);
    }
}

/// Adds the branch that is `test` and then `rest`.
#[inline(never)]
fn push_branch(test: Node, rest: Option<Node>, branches: &mut Vec<Node>) {
    let Node { expr, facts } = rest.unwrap_or(Node::EMPTY);
    let facts: Facts = test.facts.and(facts).parent();
    branches.push(Node { expr: Expr::Concat(vec![test.expr, expr]), facts });
}
