//! Empty matches inside a character.
//!
//! A search of bytes tries every offset, so `(?<!é)(?!é)` matches in the middle of `é`. That is what
//! the `regex` crate does, but PCRE2 in its UTF mode and Python never look there.

use alloc::boxed::Box;
use core::mem;

use crate::{Anchor, Around, Boundary, Class, Expr, Pattern, Side, Unit};

impl Expr {
    /// Whether this may match the empty string between two bytes of one character.
    pub fn may_split_character(&self) -> bool {
        match self {
            Expr::Literal(_) | Expr::Class(_) => false,
            Expr::Anchor(Anchor::AsciiWord(boundary)) => {
                matches!(boundary, Boundary::Neither | Boundary::StartHalf | Boundary::EndHalf)
            }
            Expr::Anchor(Anchor::LineStart(byte) | Anchor::LineEnd(byte)) => !byte.is_ascii(),
            Expr::Anchor(_) => false,
            Expr::Around(around) => around.negated || around.sub.may_split_character(),
            Expr::Repeat(repeat) => repeat.min == 0 || repeat.sub.may_split_character(),
            Expr::Union(branches) => branches.iter().any(Expr::may_split_character),
            Expr::Complement(..) => true,
            Expr::Empty
            | Expr::Group(_)
            | Expr::Concat(_)
            | Expr::Intersect(_)
            | Expr::Restricted(_) => self.children().iter().all(Expr::may_split_character),
        }
    }
}

impl Pattern {
    /// Keeps assertions from finding an empty match before a continuation byte, unless the pattern
    /// names raw bytes itself.
    pub(crate) fn keep_characters_whole(&mut self) {
        let names_bytes = |expr: &Expr| match expr {
            Expr::Literal(bytes) => str::from_utf8(bytes).is_err(),
            Expr::Class(class) => class.unit() == Unit::Byte,
            _ => false,
        };
        let asserts = |expr: &Expr| matches!(expr, Expr::Anchor(_) | Expr::Around(_));
        if (self.depth > Expr::SHALLOW || self.expr.may_split_character())
            && self.expr.descendants().any(asserts)
            && !self.expr.descendants().any(names_bytes)
        {
            let sub = Box::new(Expr::Class(Class::new(Unit::Byte, [(0x80, 0xBF)])));
            let outside = Expr::Around(Around { side: Side::Ahead, negated: true, sub });
            self.expr = Expr::Concat(vec![outside, mem::replace(&mut self.expr, Expr::Empty)]);
            self.depth = self.depth.max(2) + 1;
        }
    }
}
