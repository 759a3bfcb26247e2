//! `nerode grep`: prints the lines of files that match a pattern.
//!
//! Each stage has its own module, and data flows one way:
//!
//! | Module | Turns | Into |
//! |---|---|---|
//! | [`options`] | the command line | a configuration |
//! | [`walk`] | operands | inputs |
//! | [`input`], [`split`], [`multiline`] | an input | blocks of whole, decoded lines |
//! | [`scan`], [`matcher`] | a block, on any thread | its selected lines |
//! | [`report`] | those, in order | the lines to print, with context |
//! | [`print`](mod@print) | a line | text or JSON |
//! | [`output`] | the text of many threads | standard output, in order |

mod hint;
mod input;
mod matcher;
mod multiline;
mod options;
mod ordered;
mod output;
mod pattern;
mod print;
mod report;
mod scan;
mod search;
mod split;
mod stats;
mod system;
#[cfg(test)]
mod tests;
mod walk;

use std::ffi::OsString;
use std::fs::File;
use std::io;
use std::process::ExitCode;
use std::sync::Mutex;
use std::time::Instant;

pub use self::options::Flags;
use self::options::{Config, Mode, Request};
use self::ordered::{Ordered, lock};
use self::output::{Event, Output, Pen};
use self::search::Searcher;
use self::walk::{Entries, Entry};

/// The most inputs in one job. Fewer jobs mean fewer meetings between the threads.
const LARGEST_JOB: u64 = 32;

/// Runs `nerode grep` with the arguments that follow those two words.
pub fn run(arguments: impl Iterator<Item = OsString>) -> anyhow::Result<ExitCode> {
    match options::parse(arguments)? {
        Request::Search(config) => {
            let code = search_all(&config, system::stdout()?);
            // The process is about to end, and a large automaton takes a while to take apart.
            std::mem::forget(config);
            code
        }
        Request::ListTypes => crate::command::print(type_list().as_bytes()),
        Request::Nothing => Ok(ExitCode::FAILURE),
    }
}

fn search_all(config: &Config, stdout: File) -> anyhow::Result<ExitCode> {
    let started = Instant::now();
    let feeds_back = config.report.mode == Mode::Lines && config.report.limit > 1;
    let output_file = stdout.metadata().ok().filter(|file| file.is_file() && feeds_back);
    let output = Ordered::new(Output::new(stdout, config.style.line_buffered));
    let jobs = Mutex::new(Jobs { entries: config.scope.entries(), next: 0 });
    output.run(if config.scope.is_plural() { config.threads.count() } else { 1 }, || {
        let mut searcher = Searcher::new(config, output_file.as_ref());
        loop {
            let Some((job, entries)) = lock(&jobs).next() else { return Ok(()) };
            let mut pen = Pen::new(&output, job);
            for entry in entries {
                match entry {
                    Entry::Input(input) => searcher.search(&input, &mut pen),
                    Entry::Error(message) => {
                        pen.event(Event::Failure(config.report.messages.then_some(message)));
                    }
                    Entry::Warning(_) if !config.report.messages => {}
                    Entry::Warning(message) => pen.event(Event::Note(message)),
                }
                if config.report.mode == Mode::Quiet || config.style.line_buffered {
                    pen.pause()?;
                }
                output.check()?;
            }
            pen.finish()?;
        }
    });
    conclude(config, output.into_sink(), started)
}

/// Prints the totals, and gives the exit code.
fn conclude(config: &Config, output: Output, started: Instant) -> anyhow::Result<ExitCode> {
    let (stats, failed) = (output.stats, output.failed);
    let totals = config.report.stats.then(|| config.style.totals(&stats, started.elapsed()));
    output.close(totals.unwrap_or_default().as_bytes()).map_err(|error| {
        io::Error::new(error.kind(), format!("write error: {}", system::describe(&error)))
    })?;
    Ok(match (stats.searches_with_match > 0, failed) {
        (true, _) if config.report.mode == Mode::Quiet => ExitCode::SUCCESS,
        (_, true) => ExitCode::from(crate::TROUBLE),
        (true, false) => ExitCode::SUCCESS,
        (false, false) => ExitCode::FAILURE,
    })
}

/// Deals the inputs out in numbered jobs. The first are small, so that a few files still spread
/// over the threads.
struct Jobs<'a> {
    entries: Entries<'a>,
    next: u64,
}

impl Iterator for Jobs<'_> {
    type Item = (u64, Vec<Entry>);

    fn next(&mut self) -> Option<(u64, Vec<Entry>)> {
        let job = self.next;
        let size = (job / 4 + 1).min(LARGEST_JOB) as usize;
        let entries: Vec<Entry> = self.entries.by_ref().take(size).collect();
        self.next += 1;
        (!entries.is_empty()).then_some((job, entries))
    }
}

fn type_list() -> String {
    let types = ignore::types::TypesBuilder::new().add_defaults().definitions();
    types.iter().map(|kind| format!("{}: {}\n", kind.name(), kind.globs().join(", "))).collect()
}
