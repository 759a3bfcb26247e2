//! Class membership for 64 bytes of text at once.
//!
//! Text is a row of *units*: characters, and bytes that belong to no valid character. A few
//! comparisons find where the units of a [`window`] start, and a class is then a mask with a bit at
//! the first byte of each member. Most characters are settled by that byte alone: all that begin
//! with `D0` are in `\w`, and none in `\s`. Only the rest are looked up in a bitmap.

mod class_test;
mod classifier;
#[cfg(test)]
pub(crate) mod tests;
mod utf8;
mod window;

pub(crate) use class_test::{ClassTest, is_wide, single_bytes};
pub(crate) use classifier::{Block, Classifier};
pub(crate) use utf8::{LEADS, TRAILING, first_char, is_trailing, past_trailing};
