//! What the search needs from the operating system beyond the portable standard library.

mod cores;
#[cfg_attr(not(target_os = "linux"), path = "listing.rs")]
#[cfg_attr(target_os = "linux", path = "linux_listing.rs")]
mod listing;
#[cfg_attr(unix, path = "unix.rs")]
#[cfg_attr(windows, path = "windows.rs")]
mod platform;
mod portable;

pub use self::cores::Core;
pub use self::listing::OpenDirectory;
pub use self::platform::*;
pub use self::portable::{FileKind, Listed, describe};
