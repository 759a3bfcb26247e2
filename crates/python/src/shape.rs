//! What the binding needs to know of a pattern's tree.

use nerode_parser::{Anchor, Expr, Repeat, Rule};

fn rounds(repeat: &Repeat) -> usize {
    repeat.max.unwrap_or(repeat.min).max(1) as usize
}

/// The leaves of `expr`, with its counted repeats written out.
pub fn size(expr: &Expr) -> usize {
    match expr {
        Expr::Literal(bytes) => bytes.len(),
        Expr::Repeat(repeat) => size(&repeat.sub).saturating_mul(rounds(repeat)),
        _ => expr.children().iter().map(size).fold(1, usize::saturating_add),
    }
}

/// About how many threads of the NFA can be alive at once, which bounds the cost of a byte. Branches
/// without a repeat form a trie, and count as their longest.
pub fn breadth(expr: &Expr) -> usize {
    let parts = expr.children().iter();
    match expr {
        Expr::Repeat(repeat) => breadth(&repeat.sub).saturating_mul(rounds(repeat)),
        Expr::Union(_) if !expr.descendants().any(|inner| matches!(inner, Expr::Repeat(_))) => {
            parts.map(breadth).max().unwrap_or(1)
        }
        _ => parts.map(breadth).fold(0, usize::saturating_add).max(1),
    }
}

/// Whether `expr` has a back-reference, a condition or an atomic group, whose cost its size does not tell.
pub fn has_memory(expr: &Expr) -> bool {
    expr.descendants().filter_map(Expr::rule).any(|rule| rule != Rule::EmptyOptionalRoundIsLast)
}

/// Whether a match of `expr` may depend on text outside it.
pub fn has_assertion(expr: &Expr) -> bool {
    let asserts = |inner: &Expr| matches!(inner, Expr::Anchor(_) | Expr::Around(_));
    has_memory(expr) || expr.descendants().any(asserts)
}

/// Whether every match starts where the text does.
pub fn is_tied_to_start(expr: &Expr) -> bool {
    match expr {
        Expr::Anchor(anchor) => *anchor == Anchor::TextStart,
        Expr::Union(branches) => branches.iter().all(is_tied_to_start),
        Expr::Group(_) | Expr::Concat(_) => expr.children().first().is_some_and(is_tied_to_start),
        _ => false,
    }
}
