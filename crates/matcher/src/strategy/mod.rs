//! The plan, every switch between engines, and the costs behind them.
//!
//! [`plan`] chooses once how a pattern is searched. [`search`] follows the plan, and each of these
//! files holds one choice that is made while it does:
//!
//! | File | Chooses between |
//! |---|---|
//! | [`short_text`] | The gate, an attempt at the very start, and the plan, for a line or a field |
//! | [`gate`] | Literals, the first byte and a small DFA, as the first test of a line |
//! | [`turns`] | The prefilter, and a skip to a byte or string that every match holds |
//! | [`literal_scan`] | Checking literals, and leaving a stretch of text to the DFA |
//! | [`starts`] | Literals, the first byte and the sieve |
//! | [`attempts`] | Attempts and an unanchored walk |
//! | [`batch`] | Attempts one by one, and in a loop of their own |
//! | [`dense`] | One match at a time, and a block of them by the lexer or a batch |
//! | [`anchored`], [`unanchored`] | The lazy DFA and the Glushkov automaton |
//! | [`groups`] | The tagged DFA and the Pike VM |
//! | [`lookaround`] | Probes and a sweep |
//! | [`rules`] | The rules of a set near their literals, in shared DFAs and each alone |
//!
//! The numbers are in [`costs`], and [`tuning`] lets tests force each choice.

pub(crate) mod anchored;
mod around_groups;
pub(crate) mod attempts;
mod batch;
pub(crate) mod costs;
pub(crate) mod cursor;
pub(crate) mod dense;
pub(crate) mod facts;
mod gate;
pub(crate) mod groups;
pub(crate) mod iteration;
pub(crate) mod literal_scan;
pub(crate) mod lookaround;
pub(crate) mod parts;
pub(crate) mod plan;
pub(crate) mod rules;
pub(crate) mod search;
pub(crate) mod searcher;
pub(crate) mod short_text;
mod starts;
pub(crate) mod tally;
pub(crate) mod tuning;
mod turns;
pub(crate) mod unanchored;
