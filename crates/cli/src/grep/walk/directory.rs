//! Lists one directory, and decides which of its entries are searched.
//!
//! The walkers of the `ignore` crate either give no fixed order or ask the system for six ignore
//! files in every directory. Here they are found in the listing, which has to be read anyway.

use std::ffi::OsString;
use std::fs;
use std::iter::successors;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::entry::{Entry, Input, Origin};
use super::ignores::Ignores;
use super::scope::{DeviceAction, Directories, Scope};
use crate::grep::system::{FileKind, Identity, Listed, OpenDirectory};

/// A directory that is yet to be listed. It has all that is needed, so any thread can do that.
pub struct Directory {
    path: PathBuf,
    parent: Option<Arc<Ancestor>>,
}

/// What a directory passes on to those under it.
struct Ancestor {
    parent: Option<Arc<Ancestor>>,
    open: Option<Arc<OpenDirectory>>,
    depth: usize,
    ignores: Ignores,
    /// Known only if links are followed or the walk keeps to one file system.
    identity: Option<Identity>,
}

/// An entry of a listing.
pub enum Child {
    Entry(Entry),
    Directory(Directory),
}

impl Directory {
    /// The empty path stands for the current directory, and is left out of the names.
    pub fn root(path: &Path) -> Directory {
        // GNU grep names the files under `dir//` as it does those under `dir/`.
        let path = match path.to_str() {
            Some(text) if text.ends_with("//") => format!("{}/", text.trim_end_matches('/')).into(),
            _ => path.to_owned(),
        };
        Directory { path, parent: None }
    }

    /// The entries that `scope` takes in, in the order of the listing and after any faults.
    pub fn list(&self, scope: &Scope) -> Vec<Child> {
        let real = if self.path.as_os_str().is_empty() { Path::new(".") } else { &self.path };
        let depth = self.parent.as_ref().map_or(0, |parent| parent.depth + 1);
        let needs_identity = scope.follow || scope.one_file_system;
        let identity = if needs_identity { Identity::of_path(real) } else { None };
        let ancestors = successors(self.parent.as_deref(), |ancestor| ancestor.parent.as_deref());
        let mut above = ancestors.filter_map(|ancestor| ancestor.identity.as_ref());
        if let Some(own) = &identity {
            if scope.one_file_system && above.clone().any(|other| !own.shares_device(other)) {
                return Vec::new();
            } else if above.any(|other| own == other) {
                return vec![Child::Entry(loop_at(real, scope))];
            }
        }
        if depth >= scope.max_depth {
            return Vec::new();
        }
        let (mut listing, mut children) = (Vec::new(), Vec::new());
        let above = self.parent.as_ref().and_then(|parent| parent.open.as_deref());
        let start = self.path.join("");
        let open = OpenDirectory::list(above, real, |name, listed| {
            let mut path = OsString::with_capacity(start.as_os_str().len() + name.len());
            path.extend([start.as_os_str(), name]);
            listing.push((PathBuf::from(path), listed));
        });
        let open = open.unwrap_or_else(|error| {
            children.push(Child::Entry(Entry::failure(real, &error)));
            None
        });
        let (open, prefix) = (open.map(Arc::new), start.as_os_str().len());
        let mut warnings = Vec::new();
        let ignores = match (&self.parent, self.path.file_name()) {
            (Some(parent), Some(name)) => {
                let names = || {
                    listing.iter().map(|(path, _)| &path.as_os_str().as_encoded_bytes()[prefix..])
                };
                let holds = |file: &str| names().any(|name| name == file.as_bytes());
                parent.ignores.enter(name.as_ref(), &scope.ignores, holds, &mut warnings)
            }
            _ => Ignores::at(real, &scope.ignores, &mut warnings),
        };
        if scope.ignores.messages {
            children.extend(warnings.into_iter().map(|text| Child::Entry(Entry::Warning(text))));
        }
        let here =
            Arc::new(Ancestor { parent: self.parent.clone(), open, depth, ignores, identity });
        children.reserve(listing.len());
        children.extend(listing.into_iter().filter_map(|(path, it)| child(scope, &here, path, it)));
        children
    }
}

/// What becomes of the entry at `path` in the directory `here`.
fn child(scope: &Scope, here: &Arc<Ancestor>, path: PathBuf, listed: Listed) -> Option<Child> {
    let Listed { kind, is_marked_hidden } = listed;
    let kind_of = |file: fs::Metadata| FileKind::from(file.file_type());
    let is_listed = !matches!(kind, FileKind::Link | FileKind::Unknown);
    let kind = match kind {
        _ if is_listed => Ok(kind),
        _ if scope.follow => fs::metadata(&path).map(kind_of),
        FileKind::Link => return None,
        _ => fs::symlink_metadata(&path).map(kind_of),
    };
    let is_dir = matches!(kind, Ok(FileKind::Directory));
    let name = path.file_name()?;
    let is_hidden = is_marked_hidden || name.as_encoded_bytes().starts_with(b".");
    if !scope.admits(&here.ignores, &path, name.as_ref(), is_dir, is_hidden) {
        return None;
    }
    let live = match kind {
        Err(error) => return Some(Child::Entry(Entry::failure(&path, &error))),
        Ok(FileKind::Directory) => {
            return Some(Child::Directory(Directory { path, parent: Some(Arc::clone(here)) }));
        }
        Ok(FileKind::Regular) => false,
        Ok(FileKind::Special) if scope.devices == Some(DeviceAction::Read) => true,
        Ok(_) => return None,
    };
    if scope.max_filesize.is_some_and(|most| fs::metadata(&path).is_ok_and(|it| it.len() > most)) {
        return None;
    }
    let origin = match scope.directories {
        Directories::Filtered => Origin::FilteredWalk,
        _ => Origin::Walk,
    };
    // A link may lead to another kind of file system.
    let directory = here.open.clone().filter(|_| is_listed);
    Some(Child::Entry(Entry::Input(Input { path, directory, origin, live })))
}

fn loop_at(path: &Path, scope: &Scope) -> Entry {
    match scope.forgives_loops {
        true => Entry::Warning(format!("{}: warning: recursive directory loop", path.display())),
        false => Entry::Error(format!("{}: recursive directory loop", path.display())),
    }
}
