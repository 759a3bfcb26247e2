//! How an automaton and its working are printed.

use std::io::{self, Write};

use anyhow::bail;
use clap::{Args, ValueEnum};
use nerode_automata::{Automaton, Format};

use super::screen::Screen;

#[derive(Args)]
pub(super) struct Output {
    /// The form of the result; table, json and jff read back as operands
    #[arg(long, value_enum, default_value_t = Form::Table)]
    format: Form,
    /// Leave out the states that lie on no accepting path, such as the dead state
    #[arg(long)]
    trim: bool,
    /// Name the function that the formats c and rust write [default: accepts]
    #[arg(long, value_name = "NAME")]
    function: Option<String>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Form {
    Table,
    Json,
    Dot,
    Svg,
    Mermaid,
    Tikz,
    Jff,
    C,
    Rust,
}

impl Output {
    pub fn write(&self, automaton: Automaton, screen: &mut Screen) -> anyhow::Result<()> {
        let format = match self.format {
            Form::Table => Format::Table,
            Form::Json => Format::Json,
            Form::Dot => Format::Dot,
            Form::Svg => Format::Svg,
            Form::Mermaid => Format::Mermaid,
            Form::Tikz => Format::Tikz,
            Form::Jff => Format::Jff,
            Form::C => Format::C,
            Form::Rust => Format::Rust,
        };
        let automaton = if self.trim { automaton.trim() } else { automaton };
        let out = screen.out();
        automaton.caveat(format).into_iter().for_each(|caveat| {
            Screen::note(format_args!("{caveat}; --alphabet can leave those out"));
        });
        match (&self.function, self.format) {
            (None, _) => Ok(automaton.write(format, out)?),
            (Some(name), Form::C | Form::Rust) => Ok(automaton.write_named(format, name, out)?),
            (Some(_), _) => bail!("--function applies to --format c and --format rust"),
        }
    }

    /// Prints any working so that the result stays a valid file: as comments above a table, and
    /// beside any other format on standard error.
    pub fn explain(
        &self,
        working: Option<impl Iterator<Item = String>>,
        screen: &mut Screen,
    ) -> io::Result<()> {
        let Some(mut lines) = working else { return Ok(()) };
        let out = screen.out();
        match self.format {
            Form::Table => lines.try_for_each(|line| writeln!(out, "# {line}")),
            _ => lines.try_for_each(|line| writeln!(io::stderr(), "{line}")),
        }
    }
}
