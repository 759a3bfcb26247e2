//! What a pair of parentheses does to its contents.

use alloc::boxed::Box;

use crate::node::{Facts, Node};
use crate::{Around, Expr, Group, Rule, Side, Unit};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Wrap {
    #[default]
    Nothing,
    Capture(u32),
    /// A look-around, and whether it is negated.
    Around(Side, bool),
    Complement(Unit),
    Atomic,
    /// `(?|…)`, after so many groups: each branch numbers its own from there.
    BranchReset(u32),
    /// `(?(…)yes|no)`
    Conditional,
    /// A look-around that is the condition of the group outside it.
    Condition(Side, bool),
    /// `(?(DEFINE)…)`, whose groups are there only to be called.
    Definitions,
}

impl Wrap {
    /// The look-around that `sign` opens after `(?`.
    pub(crate) const AROUNDS: [(&str, Side, bool); 4] = [
        ("=", Side::Ahead, false),
        ("!", Side::Ahead, true),
        ("<=", Side::Behind, false),
        ("<!", Side::Behind, true),
    ];

    /// Wraps `node`. The kinds that need more than one node are left to the builder.
    pub(crate) fn around(self, Node { expr, facts }: Node) -> Node {
        let (expr, facts) = match self {
            Wrap::Capture(index) => (
                Expr::Group(Group { index, sub: Box::new(expr) }),
                Facts { groups: facts.groups.map(|groups| groups + 1), plain: false, ..facts },
            ),
            Wrap::Around(side, negated) => {
                let groups = if negated { Some(0) } else { facts.groups };
                let around = Expr::Around(Around { side, negated, sub: Box::new(expr) });
                (around, Facts { depth: facts.depth, groups, ..Facts::ANCHOR })
            }
            Wrap::Complement(unit) => (
                Expr::Complement(unit, Box::new(expr)),
                Facts { only_empty: false, nullable: true, ..facts },
            ),
            Wrap::Atomic if !expr.children().is_empty() || expr.rule().is_some() => {
                (expr.restricted(Rule::Atomic), Facts { plain: false, ..facts })
            }
            _ => return Node { expr, facts },
        };
        Node { expr, facts: facts.parent() }
    }
}
