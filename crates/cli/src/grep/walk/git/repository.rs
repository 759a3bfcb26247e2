//! Finds where a work tree keeps its repository.

use std::path::{Path, PathBuf};
use std::sync::LazyLock;
use std::{env, fs};

/// The work tree and the repository that `GIT_WORK_TREE` and `GIT_DIR` name.
static NAMED: LazyLock<Option<(PathBuf, PathBuf)>> = LazyLock::new(|| {
    let own = fs::canonicalize(env::var_os("GIT_DIR")?).ok()?;
    let root = env::var_os("GIT_WORK_TREE").unwrap_or_else(|| ".".into());
    Some((fs::canonicalize(root).ok()?, own))
});

pub struct Repository {
    /// The directory of the files that belong to this work tree alone, such as `HEAD`.
    pub own: PathBuf,
    /// The directory of those that all the work trees share.
    pub common: PathBuf,
}

impl Repository {
    /// The repository of the work tree that starts at `root`, if one does. `marked` says that
    /// `root` holds a `.git`, which in a linked work tree or a submodule is a file that points on.
    pub fn at(root: &Path, marked: bool) -> Option<Repository> {
        let own = match &*NAMED {
            Some((named, own)) if named == root => own.clone(),
            _ if !marked => return None,
            _ => {
                let pointer = fs::read_to_string(root.join(".git")).unwrap_or_default();
                root.join(pointer.strip_prefix("gitdir: ").map_or(".git", str::trim_end))
            }
        };
        let own = own.canonicalize().unwrap_or(own);
        let common = fs::read_to_string(own.join("commondir")).unwrap_or_default();
        Some(Repository { common: own.join(common.trim_end()), own })
    }

    /// The name of the branch that is checked out.
    pub fn branch(&self) -> Option<String> {
        let head = fs::read_to_string(self.own.join("HEAD")).ok()?;
        Some(head.strip_prefix("ref:")?.trim().strip_prefix("refs/heads/")?.to_owned())
    }
}
