//! The formats that an automaton is written in. Each escapes names and symbols in its own way.

mod dot;
mod format;
mod function;
mod jff;
mod json;
mod mermaid;
mod svg;
mod table;
mod tikz;
mod xml;

pub use format::Format;
pub(crate) use table::{align, heading};
