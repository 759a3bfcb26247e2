//! How an automaton and its working are printed.

use std::io::{self, Write};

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
        };
        let automaton = if self.trim { automaton.trim() } else { automaton };
        Ok(automaton.write(format, screen.out())?)
    }

    /// Prints the working so that the result stays a valid file: as comments above a table, and
    /// beside any other format on standard error.
    pub fn explain(
        &self,
        mut lines: impl Iterator<Item = String>,
        screen: &mut Screen,
    ) -> io::Result<()> {
        let out = screen.out();
        match self.format {
            Form::Table => lines.try_for_each(|line| writeln!(out, "# {line}")),
            _ => lines.try_for_each(|line| writeln!(io::stderr(), "{line}")),
        }
    }
}
