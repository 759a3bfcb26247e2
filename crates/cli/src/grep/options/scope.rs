//! From the flags to the files that are searched.

use std::env;
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf, is_separator};

use anyhow::{Context as _, anyhow};
use clap::ArgMatches;
use ignore::gitignore::{Gitignore, GitignoreBuilder};
use ignore::overrides::{Override, OverrideBuilder};
use ignore::types::{Types, TypesBuilder};

use super::flags::{DirectoryAction, Flags};
use crate::grep::input::{Decoding, read_list};
use crate::grep::system;
use crate::grep::walk::{
    DeviceAction, Directories, IgnoreSources, NameRules, Scope, SortKey, Verdict, expand_wildcards,
};
use crate::link::say;

/// `may_mean_folder` says that a flag was typed that makes no sense for standard input.
pub fn scope(flags: &Flags, matches: &ArgMatches, may_mean_folder: bool) -> anyhow::Result<Scope> {
    let files = &flags.files;
    let directories = match files.directories {
        Some(DirectoryAction::Read) => Directories::Refuse,
        Some(DirectoryAction::Skip) => Directories::Skip,
        Some(DirectoryAction::Recurse) => Directories::Everything,
        None if files.recursive || files.dereference_recursive => Directories::Everything,
        None if flags.as_gnu && !flags.report.list_files => Directories::Refuse,
        None => Directories::Filtered,
    };
    let mut operands: Vec<PathBuf> = flags.operands.iter().map(PathBuf::from).collect();
    if cfg!(windows) {
        operands = operands.into_iter().flat_map(expand_wildcards).collect();
    }
    let has_no_input = || io::stdin().is_terminal() || (may_mean_folder && system::stdin_is_null());
    let walks = directories == Directories::Everything || flags.report.list_files;
    if operands.is_empty() && !walks && (flags.as_gnu || !has_no_input()) {
        operands.push("-".into());
    }
    let excluded =
        files.exclude_dir.iter().map(|glob| glob.trim_end_matches(is_separator).to_owned());
    let reads_devices = flags.as_gnu && files.dereference_recursive;
    Ok(Scope {
        operands,
        directories,
        devices: files.devices.or(reads_devices.then_some(DeviceAction::Read)),
        follow: files.follow || files.dereference_recursive,
        forgives_loops: flags.as_gnu,
        hidden: directories == Directories::Everything || files.hidden || files.unrestricted > 1,
        ignores: ignore_sources(flags, directories != Directories::Everything)?,
        max_depth: files.max_depth.unwrap_or(usize::MAX),
        max_filesize: files.max_filesize,
        one_file_system: files.one_file_system,
        file_names: file_names(flags, matches)?,
        directory_names: NameRules::new(excluded.map(|glob| (Verdict::Skip, glob)))?,
        globs: globs(flags)?,
        types: types(flags)?,
        sort: files.sort.or(files.sortr).unwrap_or(SortKey::None),
        descending: files.sortr.is_some(),
    })
}

fn ignore_sources(flags: &Flags, filters: bool) -> anyhow::Result<IgnoreSources> {
    let asked = &flags.ignores;
    let any = filters && !asked.no_ignore && flags.files.unrestricted == 0;
    let has_named = !asked.ignore_file.is_empty() && !asked.no_ignore_files;
    Ok(IgnoreSources {
        dot: any && !asked.no_ignore_dot,
        git: any && !asked.no_ignore_vcs,
        git_exclude: !asked.no_ignore_exclude,
        git_global: !asked.no_ignore_global,
        git_anywhere: asked.no_require_git,
        parents: !asked.no_ignore_parent,
        fold_case: asked.ignore_file_case_insensitive,
        messages: !asked.no_ignore_messages,
        named: has_named.then(|| named_ignores(flags)).transpose()?,
    })
}

/// The rules of every `--ignore-file`, of which the later have the last word.
fn named_ignores(flags: &Flags) -> anyhow::Result<Gitignore> {
    let mut rules = GitignoreBuilder::new(current_directory()?);
    rules.case_insensitive(flags.ignores.ignore_file_case_insensitive)?;
    for path in &flags.ignores.ignore_file {
        for (index, line) in text_of(path)?.lines().enumerate() {
            rules
                .add_line(None, line)
                .with_context(|| format!("{}:{}", path.display(), index + 1))?;
        }
    }
    Ok(rules.build()?)
}

/// The rules of `--glob` and then of `--iglob`, as ripgrep orders them.
fn globs(flags: &Flags) -> anyhow::Result<Override> {
    let files = &flags.files;
    if files.glob.is_empty() && files.iglob.is_empty() {
        return Ok(Override::empty());
    }
    let mut globs = OverrideBuilder::new(current_directory()?);
    for (list, fold_case) in [(&files.glob, files.glob_case_insensitive), (&files.iglob, true)] {
        globs.case_insensitive(fold_case)?;
        for glob in list {
            globs.add(glob)?;
        }
    }
    Ok(globs.build()?)
}

/// The rules of `--include`, `--exclude` and `--exclude-from`, in the order in which they came.
fn file_names(flags: &Flags, matches: &ArgMatches) -> anyhow::Result<NameRules> {
    let places = |id| matches.indices_of(id).into_iter().flatten();
    let mut rules = Vec::new();
    for (place, glob) in places("include").zip(&flags.files.include) {
        rules.push((place, Verdict::Search, glob.clone()));
    }
    for (place, glob) in places("exclude").zip(&flags.files.exclude) {
        rules.push((place, Verdict::Skip, glob.clone()));
    }
    for (place, path) in places("exclude_from").zip(&flags.files.exclude_from) {
        let text = text_of(path)?;
        rules.extend(text.lines().map(|glob| (place, Verdict::Skip, glob.trim_end().to_owned())));
    }
    rules.sort_by_key(|&(place, ..)| place);
    NameRules::new(rules.into_iter().map(|(_, verdict, glob)| (verdict, glob)))
}

fn types(flags: &Flags) -> anyhow::Result<Option<Types>> {
    let files = &flags.files;
    if files.types.is_empty() && files.type_not.is_empty() {
        return Ok(None);
    }
    let mut types = known_types(flags)?;
    for name in &files.types {
        types.select(name);
    }
    for name in &files.type_not {
        types.negate(name);
    }
    types.build().map(Some).map_err(|error| anyhow!("{error} (--type-list shows them all)"))
}

/// What `--type-list` prints.
pub fn type_list(flags: &Flags) -> anyhow::Result<String> {
    let types = known_types(flags)?.definitions();
    Ok(types.iter().map(|kind| format!("{}: {}\n", kind.name(), kind.globs().join(", "))).collect())
}

fn known_types(flags: &Flags) -> anyhow::Result<TypesBuilder> {
    let mut types = TypesBuilder::new();
    types.add_defaults();
    for name in &flags.files.type_clear {
        types.clear(name);
    }
    for definition in &flags.files.type_add {
        types.add_def(definition).with_context(|| format!("--type-add {definition}"))?;
    }
    Ok(types)
}

fn current_directory() -> anyhow::Result<PathBuf> {
    env::current_dir().context("the current directory")
}

fn text_of(path: &Path) -> anyhow::Result<String> {
    let bytes = read_list(path, Decoding::Detect)?;
    if let Err(error) = str::from_utf8(&bytes) {
        let line = bytes[..error.valid_up_to()].split(|&byte| byte == b'\n').count();
        say(&format!("{}:{line}: this glob is not UTF-8, so it fits no name", path.display()));
    }
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}
