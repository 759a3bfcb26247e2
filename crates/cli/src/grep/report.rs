//! Follows the blocks of one input in order, and decides which lines are printed: the selected
//! ones up to the limit, their context, and nothing of binary data.

use std::collections::VecDeque;
use std::ops::Range;
use std::time::Instant;

use super::config::{Config, Mode, Report};
use super::hint::Hint;
use super::matcher::{Found, Matcher, Run};
use super::ordered::Stopped;
use super::output::{Event, Pen};
use super::print::{Line, LineKind, Printer};
use super::scan::Findings;
use super::stats::Stats;

/// The state of the search of one input between its blocks.
pub struct Reporter<'a, 'o> {
    rules: &'a Report,
    matcher: &'a Matcher,
    printer: Printer<'a, 'o>,
    started: Option<Instant>,
    stats: Stats,
    /// How many lines beyond the first the multi-line matches have covered.
    spanned: u64,
    /// How many more lines may be selected.
    left: u64,
    /// The offset and the line number of the current block.
    start: Place,
    /// The first line of the current block that has not been printed or passed.
    cursor: Place,
    /// How many lines of context the last selected line is still owed.
    owed: usize,
    /// The unprinted lines just before the current block that may become context.
    recent: VecDeque<Vec<u8>>,
    /// The offset of the first line of binary data.
    binary_from: Option<u64>,
    first_nul: Option<u64>,
    /// The offset after the last selected line, once the limit is reached.
    limit_reached_at: Option<u64>,
    /// What the text so far has given cause to remark.
    hint: Option<Hint>,
}

#[derive(Clone, Copy)]
struct Place {
    offset: u64,
    number: u64,
}

impl<'a, 'o> Reporter<'a, 'o> {
    /// `binary` says that the head of the input holds a NUL byte, so that none of it is text.
    pub fn new(config: &'a Config, printer: Printer<'a, 'o>, binary: bool) -> Reporter<'a, 'o> {
        let start = Place { offset: 0, number: 1 };
        Reporter {
            rules: &config.report,
            matcher: &config.matcher,
            printer,
            started: config.report.stats.then(Instant::now),
            stats: Stats { searches: 1, ..Stats::default() },
            spanned: 0,
            left: config.report.limit,
            start,
            cursor: start,
            owed: if config.report.passes_all { usize::MAX } else { 0 },
            recent: VecDeque::new(),
            binary_from: binary.then_some(0),
            first_nul: None,
            limit_reached_at: None,
            hint: None,
        }
    }

    /// Whether [`Reporter::block`] will look at the bytes of a block with these findings.
    pub fn needs_text(rules: &Report, findings: &Findings) -> bool {
        let only_counts =
            rules.mode != Mode::Lines && !rules.counts_matches() && findings.first_nul.is_none();
        let selects = findings.selection.count > 0 && !(only_counts && rules.limit == u64::MAX);
        selects || rules.has_context()
    }

    pub fn pen(&mut self) -> &mut Pen<'o> {
        self.printer.pen()
    }

    /// The number of bytes in the blocks so far.
    pub fn offset(&self) -> u64 {
        self.start.offset
    }

    pub fn limit_reached_at(&self) -> Option<u64> {
        self.limit_reached_at
    }

    pub fn has_selected(&self) -> bool {
        self.stats.matched_lines > 0
    }

    pub fn hint(&self) -> Option<Hint> {
        self.hint
    }

    /// Takes the next block. An error means that no later block can change the result.
    pub fn block(&mut self, block: &[u8], findings: &Findings) -> Result<(), Stopped> {
        if let (None, Some(nul)) = (self.first_nul, findings.first_nul) {
            self.first_nul = Some(self.start.offset + nul.at as u64);
            self.binary_from.get_or_insert(self.start.offset + nul.line_start as u64);
        }
        let is_text = self.binary_from.is_none_or(|from| from > self.start.offset);
        if is_text && !matches!(self.hint, Some(Hint::NotUtf8)) {
            self.hint = findings.hint.or(self.hint);
        }
        let result = self.lines(block, findings);
        self.start.offset += findings.length as u64;
        self.start.number += findings.lines_before.last().map_or(0, |&lines| lines as u64);
        self.cursor = self.start;
        let abandoned = self.rules.skip_binary && self.binary_from.is_some();
        if abandoned || (self.left == 0 && self.owed == 0) { Err(Stopped) } else { result }
    }

    fn lines(&mut self, block: &[u8], findings: &Findings) -> Result<(), Stopped> {
        let selection = &findings.selection;
        if !Reporter::needs_text(self.rules, findings) {
            if !(self.rules.skip_binary && self.binary_from.is_some()) {
                self.stats.matched_lines += selection.count;
            }
            return Ok(());
        }
        let mut matches = &selection.matches[..];
        for (index, run) in selection.runs.iter().enumerate() {
            if self.left == 0 {
                break;
            }
            let number = self.start.number + *findings.lines_before.get(index).unwrap_or(&0) as u64;
            self.after_context(block, run.range.start);
            self.before_context(block, run.range.start, number);
            let inside =
                |found: &Found| found.range.start < run.range.end || run.range.end == block.len();
            let own;
            (own, matches) = matches.split_at(matches.partition_point(inside));
            self.run(block, run, own)?;
        }
        self.after_context(block, block.len());
        if !findings.last && self.rules.before > 0 {
            self.remember(block);
        }
        Ok(())
    }

    /// Reports selected lines. `matches` are theirs if a multi-line search found them.
    fn run(&mut self, block: &[u8], run: &Run, matches: &[Found]) -> Result<(), Stopped> {
        let is_plain = self.rules.mode == Mode::Lines
            && !self.rules.stats
            && self.binary_from.is_none()
            && self.printer.is_verbatim(&block[run.range.clone()]);
        if is_plain && (run.count as u64) < self.left {
            self.print(block, run.range.clone(), LineKind::Selected, &[]);
            self.count(run.count as u64);
            return Ok(());
        }
        let mut start = run.range.start;
        while start < run.range.end && self.left > 0 {
            let end =
                if run.count == 1 { run.range.end } else { self.matcher.line_end(block, start) };
            self.selected(block, start..end, matches)?;
            start = end;
        }
        Ok(())
    }

    fn selected(
        &mut self,
        block: &[u8],
        line: Range<usize>,
        matches: &[Found],
    ) -> Result<(), Stopped> {
        let is_binary = self.is_binary(line.end - 1);
        if is_binary && self.rules.skip_binary {
            return Err(Stopped);
        }
        self.count(1);
        if self.left == 0 {
            self.limit_reached_at = Some(self.start.offset + line.end as u64);
        }
        if self.rules.counts_matches() && !self.matcher.invert {
            let body = self.matcher.body(&block[line.clone()]);
            self.spanned += self.matcher.count_terminators(body) as u64;
            let in_line = || self.matcher.matches(body).count();
            self.stats.matches += if matches.is_empty() { in_line() } else { matches.len() } as u64;
        }
        if self.rules.mode == Mode::Lines {
            if is_binary && !self.printer.shows_binary() {
                self.printer.binary_match();
                return Err(Stopped);
            }
            self.print(block, line, LineKind::Selected, matches);
        }
        Ok(())
    }

    fn count(&mut self, lines: u64) {
        self.stats.matched_lines += lines;
        self.left -= lines;
        self.owed = self.rules.after;
    }

    /// Prints the context that is owed, as far as `end`.
    fn after_context(&mut self, block: &[u8], end: usize) {
        for line in self.matcher.lines(block, self.cursor_index()..end).take(self.owed) {
            self.owed -= 1;
            self.context(block, line);
        }
    }

    /// Prints the context before line `number`, which starts at `end`, and moves the cursor there.
    fn before_context(&mut self, block: &[u8], end: usize, number: u64) {
        let place = Place { offset: self.start.offset + end as u64, number };
        if self.rules.before > 0 && (!self.is_binary(end) || self.printer.shows_binary()) {
            let (start, count) = self.last_lines(block, end);
            let wanted = if start == 0 { self.rules.before - count } else { 0 };
            self.recent.drain(..self.recent.len().saturating_sub(wanted));
            let mut offset = self.start.offset;
            offset -= self.recent.iter().map(|text| text.len() as u64).sum::<u64>();
            let mut earlier = number.wrapping_sub((count + self.recent.len()) as u64);
            for text in self.recent.drain(..) {
                let line = Line { text: &text, number: earlier, offset, kind: LineKind::Context };
                self.printer.line(line, self.matcher);
                offset += text.len() as u64;
                earlier = earlier.wrapping_add(1);
            }
            self.cursor = Place { offset: self.start.offset + start as u64, number: earlier };
            for line in self.matcher.lines(block, start..end) {
                self.context(block, line);
            }
        }
        self.cursor = place;
    }

    /// Keeps the lines at the end of `block` that the next block may want as context.
    fn remember(&mut self, block: &[u8]) {
        let (start, count) = self.last_lines(block, block.len());
        let kept = if start == 0 { self.rules.before - count } else { 0 };
        self.recent.drain(..self.recent.len().saturating_sub(kept));
        let lines = block[start..].split_inclusive(|&byte| byte == self.matcher.terminator);
        self.recent.extend(lines.map(<[u8]>::to_vec));
    }

    /// The start and the number of the unprinted lines before `end` that context can reach.
    fn last_lines(&self, block: &[u8], end: usize) -> (usize, usize) {
        let (mut start, mut count) = (end, 0);
        while count < self.rules.before && start > self.cursor_index() {
            start = self.matcher.line_start(block, start - 1);
            count += 1;
        }
        (start, count)
    }

    fn context(&mut self, block: &[u8], line: Range<usize>) {
        if self.is_binary(line.start) && !self.printer.shows_binary() {
            self.cursor.offset += line.len() as u64;
        } else {
            self.print(block, line, LineKind::Context, &[]);
        }
    }

    /// Prints the lines at the cursor, and moves it past them.
    fn print(&mut self, block: &[u8], range: Range<usize>, kind: LineKind, matches: &[Found]) {
        let Place { offset, number } = self.cursor;
        let line = Line { text: &block[range.clone()], number, offset, kind };
        let mut lines = 1;
        if matches.is_empty() {
            self.printer.line(line, self.matcher);
        } else {
            lines = self.matcher.count_terminators(line.text) as u64;
            let inside = |found: &Found| Found {
                range: found.range.start - range.start..found.range.end - range.start,
                ..found.clone()
            };
            self.printer.passage(line, matches.iter().map(inside).collect());
        }
        self.cursor =
            Place { offset: offset + range.len() as u64, number: number.wrapping_add(lines) };
    }

    fn cursor_index(&self) -> usize {
        (self.cursor.offset - self.start.offset) as usize
    }

    fn is_binary(&self, index: usize) -> bool {
        self.binary_from.is_some_and(|from| from <= self.start.offset + index as u64)
    }

    /// Prints what is said of the input as a whole.
    pub fn finish(mut self) {
        let count = self.stats.matched_lines;
        self.stats.matched_lines += self.spanned;
        self.stats.searches_with_match = u64::from(count > 0);
        self.stats.bytes_searched = self.limit_reached_at.unwrap_or(self.start.offset);
        self.stats.elapsed = self.started.map(|started| started.elapsed()).unwrap_or_default();
        match self.rules.mode {
            Mode::Count => self.printer.count(count),
            Mode::CountMatches => self.printer.count(self.stats.matches),
            Mode::FilesWithMatch if count > 0 => self.printer.list_name(),
            Mode::FilesWithoutMatch if count == 0 => self.printer.list_name(),
            _ => {}
        }
        self.printer.finish(self.stats, self.first_nul);
        if self.rules.mode == Mode::Quiet && count > 0 && !self.rules.stats {
            self.pen().event(Event::Quit);
        }
    }
}
