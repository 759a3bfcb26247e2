//! The searches that a caller can ask for.

mod compile;
mod config;
mod explain;
mod iter;
mod matcher;
mod search;

pub use config::{BuildError, Config};
pub use iter::Search;
pub use matcher::Matcher;
