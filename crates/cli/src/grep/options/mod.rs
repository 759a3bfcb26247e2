//! Turns the command line into one validated [`Config`](super::config::Config). Nothing past this
//! module sees a flag.

mod argv;
mod compile;
mod defaults;
mod flags;
mod habits;
mod long_names;
mod parse;
mod patterns;
mod printing;
mod reading;
mod scope;
mod signs;

pub use self::flags::{Flags, SyntaxFlags};
pub use self::parse::{Request, parse};
