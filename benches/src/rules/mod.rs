//! Rule files: hundreds of patterns that a scanner, classifier or router runs on each text, and the
//! ways to run them.

mod direct;
#[cfg(feature = "regex-filtered")]
mod filtered;
pub mod generated;
#[cfg(feature = "hyperscan")]
mod hyperscan;
mod rule;
mod rule_file;
mod sources;
mod way;

pub use rule::Job;
pub use rule_file::{RuleFile, Task};
pub use sources::Sources;
pub use way::{Setup, Way};
