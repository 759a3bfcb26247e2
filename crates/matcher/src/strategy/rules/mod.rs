//! A set taken apart, so that its cost follows the rules that could match this text.
//!
//! 1. Each rule has a [formula](crate::prefilter::literals::Formulas) of literals, and one scan finds
//!    them all.
//! 2. A rule that is triggered runs on an automaton of its own, a [`member`], built when it is first
//!    needed and started near the literal.
//! 3. Rules with no literal, and unambiguous ones that are tied to the start, [share](shared) DFAs.
//!
//! Wherever that costs more than searching for each rule alone would, that is done instead. So a loop
//! over the rules is both the plain reference and the worst case.
//!
//! [`survey()`] tells which rules match, or where each does. [`leftmost()`] finds the first match of any.

mod leftmost;
mod member;
mod scratch;
mod set;
mod shared;
mod survey;
mod track;

pub(crate) use leftmost::leftmost;
pub(crate) use member::Alone;
pub(crate) use scratch::{Finding, Verdict};
pub(crate) use set::Rules;
pub(crate) use survey::{Findings, Wanted, survey};
