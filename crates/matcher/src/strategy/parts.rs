//! Whether patterns are better searched apart, and the parts that they fall into.
//!
//! In `a.{0,200}b` the DFA cannot tell whether a `b` ends the gap, so it keeps both threads. One DFA for
//! many such rules has a state for every combination of them that is under way, and makes a new one
//! for nearly every byte. A DFA for each rule has few.

use alloc::boxed::Box;
use alloc::vec::Vec;

use nerode_parser::{Expr, Repeat, Rule};
use nerode_runtime::CollectVec;
use nerode_simd::ByteSet;

use super::costs;
use crate::classify::single_bytes;

/// Whether at least `fewest` of the patterns, or of the branches of a lone one, are ambiguous.
pub(crate) fn are_ambiguous(trees: &[Expr], fewest: usize) -> bool {
    are_many(trees, fewest, |part| !is_unambiguous(part))
}

/// Whether that many begin with a long repeat.
pub(crate) fn begin_with_gaps(trees: &[Expr], fewest: usize) -> bool {
    are_many(trees, fewest, begins_with_gap)
}

fn are_many(trees: &[Expr], fewest: usize, test: fn(&Expr) -> bool) -> bool {
    let parts = match trees {
        [tree] => alternation(tree).filter(|_| !has_references(tree)).unwrap_or_default(),
        _ => trees,
    };
    parts.len() > 1 && parts.iter().filter(|part| test(part)).take(fewest).count() == fewest
}

fn begins_with_gap(expr: &Expr) -> bool {
    match expr {
        Expr::Repeat(repeat) => is_long(repeat) || begins_with_gap(&repeat.sub),
        Expr::Concat(parts) => {
            first_reader(parts).is_some_and(|first| begins_with_gap(&parts[first]))
        }
        _ => expr.children().iter().any(begins_with_gap),
    }
}

fn is_long(repeat: &Repeat) -> bool {
    repeat.max.is_none_or(|max| max - repeat.min >= costs::LONG_REPEAT)
}

/// The patterns that `tree` is the alternation of: a copy of it for each branch. They must be
/// [ambiguous](are_ambiguous).
pub(crate) fn branches(tree: &Expr) -> Vec<Expr> {
    alternation(tree)
        .unwrap_or_default()
        .iter()
        .map(|branch| with_branch(tree, branch))
        .collect_vec()
}

/// The branches of the alternation that `tree` begins with. Only assertions may come before it, so
/// that the choice of a branch is the first that a match makes, and only little after it.
#[inline(never)]
fn alternation(tree: &Expr) -> Option<&[Expr]> {
    match tree {
        Expr::Union(branches) => Some(branches),
        Expr::Group(group) => alternation(&group.sub),
        Expr::Concat(parts) => {
            let first = first_reader(parts)?;
            let mut others = 0;
            for (index, part) in parts.iter().enumerate() {
                others += if index == first { 0 } else { part.descendants().count() };
            }
            (others <= costs::NODES_AROUND_BRANCHES).then(|| alternation(&parts[first]))?
        }
        _ => None,
    }
}

/// Whether one part of `tree` may depend on what another has matched, as a back-reference does.
pub(crate) fn has_references(tree: &Expr) -> bool {
    tree.descendants()
        .filter_map(Expr::rule)
        .any(|rule| !matches!(rule, Rule::Atomic | Rule::EmptyRoundIsLast))
}

fn first_reader(parts: &[Expr]) -> Option<usize> {
    parts.iter().position(|part| !matches!(part, Expr::Anchor(_) | Expr::Around(_)))
}

/// A copy of `tree` with `branch` in place of its [`alternation`].
#[inline(never)]
fn with_branch(tree: &Expr, branch: &Expr) -> Expr {
    match tree {
        Expr::Group(group) => Expr::Group(nerode_parser::Group {
            index: group.index,
            sub: Box::new(with_branch(&group.sub, branch)),
        }),
        Expr::Concat(parts) => {
            let first = first_reader(parts);
            let part = |(index, part): (usize, &Expr)| {
                if Some(index) == first { with_branch(part, branch) } else { part.clone() }
            };
            Expr::Concat(parts.iter().enumerate().map(part).collect_vec())
        }
        _ => branch.clone(),
    }
}

/// Whether `expr` has no long repeat of a class that can also read what follows it.
pub(crate) fn is_unambiguous(expr: &Expr) -> bool {
    follow(expr, ByteSet::EMPTY).is_some()
}

/// The single bytes that `expr` followed by one of `next` can begin with, unless it is ambiguous.
#[inline(never)]
fn follow(expr: &Expr, next: ByteSet) -> Option<ByteSet> {
    match expr {
        Expr::Literal(bytes) => Some(ByteSet::single(bytes[0])),
        Expr::Class(class) => Some(single_bytes(class)),
        Expr::Repeat(repeat @ Repeat { min, sub, .. }) => {
            let first = follow(sub, next)?;
            let overlaps = matches!(**sub, Expr::Class(_)) && !first.intersection(&next).is_empty();
            (!(is_long(repeat) && overlaps))
                .then(|| if *min == 0 { first.union(&next) } else { first })
        }
        Expr::Group(_) | Expr::Concat(_) | Expr::Restricted(_) => {
            expr.children().iter().try_rfold(next, |next, part| follow(part, next))
        }
        Expr::Union(branches) => branches
            .iter()
            .try_fold(ByteSet::EMPTY, |first, branch| Some(first.union(&follow(branch, next)?))),
        _ => Some(next),
    }
}
