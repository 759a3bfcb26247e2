//! Lines as GNU grep writes them, with ripgrep's columns and replacements.

use std::path::Path;

use super::palette::Colour;
use super::{Format, Line, Role, Style};
use crate::grep::matcher::Found;
use crate::grep::output::Pen;

/// How the lines of one input are laid out.
pub struct Layout<'a> {
    pub style: &'a Style,
    /// The name to put before each line.
    pub name: Option<&'a Path>,
    pub numbers: bool,
}

impl Layout<'_> {
    /// Writes `line`, in which `matches` are to be shown.
    pub fn line(&self, pen: &mut Pen<'_>, line: Line<'_>, matches: impl Iterator<Item = Found>) {
        let style = self.style;
        let mut matches = matches.peekable();
        if style.only_matching {
            let (_, colour) = self.colours(line.role);
            for found in matches.filter(|found| !found.range.is_empty()) {
                let offset = line.offset + found.range.start as u64;
                self.prefix(pen, Line { offset, ..line }, Some(found.range.start));
                colour.paint(pen, found.replacement.as_deref().unwrap_or(&line.text[found.range]));
                pen.put(&[style.terminator]);
            }
        } else if style.format == Format::Vimgrep && matches.peek().is_some() {
            let all: Vec<Found> = matches.collect();
            for found in &all {
                self.prefix(pen, line, Some(found.range.start));
                self.body(pen, line, all.iter().cloned());
            }
        } else {
            self.prefix(pen, line, matches.peek().map(|first| first.range.start));
            self.body(pen, line, matches);
        }
    }

    /// Writes the lines of a multi-line match one by one, each with its share of the matches.
    pub fn passage(&self, pen: &mut Pen<'_>, passage: Line<'_>, mut matches: Vec<Found>) {
        let replaced;
        let mut text = passage.text;
        if self.style.replaces {
            replaced = replace_all(text, &mut matches);
            text = &replaced;
        }
        let (mut start, mut rest) = (0, &matches[..]);
        let lines = text.split_inclusive(|&byte| byte == self.style.terminator);
        for (number, text) in (passage.number..).zip(lines) {
            let end = start + self.without_terminator(text).len();
            let by_match = self.style.format == Format::Vimgrep;
            let touching = rest.iter().take_while(|found| found.range.start <= end);
            let mut shares = touching
                .filter(|found| !by_match || found.range.start >= start)
                .map(|found| found.range.start.max(start) - start..found.range.end.min(end) - start)
                .map(|range| Found { range, replacement: None })
                .peekable();
            if !by_match || shares.peek().is_some() {
                let offset = passage.offset + start as u64;
                self.line(pen, Line { text, number, offset, ..passage }, shares);
            }
            start += text.len();
            rest = &rest[rest
                .partition_point(|found| found.range.end <= start && found.range.start < start)..];
        }
    }

    /// Writes whole lines in which there is nothing to mark.
    #[inline]
    pub fn unmarked(&self, pen: &mut Pen<'_>, line: Line<'_>) {
        self.prefix(pen, line, None);
        pen.put(line.text);
        if line.text.last() != Some(&self.style.terminator) {
            pen.put(&[self.style.terminator]);
        }
    }

    /// Writes `name` and then `separator`, or the NUL byte that was asked for in its place.
    pub fn name(&self, pen: &mut Pen<'_>, name: &Path, separator: &[u8]) {
        let palette = &self.style.palette;
        palette.name.paint(pen, name.as_os_str().as_encoded_bytes());
        match separator {
            _ if self.style.null_after_name => pen.put(b"\0"),
            b"\n" => pen.put(separator),
            _ => palette.separator.paint(pen, separator),
        }
    }

    fn prefix(&self, pen: &mut Pen<'_>, line: Line<'_>, first_match: Option<usize>) {
        let palette = &self.style.palette;
        let separator = if line.role == Role::Selected { b":" } else { b"-" };
        if let Some(name) = self.name {
            self.name(pen, name, separator);
        }
        let mut field = |colour: &Colour, value: u64| {
            colour.paint(pen, itoa::Buffer::new().format(value).as_bytes());
            palette.separator.paint(pen, separator);
        };
        if self.numbers {
            field(&palette.number, line.number);
        }
        if let Some(start) = first_match.filter(|_| self.style.column) {
            field(&palette.number, start as u64 + 1);
        }
        if self.style.offsets {
            field(&palette.offset, line.offset);
        }
    }

    fn body(&self, pen: &mut Pen<'_>, line: Line<'_>, matches: impl Iterator<Item = Found>) {
        let (line_colour, match_colour) = self.colours(line.role);
        let text = self.without_terminator(line.text);
        let mut written = 0;
        for Found { range, replacement } in matches {
            if replacement.is_none() && (range.is_empty() || match_colour.start.is_empty()) {
                continue;
            }
            pen.put(&line_colour.start);
            pen.put(&text[written..range.start]);
            written = range.end;
            match_colour.paint(pen, replacement.as_deref().unwrap_or(&text[range]));
        }
        // Erasing to the end of the line after a CR would wipe the line.
        let tail = &text[written..];
        let visible = tail.strip_suffix(b"\r").unwrap_or(tail);
        if !visible.is_empty() {
            line_colour.paint(pen, visible);
        }
        pen.put(&tail[visible.len()..]);
        pen.put(&[self.style.terminator]);
    }

    /// The colours of a line and of the matches in it.
    fn colours(&self, role: Role) -> (&Colour, &Colour) {
        let palette = &self.style.palette;
        match role {
            Role::Selected => (&palette.selected_line, &palette.selected_match),
            Role::Context => (&palette.context_line, &palette.context_match),
        }
    }

    fn without_terminator<'t>(&self, line: &'t [u8]) -> &'t [u8] {
        line.strip_suffix(&[self.style.terminator]).unwrap_or(line)
    }
}

/// Returns `text` with its matches replaced, and points `matches` at the replacements.
fn replace_all(text: &[u8], matches: &mut [Found]) -> Vec<u8> {
    let (mut replaced, mut copied) = (Vec::new(), 0);
    for found in matches {
        replaced.extend_from_slice(&text[copied..found.range.start]);
        copied = found.range.end;
        let start = replaced.len();
        replaced.extend(found.replacement.take().unwrap_or_default());
        found.range = start..replaced.len();
    }
    replaced.extend_from_slice(&text[copied..]);
    replaced
}
