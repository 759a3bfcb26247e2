//! Lists the inputs of a search, in the order in which their results are printed.

mod ignores;
mod names;
mod tree;

use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use ignore::overrides::Override;
use ignore::types::Types;

pub use self::names::{NameRules, Verdict};
use self::tree::Tree;
use super::options::{DeviceAction, SortKey};
use super::system;

/// Which files are searched.
pub struct Scope {
    /// With none, the current directory is searched and left out of the names.
    pub operands: Vec<PathBuf>,
    pub directories: Directories,
    pub devices: Option<DeviceAction>,
    pub follow: bool,
    pub file_names: NameRules,
    pub directory_names: NameRules,
    pub globs: Override,
    pub types: Types,
    pub sort: SortKey,
    pub descending: bool,
}

/// What becomes of an operand that is a directory.
#[derive(Clone, Copy, PartialEq)]
pub enum Directories {
    /// Its text files are searched, and with these switches its hidden and ignored ones too.
    Filtered {
        hidden: bool,
        ignored: bool,
    },
    Everything,
    Skip,
    Refuse,
}

/// Something to search.
pub struct Input {
    pub path: PathBuf,
    pub origin: Origin,
    /// Whether it is a pipe or a device, which may block when it is opened or read.
    pub live: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Origin {
    Stdin,
    Operand,
    /// Found in a directory.
    Walk,
    /// Found in a directory whose binary files are left out.
    FilteredWalk,
}

/// The next input, or what stood in its way.
pub enum Entry {
    Input(Input),
    /// Something that could not be searched.
    Error(String),
    /// A fault that kept nothing from being searched.
    Warning(String),
}

pub type Entries<'a> = Box<dyn Iterator<Item = Entry> + Send + 'a>;

impl Scope {
    /// Whether there may be several inputs.
    pub fn is_plural(&self) -> bool {
        !matches!(&self.operands[..], [only] if !only.is_dir())
    }

    pub fn entries(&self) -> Entries<'_> {
        let entries: Entries<'_> = match self.operands[..] {
            [] => Box::new(Tree::new(self, Path::new(""))),
            _ => Box::new(self.operands.iter().flat_map(|path| self.operand(path))),
        };
        if self.sort == SortKey::None { entries } else { self.sorted(entries) }
    }

    fn operand<'a>(&'a self, path: &'a Path) -> Entries<'a> {
        let input = |origin, live| Entry::Input(Input { path: path.to_owned(), origin, live });
        let entry = if path.as_os_str() == "-" {
            Some(input(Origin::Stdin, true))
        } else {
            match fs::metadata(path).map(|metadata| metadata.file_type()) {
                Err(error) => Some(failure(path, &error)),
                Ok(kind) if kind.is_dir() => match self.directories {
                    _ if !self.directory_names.admits_operand(path) => None,
                    Directories::Skip => None,
                    Directories::Refuse => Some(input(Origin::Operand, false)),
                    _ => return Box::new(Tree::new(self, path)),
                },
                Ok(kind) if !kind.is_file() && self.devices == Some(DeviceAction::Skip) => None,
                Ok(kind) => (self.file_names.admits_operand(path))
                    .then(|| input(Origin::Operand, !kind.is_file())),
            }
        };
        Box::new(entry.into_iter())
    }

    fn sorted<'a>(&self, entries: Entries<'a>) -> Entries<'a> {
        let mut entries: Vec<Entry> = entries.collect();
        entries.sort_by_cached_key(|entry| {
            let Entry::Input(Input { path, .. }) = entry else { return None };
            let time = match self.sort {
                SortKey::Modified => fs::metadata(path).and_then(|file| file.modified()).ok(),
                SortKey::Accessed => fs::metadata(path).and_then(|file| file.accessed()).ok(),
                SortKey::Created => fs::metadata(path).and_then(|file| file.created()).ok(),
                SortKey::Path | SortKey::None => None,
            };
            Some((time, path.clone()))
        });
        if self.descending {
            entries.reverse();
        }
        Box::new(entries.into_iter())
    }
}

fn failure(path: &Path, error: &io::Error) -> Entry {
    Entry::Error(format!("{}: {}", path.display(), system::describe(error)))
}
