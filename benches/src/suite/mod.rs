//! Benchmarks, read from folders in the layout of [rebar](https://github.com/BurntSushi/rebar).
//!
//! The project's own definitions are compiled in, and their files are generated when asked for.

mod benchmark;
mod definition;
mod field_rows;
mod folder;
mod selection;

pub use benchmark::{Benchmark, Model, Query};
pub use definition::Definition;
pub use folder::Folder;
pub use selection::{OWN_GROUPS, Selection};
