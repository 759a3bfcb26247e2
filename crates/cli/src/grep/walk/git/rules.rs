//! The rules of one `.gitignore` file. The last that fits a path decides.

use std::borrow::Cow;
use std::cell::LazyCell;
use std::collections::HashMap;

use super::early_stars;
use super::glob::Glob;

pub struct GitRules {
    rules: Vec<GitRule>,
    /// The indices of the rules that spell out a name, by that name, so that long lists stay quick.
    by_name: HashMap<Vec<u8>, Vec<usize>>,
    /// The indices of the others.
    wild: Vec<usize>,
    fold_case: bool,
}

struct GitRule {
    glob: Glob,
    ignores: bool,
    directories_only: bool,
    /// Whether the glob is for the whole path, and not for a name at any depth.
    anchored: bool,
}

impl GitRules {
    pub fn parse(text: &[u8], fold_case: bool) -> GitRules {
        let text = text.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(text);
        let lines = text.split(|&byte| byte == b'\n');
        let rules: Vec<_> =
            lines.filter_map(|line| GitRule::parse(line, fold_case)).flatten().collect();
        let (mut by_name, mut wild) = (HashMap::<_, Vec<_>>::new(), Vec::new());
        for (index, rule) in rules.iter().enumerate() {
            match rule.glob.literal_name() {
                Some(name) => by_name.entry(name).or_default().push(index),
                None => wild.push(index),
            }
        }
        GitRules { rules, by_name, wild, fold_case }
    }

    /// Whether the entry `name` is ignored, if any rule speaks of it. `directory` is the way to it
    /// from where the rules are anchored.
    pub fn ignores(&self, directory: &[u8], name: &[u8], is_dir: bool) -> Option<bool> {
        let way = LazyCell::new(|| {
            let names = directory.split(|&byte| std::path::is_separator(byte.into()));
            names.filter(|name| !name.is_empty()).collect::<Vec<_>>()
        });
        let fits = |&index: &usize| {
            let rule = &self.rules[index];
            (is_dir || !rule.directories_only)
                && rule.glob.matches_name(name)
                && (!rule.anchored || rule.glob.matches_directories(&way))
        };
        let key = if self.fold_case { name.to_ascii_lowercase().into() } else { Cow::from(name) };
        let named = self.by_name.get(&*key).and_then(|indices| indices.iter().copied().rfind(fits));
        let last = self.wild.iter().copied().rfind(fits).max(named)?;
        Some(self.rules[last].ignores)
    }
}

impl GitRule {
    /// The rules that `line` amounts to, which is nearly always one.
    fn parse(line: &[u8], fold_case: bool) -> Option<Vec<GitRule>> {
        let line = line.strip_suffix(b"\r").unwrap_or(line);
        let line = without_final_spaces(line.split(|&byte| byte == 0).next()?);
        if *line.first()? == b'#' {
            return None;
        }
        let (line, ignores) = line.strip_prefix(b"!").map_or((line, true), |rest| (rest, false));
        let (line, directories_only) =
            line.strip_suffix(b"/").map_or((line, false), |rest| (rest, true));
        let (anchored, pattern) = (line.contains(&b'/'), line.strip_prefix(b"/").unwrap_or(line));
        let rule = |pattern: &[u8]| {
            Some(GitRule {
                glob: Glob::parse(pattern, fold_case)?,
                ignores,
                directories_only,
                anchored,
            })
        };
        match anchored.then(|| early_stars::readings(pattern)).flatten() {
            Some(readings) => readings.iter().map(|reading| rule(reading)).collect(),
            None => Some(vec![rule(pattern)?]),
        }
    }
}

/// Drops the spaces at the end of `line`, but for one that a backslash keeps.
fn without_final_spaces(line: &[u8]) -> &[u8] {
    let end = line.iter().rposition(|&byte| byte != b' ').map_or(0, |last| last + 1);
    let backslashes = line[..end].iter().rev().take_while(|&&byte| byte == b'\\').count();
    &line[..line.len().min(end + backslashes % 2)]
}
