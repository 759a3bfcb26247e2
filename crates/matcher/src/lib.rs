//! Plans a search and runs it through dense tables.
//!
//! `plan` chooses how; `search` has the entry points; `hunt` and `seek` drive the DFA. The scans
//! that say where to look are `landmarks`, `sieve` and `runs`.
//!
//! This crate is internal to nerode and has no stable interface. Use `nerode`.

mod around;
mod bits;
mod budget;
mod cache;
mod classify;
mod config;
mod cursor;
mod engine;
mod every;
mod explain;
mod frontier;
mod groups;
mod hunt;
mod matcher;
mod plan;
mod pool;
mod prefilter;
mod reference;
mod search;
mod seek;
mod starts;
mod stream;
mod viable;

pub use config::{BuildError, Config, Tuning};
pub use matcher::{Hit, Matcher};
pub use nerode_nfa::Slot;
pub use search::Search;
pub use stream::{Overflow, Stream, StreamHit};
