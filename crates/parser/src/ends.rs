//! Perl's `$` and `^`, which look one character further than the anchors do.

use alloc::boxed::Box;

use crate::{Anchor, Around, Class, Expr, Repeat, Side, Unit};

fn ahead(negated: bool, sub: Expr) -> Expr {
    Expr::Around(Around { side: Side::Ahead, negated, sub: Box::new(sub) })
}

/// `\Z`: the end of the text, or before a line break that ends it.
pub(crate) fn before_final_break(terminator: u8, crlf: bool) -> Expr {
    let line_break = if crlf {
        let alone = Class::new(Unit::Char, [(0x0A, 0x0A), (0x0D, 0x0D)]);
        Expr::Union(vec![Expr::Literal(b"\r\n"[..].into()), Expr::Class(alone)])
    } else {
        Expr::Literal([terminator].into())
    };
    let optional = Repeat { min: 0, max: Some(1), greedy: true, sub: Box::new(line_break) };
    ahead(false, Expr::Concat(vec![Expr::Repeat(optional), Expr::Anchor(Anchor::TextEnd)]))
}

/// `(?m:^)`: where `line_start` holds, but not after a line break that ends the text.
pub(crate) fn start_of_a_line(line_start: Anchor) -> Expr {
    let inner = vec![Expr::Anchor(line_start), ahead(true, Expr::Anchor(Anchor::TextEnd))];
    Expr::Union(vec![Expr::Anchor(Anchor::TextStart), Expr::Concat(inner)])
}

/// The anchor that [`start_of_a_line`] made `expr` of, if it did.
pub(crate) fn line_start_of(expr: &Expr) -> Option<Anchor> {
    let [Expr::Anchor(Anchor::TextStart), Expr::Concat(inner)] = expr.children() else {
        return None;
    };
    match inner.first() {
        Some(&Expr::Anchor(anchor @ (Anchor::LineStart(_) | Anchor::CrlfStart))) => {
            (*expr == start_of_a_line(anchor)).then_some(anchor)
        }
        _ => None,
    }
}
