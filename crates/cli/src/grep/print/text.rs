//! Lines as GNU grep writes them, with ripgrep's columns, replacements and links.

use std::borrow::Cow;
use std::iter;
use std::path::{Path, is_separator};
use std::sync::OnceLock;

use super::hyperlink::{LINK_END, url_path};
use super::line::{Line, LineKind};
use super::palette::Colour;
use super::style::{Format, Style};
use crate::grep::matcher::Found;
use crate::grep::output::Pen;
use crate::grep::walk::{Input, Origin};

/// How the lines of one input are laid out.
pub struct Layout<'a> {
    style: &'a Style,
    name: Cow<'a, [u8]>,
    /// The file that the name links to, and its path in a URL once that is needed.
    target: Option<(&'a Path, OnceLock<Option<String>>)>,
    /// Whether the name goes before each line.
    names: bool,
    pub numbers: bool,
    /// The least width of a number.
    pub digits: usize,
}

impl<'a> Layout<'a> {
    pub fn new(style: &'a Style, input: &'a Input, names: bool, numbers: bool) -> Layout<'a> {
        let mut name = Cow::from(style.name_of(input).as_os_str().as_encoded_bytes());
        if let Some(separator) = style.path_separator {
            let own = name.to_mut().iter_mut().filter(|byte| is_separator(char::from(**byte)));
            own.for_each(|byte| *byte = separator);
        }
        let is_linked = style.links.is_some() && input.origin != Origin::Stdin;
        let target = is_linked.then(|| (&*input.path, OnceLock::new()));
        Layout { style, name, target, names, numbers, digits: 0 }
    }

    /// Whether anything goes before a line in which there is nothing to mark.
    pub fn has_prefix(&self) -> bool {
        self.names || self.numbers || self.style.offsets
    }

    /// Writes `line`, in which `matches` are to be shown.
    pub fn line(&self, pen: &mut Pen<'_>, line: Line<'_>, matches: impl Iterator<Item = Found>) {
        let style = self.style;
        let mut matches = matches.peekable();
        if style.only_matching && (!style.passes_all || matches.peek().is_some()) {
            for found in matches.filter(|found| !found.range.is_empty()) {
                let offset = line.offset + found.range.start as u64;
                self.prefix(pen, Line { offset, ..line }, Some(found.range.start));
                let text = found.replacement.as_deref().unwrap_or(&line.text[found.range]);
                let (visible, too_long) = style.width.visible(text, 0);
                self.colours(line.kind).1.paint(pen, &text[visible]);
                if too_long {
                    pen.put(
                        style.width.remark(line.kind, style.width.preview.into(), 0).as_bytes(),
                    );
                }
                pen.put(&[style.terminator]);
            }
        } else if style.format == Format::Vimgrep && matches.peek().is_some() {
            let all: Vec<Found> = matches.collect();
            for found in &all {
                self.prefix(pen, line, Some(found.range.start));
                self.body(pen, line, all.iter().cloned());
                pen.put(&[style.terminator]);
            }
        } else {
            self.prefix(pen, line, matches.peek().map(|first| first.range.start));
            self.body(pen, line, matches);
            pen.put(&[style.terminator]);
        }
    }

    /// Writes the lines of a multi-line match one by one, each with its share of the matches.
    ///
    /// `unfinished` says that the last line written has no end yet, because that was replaced.
    pub fn passage(
        &self,
        pen: &mut Pen<'_>,
        passage: Line<'_>,
        mut matches: Vec<Found>,
        unfinished: &mut bool,
    ) {
        let style = self.style;
        let replaced;
        let mut text = passage.text;
        if style.replaces {
            replaced = replace_all(text, &mut matches);
            text = &replaced;
        }
        let by_match = style.format == Format::Vimgrep;
        let (mut start, mut rest) = (0, &matches[..]);
        let lines = text.split_inclusive(|&byte| byte == style.terminator);
        for (number, text) in (passage.number..).zip(lines) {
            let end = start + self.without_terminator(text).len();
            let touching = rest.iter().take_while(|found| found.range.start <= end);
            let mut shares = touching
                .filter(|found| !by_match || found.range.start >= start)
                .map(|found| found.range.start.max(start) - start..found.range.end.min(end) - start)
                .map(|range| Found { range, replacement: None })
                .peekable();
            let line = Line { text, number, offset: passage.offset + start as u64, ..passage };
            if !by_match && !style.only_matching {
                if !*unfinished {
                    self.prefix(pen, line, shares.peek().map(|first| first.range.start));
                }
                self.body(pen, line, shares);
                *unfinished = text.last() != Some(&style.terminator);
                if !*unfinished {
                    pen.put(&[style.terminator]);
                }
            } else if !by_match || shares.peek().is_some() {
                self.line(pen, line, shares);
            }
            start += text.len();
            rest = &rest[rest
                .partition_point(|found| found.range.end <= start && found.range.start < start)..];
        }
    }

    /// Writes whole lines in which there is nothing to mark.
    #[inline]
    pub fn unmarked(&self, pen: &mut Pen<'_>, line: Line<'_>) {
        if self.style.width.narrows() {
            return self.line(pen, line, iter::empty());
        }
        self.prefix(pen, line, None);
        pen.put(line.text);
        if line.text.last() != Some(&self.style.terminator) {
            pen.put(&[self.style.terminator]);
        }
    }

    /// Writes the name and then `separator`, or the NUL byte that was asked for in its place.
    pub fn name(&self, pen: &mut Pen<'_>, separator: &[u8]) {
        let palette = &self.style.palette;
        let link_end = self.start_link(pen, 1, 0);
        palette.name.paint(pen, &self.name);
        pen.put(link_end);
        match separator {
            _ if self.style.null_after_name => pen.put(b"\0"),
            b"\n" => pen.put(separator),
            _ => palette.separator.paint(pen, separator),
        }
    }

    /// Starts a link to byte `at` of line `number`, if there is to be one, and returns its end.
    #[inline]
    fn start_link(&self, pen: &mut Pen<'_>, number: u64, at: usize) -> &'static [u8] {
        let (Some((file, path)), Some(format)) = (&self.target, &self.style.links) else {
            return b"";
        };
        let Some(path) = path.get_or_init(|| url_path(file)) else { return b"" };
        format.start(pen, path, number, at + 1);
        LINK_END
    }

    fn prefix(&self, pen: &mut Pen<'_>, line: Line<'_>, first_match: Option<usize>) {
        let style @ Style { palette, .. } = self.style;
        let separator = match line.kind {
            LineKind::Selected => &style.match_separator,
            LineKind::Context => &style.context_separator,
        };
        let before = pen.position();
        let (mut link_end, mut owes_separator) = (&b""[..], false);
        if self.names {
            let number = if self.numbers { line.number } else { 1 };
            link_end = self.start_link(pen, number, first_match.unwrap_or(0));
            palette.name.paint(pen, &self.name);
            owes_separator = !style.null_after_name;
            if style.null_after_name {
                pen.put(b"\0");
            }
        }
        let mut field = |colour: &Colour, value: u64| {
            if std::mem::replace(&mut owes_separator, true) {
                palette.separator.paint(pen, separator);
            }
            match self.digits {
                0 => colour.paint(pen, itoa::Buffer::new().format(value).as_bytes()),
                digits => colour.paint(pen, format!("{value:digits$}").as_bytes()),
            }
        };
        if self.numbers {
            field(&palette.number, line.number);
        }
        if let Some(start) = first_match.filter(|_| style.column) {
            field(&palette.column, start as u64 + 1);
        }
        if style.offsets {
            field(&palette.offset, line.offset);
        }
        if !link_end.is_empty() {
            pen.put(link_end);
        }
        if owes_separator {
            palette.separator.paint(pen, separator);
        }
        let is_empty = || self.without_terminator(line.text).is_empty();
        if style.initial_tab && pen.position() > before && !is_empty() {
            pen.put(b"\t");
        }
    }

    /// Writes as much of `line` as is shown, without its terminator.
    fn body(&self, pen: &mut Pen<'_>, line: Line<'_>, matches: impl Iterator<Item = Found>) {
        let (width, text) = (self.style.width, self.without_terminator(line.text));
        if !width.narrows() {
            self.paint(pen, text, line.kind, matches);
        } else if self.style.replaces {
            let mut matches: Vec<Found> = matches.collect();
            let replaced = replace_all(text, &mut matches);
            self.narrow(pen, &replaced, 0, line.kind, matches.into_iter());
        } else {
            self.narrow(pen, text, line.text.len() - text.len(), line.kind, matches);
        }
    }

    /// Writes what the width allows of `text`, whose terminator had the length `ending`.
    fn narrow(
        &self,
        pen: &mut Pen<'_>,
        text: &[u8],
        ending: usize,
        kind: LineKind,
        matches: impl Iterator<Item = Found>,
    ) {
        let (visible, too_long) = self.style.width.visible(text, ending);
        let (mut count, mut hidden) = (0, 0);
        let inside = |at: usize| at.clamp(visible.start, visible.end) - visible.start;
        let shown = matches.map(|Found { range, .. }| {
            count += 1;
            hidden += usize::from(range.start >= visible.end);
            Found { range: inside(range.start)..inside(range.end), replacement: None }
        });
        self.paint(pen, &text[visible.clone()], kind, shown);
        if too_long {
            pen.put(self.style.width.remark(kind, count, hidden).as_bytes());
        }
    }

    fn paint(
        &self,
        pen: &mut Pen<'_>,
        text: &[u8],
        kind: LineKind,
        matches: impl Iterator<Item = Found>,
    ) {
        let (line_colour, match_colour) = self.colours(kind);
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
    }

    /// The colours of a line and of the matches in it.
    fn colours(&self, kind: LineKind) -> (&Colour, &Colour) {
        let palette = &self.style.palette;
        match kind {
            LineKind::Selected => (&palette.selected_line, &palette.selected_match),
            LineKind::Context => (&palette.context_line, &palette.context_match),
        }
    }

    fn without_terminator<'t>(&self, line: &'t [u8]) -> &'t [u8] {
        line.strip_suffix(&[self.style.terminator]).unwrap_or(line)
    }
}

/// Returns `text` with those of its `matches` replaced that have a replacement, and points them
/// all at their new places.
fn replace_all(text: &[u8], matches: &mut [Found]) -> Vec<u8> {
    let (mut replaced, mut copied) = (Vec::new(), 0);
    for found in matches {
        replaced.extend_from_slice(&text[copied..found.range.start]);
        copied = found.range.end;
        let start = replaced.len();
        let replacement = found.replacement.take();
        replaced.extend_from_slice(replacement.as_deref().unwrap_or(&text[found.range.clone()]));
        found.range = start..replaced.len();
    }
    replaced.extend_from_slice(&text[copied..]);
    replaced
}
