//! An exact engine for a pattern that is one run of a class, such as `\w+` or `\b[a-z]{8,13}\b`.
//!
//! No automaton is stepped. The class's mask over a block of text holds every match in it:
//!
//! ```text
//! text     to be or not
//! [a-z]    11.11.11.111
//! starts   1..1..1..1..
//! ends     ..1..1..1...1
//! ```
//!
//! The bits of both rows are listed and kept between calls, so a match costs two loads and no
//! branch on the text.

mod edges;
mod finder;
mod listing;
mod pattern;
mod scan;
mod single;
mod state;
#[cfg(test)]
mod tests;

pub use finder::Runs;
pub use state::RunsState;
