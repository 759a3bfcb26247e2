//! The literal prefilter: strings that every match contains.
//!
//! [`extract`] lists the literals that an expression can begin with, and [`cover`] picks the rarest
//! part of each pattern. A hit never decides a match. It gives a range of candidate starts, by walking
//! back over a [`reach`], and the automaton tries those.
//! For a set that is taken apart, [`formula`] does the same rule by rule. [`required`] skips to
//! other bytes and strings that a match holds.
//!
//! The walk must allow for every literal and not just the one found. In `.cc|c` on `xacc`, a hit of
//! the second branch at 2 must not hide the match of the first at 1. It is enough to walk from
//! the first hit, because a walk from further on cannot end further back.

mod aho_corasick;
mod atoms;
mod cover;
mod extract;
mod formula;
mod keys;
mod reach;
mod required;
mod scan;
mod sole_byte;
mod spelling;
#[cfg(test)]
mod tests;
mod word_edges;

pub(crate) use formula::{Formulas, Hits, Trigger};
pub(crate) use required::{Required, Skipped};
pub(crate) use scan::{Candidates, Literals, clauses};
