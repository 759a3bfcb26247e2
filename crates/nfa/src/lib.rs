//! The alphabet, Thompson's ε-NFA, ε-closure and direct simulation.
//!
//! This crate is internal to nerode and has no stable interface. Use `nerode` or
//! `nerode-automata`.

#![cfg_attr(not(test), no_std)]
#![forbid(unsafe_code)]

#[macro_use]
extern crate alloc;

mod alphabet;
mod anchors;
mod around;
mod around_groups;
mod atomic;
mod builder;
mod closure;
mod compiler;
mod decode;
mod extract;
mod family;
mod ladder;
mod lookaround;
mod memory;
mod nearest;
mod nfa;
mod note;
mod pages;
mod retrace;
mod reverse;
mod rules;
mod shared;
mod simulate;
mod state;
mod state_set;
mod survey;
mod symbols;
mod thompson;
mod trie;
mod unfold;
mod utf8;

pub use alphabet::Alphabet;
pub use around_groups::{AroundGroups, Scene};
pub use builder::{Builder, TooBig};
pub use closure::{Answer, Closure, Neighbours, Oracle, Reached};
pub use decode::{char_start, is_continuation, unfinished_char};
pub use family::{NfaFamily, thompson};
pub use lookaround::Lookaround;
pub use nfa::Nfa;
pub use retrace::retrace;
pub use shared::{Booleans, Recogniser};
pub use simulate::{Preference, Query, Simulation, Slot};
pub use state::{AroundId, PatternId, SetId, State, StateId};
pub use state_set::StateSet;
pub use survey::Survey;
pub use symbols::{Symbol, SymbolSet};
