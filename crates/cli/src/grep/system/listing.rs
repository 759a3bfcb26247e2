//! Lists directories through the standard library, which keeps none of them open.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::io;
use std::path::Path;

use super::platform::is_marked_hidden;
use super::portable::{FileKind, Listed};

pub enum OpenDirectory {}

impl OpenDirectory {
    /// Shows `visit` each entry of the directory at `path`.
    pub fn list(
        _: Option<&OpenDirectory>,
        path: &Path,
        mut visit: impl FnMut(&OsStr, Listed),
    ) -> io::Result<Option<OpenDirectory>> {
        for entry in fs::read_dir(path)? {
            let entry = entry?;
            let kind = entry.file_type().map_or(FileKind::Unknown, FileKind::from);
            visit(&entry.file_name(), Listed { kind, is_marked_hidden: is_marked_hidden(&entry) });
        }
        Ok(None)
    }

    pub fn open(&self, _: &Path) -> io::Result<File> {
        match *self {}
    }

    pub fn reads_in_full(&self) -> bool {
        match *self {}
    }
}
