//! What backtracking engines add to regular expressions, as rules about the paths through a tree.
//!
//! Each rule only takes paths away. So a prefilter may ignore it and read the expression inside.

use crate::case::Case;

/// A memory of what a group last matched. It is apart from the group's number, because a call to a
/// group keeps its own, and it means nothing outside its pattern.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Variable(pub u32);

/// Which paths through a [`Restricted`](crate::Restricted) expression count.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Rule {
    /// Only the most preferred: `(?>…)`.
    Atomic,
    /// The expression is an endless repeat, and no round follows one that consumed nothing.
    EmptyRoundIsLast,
    /// The expression is a repeat, and no round follows an optional one that consumed nothing.
    EmptyOptionalRoundIsLast,
    /// Every path. It sets the variable.
    Record {
        /// What is set.
        variable: Variable,
        /// Whether the text is kept, and not only that there was a match.
        text: bool,
    },
    /// A back-reference: the one that spells the variable's text. The expression is a repeat of all
    /// the characters that this may hold, in every case that counts.
    Same(Variable, Case),
    /// The expression is empty, and passes if whether the variable is set equals the flag.
    IsSet(Variable, bool),
    /// The expression is empty. It gives one variable the value of another, or of none.
    Assign {
        /// What is set or cleared.
        to: Variable,
        /// Where its value comes from.
        from: Option<Variable>,
    },
    /// A mention of a group, by its place in the parser's list. None is left in a finished tree.
    Unlinked(u32),
}

impl Rule {
    /// The variable whose value is used.
    pub fn reads(self) -> Option<Variable> {
        match self {
            Rule::Same(variable, _) | Rule::IsSet(variable, _) => Some(variable),
            Rule::Assign { from, .. } => from,
            _ => None,
        }
    }

    /// The variable that gets a new value.
    pub fn writes(self) -> Option<Variable> {
        match self {
            Rule::Record { variable, .. } | Rule::Assign { to: variable, .. } => Some(variable),
            _ => None,
        }
    }
}
