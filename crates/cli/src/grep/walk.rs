//! Lists the inputs of a search, in the order in which their results are printed.

use std::fs::{self, FileType};
use std::io;
use std::iter;
use std::path::{Path, PathBuf};

use ignore::WalkBuilder;
use ignore::overrides::Override;
use ignore::types::Types;

use super::names::NameRules;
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
        let entries = match self.operands[..] {
            [] => self.walk(None),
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
                    _ => return self.walk(Some(path)),
                },
                Ok(kind) if !kind.is_file() && self.devices == Some(DeviceAction::Skip) => None,
                Ok(kind) => (self.file_names.admits_operand(path))
                    .then(|| input(Origin::Operand, !kind.is_file())),
            }
        };
        Box::new(entry.into_iter())
    }

    fn walk(&self, root: Option<&Path>) -> Entries<'_> {
        let mut builder = WalkBuilder::new(root.unwrap_or(Path::new("./")));
        let mut origin = Origin::Walk;
        builder.standard_filters(false);
        if let Directories::Filtered { hidden, ignored } = self.directories {
            origin = Origin::FilteredWalk;
            builder.standard_filters(!ignored).hidden(!hidden);
            if !ignored {
                builder.add_custom_ignore_filename(".rgignore");
            }
        }
        let directory_names = self.directory_names.clone();
        builder.follow_links(self.follow).overrides(self.globs.clone()).types(self.types.clone());
        builder.filter_entry(move |entry| {
            !entry.file_type().is_some_and(|kind| kind.is_dir())
                || directory_names.admits_entry(entry.path())
        });
        let implicit = root.is_none();
        let shown = move |path: &Path| match path.strip_prefix("./") {
            Ok(inner) if implicit && !inner.as_os_str().is_empty() => inner.to_owned(),
            _ => path.to_owned(),
        };
        Box::new(builder.build().filter_map(move |entry| {
            let entry = match entry {
                Ok(entry) => entry,
                Err(error) => return self.walk_failure(&error, &shown),
            };
            if let Some(error) = entry.error() {
                return Some(Entry::Warning(error.to_string()));
            }
            let kind = entry.file_type().filter(|&kind| self.reads(kind))?;
            self.file_names.admits_entry(entry.path()).then(|| {
                let path = if implicit { shown(entry.path()) } else { entry.into_path() };
                Entry::Input(Input { path, origin, live: !kind.is_file() })
            })
        }))
    }

    /// Whether an entry of this kind in a directory is searched.
    fn reads(&self, kind: FileType) -> bool {
        let is_device = !kind.is_dir() && !kind.is_symlink();
        kind.is_file() || (is_device && self.devices == Some(DeviceAction::Read))
    }

    fn walk_failure(
        &self,
        error: &ignore::Error,
        shown: &impl Fn(&Path) -> PathBuf,
    ) -> Option<Entry> {
        match (error, error.io_error()) {
            (ignore::Error::WithDepth { err, .. }, _) => self.walk_failure(err, shown),
            (ignore::Error::Loop { child, .. }, _) => {
                self.directory_names.admits_entry(child).then(|| {
                    Entry::Error(format!("{}: recursive directory loop", shown(child).display()))
                })
            }
            (ignore::Error::WithPath { path, .. }, Some(cause)) => {
                let names = if path.is_dir() { &self.directory_names } else { &self.file_names };
                names.admits_entry(path).then(|| failure(&shown(path), root_cause(cause)))
            }
            (_, Some(_)) => Some(Entry::Error(error.to_string())),
            (_, None) => Some(Entry::Warning(error.to_string())),
        }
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

/// The system's own error, under the wrappers that repeat the path.
fn root_cause(error: &io::Error) -> &io::Error {
    let causes = iter::successors(Some(error as &dyn std::error::Error), |error| error.source());
    causes.filter_map(|cause| cause.downcast_ref()).last().unwrap_or(error)
}
