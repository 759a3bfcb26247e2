//! The notation of automata courses: `(0+1)*1Σ^9`, `{a,b}* − {ε}`, `\Sigma^* \cdot 0`.

mod grammar;
mod signs;
mod tokens;

pub use grammar::parse;
pub(crate) use grammar::read;
pub use signs::{LatexWord, is_empty_set, is_empty_string, latex_word};
pub use tokens::{Listed, symbols};
