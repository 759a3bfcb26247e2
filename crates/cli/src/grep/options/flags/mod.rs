//! The flags as the user typed them. A [`Config`](crate::grep::config::Config) is what they mean.

mod all;
mod files;
mod matching;
mod numbers;
mod printing;

pub use self::all::Flags;
pub use self::files::{BinaryFiles, DirectoryAction};
pub use self::matching::{EngineChoice, SyntaxFlags};
pub use self::printing::When;
