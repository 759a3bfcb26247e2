//! The subcommands, and the small ones that describe the command itself.

use std::env;
use std::ffi::OsString;
use std::process::ExitCode;

use anyhow::bail;
use clap::{CommandFactory, Parser};

use crate::ending::print;
use crate::link::Link;

/// Search files, and build, compare and draw regular languages.
#[derive(Parser)]
#[command(name = "nerode", version)]
enum Command {
    Grep(Box<crate::grep::Flags>),
    /// Describe how a pattern will be searched for: alphabet, scan, engine and sizes
    Explain {
        #[command(flatten)]
        syntax: crate::grep::SyntaxFlags,
        /// The pattern, in the library's syntax unless a flag names another
        #[arg(allow_hyphen_values = true)]
        pattern: String,
    },
    #[command(flatten)]
    Automata(crate::automata::Command),
    /// Print a completion script for a shell
    Completions {
        /// The shell that will read the script
        shell: clap_complete::Shell,
    },
    /// Print the man page, in roff
    Man,
}

/// Runs the subcommand that the command line names, or grep if it was called through a `link`.
pub fn run(link: Option<Link>) -> anyhow::Result<ExitCode> {
    if link.is_some() {
        return crate::grep::run(env::args_os().skip(1), link);
    }
    // grep reads its own arguments, as getopt would, and starts sooner without the other parsers.
    if env::args_os().nth(1).is_some_and(|word| word == "grep") {
        return crate::grep::run(env::args_os().skip(2), None);
    }
    let mut words: Vec<_> = env::args_os().collect();
    let asks_for_help = |word: &OsString| word == "-h" || word == "--help";
    // A lone argument of explain is its pattern, even if it is spelled like the flag of a syntax.
    if matches!(&words[..], [_, name, only] if name == "explain" && !asks_for_help(only)) {
        words.insert(2, "--".into());
    }
    Command::parse_from(words).run()
}

impl Command {
    fn run(self) -> anyhow::Result<ExitCode> {
        match self {
            Command::Grep(_) => bail!("grep must be the first argument"),
            Command::Explain { syntax, pattern } => {
                let mut builder = nerode::bytes::RegexBuilder::new(&pattern);
                builder.dialect(syntax.dialect()).leftmost_longest(syntax.is_posix());
                let plan = builder.build()?.explain();
                print(format!("{}\n", plan.trim_end()).as_bytes())
            }
            Command::Man => print(crate::manual::render(Command::command())?.as_bytes()),
            Command::Automata(command) => command.run(),
            Command::Completions { shell } => {
                let mut script = Vec::new();
                clap_complete::generate(shell, &mut Command::command(), "nerode", &mut script);
                print(&script)
            }
        }
    }
}
