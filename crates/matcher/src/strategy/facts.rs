//! What holds for every match of some patterns, whatever the text.

use nerode_nfa::{Nfa, Survey};
use nerode_parser::{Anchor, Expr};
use nerode_simd::ByteSet;

/// What is known of every match, before any search.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Facts {
    pub(crate) patterns: usize,
    pub(crate) min_len: usize,
    /// `usize::MAX` if there is no bound.
    pub(crate) max_len: usize,
    pub(crate) at_text_start: bool,
    pub(crate) at_text_end: bool,
    pub(crate) has_groups: bool,
    pub(crate) asserts: bool,
    /// Whether the empty string matches everywhere.
    pub(crate) always_matches: bool,
}

impl Facts {
    pub(crate) fn new(trees: &[Expr], survey: &Survey, nfa: &Nfa) -> Facts {
        let min_len = trees.iter().map(Expr::min_len).min().unwrap_or(0);
        let max_len = trees.iter().try_fold(0, |most, tree| Some(tree.max_len()?.max(most)));
        let all = |test: fn(&Expr) -> bool| !trees.is_empty() && trees.iter().all(test);
        Facts {
            patterns: trees.len(),
            min_len,
            max_len: max_len.unwrap_or(usize::MAX),
            at_text_start: all(is_at_text_start),
            at_text_end: all(|tree| is_tied(tree, Anchor::TextEnd, <[Expr]>::last)),
            has_groups: survey.has_groups(),
            asserts: survey.asserts(),
            always_matches: min_len == 0 && !survey.asserts() && nfa.first_symbols().is_none(),
        }
    }

    /// Whether a haystack of `length` bytes can have a match.
    #[inline(always)]
    pub(crate) fn fits(&self, length: usize) -> bool {
        length >= self.min_len && !(length > self.max_len && self.at_text_start && self.at_text_end)
    }

    /// Whether the length of `haystack` and its first byte allow a match at its start, which begins with
    /// one of the bytes `first`.
    #[inline(always)]
    pub(crate) fn may_match_from_start(&self, first: &ByteSet, haystack: &[u8]) -> bool {
        self.fits(haystack.len()) && haystack.first().is_none_or(|&byte| first.contains(byte))
    }

    /// Whether all matches have one length.
    #[inline(always)]
    pub(crate) fn is_fixed(&self) -> bool {
        self.min_len == self.max_len
    }
}

/// Whether every match of `expr` starts where the text does.
pub(crate) fn is_at_text_start(expr: &Expr) -> bool {
    is_tied(expr, Anchor::TextStart, <[Expr]>::first)
}

/// Whether every match passes `anchor` at the end that `end` picks from a sequence.
fn is_tied(expr: &Expr, anchor: Anchor, end: fn(&[Expr]) -> Option<&Expr>) -> bool {
    match expr {
        Expr::Anchor(found) => *found == anchor,
        Expr::Repeat(repeat) => repeat.min > 0 && is_tied(&repeat.sub, anchor, end),
        Expr::Union(branches) => branches.iter().all(|branch| is_tied(branch, anchor, end)),
        Expr::Group(_) | Expr::Concat(_) | Expr::Restricted(_) => {
            end(expr.children()).is_some_and(|part| is_tied(part, anchor, end))
        }
        _ => false,
    }
}
