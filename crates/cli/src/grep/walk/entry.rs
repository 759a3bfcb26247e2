//! What a walk yields.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::grep::system::{self, OpenDirectory};

/// Something to search.
pub struct Input {
    pub path: PathBuf,
    /// The directory that it lies in, if that was kept open.
    pub directory: Option<Arc<OpenDirectory>>,
    pub origin: Origin,
    /// Whether it is a pipe or a device, which may block when it is opened or read.
    pub live: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Origin {
    Stdin,
    Operand,
    /// Found in a directory of which everything is searched, as by GNU grep.
    Walk,
    /// Found in a directory that is searched as by ripgrep.
    FilteredWalk,
}

impl Input {
    pub fn open(&self) -> io::Result<File> {
        match &self.directory {
            Some(directory) => directory.open(&self.path),
            None if self.origin == Origin::Stdin => system::stdin(),
            // Windows would say that access is denied.
            None if cfg!(windows) && self.origin == Origin::Operand && self.path.is_dir() => {
                Err(io::Error::other("Is a directory"))
            }
            None => File::open(&self.path),
        }
    }

    /// Whether the user asked for this very input.
    pub fn is_named(&self) -> bool {
        matches!(self.origin, Origin::Stdin | Origin::Operand)
    }
}

/// The next input, or what stood in its way.
pub enum Entry {
    Input(Input),
    /// Something that could not be searched.
    Error(String),
    /// A fault that kept nothing from being searched.
    Warning(String),
}

impl Entry {
    pub(super) fn failure(path: &Path, error: &io::Error) -> Entry {
        Entry::Error(format!("{}: {}", path.display(), system::describe(error)))
    }
}
