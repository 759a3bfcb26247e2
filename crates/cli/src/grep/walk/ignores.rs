//! The ignore files in force in a directory, with ripgrep's precedence.
//!
//! The kind of file counts first, and among files of one kind the nearest. Git's files count only
//! inside a repository and only from its root down, and they are read as Git reads them.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::{fs, io};

use ignore::Match;
use ignore::gitignore::{Gitignore, GitignoreBuilder};

use super::git::{GitRules, GitSettings, Repository};
use crate::grep::system;

/// Which ignore files are read. The default is none.
#[derive(Default)]
pub struct IgnoreSources {
    /// `.ignore` and `.rgignore`.
    pub dot: bool,
    /// `.gitignore`.
    pub git: bool,
    /// A repository's `info/exclude`.
    pub git_exclude: bool,
    /// The file that `core.excludesFile` names.
    pub git_global: bool,
    /// Whether Git's rules hold outside a repository too.
    pub git_anywhere: bool,
    /// Whether the files in the directories above an operand count.
    pub parents: bool,
    pub fold_case: bool,
    /// Whether to warn of a file that cannot be read or understood.
    pub messages: bool,
    /// The rules of `--ignore-file`, which are the weakest.
    pub named: Option<Gitignore>,
}

impl IgnoreSources {
    /// Whether `--ignore-file` excludes `path`, if it speaks of it.
    pub(super) fn named_ignore(&self, path: &Path, is_dir: bool) -> Option<bool> {
        verdict(self.named.as_ref()?.matched(path, is_dir))
    }
}

/// The kinds of ignore file, the strongest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    Ripgrep,
    General,
    Git,
    GitExclude,
    GitGlobal,
}

enum IgnoreFile {
    Ripgrep(Gitignore),
    /// With the length of the path of the directory at which the rules are anchored.
    Git(GitRules, usize),
}

/// The rules for the entries of one directory.
#[derive(Clone, Default)]
pub struct Ignores {
    /// The directory's absolute path, since rules may come from above the root of the search.
    place: PathBuf,
    in_repository: bool,
    /// The repository's `core.ignoreCase`.
    git_folds_case: bool,
    /// The strongest first.
    files: Vec<(Kind, Arc<IgnoreFile>)>,
}

impl Ignores {
    /// The rules for `root`, from its own files and those of the directories above it.
    pub fn at(root: &Path, sources: &IgnoreSources, warnings: &mut Vec<String>) -> Ignores {
        let mut ignores = Ignores::default();
        if !sources.dot && !sources.git {
            return ignores;
        }
        let root = root.canonicalize().unwrap_or_else(|_| root.to_owned());
        for name in root.components() {
            let place = ignores.place.join(name);
            let counts = sources.parents || place == root;
            let holds = |file: &str| (counts || is_marker(file)) && place.join(file).exists();
            ignores = ignores.enter(name.as_ref(), sources, holds, warnings);
        }
        if sources.git && sources.git_anywhere && !ignores.in_repository {
            ignores.begin_repository(None, sources, warnings);
        }
        ignores
    }

    /// The rules for the subdirectory `name`, whose listing `holds` is asked about.
    pub fn enter(
        &self,
        name: &Path,
        sources: &IgnoreSources,
        holds: impl Fn(&str) -> bool,
        warnings: &mut Vec<String>,
    ) -> Ignores {
        let mut inner = self.clone();
        inner.place.push(name);
        if sources.git
            && let Some(repository) = Repository::at(&inner.place, MARKERS.into_iter().any(&holds))
        {
            inner.in_repository = true;
            inner.files.retain(|&(kind, _)| kind < Kind::Git);
            inner.begin_repository(Some(&repository), sources, warnings);
        }
        for (kind, name) in [(Kind::Ripgrep, ".rgignore"), (Kind::General, ".ignore")] {
            if sources.dot && holds(name) {
                inner.read(kind, &inner.place.join(name), sources, warnings);
            }
        }
        if sources.git && (inner.in_repository || sources.git_anywhere) && holds(".gitignore") {
            let file = inner.place.join(".gitignore");
            // Git follows no link to a file of rules in the work tree.
            if !file.is_symlink() {
                inner.read(Kind::Git, &file, sources, warnings);
            }
        }
        inner
    }

    /// Whether the entry `name` is ignored, if any rule speaks of it.
    pub fn ignores(&self, name: &Path, is_dir: bool) -> Option<bool> {
        let mut path = None;
        self.files.iter().find_map(|(_, file)| match &**file {
            IgnoreFile::Ripgrep(rules) => {
                verdict(rules.matched(path.get_or_insert_with(|| self.place.join(name)), is_dir))
            }
            IgnoreFile::Git(rules, anchor) => {
                let below = &self.place.as_os_str().as_encoded_bytes()[*anchor..];
                rules.ignores(below, name.as_os_str().as_encoded_bytes(), is_dir)
            }
        })
    }

    /// Reads the rules that hold for a whole work tree, which starts here.
    fn begin_repository(
        &mut self,
        repository: Option<&Repository>,
        sources: &IgnoreSources,
        warnings: &mut Vec<String>,
    ) {
        let settings = GitSettings::read(repository, warnings);
        self.git_folds_case = settings.ignore_case;
        if let Some(repository) = repository.filter(|_| sources.git_exclude) {
            let file = repository.common.join("info/exclude");
            self.read(Kind::GitExclude, &file, sources, warnings);
        }
        if let Some(file) = settings.excludes_file.filter(|_| sources.git_global) {
            self.read(Kind::GitGlobal, &self.place.join(file), sources, warnings);
        }
    }

    fn read(
        &mut self,
        kind: Kind,
        file: &Path,
        sources: &IgnoreSources,
        warnings: &mut Vec<String>,
    ) {
        if !file.is_file() {
            return;
        }
        let rules = if kind >= Kind::Git {
            let fold_case = sources.fold_case || self.git_folds_case;
            let anchor = self.place.as_os_str().len();
            fs::read(file).map(|text| IgnoreFile::Git(GitRules::parse(&text, fold_case), anchor))
        } else {
            let mut builder = GitignoreBuilder::new(&self.place);
            let _ = builder.case_insensitive(sources.fold_case);
            warnings.extend(builder.add(file).map(|error| error.to_string()));
            builder.build().map(IgnoreFile::Ripgrep).map_err(io::Error::other)
        };
        match rules {
            Ok(rules) => {
                let place = self.files.partition_point(|&(stronger, _)| stronger < kind);
                self.files.insert(place, (kind, Arc::new(rules)));
            }
            Err(error) => {
                warnings.push(format!("{}: {}", file.display(), system::describe(&error)));
            }
        }
    }
}

/// The entries that mark the root of a work tree.
const MARKERS: [&str; 2] = [".git", ".jj"];

fn is_marker(name: &str) -> bool {
    MARKERS.contains(&name)
}

fn verdict<T>(found: Match<T>) -> Option<bool> {
    (!found.is_none()).then(|| found.is_ignore())
}
