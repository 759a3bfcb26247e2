//! Pattern text in any dialect to one expression tree.
//!
//! This crate is internal to nerode and has no stable interface. Use `nerode` or
//! `nerode-automata`.

#![forbid(unsafe_code)]

mod class;
mod expr;

pub use class::{Class, Unit};
pub use expr::{Anchor, Around, Boundary, Expr, Group, Repeat, Side};
