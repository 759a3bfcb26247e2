//! Which files a search takes in.

use std::path::{Path, PathBuf};

use clap::ValueEnum;
use ignore::Match;
use ignore::overrides::Override;
use ignore::types::Types;

use super::ignores::{IgnoreSources, Ignores};
use super::names::NameRules;

/// Which files are searched.
pub struct Scope {
    /// With none, the current directory is searched and left out of the names.
    pub operands: Vec<PathBuf>,
    pub directories: Directories,
    pub devices: Option<DeviceAction>,
    pub follow: bool,
    /// Whether a loop of links earns only a warning.
    pub forgives_loops: bool,
    pub hidden: bool,
    pub ignores: IgnoreSources,
    /// How many levels of directories are listed.
    pub max_depth: usize,
    /// The size in bytes above which a file in a directory is left out.
    pub max_filesize: Option<u64>,
    pub one_file_system: bool,
    pub file_names: NameRules,
    pub directory_names: NameRules,
    pub globs: Override,
    /// Even an empty set of types takes some twenty calls to the system to make.
    pub types: Option<Types>,
    pub sort: SortKey,
    pub descending: bool,
}

/// What becomes of an operand that is a directory.
#[derive(Clone, Copy, PartialEq)]
pub enum Directories {
    /// It is searched as by ripgrep.
    Filtered,
    Everything,
    Skip,
    Refuse,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum DeviceAction {
    Read,
    Skip,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum SortKey {
    None,
    Path,
    Modified,
    Accessed,
    Created,
}

impl Scope {
    /// Whether there may be several inputs.
    pub fn is_plural(&self) -> bool {
        !matches!(&self.operands[..], [only] if !only.is_dir())
    }

    /// Whether to take the entry `name` of a directory with these `ignores`.
    ///
    /// GNU grep's rules can only exclude. After them a glob has the last word; and a file that an
    /// ignore file or a type asks for by name is searched even if it is hidden.
    pub(super) fn admits(
        &self,
        ignores: &Ignores,
        path: &Path,
        name: &Path,
        is_dir: bool,
        is_hidden: bool,
    ) -> bool {
        if !(if is_dir { &self.directory_names } else { &self.file_names }).admits_entry(name) {
            return false;
        }
        let by_glob = self.globs.matched(path, is_dir);
        if !by_glob.is_none() {
            return by_glob.is_whitelist();
        }
        let by_type = self.types.as_ref().map_or(Match::None, |it| it.matched(path, is_dir));
        if by_type.is_ignore() {
            return false;
        }
        match ignores.ignores(name, is_dir).or_else(|| self.ignores.named_ignore(path, is_dir)) {
            Some(ignored) => !ignored,
            None => self.hidden || !is_hidden || by_type.is_whitelist(),
        }
    }
}
