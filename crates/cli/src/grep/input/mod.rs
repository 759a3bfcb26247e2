//! Reads an input as blocks of whole, decoded lines.

mod blocks;
mod buffer;
mod compression;
mod expander;
mod form;
mod list;
#[cfg_attr(not(target_os = "linux"), path = "no_map.rs")]
mod map;
mod padding;
mod reading;
mod source;
mod zstd_frames;

pub use self::blocks::Blocks;
pub use self::buffer::Buffer;
pub use self::compression::Compression;
pub use self::form::{Decoding, Suspicion, is_utf8};
pub use self::list::read_list;
pub use self::map::Map;
pub use self::reading::{Mapping, Reading};
pub use self::source::Supply;
