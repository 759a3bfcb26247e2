//! `grade`: a row for each submission, measured against a reference.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use anyhow::{Context, bail};
use clap::{Args, ValueEnum};
use nerode_automata::{Automaton, Builder, quote};
use unicode_width::UnicodeWidthStr;

use super::answers::verdict;
use super::operand::{Reading, advised};
use super::screen::{Screen, harmless};
use super::slips;

const COLUMNS: [&str; 8] = [
    "file",
    "verdict",
    "wrongly_accepts",
    "wrongly_rejects",
    "deterministic",
    "minimal",
    "states",
    "notes",
];

/// A longer cell of the table does not widen its column.
const WIDEST: usize = 48;

#[derive(Args)]
pub struct Grade {
    /// The form of the report
    #[arg(long, value_enum, default_value_t = Report::Table)]
    format: Report,
    /// Read each submission as one pattern, in the dialect of the reference
    #[arg(long)]
    patterns: bool,
    /// The right language: a pattern, or @FILE
    #[arg(allow_hyphen_values = true)]
    reference: String,
    /// The submissions: tables, five-tuples, edge lists, JFLAP or JSON files
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    #[command(flatten)]
    reading: Reading,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Report {
    Table,
    Csv,
    Json,
}

/// What is known of a submission. Whatever could not be found out is `None`.
#[derive(Default)]
struct Row {
    file: String,
    is_right: Option<bool>,
    wrongly_accepts: Option<String>,
    wrongly_rejects: Option<String>,
    is_deterministic: Option<bool>,
    is_minimal: Option<bool>,
    states: Option<usize>,
    notes: Vec<String>,
}

impl Grade {
    /// Prints the report, and says whether every submission is right.
    pub(super) fn answer(&self, screen: &mut Screen) -> anyhow::Result<bool> {
        // The submissions need no `@`, so a reference that is plainly a file needs none either.
        let at = if slips::bare_file(&self.reference).is_some() { "@" } else { "" };
        let reference = self.reading.load_one(&format!("{at}{}", self.reference), screen)?;
        let builder = self.reading.builder(screen).shared_symbols(reference.alphabet().clone());
        let row = |path: &PathBuf| {
            let mut row = Row { file: path.to_string_lossy().into_owned(), ..Row::default() };
            let measured = self.load(path, &builder).and_then(|own| row.measure(&own, &reference));
            row.notes.extend(measured.err().map(|error| one_line(&advised(error))));
            row
        };
        let rows: Vec<_> = self.files.iter().map(row).collect();
        let printed = match self.format {
            Report::Table => table(&rows, screen),
            Report::Csv => csv(&rows, screen),
            Report::Json => json(&rows, screen),
        };
        verdict(rows.iter().all(|row| row.is_right == Some(true)), printed)
    }

    fn load(&self, path: &Path, builder: &Builder) -> anyhow::Result<Automaton> {
        let without_at = path.to_str().and_then(|path| path.strip_prefix('@'));
        let path = without_at.filter(|_| !path.exists()).map_or(path, Path::new);
        let file = File::open(path).context("cannot open the file")?;
        if !self.patterns {
            return Ok(builder.read(file)?);
        }
        let mut lines = builder.read_strings(file)?;
        lines.retain(|line| !line.trim().is_empty());
        match &lines[..] {
            [pattern] => Ok(builder.pattern(pattern)?),
            _ => bail!("the file must hold one pattern on one line, and has {} lines", lines.len()),
        }
    }
}

/// An error as one line. That of a pattern has a picture of the place, which a cell has no room for.
fn one_line(error: &anyhow::Error) -> String {
    let text = format!("{error:#}");
    text.rsplit_once("\nerror: ").map_or(&*text, |(_, cause)| cause).replace("\nhelp:", ";")
}

impl Row {
    fn measure(&mut self, own: &Automaton, reference: &Automaton) -> anyhow::Result<()> {
        self.notes.extend(own.notes().iter().map(slips::advised));
        self.notes.extend(slips::foreign_symbols(own, reference));
        (self.states, self.is_deterministic) =
            (Some(own.state_count()), Some(own.is_deterministic()));
        let (extra, missing) = (own.shortest_outside(reference), reference.shortest_outside(own));
        self.wrongly_accepts = extra.clone().ok().flatten();
        self.wrongly_rejects = missing.clone().ok().flatten();
        // One witness settles the verdict, even if the search for the other outgrew the limit.
        let is_wrong = self.wrongly_accepts.is_some() || self.wrongly_rejects.is_some();
        self.is_right = (is_wrong || (extra.is_ok() && missing.is_ok())).then_some(!is_wrong);
        extra.and(missing)?;
        self.is_minimal = Some(own.is_minimal()?);
        Ok(())
    }

    fn verdict(&self) -> &'static str {
        self.is_right.map_or("error", |is_right| if is_right { "right" } else { "wrong" })
    }

    /// The cells as text. A witness keeps its quotes, so that `007` stays a string in a spreadsheet
    /// and the empty string differs from no witness.
    fn cells(&self, unknown: &str) -> [String; 8] {
        let answer = |fact: Option<bool>| fact.map(|yes| if yes { "yes" } else { "no" }.to_owned());
        let cells = [
            Some(self.file.clone()),
            Some(self.verdict().to_owned()),
            self.wrongly_accepts.as_deref().map(quote),
            self.wrongly_rejects.as_deref().map(quote),
            answer(self.is_deterministic),
            answer(self.is_minimal),
            self.states.map(|count| count.to_string()),
            Some(self.notes.join(" | ")),
        ];
        cells.map(|cell| harmless(cell.as_deref().unwrap_or(unknown)).replace('\n', r"\n"))
    }
}

fn table(rows: &[Row], screen: &mut Screen) -> io::Result<()> {
    let header = COLUMNS.map(|name| name.replace('_', " "));
    let lines: Vec<_> = [header].into_iter().chain(rows.iter().map(|row| row.cells("-"))).collect();
    let width =
        |at: usize| lines.iter().map(|line| line[at].width().min(WIDEST)).max().unwrap_or(0);
    let widths: Vec<_> = (0..COLUMNS.len()).map(width).collect();
    for line in &lines {
        let padded = line.iter().zip(&widths).map(|(cell, width)| {
            format!("{cell}{}  ", " ".repeat(width.saturating_sub(cell.width())))
        });
        screen.line(padded.collect::<String>().trim_end())?;
    }
    Ok(())
}

fn csv(rows: &[Row], screen: &mut Screen) -> io::Result<()> {
    // A spreadsheet runs a cell that begins with one of these as a formula, quoted or not.
    let opens_formula =
        |text: &str| text.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
    let field = |cell: String| {
        // Where the list separator is a semicolon, a new cell begins after each.
        let guard = |part: &str| format!("{}{part}", if opens_formula(part) { "'" } else { "" });
        let cell = cell.split(';').map(guard).collect::<Vec<_>>().join(";");
        if cell.contains([',', ';', '"']) {
            format!("\"{}\"", cell.replace('"', "\"\""))
        } else {
            cell
        }
    };
    screen.line(COLUMNS.join(","))?;
    rows.iter().try_for_each(|row| screen.line(row.cells("").map(field).join(",")))
}

fn json(rows: &[Row], screen: &mut Screen) -> io::Result<()> {
    let object = |row: &Row| {
        let values = [
            Some(quote(&row.file)),
            Some(quote(row.verdict())),
            row.wrongly_accepts.as_deref().map(quote),
            row.wrongly_rejects.as_deref().map(quote),
            row.is_deterministic.map(|yes| yes.to_string()),
            row.is_minimal.map(|yes| yes.to_string()),
            row.states.map(|count| count.to_string()),
            Some(format!(
                "[{}]",
                Vec::from_iter(row.notes.iter().map(|note| quote(note))).join(", ")
            )),
        ];
        let member = |(name, value): (&str, Option<String>)| {
            format!("\"{name}\": {}", value.as_deref().unwrap_or("null"))
        };
        format!("  {{{}}}", Vec::from_iter(COLUMNS.into_iter().zip(values).map(member)).join(", "))
    };
    screen.line(format_args!("[\n{}\n]", Vec::from_iter(rows.iter().map(object)).join(",\n")))
}
