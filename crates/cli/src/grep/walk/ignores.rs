//! The ignore files in force in a directory, with ripgrep's precedence.
//!
//! The kind of file counts first, and among files of one kind the nearest. Git's files count only
//! inside a repository, and only from its root down.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Arc, LazyLock};

use ignore::gitignore::{Gitignore, GitignoreBuilder};

/// The kinds of ignore file, the strongest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    Ripgrep,
    General,
    Git,
    GitExclude,
    GitGlobal,
}

/// The user's `core.excludesFile`.
static GLOBAL: LazyLock<Arc<Gitignore>> = LazyLock::new(|| Arc::new(Gitignore::global().0));

/// The rules for the entries of one directory.
#[derive(Clone, Default)]
pub struct Ignores {
    /// The directory's absolute path, since rules may come from above the root of the search.
    place: PathBuf,
    in_repository: bool,
    /// The strongest first.
    files: Vec<(Kind, Arc<Gitignore>)>,
}

impl Ignores {
    /// The rules for `root`, from its own files and those of the directories above it.
    pub fn at(root: &Path, warnings: &mut Vec<String>) -> Ignores {
        let root = root.canonicalize().unwrap_or_else(|_| root.to_owned());
        let names = root.components().map(|name| Path::new(name.as_os_str()));
        names.fold(Ignores::default(), |above, name| {
            let place = above.place.join(name);
            above.enter(name, |file| place.join(file).exists(), warnings)
        })
    }

    /// The rules for the subdirectory `name`, whose listing `holds` is asked about.
    pub fn enter(
        &self,
        name: &Path,
        holds: impl Fn(&str) -> bool,
        warnings: &mut Vec<String>,
    ) -> Ignores {
        let mut inner = Ignores { place: self.place.join(name), ..self.clone() };
        if holds(".git") || holds(".jj") {
            inner.in_repository = true;
            inner.files.retain(|&(kind, _)| kind < Kind::Git);
            inner.read(
                Kind::GitExclude,
                &git_directory(&inner.place).join("info/exclude"),
                warnings,
            );
            inner.add(Kind::GitGlobal, Arc::clone(&GLOBAL));
        }
        for (kind, name) in
            [(Kind::Ripgrep, ".rgignore"), (Kind::General, ".ignore"), (Kind::Git, ".gitignore")]
        {
            if (kind < Kind::Git || inner.in_repository) && holds(name) {
                inner.read(kind, &inner.place.join(name), warnings);
            }
        }
        inner
    }

    /// Whether the entry `name` is ignored, if any rule speaks of it.
    pub fn ignores(&self, name: &Path, is_dir: bool) -> Option<bool> {
        if self.files.is_empty() {
            return None;
        }
        let path = self.place.join(name);
        let mut verdicts = self.files.iter().map(|(_, file)| file.matched(&path, is_dir));
        verdicts.find(|verdict| !verdict.is_none()).map(|verdict| verdict.is_ignore())
    }

    fn read(&mut self, kind: Kind, file: &Path, warnings: &mut Vec<String>) {
        if !file.is_file() {
            return;
        }
        let mut builder = GitignoreBuilder::new(&self.place);
        warnings.extend(builder.add(file).map(|error| error.to_string()));
        match builder.build() {
            Ok(rules) => self.add(kind, Arc::new(rules)),
            Err(error) => warnings.push(format!("{}: {error}", file.display())),
        }
    }

    fn add(&mut self, kind: Kind, rules: Arc<Gitignore>) {
        if !rules.is_empty() {
            let place = self.files.partition_point(|&(stronger, _)| stronger < kind);
            self.files.insert(place, (kind, rules));
        }
    }
}

/// Where the repository at `root` keeps its own files. In a worktree or a submodule, `.git` is a
/// file that points there.
fn git_directory(root: &Path) -> PathBuf {
    let pointer = fs::read_to_string(root.join(".git")).unwrap_or_default();
    let own = root.join(pointer.strip_prefix("gitdir: ").map_or(".git", str::trim_end));
    own.join(fs::read_to_string(own.join("commondir")).unwrap_or_default().trim_end())
}
