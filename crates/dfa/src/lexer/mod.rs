//! A lazy DFA that goes from one match straight into the next.
//!
//! A tokenizer's matches follow one another every few bytes, so leaving the walk for each costs more
//! than the walk: the branch at its end cannot be predicted. Here the move that ends a match also reads
//! the first symbol of the next, and holds *events*, which say where a match closes and where one opens.
//! They are stored on every move and kept only if there are any, which takes no branch.
//!
//! That covers a match that ends where its last thread dies or one symbol earlier, and a start that fails
//! at its second symbol. All else, look-around too, is a *doubt*, which the caller settles with an
//! ordinary walk.
//!
//! [`table`] makes the moves, [`walk`] takes them, and [`lanes`] takes four at a time.

mod lanes;
mod table;
mod tokens;
mod walk;

pub use tokens::Tokens;
pub use walk::{Halt, Lexer};
