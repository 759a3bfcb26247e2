//! GNU grep's rules for `--include`, `--exclude` and `--exclude-dir`.
//!
//! The last glob that matches a name decides. If none does, the name is searched unless the first
//! rule is an `--include`.

use std::ffi::OsStr;
use std::path::Path;

use clap_lex::OsStrExt;
use globset::{GlobBuilder, GlobSet, GlobSetBuilder};

#[derive(Clone, Copy, PartialEq)]
pub enum Verdict {
    Search,
    Skip,
}

pub struct NameRules {
    globs: GlobSet,
    verdicts: Vec<Verdict>,
}

impl NameRules {
    pub fn new(rules: impl Iterator<Item = (Verdict, String)>) -> anyhow::Result<NameRules> {
        let (mut globs, mut verdicts) = (GlobSetBuilder::new(), Vec::new());
        for (verdict, glob) in rules {
            // As in paths, a backslash parts names on Windows.
            let glob = respell(&if cfg!(windows) { glob.replace('\\', "/") } else { glob });
            let mut builder = GlobBuilder::new(&glob);
            globs.add(builder.backslash_escape(true).allow_unclosed_class(true).build()?);
            verdicts.push(verdict);
        }
        Ok(NameRules { globs: globs.build()?, verdicts })
    }

    /// Whether to search an entry of a directory, which is judged by its own name.
    pub fn admits_entry(&self, name: &Path) -> bool {
        self.verdicts.is_empty() || self.admits(std::iter::once(name.as_os_str()))
    }

    /// Whether to search an operand, which is judged whole and by what follows each slash.
    pub fn admits_operand(&self, path: &Path) -> bool {
        let with_slashes = cfg!(windows).then(|| path.to_string_lossy().replace('\\', "/"));
        let whole = with_slashes.as_ref().map_or(path.as_os_str(), OsStr::new);
        self.admits(std::iter::successors(Some(whole), |&name| {
            name.split_once("/").map(|(_, tail)| tail)
        }))
    }

    fn admits<'n>(&self, names: impl Iterator<Item = &'n OsStr>) -> bool {
        match names.flat_map(|name| self.globs.matches(name)).max() {
            Some(last) => self.verdicts[last] == Verdict::Search,
            None => self.verdicts.first() != Some(&Verdict::Search),
        }
    }
}

/// Respells a glob of `fnmatch` for `globset`, which gives braces and `**` a meaning of their own
/// and lacks the named classes.
fn respell(glob: &str) -> String {
    const CLASSES: [(&str, &str); 6] = [
        ("[:alpha:]", "A-Za-z"),
        ("[:alnum:]", "0-9A-Za-z"),
        ("[:digit:]", "0-9"),
        ("[:xdigit:]", "0-9A-Fa-f"),
        ("[:lower:]", "a-z"),
        ("[:upper:]", "A-Z"),
    ];
    let glob = CLASSES.iter().fold(glob.to_owned(), |glob, (name, set)| glob.replace(name, set));
    let mut respelled = String::new();
    let (mut characters, mut in_class) = (glob.chars().peekable(), false);
    while let Some(character) = characters.next() {
        match character {
            '\\' if !in_class => respelled.extend(['\\', characters.next().unwrap_or('\\')]),
            '{' | '}' if !in_class => respelled.extend(['\\', character]),
            '*' if characters.peek() == Some(&'*') => {}
            _ => respelled.push(character),
        }
        in_class = character == '[' || (in_class && character != ']');
    }
    respelled
}
