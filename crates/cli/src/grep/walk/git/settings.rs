//! The two settings that change what Git ignores, from every place that Git takes them from.

use std::path::{Path, PathBuf};
use std::{env, fs};

use super::config::{self, Variable};
use super::glob::Glob;
use super::repository::Repository;

/// How deeply files may include one another. It is Git's own limit, and it ends a circle of them.
const DEEPEST_INCLUDE: usize = 10;

pub struct GitSettings {
    /// `core.excludesFile` or its default. A relative path starts at the root of the work tree.
    pub excludes_file: Option<PathBuf>,
    pub ignore_case: bool,
}

impl GitSettings {
    pub fn read(repository: Option<&Repository>, warnings: &mut Vec<String>) -> GitSettings {
        let mut reader = ConfigReader { repository, ..ConfigReader::default() };
        reader.read_all();
        if reader.asked_for_remotes {
            // An include may depend on a remote that only a later file defines.
            let is_url = |key: &str| key.starts_with("remote.") && key.ends_with(".url");
            let urls = reader.variables.into_iter().filter(|(key, _)| is_url(key));
            let remotes = urls.filter_map(|(_, url)| url).collect();
            reader = ConfigReader { repository, remotes, ..ConfigReader::default() };
            reader.read_all();
        }
        warnings.append(&mut reader.warnings);
        let excludes_file = match reader.last("core.excludesfile") {
            Some(value) => value.filter(|path| !path.is_empty()).and_then(expand),
            None => user_file("ignore"),
        };
        GitSettings { excludes_file, ignore_case: reader.is_true("core.ignorecase") }
    }
}

#[derive(Default)]
struct ConfigReader<'r> {
    repository: Option<&'r Repository>,
    /// The URLs of the remotes, if an earlier reading found them.
    remotes: Vec<String>,
    asked_for_remotes: bool,
    variables: Vec<Variable>,
    warnings: Vec<String>,
}

impl ConfigReader<'_> {
    /// Reads the system's, the user's, the repository's and the environment's variables, in turn.
    fn read_all(&mut self) {
        let named = |variable| env::var_os(variable).map(PathBuf::from);
        let mut files = Vec::new();
        if !env::var("GIT_CONFIG_NOSYSTEM").is_ok_and(|value| is_true(&value)) {
            files.extend(named("GIT_CONFIG_SYSTEM").or_else(system_file));
        }
        match named("GIT_CONFIG_GLOBAL") {
            Some(file) => files.push(file),
            None => files.extend(user_file("config").into_iter().chain(expand("~/.gitconfig"))),
        }
        files.extend(self.repository.map(|repository| repository.common.join("config")));
        files.iter().for_each(|file| self.read(file, 0));
        if let Some(repository) = self.repository
            && self.is_true("extensions.worktreeconfig")
        {
            self.read(&repository.own.join("config.worktree"), 0);
        }
        self.take(environment(), Path::new(""), 0);
    }

    fn read(&mut self, file: &Path, depth: usize) {
        let Ok(bytes) = fs::read(file) else { return };
        match config::parse(&String::from_utf8_lossy(&bytes)) {
            Ok(variables) => self.take(variables, file.parent().unwrap_or(file), depth),
            Err(line) => self.warnings.push(format!(
                "{}:{line}: Git cannot read this line, so the file's settings are left out",
                file.display()
            )),
        }
    }

    /// Adds the `variables` of a file in `directory`, and those of the files that they include.
    fn take(&mut self, variables: Vec<Variable>, directory: &Path, depth: usize) {
        for (key, value) in variables {
            let condition = key.strip_prefix("includeif.").and_then(|it| it.strip_suffix(".path"));
            if key != "include.path" && !condition.is_some_and(|it| self.holds(it, directory)) {
                self.variables.push((key, value));
            } else if let Some(file) = value.as_deref().and_then(expand)
                && depth < DEEPEST_INCLUDE
            {
                self.read(&directory.join(file), depth + 1);
            }
        }
    }

    /// Whether the condition of an `includeIf` in a file in `directory` holds.
    fn holds(&mut self, condition: &str, directory: &Path) -> bool {
        let matches = |pattern: &str, text: &str, fold_case| {
            let below = if pattern.ends_with('/') { "**" } else { "" };
            let glob = Glob::parse([pattern, below].concat().as_bytes(), fold_case);
            glob.is_some_and(|glob| glob.matches(text.as_bytes()))
        };
        if let Some(pattern) = condition.strip_prefix("hasconfig:remote.*.url:") {
            self.asked_for_remotes = true;
            return self.remotes.iter().any(|url| matches(pattern, url, false));
        }
        match (condition.split_once(':'), self.repository) {
            (Some(("onbranch", pattern)), Some(repository)) => {
                repository.branch().is_some_and(|branch| matches(pattern, &branch, false))
            }
            (Some((kind @ ("gitdir" | "gitdir/i"), pattern)), Some(repository)) => {
                let pattern = match pattern.split_once('/') {
                    Some((".", rest)) => format!("{}/{rest}", resolved(directory)),
                    Some(("~", rest)) => {
                        format!("{}/{rest}", resolved(&home().unwrap_or_default()))
                    }
                    _ if Path::new(pattern).has_root() => pattern.to_owned(),
                    _ => format!("**/{pattern}"),
                };
                // The shell may have come to the work tree through a link.
                let typed = env::var("PWD").map(|place| format!("{place}/.git")).ok();
                let real = resolved(&repository.own);
                let typed = typed.filter(|typed| resolved(typed.as_ref()) == real);
                typed.iter().chain([&real]).any(|path| matches(&pattern, path, kind != "gitdir"))
            }
            _ => false,
        }
    }

    /// The value that `key` was last given, if it was named at all.
    fn last(&self, key: &str) -> Option<Option<&str>> {
        self.variables.iter().rfind(|(name, _)| name == key).map(|(_, value)| value.as_deref())
    }

    fn is_true(&self, key: &str) -> bool {
        self.last(key).is_some_and(|value| value.is_none_or(is_true))
    }
}

fn environment() -> Vec<Variable> {
    let count = env::var("GIT_CONFIG_COUNT").ok().and_then(|count| count.parse().ok());
    let numbered = (0..count.unwrap_or(0_usize)).map_while(|index| {
        let key = env::var(format!("GIT_CONFIG_KEY_{index}")).ok()?;
        Some((config::canonical(&key), env::var(format!("GIT_CONFIG_VALUE_{index}")).ok()))
    });
    let parameters = env::var("GIT_CONFIG_PARAMETERS").unwrap_or_default();
    numbered.chain(config::parse_parameters(&parameters)).collect()
}

fn is_true(value: &str) -> bool {
    ["true", "yes", "on"].iter().any(|word| value.eq_ignore_ascii_case(word))
        || value.parse::<i64>().is_ok_and(|number| number != 0)
}

/// `path` with its links followed, spelled as Git spells paths.
fn resolved(path: &Path) -> String {
    let path = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    let path = path.to_string_lossy();
    path.trim_start_matches(r"\\?\").replace(std::path::MAIN_SEPARATOR, "/")
}

fn home() -> Option<PathBuf> {
    env::var_os("HOME").map(PathBuf::from).or_else(env::home_dir)
}

fn system_file() -> Option<PathBuf> {
    if cfg!(windows) {
        Some(PathBuf::from(env::var_os("ProgramFiles")?).join("Git/etc/gitconfig"))
    } else {
        Some("/etc/gitconfig".into())
    }
}

/// The file `name` in the user's directory for Git.
fn user_file(name: &str) -> Option<PathBuf> {
    let chosen = env::var_os("XDG_CONFIG_HOME").filter(|path| !path.is_empty());
    Some(chosen.map(PathBuf::from).or_else(|| expand("~/.config"))?.join("git").join(name))
}

/// Replaces the `~` or `~user` at the start of `path`.
fn expand(path: &str) -> Option<PathBuf> {
    let Some(path) = path.strip_prefix('~') else { return Some(path.into()) };
    let (user, rest) = path.split_once('/').unwrap_or((path, ""));
    if user.is_empty() {
        return Some(home()?.join(rest));
    }
    let accounts = fs::read_to_string("/etc/passwd").ok()?;
    let account = accounts.lines().find(|line| line.split(':').next() == Some(user))?;
    Some(Path::new(account.split(':').nth(5)?).join(rest))
}
