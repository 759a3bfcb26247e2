//! Marks where a match may start, for patterns that have no rare literal to look for.
//!
//! The pattern is evaluated on all positions of a block at once, one bit a position, as in Parabix
//! (Cameron and others, 2014), but from right to left. Each class is a stream of bits. A *marker*
//! stream holds the positions from which the rest of the pattern matches:
//!
//! ```text
//! text       a 12x 3 x
//! x          ....1...1
//! \dx        ...1.....    shift by one, and keep the digits
//! \d+x       ..11.....    spread through the run of digits, by one addition
//! ```
//!
//! The marks need only include the true starts, because an automaton checks each. So whatever is
//! unknown counts as a match: the text around the block, and all of a pattern that is past a
//! budget.
//!
//! [`relax`] cuts the pattern down, [`program`] turns it into operations on streams, and
//! [`machine`] runs them.

mod block;
mod classes;
mod extent;
mod machine;
mod node;
mod program;
mod relax;
mod scan;
#[cfg(test)]
mod tests;

pub use scan::{Sieve, SieveState};
