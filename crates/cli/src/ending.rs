//! How a subcommand ends.

use std::io::{self, Write};
use std::process::ExitCode;

/// The exit code after any error.
pub const TROUBLE: u8 = 2;

/// Writes `text` to standard output as the whole of a successful subcommand.
pub fn print(text: &[u8]) -> anyhow::Result<ExitCode> {
    let mut stdout = io::stdout().lock();
    stdout.write_all(text)?;
    stdout.flush()?;
    Ok(ExitCode::SUCCESS)
}
