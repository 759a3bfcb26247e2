//! Finds the definitions in folders, and chooses among them.

use std::borrow::Cow;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use super::definition::{self, Definition};
use super::field_rows;
use super::folder::Folder;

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
    "cliffs",
    "exponential",
    "look-around",
    "unicode-repeats",
];

impl Folder {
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
}

fn read_group(root: &Path, path: &Path) -> Result<Vec<Definition>> {
    let stem = path.strip_prefix(root)?.with_extension("");
    let parts: Vec<Cow<str>> = stem.iter().map(|part| part.to_string_lossy()).collect();
    definition::parse(&parts.join("/"), &fs::read_to_string(path)?)
}

/// The command-line arguments that choose benchmarks.
#[derive(clap::Args, Debug)]
pub struct Selection {
    /// Folders in rebar's layout. `own`, the default, is the project's generated sets
    #[arg(value_name = "FOLDER")]
    folders: Vec<PathBuf>,
    /// Add the sets `tokenizers` and `grok`, from this folder of rules/ and text/
    #[arg(long, value_name = "FOLDER")]
    field: Option<PathBuf>,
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
        let folders = Folder::from_arguments(&self.folders);
        let mut chosen = Vec::new();
        for folder in &folders {
            chosen.extend(folder.definitions()?.into_iter().map(|found| (folder.clone(), found)));
        }
        if let Some(field) = &self.field {
            chosen.extend(field_rows::definitions(field, &folders)?);
        }
        chosen.retain(|(_, definition)| {
            let fits = |pattern: &regex::Regex| pattern.is_match(definition.name());
            self.filter.as_ref().is_none_or(fits) && !self.exclude.as_ref().is_some_and(fits)
        });
        anyhow::ensure!(!chosen.is_empty(), "no benchmark in these folders passes the filters");
        Ok(chosen)
    }
}
