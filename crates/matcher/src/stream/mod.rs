//! Searching input that arrives in pieces.
//!
//! A match is final once no thread that could change it is alive at the end of the buffer. When much
//! new text has arrived, one backward walk finds the [frontier](crate::engine::backward::frontier): no
//! thread that starts before it reaches the end. Up to there the ordinary search runs, with all its
//! prefilters. From there an unanchored walk takes over, which can pause at the end and resume.
//!
//! Text is searched again, or moved, only after as much new text has arrived, so the whole is
//! linear however the input is cut.

mod buffer;
mod lookaround;
mod search;

pub use search::{Overflow, Stream, StreamHit};
