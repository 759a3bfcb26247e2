//! Text for benchmarks, made from a seed so that a bare clone can run them.
//!
//! The speed of a search depends on how often bytes and words occur, so the text imitates those
//! statistics of the real thing. The counts in the definitions depend on every random choice here.

mod files;
mod formats;
mod language;
mod random;
mod template;

pub use files::{HAYSTACKS, WORD_LISTS, file};
pub(crate) use template::expand;
