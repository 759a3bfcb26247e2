//! The work on a block that needs nothing from the blocks before it, so any thread can do it.
//!
//! Every pass over the bytes happens here, while they are in the cache of the core that read them.

use std::hint::black_box;

use super::config::Config;
use super::hint::Hint;
use super::lead::Lead;
use super::matcher::{Found, Selection};
use super::trial::FirstPass;

/// What is wanted from the blocks of one input.
#[derive(Clone, Copy)]
pub struct Scanner<'a> {
    pub config: &'a Config,
    pub count_lines: bool,
    /// The offset up to which blocks are examined for what would earn a hint.
    pub audit_until: u64,
}

/// What one block holds.
#[derive(Default)]
pub struct Findings {
    pub length: usize,
    /// Whether the input ends with this block.
    pub last: bool,
    pub selection: Selection,
    /// For each run, how many lines of the block come before it; then how many there are in all.
    /// Empty unless lines are counted.
    pub lines_before: Vec<usize>,
    pub first_nul: Option<Nul>,
    pub hint: Option<Hint>,
}

/// Where binary data starts.
#[derive(Clone, Copy)]
pub struct Nul {
    pub at: usize,
    pub line_start: usize,
}

/// Where a block lies in its input.
#[derive(Clone, Copy)]
pub struct Extent {
    pub offset: u64,
    pub last: bool,
}

impl Scanner<'_> {
    /// Examines `block`, and turns each NUL byte of binary data into a line end, as GNU grep does.
    /// Its multi-line `matches` may be known.
    pub fn scan(&self, block: &mut [u8], extent: Extent, matches: Option<Vec<Found>>) -> Findings {
        let Config { matcher, reading, .. } = self.config;
        let lead = self.lead(block);
        let rest = &block[lead.length..];
        let nul = if reading.nul_is_binary { memchr::memchr(0, rest) } else { None };
        let nul = nul.map(|at| lead.length + at);
        let first_nul = nul.map(|at| Nul { at, line_start: matcher.line_start(block, at) });
        if let Some(at) = nul {
            let terminator = reading.terminator;
            for byte in &mut block[at..] {
                *byte = if *byte == 0 { terminator } else { *byte };
            }
        }
        self.examine(block, extent, first_nul, lead, matches).0
    }

    /// The same for a block that is in no cache yet and cannot be changed, unless it is binary.
    /// It is never the last.
    pub fn scan_mapped(&self, block: &[u8], offset: u64, first: FirstPass) -> Option<Findings> {
        let Config { matcher, reading, .. } = self.config;
        // The fetch may be worth its while even where NUL bytes do not matter.
        let fetched = (first == FirstPass::Fetch).then(|| black_box(matcher.cpu.fetch(block)));
        let lead = if fetched.is_some() { Lead::default() } else { self.lead(block) };
        let rest = &block[lead.length..];
        let (findings, met_nul) =
            self.examine(block, Extent { offset, last: false }, None, lead, None);
        let known = fetched.or(self.count_lines.then_some(met_nul));
        let has_nul = || known.unwrap_or_else(|| memchr::memchr(0, rest).is_some());
        (!reading.nul_is_binary || !has_nul()).then_some(findings)
    }

    fn lead(&self, block: &[u8]) -> Lead {
        let Config { matcher, plain_string, .. } = self.config;
        let lead = plain_string.as_ref().map(|it| it.lead(matcher, block, self.count_lines));
        lead.unwrap_or_default()
    }

    /// Selects and counts the lines after the `lead`. Also tells whether counting met a NUL byte.
    fn examine(
        &self,
        block: &[u8],
        Extent { offset, last }: Extent,
        first_nul: Option<Nul>,
        Lead { length, selection, mut lines_before, mut lines }: Lead,
        matches: Option<Vec<Found>>,
    ) -> (Findings, bool) {
        let Config { matcher, advice, report, .. } = self.config;
        let later = matcher.select(&block[length..], report.limit, matches);
        let selection = selection.followed_by(later, length);
        let text = &block[..first_nul.map_or(block.len(), |nul| nul.line_start)];
        let hint = if offset < self.audit_until { advice.on_block(text) } else { None };
        let (mut counted, mut met_nul) = (length, false);
        if self.count_lines {
            let starts = selection.runs[lines_before.len()..].iter().map(|run| run.range.start);
            lines_before.extend(starts.chain((!last).then_some(block.len())).map(|start| {
                let tally = matcher.cpu.tally(matcher.terminator, &block[counted..start]);
                (counted, lines, met_nul) = (start, lines + tally.count, met_nul | tally.has_nul);
                lines
            }));
        }
        (Findings { length: block.len(), last, selection, lines_before, first_nul, hint }, met_nul)
    }
}

impl Findings {
    /// The bytes that it holds on the heap.
    pub fn weight(&self) -> usize {
        size_of_val(&self.selection.runs[..]) * 2 + size_of_val(&self.lines_before[..])
    }
}
