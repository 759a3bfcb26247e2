//! Walks a directory depth first, in the order of its listings.
//!
//! The walkers of the `ignore` crate either give no fixed order or ask the system for six ignore
//! files in every directory. This one finds them in the listing that it has to read anyway, and
//! leaves their meaning to that crate.

use std::ffi::OsString;
use std::fs::{self, FileType, Metadata};
use std::io;
use std::path::{Path, PathBuf};
use std::vec;

use super::ignores::Ignores;
use super::{Directories, Entry, Input, Origin, Scope, failure};
use crate::grep::options::DeviceAction;
use crate::grep::system;

/// The inputs under one directory.
pub struct Tree<'a> {
    scope: &'a Scope,
    /// The directories from the root down to the one being read.
    levels: Vec<Level>,
    /// Faults that are still to be reported.
    faults: Vec<Entry>,
}

struct Level {
    path: PathBuf,
    listing: vec::IntoIter<(OsString, FileType)>,
    ignores: Option<Ignores>,
    /// Known only if links are followed, since only they can form a loop.
    identity: Option<Metadata>,
}

impl<'a> Tree<'a> {
    /// The empty path stands for the current directory, and is left out of the names.
    pub fn new(scope: &'a Scope, root: &Path) -> Tree<'a> {
        let mut tree = Tree { scope, levels: Vec::new(), faults: Vec::new() };
        tree.descend(with_one_final_slash(root), Path::new(""));
        tree
    }

    fn descend(&mut self, path: PathBuf, name: &Path) {
        let real = if path.as_os_str().is_empty() { Path::new(".") } else { &path };
        let identity = if self.scope.follow { fs::metadata(real).ok() } else { None };
        let mut above = self.levels.iter().filter_map(|level| level.identity.as_ref());
        if identity.as_ref().is_some_and(|own| above.any(|other| system::is_same_file(own, other)))
        {
            let message = format!("{}: recursive directory loop", real.display());
            return self.faults.push(Entry::Error(message));
        }
        let mut listing = Vec::new();
        if let Err(error) = self.list(real, &mut listing) {
            self.faults.push(failure(real, &error));
        }
        let mut warnings = Vec::new();
        let holds = |file: &str| listing.iter().any(|(name, _)| name == file);
        let ignores = match (self.levels.last(), self.scope.directories) {
            (Some(Level { ignores: Some(above), .. }), _) => {
                Some(above.enter(name, holds, &mut warnings))
            }
            (None, Directories::Filtered { ignored: false, .. }) => {
                Some(Ignores::at(real, &mut warnings))
            }
            _ => None,
        };
        self.faults.extend(warnings.into_iter().map(Entry::Warning));
        self.levels.push(Level { path, listing: listing.into_iter(), ignores, identity });
    }

    fn list(
        &mut self,
        directory: &Path,
        listing: &mut Vec<(OsString, FileType)>,
    ) -> io::Result<()> {
        for entry in fs::read_dir(directory)? {
            let entry = entry?;
            match entry.file_type() {
                Ok(kind) => listing.push((entry.file_name(), kind)),
                Err(error) => self.faults.push(failure(&entry.path(), &error)),
            }
        }
        Ok(())
    }

    /// Deals with one entry of the deepest directory.
    fn visit(&mut self, path: PathBuf, name: &Path, kind: FileType) -> Option<Entry> {
        let scope = self.scope;
        let kind = match kind.is_symlink() {
            true if !scope.follow => return None,
            true => fs::metadata(&path).map(|target| target.file_type()),
            false => Ok(kind),
        };
        if !self.admits(&path, name, kind.as_ref().is_ok_and(FileType::is_dir)) {
            return None;
        }
        let origin = match scope.directories {
            Directories::Filtered { .. } => Origin::FilteredWalk,
            _ => Origin::Walk,
        };
        match kind {
            Err(error) => Some(failure(&path, &error)),
            Ok(kind) if kind.is_dir() => {
                self.descend(path, name);
                None
            }
            Ok(kind) => (kind.is_file() || scope.devices == Some(DeviceAction::Read))
                .then(|| Entry::Input(Input { path, origin, live: !kind.is_file() })),
        }
    }

    /// GNU grep's rules can only exclude. After them a glob has the last word; and a file that an
    /// ignore file or a type asks for by name is searched even if it is hidden.
    fn admits(&self, path: &Path, name: &Path, is_dir: bool) -> bool {
        let scope = self.scope;
        if !(if is_dir { &scope.directory_names } else { &scope.file_names }).admits_entry(name) {
            return false;
        }
        let by_glob = scope.globs.matched(path, is_dir);
        if !by_glob.is_none() {
            return by_glob.is_whitelist();
        }
        let ignores = self.levels.last().and_then(|level| level.ignores.as_ref());
        let ignored = ignores.and_then(|ignores| ignores.ignores(name, is_dir));
        let by_type = scope.types.matched(path, is_dir);
        let skips_hidden = matches!(scope.directories, Directories::Filtered { hidden: false, .. });
        let hidden = skips_hidden && name.as_os_str().as_encoded_bytes().starts_with(b".");
        let asked_for = ignored == Some(false) || by_type.is_whitelist();
        ignored != Some(true) && !by_type.is_ignore() && (asked_for || !hidden)
    }
}

/// GNU grep names the files under `dir//` as it does those under `dir/`.
fn with_one_final_slash(root: &Path) -> PathBuf {
    match root.to_str() {
        Some(text) if text.ends_with("//") => format!("{}/", text.trim_end_matches('/')).into(),
        _ => root.to_owned(),
    }
}

impl Iterator for Tree<'_> {
    type Item = Entry;

    fn next(&mut self) -> Option<Entry> {
        while self.faults.is_empty() {
            let level = self.levels.last_mut()?;
            let Some((name, kind)) = level.listing.next() else {
                self.levels.pop();
                continue;
            };
            let mut path = PathBuf::with_capacity(level.path.as_os_str().len() + name.len() + 1);
            path.extend([level.path.as_os_str(), &name]);
            if let Some(entry) = self.visit(path, name.as_ref(), kind) {
                return Some(entry);
            }
        }
        self.faults.pop()
    }
}
