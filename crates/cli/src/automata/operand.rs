//! Operands: a pattern or `@FILE`, and the flags that say how to read one.

use std::fs::File;
use std::io;

use anyhow::{Context, anyhow, bail};
use clap::{Args, ValueEnum};
use nerode_automata::{Automaton, Builder, Error, ErrorKind, Notation};
use nerode_parser::Remedy;

use super::screen::{Screen, harmless};
use super::slips;

#[derive(Args)]
pub struct One {
    /// A pattern, or @FILE for a table, five-tuple, edge list, JFLAP or JSON file (@- is standard input)
    #[arg(allow_hyphen_values = true)]
    operand: String,
    #[command(flatten)]
    pub(super) reading: Reading,
}

#[derive(Args)]
pub struct Two {
    /// A pattern, or @FILE for a table, five-tuple, edge list, JFLAP or JSON file (@- is standard input)
    #[arg(allow_hyphen_values = true)]
    first: String,
    /// Another pattern or @FILE
    #[arg(allow_hyphen_values = true)]
    second: String,
    #[command(flatten)]
    reading: Reading,
}

#[derive(Args)]
pub(super) struct Reading {
    /// Use course notation, such as (0+1)*1Σ^9
    #[arg(long)]
    textbook: bool,
    /// The syntax of patterns
    #[arg(long, value_enum, value_name = "NAME", default_value_t = Dialect::Standard, conflicts_with = "textbook")]
    dialect: Dialect,
    /// Let a pattern stand for the strings that contain a match
    #[arg(long)]
    search: bool,
    /// Fix Σ to these characters, such as 01
    #[arg(long, value_name = "SYMBOLS", allow_hyphen_values = true)]
    alphabet: Option<String>,
    /// Name the code page of a file, such as windows-1253
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
    /// Stop any construction past this many states
    #[arg(long, value_name = "N", default_value_t = Builder::DEFAULT_MAX_STATES)]
    max_states: usize,
    /// Refuse a file of more than this many bytes
    #[arg(long, value_name = "BYTES", default_value_t = Builder::DEFAULT_MAX_FILE_SIZE)]
    max_file_size: u64,
}

#[derive(Clone, Copy, ValueEnum)]
enum Dialect {
    Standard,
    Pcre,
    Perl,
    Python,
    Extended,
    Basic,
    Fixed,
    Textbook,
}

impl One {
    pub(super) fn load(&self, screen: &Screen) -> anyhow::Result<Automaton> {
        self.reading.load_one(&self.operand, screen)
    }

    pub(super) fn is_standard_input(&self) -> bool {
        self.operand == "@-"
    }
}

impl Two {
    pub(super) fn load(&self, screen: &Screen) -> anyhow::Result<[Automaton; 2]> {
        let builder = self.reading.builder(screen);
        let first = load(&self.first, &builder)?;
        // Standard input can be read only once.
        let second =
            if self.second == self.first { first.clone() } else { load(&self.second, &builder)? };
        // The meaning of Σ and ¬ in an expression depends on the other operand's symbols too.
        let shared = first.alphabet().union(second.alphabet());
        let widen = |operand: &str, automaton: Automaton| {
            if operand.starts_with('@') || *automaton.alphabet() == shared {
                return Ok(automaton);
            }
            load(operand, &builder.clone().shared_symbols(shared.clone()))
        };
        let automata = [widen(&self.first, first)?, widen(&self.second, second)?];
        let operands = [&*self.first, &*self.second];
        self.reading.review(&operands, &automata)?;
        if self.reading.notation() == Notation::Standard {
            slips::plus_for_union(operands, &automata, &builder).into_iter().for_each(Screen::note);
        }
        Ok(automata)
    }
}

impl Reading {
    pub fn notation(&self) -> Notation {
        match self.dialect {
            _ if self.textbook => Notation::Textbook,
            Dialect::Standard => Notation::Standard,
            Dialect::Pcre => Notation::Pcre,
            Dialect::Perl => Notation::Perl,
            Dialect::Python => Notation::Python,
            Dialect::Extended => Notation::Extended,
            Dialect::Basic => Notation::Basic,
            Dialect::Fixed => Notation::Fixed,
            Dialect::Textbook => Notation::Textbook,
        }
    }

    pub fn load_one(&self, operand: &str, screen: &Screen) -> anyhow::Result<Automaton> {
        let automaton = load(operand, &self.builder(screen))?;
        self.review(&[operand], std::slice::from_ref(&automaton))?;
        Ok(automaton)
    }

    pub fn builder(&self, screen: &Screen) -> Builder {
        let mut builder = Builder::new()
            .notation(self.notation())
            .search(self.search)
            .max_states(self.max_states)
            .max_file_size(self.max_file_size);
        if let Some(symbols) = &self.alphabet {
            builder = builder.alphabet(symbols.chars().collect());
        }
        if let Some(label) = &self.encoding {
            builder = builder.encoding(label);
        }
        screen.watch(builder)
    }

    /// Refuses a flag that would do nothing, and notes what looks like a slip.
    fn review(&self, operands: &[&str], automata: &[Automaton]) -> anyhow::Result<()> {
        if self.search && operands.iter().all(|text| text.starts_with('@')) {
            bail!("--search applies to patterns, and a file's automaton is not one");
        }
        let mut notes = Vec::from_iter(self.alphabet.as_deref().and_then(slips::listed_alphabet));
        for (operand, automaton) in operands.iter().zip(automata) {
            let place = match operand.strip_prefix('@') {
                Some("-") => "standard input: ".to_owned(),
                Some(path) => format!("{path}: "),
                None => String::new(),
            };
            // A file's name makes a strange pattern, and the one note explains all the others.
            match slips::bare_file(operand).or_else(|| slips::dialect_flag(operand)) {
                Some(note) => notes.push(note),
                None => notes
                    .extend(automaton.notes().iter().map(|n| place.clone() + &slips::advised(n))),
            }
            if place.is_empty() && self.notation() == Notation::Standard {
                notes.extend(slips::possessive(operand, automaton));
            }
        }
        notes.dedup();
        notes.iter().for_each(Screen::note);
        Ok(())
    }
}

fn load(operand: &str, builder: &Builder) -> anyhow::Result<Automaton> {
    match operand.strip_prefix('@') {
        Some("-") => builder.read(io::stdin().lock()).context("standard input"),
        Some(path) => {
            let hint =
                || format!(r"cannot open {path} (for a pattern that begins with @, write \@)");
            builder.read(File::open(path).with_context(hint)?).with_context(|| path.to_owned())
        }
        None => {
            if operand.strip_prefix("--").is_some_and(|name| name.starts_with(char::is_alphabetic))
            {
                bail!(r"there is no option {operand} (for a pattern, write \{operand})");
            }
            Ok(builder.pattern(operand)?)
        }
    }
}

/// Adds to an error of the library the flag that would mend it.
pub(super) fn advised(error: anyhow::Error) -> anyhow::Error {
    let advice = match error.downcast_ref().map(Error::kind) {
        Some(ErrorKind::TooManyStates) => "; raise --max-states to go on",
        Some(ErrorKind::FileTooLarge) => "; raise --max-file-size to read it",
        Some(ErrorKind::Encoding) => "; name the file's encoding with --encoding",
        Some(ErrorKind::Io(kind @ io::ErrorKind::BrokenPipe)) => {
            return io::Error::from(kind).into();
        }
        None if error.downcast_ref().map(io::Error::kind) == Some(io::ErrorKind::BrokenPipe) => {
            return error;
        }
        // The parser's advice names the flags of `grep`.
        _ => match error.downcast_ref().and_then(Error::internal_remedy) {
            Some(Remedy::NarrowerClasses) => "; here --alphabet narrows every class",
            Some(Remedy::Pcre) => "; here that is --dialect pcre",
            None => "",
        },
    };
    anyhow!("{}{advice}", harmless(&format!("{error:#}")))
}
