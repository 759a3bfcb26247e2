//! The subcommands, and the small ones that describe the command itself.

use std::io::{self, Write};
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

/// Search files, and build, compare and draw regular languages.
#[derive(Parser)]
#[command(name = "nerode", version)]
pub enum Command {
    /// Print a completion script for a shell
    Completions {
        /// The shell that will read the script
        shell: clap_complete::Shell,
    },
}

impl Command {
    /// Carries the subcommand out.
    pub fn run(self) -> anyhow::Result<ExitCode> {
        match self {
            Command::Completions { shell } => {
                let mut script = Vec::new();
                clap_complete::generate(shell, &mut Command::command(), "nerode", &mut script);
                print(&script)
            }
        }
    }
}

fn print(text: &[u8]) -> anyhow::Result<ExitCode> {
    let mut stdout = io::stdout().lock();
    stdout.write_all(text)?;
    stdout.flush()?;
    Ok(ExitCode::SUCCESS)
}
