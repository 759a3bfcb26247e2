//! Decides which lines of a block are selected, and where the matches in a line lie.
//!
//! The pattern is compiled so that no match leaves its line. A whole block is therefore searched
//! at once, and line ends are looked for only around a match.

use std::ops::{ControlFlow, Range};

use memchr::{memchr, memrchr};
use nerode::bytes::{Captures, Regex};
use nerode_simd::Cpu;

use super::pattern::Pattern;

/// The compiled patterns, and what is to be done with their matches.
pub struct Matcher {
    pub main: Pattern,
    /// Where lines are searched one at a time, a regex for whole blocks that matches in at least
    /// the lines that the main pattern does.
    pub prefilter: Option<Regex>,
    /// A selected line must match each of these.
    pub required: Vec<Pattern>,
    /// A selected line must match none of these.
    pub forbidden: Vec<Pattern>,
    pub invert: bool,
    pub reach: Reach,
    pub terminator: u8,
    pub replacement: Option<Vec<u8>>,
    pub cpu: Cpu,
}

/// What the patterns were compiled to be run on.
#[derive(Clone, Copy, PartialEq)]
pub enum Reach {
    /// Any number of lines, though no match leaves its own.
    Lines,
    /// One line at a time. Under `-z` this lets `.` and `(?m)` keep their meaning for the newlines
    /// inside a line, as they do in Perl.
    OneLine,
    /// A whole input, with matches that may span lines.
    Input,
}

/// Neighbouring selected lines.
pub struct Run {
    /// Their bytes in the block, with terminators.
    pub range: Range<usize>,
    /// How many they are. The lines that a multi-line match ties together count as one.
    pub count: usize,
}

/// A match, and the text to print in its place.
#[derive(Clone)]
pub struct Found {
    pub range: Range<usize>,
    pub replacement: Option<Vec<u8>>,
}

/// The selected lines of a block.
#[derive(Default)]
pub struct Selection {
    pub runs: Vec<Run>,
    /// The sum of the counts of the runs.
    pub count: u64,
    /// The matches of a multi-line search, which cannot be found again from a line alone.
    pub matches: Vec<Found>,
}

impl Selection {
    /// These lines, and then those of `later`, which were selected from `offset` on.
    pub fn followed_by(self, mut later: Selection, offset: usize) -> Selection {
        if offset > 0 {
            for Run { range, .. } in &mut later.runs {
                *range = range.start + offset..range.end + offset;
            }
            later.runs.splice(..0, self.runs);
            later.count += self.count;
        }
        later
    }

    fn add(&mut self, range: Range<usize>, count: usize) {
        self.count += count as u64;
        match self.runs.last_mut() {
            Some(last) if last.range.end == range.start => {
                last.range.end = range.end;
                last.count += count;
            }
            _ => self.runs.push(Run { range, count }),
        }
    }
}

impl Matcher {
    /// Selects among the lines of `block`. It may stop once it has `limit` of them. `known`
    /// are the multi-line matches, if the block is not the whole input.
    pub fn select(&self, block: &[u8], limit: u64, known: Option<Vec<Found>>) -> Selection {
        let mut selection = Selection::default();
        if block.is_empty() {
            return selection;
        }
        if self.reach == Reach::Input && !self.invert {
            for (range, matches) in self.passages(block, known) {
                if self.passes_filters(&block[range.clone()]) {
                    selection.count += 1;
                    selection.runs.push(Run { range, count: 1 });
                    selection.matches.extend(matches);
                }
            }
            return selection;
        }
        let mut unmatched_from = 0;
        let mut on_match = |lines: Range<usize>| {
            if self.invert {
                self.add_lines(block, unmatched_from..lines.start, &mut selection);
                unmatched_from = lines.end;
            } else if self.passes_filters(&block[lines.clone()]) {
                selection.add(lines, 1);
            }
            if selection.count < limit { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        };
        let flow = if self.reach == Reach::Input {
            self.passages(block, known).into_iter().try_for_each(|(range, _)| on_match(range))
        } else if let (Reach::Lines, Some(regex)) = (self.reach, self.main.for_lines(block)) {
            self.each_matching_line(regex, block, on_match)
        } else {
            let test = |line: Range<usize>| match self.is_match(&self.main, &block[line.clone()]) {
                true => on_match(line),
                false => ControlFlow::Continue(()),
            };
            match &self.prefilter {
                Some(prefilter) => self.each_matching_line(prefilter, block, test),
                None => self.each_possible_line(block, test),
            }
        };
        if self.invert && flow.is_continue() {
            self.add_lines(block, unmatched_from..block.len(), &mut selection);
        }
        selection
    }

    /// Whether `line` is selected in a search by lines that is not inverted.
    pub fn selects(&self, line: &[u8]) -> bool {
        self.is_match(&self.main, line) && self.passes_filters(line)
    }

    /// Visits the lines that hold a match.
    ///
    /// One iteration over the block is the cheapest way past lines that do not match, but it finds
    /// every match of those that do. So at a second match in a line it is dropped, and lines are
    /// tested one by one until one fails. No line is searched more than twice.
    fn each_matching_line(
        &self,
        regex: &Regex,
        block: &[u8],
        mut visit: impl FnMut(Range<usize>) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let mut next = 0;
        'sparse: while next < block.len() {
            let base = next;
            let mut matches = regex.find_iter(self.body(&block[base..]));
            loop {
                let Some(found) = matches.next() else { break 'sparse };
                let at = base + found.start();
                // The end of a last line with no terminator still belongs to that line.
                if at < next || next == block.len() {
                    break;
                }
                let line = self.line_start(block, at)..self.line_end(block, base + found.end());
                next = line.end;
                visit(line)?;
            }
            drop(matches);
            for line in self.lines(block, next..block.len()) {
                next = line.end;
                if !regex.is_match(self.body(&block[line.clone()])) {
                    break;
                }
                visit(line)?;
            }
        }
        ControlFlow::Continue(())
    }

    /// Visits all lines, but for the empty ones if the main pattern cannot match there. Under `-z`,
    /// binary data is mostly such lines.
    fn each_possible_line(
        &self,
        block: &[u8],
        mut visit: impl FnMut(Range<usize>) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let (empty_lines, skips) = ([self.terminator; 64], !self.is_match(&self.main, b""));
        let mut rest = block;
        loop {
            if skips {
                while let Some(after) = rest.strip_prefix(&empty_lines) {
                    rest = after;
                }
                rest = &rest[rest.iter().take_while(|&&byte| byte == self.terminator).count()..];
            }
            if rest.is_empty() {
                return ControlFlow::Continue(());
            }
            let start = block.len() - rest.len();
            let end = self.line_end(block, start);
            rest = &block[end..];
            visit(start..end)?;
        }
    }

    /// The stretches of lines that multi-line matches cover, each with its matches.
    fn passages(&self, block: &[u8], known: Option<Vec<Found>>) -> Vec<(Range<usize>, Vec<Found>)> {
        let mut passages: Vec<(Range<usize>, Vec<Found>)> = Vec::new();
        let lines_end = self.body(block).len();
        let searched = known.is_none().then(|| self.matches(block));
        let matches = known.into_iter().flatten().chain(searched.into_iter().flatten());
        for found in matches.take_while(|found| found.range.start <= lines_end) {
            let start = found.range.start;
            let last_byte = found.range.end.saturating_sub(1).max(start);
            match passages.last_mut() {
                Some((lines, matches)) if start < lines.end || lines.end == block.len() => {
                    if last_byte >= lines.end {
                        lines.end = self.line_end(block, last_byte);
                    }
                    matches.push(found);
                }
                _ => {
                    let lines = self.line_start(block, start)..self.line_end(block, last_byte);
                    passages.push((lines, vec![found]));
                }
            }
        }
        passages
    }

    /// Adds the lines in `range` that pass the filters.
    fn add_lines(&self, block: &[u8], range: Range<usize>, selection: &mut Selection) {
        if range.is_empty() {
            return;
        }
        if self.required.is_empty() && self.forbidden.is_empty() {
            let count = self.count_terminators(self.body(&block[range.clone()])) + 1;
            return selection.add(range, count);
        }
        for line in self.lines(block, range) {
            if self.passes_filters(&block[line.clone()]) {
                selection.add(line, 1);
            }
        }
    }

    fn passes_filters(&self, line: &[u8]) -> bool {
        let matches = |pattern| self.is_match(pattern, line);
        self.required.iter().all(matches) && !self.forbidden.iter().any(matches)
    }

    fn is_match(&self, pattern: &Pattern, line: &[u8]) -> bool {
        let body = self.body(line);
        pattern.for_line(body).is_match(body)
    }

    /// The matches of the main pattern in `text`.
    pub fn matches<'a>(&'a self, text: &'a [u8]) -> impl Iterator<Item = Found> + 'a {
        let regex = self.main.for_line(text);
        let mut plain = self.replacement.is_none().then(|| regex.find_iter(text));
        let mut replaced =
            self.replacement.as_deref().map(|template| (template, regex.captures_iter(text)));
        std::iter::from_fn(move || match &mut replaced {
            Some((template, groups)) => replace(&groups.next()?, template),
            None => Some(Found { range: plain.as_mut()?.next()?.range(), replacement: None }),
        })
    }

    /// The matches in `text` of the main pattern and of the required ones, in order and with
    /// overlaps trimmed.
    pub fn highlights<'a>(&'a self, text: &'a [u8]) -> impl Iterator<Item = Found> + 'a {
        let patterns =
            std::iter::once(&self.main).chain(&self.required).map(|pattern| pattern.for_line(text));
        let mut sources: Vec<_> = patterns.map(|regex| regex.find_iter(text).peekable()).collect();
        let mut covered = 0;
        std::iter::from_fn(move || {
            let heads =
                sources.iter_mut().filter_map(|source| Some((source.peek()?.start(), source)));
            let found = heads.min_by_key(|&(start, _)| start)?.1.next()?;
            let range = found.start().max(covered)..found.end().max(covered);
            covered = range.end;
            Some(Found { range, replacement: None })
        })
    }

    /// The lines of `block` that start in `range`, which starts at one.
    pub fn lines(
        &self,
        block: &[u8],
        mut range: Range<usize>,
    ) -> impl Iterator<Item = Range<usize>> {
        std::iter::from_fn(move || {
            let line = range.next().map(|start| start..self.line_end(block, start))?;
            range.start = line.end;
            Some(line)
        })
    }

    /// `lines` without its last terminator.
    pub fn body<'t>(&self, lines: &'t [u8]) -> &'t [u8] {
        lines.strip_suffix(&[self.terminator]).unwrap_or(lines)
    }

    /// The start of the line that holds position `at`.
    pub fn line_start(&self, block: &[u8], at: usize) -> usize {
        memrchr(self.terminator, &block[..at]).map_or(0, |end| end + 1)
    }

    /// The position after the terminator of the line that holds position `at`.
    pub fn line_end(&self, block: &[u8], at: usize) -> usize {
        memchr(self.terminator, &block[at..]).map_or(block.len(), |end| at + end + 1)
    }

    pub fn count_terminators(&self, text: &[u8]) -> usize {
        self.cpu.tally(self.terminator, text).count
    }
}

fn replace(groups: &Captures<'_>, template: &[u8]) -> Option<Found> {
    let mut replacement = Vec::new();
    groups.expand(template, &mut replacement);
    Some(Found { range: groups.get(0)?.range(), replacement: Some(replacement) })
}
