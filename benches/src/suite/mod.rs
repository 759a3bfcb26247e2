//! Benchmarks, read from folders in the layout of [rebar](https://github.com/BurntSushi/rebar).
//!
//! The project's own definitions are compiled in, and their files are generated when asked for.

mod definition;

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use crate::corpus;
pub use definition::Definition;

macro_rules! definitions {
    ($($group:literal),* $(,)?) => {
        &[$(($group, include_str!(concat!("../../definitions/", $group, ".toml")))),*]
    };
}

/// The name and text of each of the project's own definition files.
pub const OWN_GROUPS: &[(&str, &str)] = definitions![
    "everyday/validate",
    "everyday/anchored",
    "everyday/literal",
    "everyday/dense",
    "everyday/extract",
    "everyday/captures",
    "everyday/replace",
    "everyday/words",
    "everyday/scripts",
    "exponential",
    "look-around",
    "unicode-repeats",
];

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

    /// Every definition in the folder.
    pub fn definitions(&self) -> Result<Vec<Definition>> {
        let mut all = Vec::new();
        match self {
            Folder::Own => {
                for (group, text) in OWN_GROUPS {
                    all.extend(definition::parse(group, text).context(*group)?);
                }
            }
            Folder::Disk(folder) => {
                let root = folder.join("definitions");
                for entry in walkdir::WalkDir::new(&root).follow_links(true).sort_by_file_name() {
                    let refusal = || format!("{} is not a benchmarks folder", folder.display());
                    let path = entry.with_context(refusal)?.into_path();
                    if path.extension().is_some_and(|extension| extension == "toml") {
                        all.extend(read_group(&root, &path).context(path.display().to_string())?);
                    }
                }
            }
        }
        Ok(all)
    }

    /// The file `name` in the subfolder `kind`.
    fn read(&self, kind: &str, name: &str) -> Result<Vec<u8>> {
        match self {
            Folder::Own => Ok(corpus::file(name)?.into_bytes()),
            Folder::Disk(folder) => {
                let path = folder.join(kind).join(name);
                fs::read(&path).with_context(|| format!("cannot read {}", path.display()))
            }
        }
    }
}

fn read_group(root: &Path, path: &Path) -> Result<Vec<Definition>> {
    let stem = path.strip_prefix(root)?.with_extension("");
    let parts: Vec<Cow<str>> = stem.iter().map(|part| part.to_string_lossy()).collect();
    definition::parse(&parts.join("/"), &fs::read_to_string(path)?)
}

/// What is timed and counted.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Model {
    /// Matches.
    Count,
    /// The sum of the matches' lengths.
    CountSpans,
    /// Groups that took part, over all matches.
    CountCaptures,
    /// Lines that match, one call a line.
    Grep,
    /// Groups that took part, line by line.
    GrepCaptures,
    /// Building the engine, counting its matches and dropping it.
    Compile,
    /// The length of the text once every match is replaced by this template.
    ReplaceAll(String),
}

/// Patterns with the options to compile them under.
#[derive(Clone, Debug, Default)]
pub struct Query {
    /// One pattern, or those of a set.
    pub patterns: Vec<String>,
    /// Whether classes, case and boundaries follow Unicode rather than ASCII.
    pub unicode: bool,
    /// Whether case is ignored.
    pub case_insensitive: bool,
    /// Whether `regex` gets a larger cache for its lazy DFA, as its user would have to give it.
    pub large_cache: bool,
}

/// A definition with its files read.
#[derive(Debug)]
pub struct Benchmark {
    /// What is timed and counted.
    pub model: Model,
    /// The text to search.
    pub haystack: Vec<u8>,
    query: Query,
    spellings: BTreeMap<String, String>,
}

impl Benchmark {
    /// The query in the syntax of the engine that definitions call `engine`.
    pub fn query(&self, engine: &str) -> Cow<'_, Query> {
        match self.spellings.get(engine) {
            Some(pattern) => Cow::Owned(Query { patterns: vec![pattern.clone()], ..self.query }),
            None => Cow::Borrowed(&self.query),
        }
    }
}

/// The command-line arguments that choose benchmarks.
#[derive(clap::Args, Debug)]
pub struct Selection {
    /// Folders in rebar's layout. `own`, the default, is the project's generated sets
    #[arg(value_name = "FOLDER")]
    folders: Vec<PathBuf>,
    /// Only benchmarks whose full name matches this pattern
    #[arg(short, long, value_name = "PATTERN")]
    filter: Option<regex::Regex>,
    /// Leave out benchmarks whose full name matches this pattern
    #[arg(short = 'x', long, value_name = "PATTERN")]
    exclude: Option<regex::Regex>,
}

impl Selection {
    /// The chosen definitions, each with its folder. It is an error if there are none.
    pub fn definitions(&self) -> Result<Vec<(Folder, Definition)>> {
        let mut chosen = Vec::new();
        for folder in Folder::from_arguments(&self.folders) {
            let wanted = folder.definitions()?.into_iter().filter(|definition| {
                let fits = |pattern: &regex::Regex| pattern.is_match(definition.name());
                self.filter.as_ref().is_none_or(fits) && !self.exclude.as_ref().is_some_and(fits)
            });
            chosen.extend(wanted.map(|definition| (folder.clone(), definition)));
        }
        anyhow::ensure!(!chosen.is_empty(), "no benchmark in these folders passes the filters");
        Ok(chosen)
    }
}
