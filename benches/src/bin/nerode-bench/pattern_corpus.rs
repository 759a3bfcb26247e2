//! Looks for slow kinds among patterns that people wrote, by timing a sample against `regex`.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use fastrand::Rng;
use nerode_bench::suite::Model;
use nerode_bench::{field, sample};

use crate::survey::{self, Case};

/// Bytes in a piece of the mixed text: a few dozen lines that belong together.
const PIECE_BYTES: usize = 1000;

/// The last model is only for patterns that have groups.
static MODELS: [(&str, Model); 3] =
    [("whole", Model::Count), ("lines", Model::Grep), ("groups", Model::GrepCaptures)];

#[derive(clap::Args)]
pub struct Arguments {
    /// A file with one {"pattern": "..."} on each line
    #[arg(value_name = "PATTERNS")]
    file: PathBuf,
    /// Text files, or folders of them, which are mixed in equal shares
    #[arg(value_name = "TEXT", required = true)]
    texts: Vec<PathBuf>,
    /// How many patterns to sample, among those that regex compiles
    #[arg(short = 'n', long, default_value_t = 300)]
    patterns: usize,
    /// The seed of the sample
    #[arg(short, long, default_value_t = 0)]
    seed: u64,
    /// Take the patterns on these lines, separated by commas, and no sample
    #[arg(short, long, value_delimiter = ',', conflicts_with_all = ["patterns", "seed"])]
    lines: Vec<usize>,
    #[command(flatten)]
    options: survey::Options,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let text = mixed_text(&arguments.texts, arguments.options.bytes as usize)?;
    let mut patterns = read_patterns(&arguments.file)?;
    let mut count = arguments.patterns;
    if !arguments.lines.is_empty() {
        patterns.retain(|(line, _)| arguments.lines.contains(line));
        count = patterns.len();
    }
    Rng::with_seed(arguments.seed).shuffle(&mut patterns);
    let compiled = patterns.iter().filter_map(|(line, p)| Some((line, regex::Regex::new(p).ok()?)));
    let mut cases = Vec::new();
    for (line, regex) in compiled.take(count) {
        let models = &MODELS[..MODELS.len() - usize::from(regex.captures_len() == 1)];
        cases.extend(models.iter().map(|model| Case {
            origin: format!("line {line}"),
            pattern: regex.as_str().to_owned(),
            text: text.as_bytes(),
            model,
        }));
    }
    ensure!(!cases.is_empty(), "regex compiles none of the chosen patterns");
    survey::run(cases, &arguments.options)
}

/// Each pattern, after the number of its line.
fn read_patterns(path: &Path) -> Result<Vec<(usize, String)>> {
    #[derive(serde::Deserialize)]
    struct Record {
        pattern: String,
    }
    let text = field::read(path)?;
    let lines = (1..).zip(text.lines()).filter(|(_, line)| !line.trim().is_empty());
    let parse = |(number, line)| {
        let place = || format!("{}, line {number}", path.display());
        Ok((number, serde_json::from_str::<Record>(line).with_context(place)?.pattern))
    };
    lines.map(parse).collect()
}

/// Pieces of all the texts, shuffled so that a part of the mix is like the whole.
fn mixed_text(paths: &[PathBuf], bytes: usize) -> Result<String> {
    let mut pieces = Vec::new();
    for path in paths {
        let share = bytes.div_ceil(paths.len());
        pieces.extend(sample::about(share, &sample::pieces(path, PIECE_BYTES)?));
    }
    Rng::with_seed(0).shuffle(&mut pieces);
    Ok(pieces.iter().flat_map(|piece| [piece.strip_suffix('\n').unwrap_or(piece), "\n"]).collect())
}
