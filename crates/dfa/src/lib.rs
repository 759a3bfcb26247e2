//! Subset construction, eager and lazy; minimisation; product and complement.
//!
//! This crate is internal to nerode and has no stable interface. Use `nerode` or
//! `nerode-automata`.

#![forbid(unsafe_code)]

mod boolean;
mod eager;
mod intern;
mod minimize;
mod product;
mod subset;

pub use boolean::compile;
pub use eager::{Dfa, DfaId, Explorer, Progress, Watch, determinize};
pub use intern::Interner;
pub use subset::{Stepper, Subset};
