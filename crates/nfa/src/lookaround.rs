//! The body of a look-around.

use nerode_parser::Side;

use crate::Nfa;

/// The body of a look-around that one symbol cannot decide.
#[derive(Clone, Debug)]
pub struct Lookaround {
    /// Whether the body must begin or end at the position.
    pub side: Side,
    /// The body, read from left to right.
    pub body: Nfa,
    /// The most bytes that the body matches, if bounded.
    pub max_len: Option<usize>,
}
