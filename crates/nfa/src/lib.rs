//! The alphabet, Thompson's ε-NFA, ε-closure and direct simulation.
//!
//! This crate is internal to nerode and has no stable interface. Use `nerode` or
//! `nerode-automata`.

#![forbid(unsafe_code)]

mod alphabet;
mod anchors;
mod closure;
mod decode;
mod nearest;
mod nfa;
mod retrace;
mod reverse;
mod simulate;
mod survey;
mod symbols;
mod thompson;
mod trie;
mod utf8;

pub use alphabet::Alphabet;
pub use closure::{Answer, Closure, Neighbours, Oracle, Reached, StateSet};
pub use decode::{char_start, is_continuation, unfinished_char};
pub use nfa::{AroundId, Builder, Nfa, PatternId, SetId, State, StateId, TooBig};
pub use retrace::retrace;
pub use simulate::{Preference, Query, Simulation, Slot};
pub use survey::Survey;
pub use symbols::{Symbol, SymbolSet};
pub use thompson::{Booleans, Lookaround, Program, Recogniser, thompson};
