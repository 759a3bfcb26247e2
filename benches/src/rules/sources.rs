//! The command-line arguments that say which rule files to run, and on what.

use std::path::PathBuf;

use anyhow::{Result, ensure};

use super::generated::KINDS;
use super::rule_file::{RuleFile, Task};
use crate::{field, sample};

/// Bytes after which a source file is cut. Few real files are longer, and a haystack that joins a
/// whole project then stands for its files.
const FILE_BYTES: usize = 32_000;
/// Bytes of source that are searched as whole files: some thirty files or more.
const WHOLE_BYTES: usize = 1_000_000;
/// Bytes of source that are searched line by line, where a loop is over ten times as slow.
const LINE_BYTES: usize = 200_000;

/// The command-line arguments that choose rule files.
#[derive(clap::Args, Debug)]
pub struct Sources {
    /// A folder of rules/ and text/. Without it only the generated rule files run
    #[arg(value_name = "FIELD_FOLDER")]
    field: Option<PathBuf>,
    /// Source files, or folders of them, for the rules of gitleaks to scan
    #[arg(long, value_name = "PATH", num_args = 1.., requires = "field")]
    source: Vec<PathBuf>,
    /// Only rule files whose name matches this pattern
    #[arg(short, long, value_name = "PATTERN")]
    filter: Option<regex::Regex>,
    /// Cut the text of each rule file to about this size
    #[arg(short, long, value_parser = clap::value_parser!(u32).range(1..))]
    bytes: Option<u32>,
    /// The seed of the generated rule files
    #[arg(short, long, default_value_t = 0)]
    pub seed: u64,
}

impl Sources {
    /// The chosen rule files. It is an error if there are none.
    pub fn load(&self) -> Result<Vec<RuleFile>> {
        let is_chosen = |name: &str| self.filter.as_ref().is_none_or(|f| f.is_match(name));
        let mut files = Vec::new();
        if let Some(folder) = &self.field {
            for name in ["browsers", "systems"].into_iter().filter(|name| is_chosen(name)) {
                let texts = sample::lines(&field::text(folder, "agents.txt")?);
                let rules = field::rules(folder, name)?;
                files.push(RuleFile { name: name.to_owned(), rules, task: Task::FirstRule, texts });
            }
            for (name, by_line) in [("gitleaks-files", false), ("gitleaks-lines", true)] {
                if is_chosen(name) && self.source.is_empty() {
                    eprintln!("warning: {name} is left out, since it needs --source");
                } else if is_chosen(name) {
                    let (rules, texts) = (field::rules(folder, "gitleaks")?, self.code(by_line)?);
                    files.push(RuleFile {
                        name: name.to_owned(),
                        rules,
                        task: Task::EveryMatch,
                        texts,
                    });
                }
            }
        }
        files.extend(KINDS.iter().filter(|k| is_chosen(k.name)).map(|kind| kind.file(self.seed)));
        ensure!(!files.is_empty(), "no rule file passes the filter");
        for file in &mut files {
            ensure!(!file.rules.is_empty(), "{} has no rules", file.name);
            ensure!(sample::size(&file.texts) > 0, "{} has no text", file.name);
            self.cut(file);
        }
        Ok(files)
    }

    /// Cuts the file's text to the size that was asked for, if any was.
    pub fn cut(&self, file: &mut RuleFile) {
        if let Some(bytes) = self.bytes {
            file.texts = sample::about(bytes as usize, &file.texts);
        }
    }

    fn code(&self, by_line: bool) -> Result<Vec<String>> {
        let mut files = Vec::new();
        for path in &self.source {
            files.extend(sample::about(WHOLE_BYTES, &sample::pieces(path, FILE_BYTES)?));
        }
        let files = sample::about(WHOLE_BYTES, &files);
        let lines = || files.iter().flat_map(|file| sample::lines(file)).collect::<Vec<_>>();
        Ok(if by_line { sample::about(LINE_BYTES, &lines()) } else { files })
    }
}
