//! The tree of a relaxed pattern.

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::classes::Stream;

/// The most units that one operation shifts a stream by, which is a word.
pub(super) const MAX_SHIFT: usize = 64;
/// The highest count that is kept. A longer run would span much of a block, so it is taken for one
/// of any length beyond.
pub(super) const MAX_COUNT: usize = 256;

/// A part of a relaxed pattern.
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
    pub(super) const EMPTY: Node = Node::Chain(Vec::new());

    pub(super) fn one(class: Stream) -> Node {
        Node::Run { class, min: 1, max: 1 }
    }

    #[inline(never)]
    pub(super) fn both(first: Node, second: Node) -> Node {
        Node::Chain(vec![first, second])
    }

    #[inline(never)]
    pub(super) fn or(first: Node, second: Node) -> Node {
        Node::Either(vec![first, second])
    }

    #[inline(never)]
    pub(super) fn look(back: usize, body: Node) -> Node {
        Node::Look { back, body: Box::new(body) }
    }
}
