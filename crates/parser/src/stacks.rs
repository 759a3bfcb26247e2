//! The open sequences of a pattern, end to end on two stacks: literal bytes, and all else.
//!
//! A stretch becomes a subtree only when something needs it whole. So in `a(?:bc)d` the group
//! leaves its bytes where they are, and one literal is allocated at the end.

use alloc::vec::Vec;

use crate::Expr;
use crate::node::{Facts, Node};

/// A height on the two stacks.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Height {
    pub(crate) text: usize,
    pub(crate) pieces: usize,
}

/// A part of a sequence that is no literal, and how much text there was when it came.
#[derive(Debug)]
struct Piece {
    text_before: usize,
    node: Node,
}

#[derive(Debug, Default)]
pub(crate) struct Stacks {
    pub(crate) text: Vec<u8>,
    pieces: Vec<Piece>,
}

impl Stacks {
    pub(crate) fn height(&self) -> Height {
        Height { text: self.text.len(), pieces: self.pieces.len() }
    }

    pub(crate) fn push_piece(&mut self, node: Node) {
        self.pieces.push(Piece { text_before: self.text.len(), node });
    }

    /// Drops the pieces without recursion.
    pub(crate) fn dismantle(&mut self) {
        self.pieces.drain(..).for_each(|piece| piece.node.expr.dismantle());
    }

    /// Takes all that lies above `start` off the stacks, as one subtree.
    pub(crate) fn seal(&mut self, start: Height) -> Node {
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
