//! Gives the lines of one input their form: prefixes, colours, headings, separators, or JSON.

mod json;
mod palette;
mod text;

use std::iter;
use std::path::{Path, PathBuf};
use std::time::Duration;

pub use self::palette::Palette;
use self::text::Layout;
use super::matcher::{Found, Matcher};
use super::output::{Event, Pen};
use super::stats::Stats;
use super::walk::{Input, Origin};

/// How results look.
pub struct Style {
    pub format: Format,
    pub coloured: bool,
    pub palette: Palette,
    /// Whether to print file names. `None`: for the files found in a directory.
    pub names: Option<bool>,
    /// Whether to print line numbers. `None`: under a heading on a terminal.
    pub numbers: Option<bool>,
    pub column: bool,
    pub offsets: bool,
    pub only_matching: bool,
    pub replaces: bool,
    pub null_after_name: bool,
    /// What stands between lines that are not neighbours in their input.
    pub group_separator: Option<Vec<u8>>,
    pub terminator: u8,
    /// The name of standard input.
    pub label: PathBuf,
    pub terminal: bool,
    pub line_buffered: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Format {
    Plain,
    Headings,
    Vimgrep,
    Json,
}

impl Style {
    /// Whether the output depends on where in a line the matches lie.
    pub fn shows_matches(&self) -> bool {
        self.coloured || self.uses_main_matches()
    }

    /// Whether matches are more to the output than places to colour.
    fn uses_main_matches(&self) -> bool {
        self.only_matching || self.replaces || self.column || self.format == Format::Json
    }

    pub fn name_of<'a>(&'a self, input: &'a Input) -> &'a Path {
        if input.origin == Origin::Stdin { &self.label } else { &input.path }
    }

    /// The text that ends a search with `--stats` or `--json`.
    pub fn totals(&self, stats: &Stats, total: Duration) -> String {
        if self.format == Format::Json { json::summary(stats, total) } else { stats.table(total) }
    }

    /// The line between two groups of context, if there is to be one.
    fn separator_line(&self) -> Vec<u8> {
        let colour = &self.palette.separator;
        let line = |text: &Vec<u8>| [&colour.start[..], text, colour.end, b"\n"].concat();
        self.group_separator.as_ref().map(line).unwrap_or_default()
    }
}

/// A line to print, or several that are printed as one.
#[derive(Clone, Copy)]
pub struct Line<'a> {
    /// With its terminator, unless the input ends without one.
    pub text: &'a [u8],
    pub number: u64,
    pub offset: u64,
    pub role: Role,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Selected,
    Context,
}

/// Prints the results of one input.
pub struct Printer<'a, 'o> {
    pen: &'a mut Pen<'o>,
    style: &'a Style,
    name: &'a Path,
    named: bool,
    /// Whether a count of zero is worth a line.
    shows_zero: bool,
    layout: Layout<'a>,
    /// Where the pen stood before this input.
    first_position: u64,
    /// The offset after the last line printed.
    printed_to: Option<u64>,
}

impl<'a, 'o> Printer<'a, 'o> {
    pub fn new(style: &'a Style, input: &'a Input, pen: &'a mut Pen<'o>) -> Printer<'a, 'o> {
        let name = style.name_of(input);
        let walked = matches!(input.origin, Origin::Walk | Origin::FilteredWalk);
        let named = style.names.unwrap_or(walked);
        let headed = named && style.format == Format::Headings;
        let layout = Layout {
            style,
            name: (named && !headed).then_some(name),
            numbers: style.numbers.unwrap_or(headed && style.terminal),
        };
        let shows_zero = input.origin != Origin::FilteredWalk;
        let first_position = pen.position();
        Printer { pen, style, name, named, shows_zero, layout, first_position, printed_to: None }
    }

    pub fn pen(&mut self) -> &mut Pen<'o> {
        self.pen
    }

    pub fn name(&self) -> &Path {
        self.name
    }

    pub fn shows_numbers(&self) -> bool {
        self.layout.numbers
    }

    /// Whether lines of binary data can be printed without harm.
    pub fn shows_binary(&self) -> bool {
        self.style.format == Format::Json
    }

    /// Whether lines are printed exactly as they are, so that several can go as one.
    pub fn is_verbatim(&self) -> bool {
        let Layout { style, name, numbers } = self.layout;
        name.is_none() && !numbers && !style.offsets && !style.shows_matches()
    }

    /// Prints `line`, and asks `matcher` for its matches if they show.
    pub fn line(&mut self, line: Line<'_>, matcher: &Matcher) {
        self.approach(line);
        let body = matcher.body(line.text);
        let is_matching = (line.role == Role::Selected) != matcher.invert;
        let only_colours = !self.style.uses_main_matches();
        if !self.style.shows_matches() {
            self.layout.unmarked(self.pen, line);
        } else if only_colours && !matcher.required.is_empty() && line.role == Role::Selected {
            self.marked(line, matcher.highlights(body));
        } else if is_matching {
            self.marked(line, matcher.matches(body));
        } else {
            self.marked(line, iter::empty());
        }
    }

    /// Prints the lines that multi-line `matches` cover.
    pub fn passage(&mut self, lines: Line<'_>, matches: Vec<Found>) {
        self.approach(lines);
        match self.style.format {
            Format::Json => self.marked(lines, matches.into_iter()),
            _ => self.layout.passage(self.pen, lines, matches),
        }
    }

    fn marked(&mut self, line: Line<'_>, matches: impl Iterator<Item = Found>) {
        match self.style.format {
            Format::Json => json::line(self.pen, self.name, line, self.layout.numbers, matches),
            _ => self.layout.line(self.pen, line, matches),
        }
    }

    /// Prints what goes before `line`: the opening of the input, or the mark of a gap.
    #[inline]
    fn approach(&mut self, line: Line<'_>) {
        let style = self.style;
        match self.printed_to.replace(line.offset + line.text.len() as u64) {
            None => self.open(),
            Some(end) if end == line.offset || style.format == Format::Json => {}
            Some(_) => {
                if let Some(separator) = &style.group_separator {
                    style.palette.separator.paint(self.pen, separator);
                    self.pen.put(b"\n");
                }
            }
        }
    }

    fn open(&mut self) {
        match self.style.format {
            Format::Json => json::begin(self.pen, self.name),
            Format::Headings if self.named => {
                self.pen.event(Event::Gap(b"\n".to_vec()));
                self.layout.name(self.pen, self.name, b"\n");
            }
            _ => self.pen.event(Event::Gap(self.style.separator_line())),
        }
    }

    /// Says that a selected line lies in binary data.
    pub fn binary_match(&mut self) {
        if self.style.format != Format::Headings {
            // GNU grep counts the line that it holds back as a group of context.
            self.pen.event(Event::Gap(Vec::new()));
        }
        self.pen.event(Event::Note(format!("{}: binary file matches", self.name.display())));
    }

    pub fn count(&mut self, count: u64) {
        if count == 0 && !self.shows_zero {
            return;
        }
        if self.named {
            self.layout.name(self.pen, self.name, b":");
        }
        self.pen.put(itoa::Buffer::new().format(count).as_bytes());
        self.pen.put(b"\n");
    }

    pub fn list_name(&mut self) {
        self.layout.name(self.pen, self.name, b"\n");
    }

    /// Closes the input, and adds its figures to the totals.
    pub fn finish(&mut self, mut stats: Stats, first_nul: Option<u64>) {
        stats.bytes_printed = self.pen.position() - self.first_position;
        if self.style.format == Format::Json && self.printed_to.is_some() {
            json::end(self.pen, self.name, first_nul, &stats);
        }
        self.pen.add_stats(stats);
    }
}
