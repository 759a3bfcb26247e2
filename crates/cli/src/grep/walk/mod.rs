//! Lists the inputs of a search, in the order in which their results are printed.

mod directory;
mod entry;
mod git;
mod ignores;
mod jobs;
mod names;
mod operands;
mod scope;
mod tree;
mod wildcard;

pub use self::entry::{Entry, Input, Origin};
pub use self::ignores::IgnoreSources;
pub use self::jobs::Jobs;
pub use self::names::{NameRules, Verdict};
pub use self::scope::{DeviceAction, Directories, Scope, SortKey};
pub use self::tree::Lookahead;
pub use self::wildcard::expand_wildcards;
