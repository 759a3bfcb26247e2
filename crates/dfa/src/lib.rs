//! Subset construction, eager and lazy; minimisation; product and complement.
//!
//! This crate is internal to nerode and has no stable interface. Use `nerode` or
//! `nerode-automata`.

#![cfg_attr(not(test), no_std)]

#[macro_use]
extern crate alloc;
mod boolean;
mod bytewise;
mod eager;
mod intern;
mod lazy;
mod lexer;
mod minimize;
mod product;
mod subset;
mod tagged;

pub use boolean::compile;
pub use bytewise::ByteDfa;
pub use eager::{Dfa, DfaId, Explorer, Progress, Watch, determinize};
pub use intern::Interner;
pub use lazy::{Lazy, Oracle, Preview, Spec, Start, Stop, Until};
pub use lexer::{Halt, Lexer, Tokens};
pub use subset::{Stepper, Subset};
