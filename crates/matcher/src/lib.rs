//! Plans a search and runs it through dense tables.
//!
//! | Folder | Its job |
//! |---|---|
//! | `api`, `stream` | The searches that a caller can ask for, of a haystack or of input in pieces |
//! | `strategy` | The plan, every switch between engines, and the costs behind them |
//! | `cache` | What a thread keeps, as one type for each lifetime |
//! | `engine` | Exact matchers, which take their inputs as arguments and know nothing of strategy |
//! | `prefilter` | Where a match may start |
//! | `classify` | Class membership for a block of text |
//!
//! Each uses only those below it. This crate is internal to nerode and has no stable interface.
//! Use `nerode`.

#![cfg_attr(not(test), no_std)]

#[macro_use]
extern crate alloc;
mod api;
mod cache;
mod classify;
mod engine;
mod hit;
mod prefilter;
mod strategy;
mod stream;

pub use api::{BuildError, Config, Each, Matcher, Matches, Search};
pub use hit::Hit;
pub use nerode_nfa::Slot;
pub use strategy::tuning::Tuning;
pub use stream::{Overflow, Stream, StreamHit};
