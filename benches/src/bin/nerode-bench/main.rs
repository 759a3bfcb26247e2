//! Times nerode beside other engines. `benches/README.md` describes each command.

mod chart;
mod cliffs;
mod compare;
mod export;
mod output;
mod pattern_corpus;
mod report;
mod results;
mod rules;
mod scaling;
mod survey;
mod threads;

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::Result;
use clap::Parser;
use nerode_bench::{corpus, suite};

use crate::output::write;

/// Times nerode beside other engines
#[derive(Parser)]
enum Command {
    /// Run benchmarks on nerode and its peers in turns, and check every count
    Compare(compare::Arguments),
    /// Make Markdown tables and a chart from saved runs
    Report(report::Arguments),
    /// Time n and 10n bytes on patterns that are quadratic in other engines
    Scaling(scaling::Arguments),
    /// Share one Regex between threads on short lines
    Threads(threads::Arguments),
    /// Time random patterns against regex, and print those where nerode does worst
    Cliffs(cliffs::Arguments),
    /// Time a sample of a file of patterns against regex, and print the worst and the distribution
    Corpus(pattern_corpus::Arguments),
    /// Run whole rule files as a RegexSet and in the other ways, and check that all agree
    Rules(rules::Arguments),
    /// Write searches as plain files, for the program in benches/platforms
    Export(export::Arguments),
    /// Write the project's own benchmarks, with their text, as a folder in rebar's layout
    Generate {
        /// The folder to write
        folder: PathBuf,
    },
}

fn main() -> ExitCode {
    sigpipe::reset();
    let command = Command::parse();
    if cfg!(debug_assertions) {
        eprintln!("warning: this is a debug build; take timings with --release");
    }
    let outcome = match command {
        Command::Compare(arguments) => compare::run(&arguments),
        Command::Report(arguments) => report::run(&arguments),
        Command::Scaling(arguments) => scaling::run(&arguments),
        Command::Threads(arguments) => threads::run(&arguments),
        Command::Cliffs(arguments) => cliffs::run(&arguments),
        Command::Corpus(arguments) => pattern_corpus::run(&arguments),
        Command::Rules(arguments) => rules::run(&arguments),
        Command::Export(arguments) => export::run(&arguments),
        Command::Generate { folder } => generate(&folder),
    };
    if let Err(error) = outcome {
        eprintln!("error: {error:#}");
        return ExitCode::FAILURE;
    }
    ExitCode::SUCCESS
}

fn generate(folder: &Path) -> Result<()> {
    for (group, text) in suite::OWN_GROUPS {
        write(&folder.join(format!("definitions/{group}.toml")), text)?;
    }
    for (kind, names) in [("haystacks", corpus::HAYSTACKS), ("regexes", corpus::WORD_LISTS)] {
        for name in names {
            write(&folder.join(kind).join(name), &corpus::file(name)?)?;
        }
    }
    Ok(())
}
