//! The `nerode` command. This file owns the exit codes and the closed pipe: a subcommand returns
//! 0 for yes and 1 for no, and any error becomes a message and code 2.

mod automata;
mod command;
mod ending;
mod grep;
mod link;
mod manual;

use std::io;
use std::process::ExitCode;

use crate::ending::TROUBLE;
use crate::link::Link;

/// What a shell reports of GNU grep when `SIGPIPE` ends it.
const ENDED_BY_PIPE: u8 = 141;

fn main() -> ExitCode {
    let link = Link::of_process();
    match command::run(link) {
        Ok(code) => code,
        Err(error) if is_closed_pipe(&error) => link.map_or(0, |_| ENDED_BY_PIPE).into(),
        Err(error) => {
            link::say(&format!("{error:#}"));
            ExitCode::from(TROUBLE)
        }
    }
}

/// Whether the reader of our output has left, as `head` does once it has seen enough.
fn is_closed_pipe(error: &anyhow::Error) -> bool {
    error
        .chain()
        .filter_map(|cause| cause.downcast_ref::<io::Error>())
        .any(|cause| cause.kind() == io::ErrorKind::BrokenPipe)
}
