//! The `nerode` command. This file owns the exit codes and the closed pipe: a subcommand returns
//! 0 for yes and 1 for no, and any error becomes a message and code 2.

mod automata;
mod command;
mod grep;
mod manual;

use std::io::{self, Write};
use std::process::ExitCode;

/// The exit code after any error.
const TROUBLE: u8 = 2;

fn main() -> ExitCode {
    match command::run() {
        Ok(code) => code,
        Err(error) if is_closed_pipe(&error) => ExitCode::SUCCESS,
        Err(error) => {
            // With standard error gone too, the exit code is all that is left to say it.
            let _ = writeln!(io::stderr(), "nerode: {error:#}");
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
