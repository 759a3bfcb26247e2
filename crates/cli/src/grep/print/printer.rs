//! Prints the results of one input.

use std::fs::File;
use std::iter;
use std::path::Path;

use super::json;
use super::line::{Line, LineKind};
use super::style::{Format, InvalidLines, Style};
use super::text::Layout;
use crate::grep::matcher::{Found, Matcher};
use crate::grep::output::{Event, Pen};
use crate::grep::stats::Stats;
use crate::grep::system;
use crate::grep::walk::{Input, Origin};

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
    /// Whether the end of that line was replaced, so that the next selected line may go on with it.
    unfinished: bool,
    /// Whether a line was held back for not being UTF-8.
    withheld: bool,
}

impl<'a, 'o> Printer<'a, 'o> {
    pub fn new(style: &'a Style, input: &'a Input, pen: &'a mut Pen<'o>) -> Printer<'a, 'o> {
        let named = style.names.unwrap_or(!input.is_named());
        let headed = named && style.format == Format::Headings;
        let numbers = style.numbers.unwrap_or(headed && style.terminal);
        Printer {
            first_position: pen.position(),
            pen,
            style,
            name: style.name_of(input),
            named,
            shows_zero: style.zero_counts || input.origin != Origin::FilteredWalk,
            layout: Layout::new(style, input, named && !headed, numbers),
            printed_to: None,
            unfinished: false,
            withheld: false,
        }
    }

    /// Makes aligned numbers as wide as the largest that `file` can give, as GNU grep does.
    pub fn fit_to(&mut self, file: &File) {
        if self.style.initial_tab {
            let size =
                file.metadata().ok().filter(|_| system::is_regular(file)).map(|file| file.len());
            let largest =
                size.map_or(i64::MAX as u64, |size| size + u64::from(self.layout.numbers));
            self.layout.digits = itoa::Buffer::new().format(largest).len();
        }
    }

    pub fn pen(&mut self) -> &mut Pen<'o> {
        self.pen
    }

    pub fn shows_numbers(&self) -> bool {
        self.layout.numbers
    }

    /// Whether lines of binary data can be printed without harm.
    pub fn shows_binary(&self) -> bool {
        self.style.format == Format::Json
    }

    /// Whether `lines` are printed exactly as they are, so that they can go as one.
    pub fn is_verbatim(&self, lines: &[u8]) -> bool {
        let style = self.style;
        !self.layout.has_prefix()
            && !style.shows_matches()
            && !style.width.narrows()
            && self.may_show(lines)
    }

    fn may_show(&self, text: &[u8]) -> bool {
        self.style.invalid_lines == InvalidLines::Printed
            || text.is_ascii()
            || simdutf8::basic::from_utf8(text).is_ok()
    }

    /// Prints `line`, and asks `matcher` for its matches if they show.
    pub fn line(&mut self, line: Line<'_>, matcher: &Matcher) {
        if !self.style.only_matching && !self.may_show(line.text) {
            self.withheld = true;
            return;
        }
        self.end_line();
        self.approach(line);
        let body = matcher.body(line.text);
        let is_matching = (line.kind == LineKind::Selected) != matcher.invert;
        let only_colours = !self.style.uses_main_matches();
        if !self.style.shows_matches() {
            self.layout.unmarked(self.pen, line);
        } else if only_colours && !matcher.required.is_empty() && line.kind == LineKind::Selected {
            self.marked(line, matcher.highlights(body));
        } else if is_matching {
            self.marked(line, matcher.matches(body));
        } else {
            self.marked(line, iter::empty());
        }
    }

    /// Prints the lines that multi-line `matches` cover.
    pub fn passage(&mut self, lines: Line<'_>, matches: Vec<Found>) {
        if self.printed_to != Some(lines.offset) {
            self.end_line();
        }
        self.approach(lines);
        match self.style.format {
            Format::Json => self.marked(lines, matches.into_iter()),
            _ => self.layout.passage(self.pen, lines, matches, &mut self.unfinished),
        }
    }

    fn marked(&mut self, line: Line<'_>, matches: impl Iterator<Item = Found>) {
        match self.style.format {
            Format::Json => json::line(self.pen, self.name, line, self.layout.numbers, matches),
            _ => self.layout.line(self.pen, line, matches),
        }
    }

    #[inline]
    fn end_line(&mut self) {
        if std::mem::take(&mut self.unfinished) {
            self.pen.put(&[self.style.terminator]);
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
                self.layout.name(self.pen, b"\n");
            }
            _ => self.pen.event(Event::Gap(self.style.separator_line())),
        }
    }

    /// Says that a selected line lies in binary data.
    pub fn binary_match(&mut self) {
        self.end_line();
        if self.style.format != Format::Headings {
            // GNU grep counts the line that it holds back as a group of context.
            self.pen.event(Event::Gap(Vec::new()));
        }
        self.withheld = false;
        self.pen.event(Event::Note(format!("{}: binary file matches", self.name.display())));
    }

    pub fn count(&mut self, count: u64) {
        if count == 0 && !self.shows_zero {
            return;
        }
        if self.named {
            self.layout.name(self.pen, b":");
        }
        self.pen.put(itoa::Buffer::new().format(count).as_bytes());
        self.pen.put(b"\n");
    }

    pub fn list_name(&mut self) {
        self.layout.name(self.pen, b"\n");
    }

    /// Closes the input, and adds its figures to the totals.
    pub fn finish(&mut self, mut stats: Stats, first_nul: Option<u64>) {
        self.end_line();
        if self.withheld && self.style.invalid_lines == InvalidLines::Reported {
            self.binary_match();
        }
        stats.bytes_printed = self.pen.position() - self.first_position;
        if self.style.format == Format::Json && self.printed_to.is_some() {
            json::end(self.pen, self.name, first_nul, &stats);
        }
        self.pen.add_stats(stats);
    }
}
