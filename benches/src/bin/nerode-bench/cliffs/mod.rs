//! Looks for kinds of pattern on which nerode is slow, by timing random ones against `regex`.

mod patterns;

use anyhow::Result;
use fastrand::Rng;
use nerode_bench::corpus;
use nerode_bench::suite::Model;

use crate::survey::{self, Case};

const TEXTS: [&str; 9] = [
    "english.txt",
    "code.txt",
    "access.log",
    "service.log",
    "page.html",
    "table.csv",
    "russian.txt",
    "chinese.txt",
    "dna.txt",
];

static MODELS: [(&str, Model); 3] =
    [("count", Model::Count), ("captures", Model::CountCaptures), ("lines", Model::Grep)];

#[derive(clap::Args)]
pub struct Arguments {
    /// How many patterns to try
    #[arg(short = 'n', long, default_value_t = 300)]
    patterns: u64,
    /// The first pattern's seed. Each later pattern has the next one
    #[arg(short, long, default_value_t = 0)]
    seed: u64,
    #[command(flatten)]
    options: survey::Options,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let texts = TEXTS.iter().map(|file| excerpt(file, arguments.options.bytes as usize));
    let texts = texts.collect::<Result<Vec<_>>>()?;
    let seeds = (0..arguments.patterns).map(|i| arguments.seed.wrapping_add(i));
    let cases = seeds.flat_map(|seed| {
        let rng = &mut Rng::with_seed(seed);
        let index = rng.usize(..TEXTS.len());
        let (origin, text) = (format!("seed {seed} in {}", TEXTS[index]), texts[index].as_bytes());
        let pattern = patterns::random(&texts[index], rng);
        let case =
            move |model| Case { origin: origin.clone(), pattern: pattern.clone(), text, model };
        MODELS.iter().map(case)
    });
    survey::run(cases, &arguments.options)
}

/// The whole lines among the first `bytes` of a generated text.
fn excerpt(file: &str, bytes: usize) -> Result<String> {
    let mut text = corpus::file(file)?;
    let end = text.bytes().take(bytes).rposition(|byte| byte == b'\n');
    text.truncate(end.map_or(0, |end| end + 1));
    Ok(text)
}
