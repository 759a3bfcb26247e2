//! Errors and kinds of file, in the same terms on every system.

use std::fs::FileType;
use std::io;

/// The cause of `error` as other commands word it, without its number.
pub fn describe(error: &io::Error) -> String {
    let mut text = error.to_string();
    text.truncate(text.find(" (os error").unwrap_or(text.len()));
    text
}

/// What the listing of a directory tells of an entry, beside its name.
#[derive(Clone, Copy)]
pub struct Listed {
    pub kind: FileKind,
    /// Whether an attribute hides it, as on Windows.
    pub is_marked_hidden: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum FileKind {
    Regular,
    Directory,
    Link,
    /// A device, a pipe or a socket.
    Special,
    /// The listing does not say.
    Unknown,
}

impl From<FileType> for FileKind {
    fn from(kind: FileType) -> FileKind {
        match kind {
            _ if kind.is_symlink() => FileKind::Link,
            _ if kind.is_dir() => FileKind::Directory,
            _ if kind.is_file() => FileKind::Regular,
            _ => FileKind::Special,
        }
    }
}
