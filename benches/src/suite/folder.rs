//! Where the files of a benchmark are read from.

use std::fs;
use std::path::PathBuf;

use anyhow::{Context, Result};

use crate::corpus;

/// Where definitions, and the files that they name, come from.
#[derive(Clone, Debug)]
pub enum Folder {
    /// The project's own sets, on generated text.
    Own,
    /// A folder that holds `definitions/`, `haystacks/` and `regexes/`.
    Disk(PathBuf),
}

impl Folder {
    /// The folders given on a command line: `own`, or no argument, stands for [`Folder::Own`].
    pub fn from_arguments(paths: &[PathBuf]) -> Vec<Folder> {
        let folder = |path: &PathBuf| match path.to_str() {
            Some("own") => Folder::Own,
            _ => Folder::Disk(path.clone()),
        };
        if paths.is_empty() { vec![Folder::Own] } else { paths.iter().map(folder).collect() }
    }

    /// Whether this is a folder on disk with that file among its haystacks.
    pub(super) fn has_haystack(&self, name: &str) -> bool {
        matches!(self, Folder::Disk(folder) if folder.join("haystacks").join(name).is_file())
    }

    /// The file `name` in the subfolder `kind`.
    pub(super) fn read(&self, kind: &str, name: &str) -> Result<Vec<u8>> {
        match self {
            Folder::Own => Ok(corpus::file(name)?.into_bytes()),
            Folder::Disk(folder) => {
                let path = folder.join(kind).join(name);
                fs::read(&path).with_context(|| format!("cannot read {}", path.display()))
            }
        }
    }
}
