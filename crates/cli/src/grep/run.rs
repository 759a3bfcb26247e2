//! Runs a whole search, from the command line to the exit code.

use std::ffi::OsString;
use std::fs::File;
use std::io;
use std::process::ExitCode;
use std::time::Instant;

use super::config::{Config, Mode};
use super::options::{self, Request};
use super::ordered::Ordered;
use super::output::{Event, Output, Pen};
use super::search::Searcher;
use super::system::{self, Identity};
use super::walk::{Entry, Jobs, Lookahead};
use crate::ending::{self, TROUBLE};
use crate::link::{Link, say};

/// Runs `nerode grep` with the arguments that follow those two words, or the name of a `link`.
pub fn run(
    arguments: impl Iterator<Item = OsString>,
    link: Option<Link>,
) -> anyhow::Result<ExitCode> {
    match options::parse(arguments, link)? {
        Request::Search(config) => {
            let code = search_all(&config, system::stdout()?);
            // The process is about to end, and a large automaton takes a while to take apart.
            std::mem::forget(config);
            code
        }
        Request::Print(text) => ending::print(text.as_bytes()),
        Request::Nothing => Ok(ExitCode::FAILURE),
    }
}

pub(super) fn search_all(config: &Config, stdout: File) -> anyhow::Result<ExitCode> {
    let started = Instant::now();
    let feeds_back = config.report.mode == Mode::Lines && config.report.limit > 1;
    let is_at_risk = feeds_back && system::is_regular(&stdout);
    let output_file = is_at_risk.then(|| Identity::of_file(&stdout)).flatten();
    let output = Ordered::new(Output::new(stdout, config.style.line_buffered));
    let lookahead = Lookahead::new(&config.scope);
    let jobs = Jobs::new(&lookahead);
    output.run(if config.scope.is_plural() { config.threads.count() } else { 1 }, || {
        let mut searcher = Searcher::new(config, output_file.as_ref());
        while let Some((job, entries)) = jobs.take() {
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
        Ok(())
    });
    conclude(config, output.into_sink(), started)
}

/// Prints the totals and any last hint, and gives the exit code.
fn conclude(config: &Config, output: Output, started: Instant) -> anyhow::Result<ExitCode> {
    let (stats, failed) = (output.stats, output.failed);
    let found = stats.searches_with_match > 0;
    let hint = config.advice.last_word(found, failed, &output.hints);
    let totals = config.report.stats.then(|| config.style.totals(&stats, started.elapsed()));
    output.close(totals.unwrap_or_default().as_bytes()).map_err(|error| {
        io::Error::new(error.kind(), format!("write error: {}", system::describe(&error)))
    })?;
    if let Some(hint) = hint {
        say(&hint);
    }
    Ok(match (found, failed) {
        (true, _) if config.report.mode == Mode::Quiet => ExitCode::SUCCESS,
        (_, true) => ExitCode::from(TROUBLE),
        (true, false) => ExitCode::SUCCESS,
        (false, false) => ExitCode::FAILURE,
    })
}
