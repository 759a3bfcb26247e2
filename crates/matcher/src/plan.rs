//! The one place where a pattern's way of searching is chosen.

use std::sync::atomic::Ordering;

use nerode_nfa::{Nfa, Survey};
use nerode_parser::{Anchor, Expr};
use nerode_simd::ByteSet;

use crate::engine::runs::Runs;
use crate::prefilter::literals::Landmarks;
use crate::prefilter::sieve::Sieve;
use crate::starts::{Starts, first_bytes};
use crate::{Matcher, Tuning};

/// Planning costs about as much as searching this many bytes without a plan, plus some for each
/// state of the NFA.
const PLANNING_COST: usize = 512;
/// On less text than this, setting up the sieve costs more than it saves.
const SIEVE_LENGTH: usize = 160;

/// What is known of every match, before any search.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shape {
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

impl Shape {
    pub(crate) fn new(trees: &[Expr], survey: &Survey, nfa: &Nfa) -> Shape {
        let min_len = trees.iter().map(Expr::min_len).min().unwrap_or(0);
        let max_len = trees.iter().try_fold(0, |most, tree| Some(tree.max_len()?.max(most)));
        let all = |anchor, end| !trees.is_empty() && trees.iter().all(|t| is_tied(t, anchor, end));
        Shape {
            patterns: trees.len(),
            min_len,
            max_len: max_len.unwrap_or(usize::MAX),
            at_text_start: all(Anchor::TextStart, <[Expr]>::first),
            at_text_end: all(Anchor::TextEnd, <[Expr]>::last),
            has_groups: survey.has_groups(),
            asserts: survey.asserts(),
            always_matches: min_len == 0 && !survey.asserts() && nfa.first_symbols().is_none(),
        }
    }

    /// Whether all matches have one length.
    #[inline(always)]
    pub(crate) fn is_fixed(&self) -> bool {
        self.min_len == self.max_len
    }
}

/// Whether every match passes `anchor` at the end that `end` picks from a sequence.
fn is_tied(expr: &Expr, anchor: Anchor, end: fn(&[Expr]) -> Option<&Expr>) -> bool {
    match expr {
        Expr::Anchor(found) => *found == anchor,
        Expr::Repeat(repeat) => repeat.min > 0 && is_tied(&repeat.sub, anchor, end),
        Expr::Union(branches) => branches.iter().all(|branch| is_tied(branch, anchor, end)),
        Expr::Group(_) | Expr::Concat(_) => {
            end(expr.children()).is_some_and(|part| is_tied(part, anchor, end))
        }
        _ => false,
    }
}

/// How matches are found.
pub(crate) enum Plan {
    /// By NFA simulation.
    Reference,
    /// By one walk from the start of the text, if that is one of these bytes.
    FromStart(ByteSet),
    /// By one walk back from its end.
    FromEnd,
    /// The patterns are literals, and a scan finds them outright.
    Literals(Box<Landmarks>),
    /// The pattern is a run of one class, read off bit masks.
    Runs(Box<Runs>),
    /// The DFA runs near literals that every match holds.
    Landmarks(Box<Landmarks>, Starts),
    /// The DFA runs where the sieve, or on short text the first byte, allows a match.
    Sieve(Starts),
    /// The DFA runs everywhere.
    Tables,
}

impl Matcher {
    fn choose(&self) -> Plan {
        let trees = match (self.config.tuning, &self.trees) {
            (Tuning::Reference, _) => return Plan::Reference,
            (Tuning::CarefulOnly, _) => return Plan::Tables,
            _ if self.shape.at_text_start => return Plan::FromStart(first_bytes(self)),
            _ if self.shape.at_text_end => return Plan::FromEnd,
            (Tuning::Adaptive | Tuning::Eager, Some(trees)) if !trees.is_empty() => trees,
            _ => return Plan::Tables,
        };
        let runs = match &trees[..] {
            [Expr::Literal(_)] => None,
            [tree] => Runs::new(tree, self.config.utf8),
            _ => None,
        };
        if let Some(runs) = runs {
            return Plan::Runs(Box::new(runs));
        }
        // The scan prefers the earlier of two literals that start together, not the longer.
        let in_order = !self.config.longest || self.shape.is_fixed();
        match Landmarks::new(trees).map(Box::new) {
            Some(landmarks) if landmarks.is_exact() && in_order => Plan::Literals(landmarks),
            Some(landmarks) => Plan::Landmarks(landmarks, Starts::new(self, trees)),
            None => Plan::Sieve(Starts::new(self, trees)),
        }
    }

    /// The plan for a search of `length` bytes. Scans are built once they will be repaid.
    #[inline(always)]
    pub(crate) fn plan(&self, length: usize) -> &Plan {
        self.plan.get().unwrap_or_else(|| self.plan_slowly(length))
    }

    #[cold]
    fn plan_slowly(&self, length: usize) -> &Plan {
        // Whoever searches twice will search often.
        let first = !self.searched.swap(true, Ordering::Relaxed);
        let early = first && length < PLANNING_COST + self.nfa.states().len() / 16;
        let scans = !self.shape.at_text_start && !self.shape.at_text_end;
        if early && scans && self.config.tuning == Tuning::Adaptive {
            return &Plan::Tables;
        }
        self.plan.get_or_init(|| self.choose())
    }

    /// The sieve, if there is one and `length` bytes are worth it.
    #[inline(always)]
    pub(crate) fn sieve(&self, length: usize) -> Option<&Sieve> {
        if length < SIEVE_LENGTH && self.config.tuning != Tuning::Eager {
            return None;
        }
        self.sieve.get_or_init(|| Sieve::new(self.trees.as_ref()?).map(Box::new)).as_deref()
    }
}
