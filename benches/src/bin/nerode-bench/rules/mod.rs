//! Runs whole rule files as a `RegexSet` and in the other ways.

mod command;
mod growth;
mod measure;
mod mixes;
mod startup;
mod table;

pub use command::{Arguments, run};
