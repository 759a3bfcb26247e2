//! The searches that a caller can ask for.

mod compile;
mod config;
mod explain;
mod iter;
mod matcher;
mod paced;
mod rules;
mod search;

pub use config::{BuildError, Config};
pub use iter::{Matches, Search};
pub use matcher::Matcher;
pub use rules::Each;
