//! The work on a block that needs nothing from the blocks before it, so any thread can do it.
//!
//! Every pass over the bytes happens here, while they are in the cache of the core that read them.

use std::hint::black_box;

use super::config::Config;
use super::hint::Hint;
use super::kernels;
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
        let Config { matcher, reading, report, .. } = self.config;
        let clear = matcher.clear_lines(block);
        let nul = if reading.nul_is_binary { memchr::memchr(0, &block[clear..]) } else { None };
        let nul = nul.map(|at| clear + at);
        let first_nul = nul.map(|at| Nul { at, line_start: matcher.line_start(block, at) });
        if let Some(at) = nul {
            let terminator = reading.terminator;
            for byte in &mut block[at..] {
                *byte = if *byte == 0 { terminator } else { *byte };
            }
        }
        let selection = matcher.select(&block[clear..], report.limit, matches).after(clear);
        self.examine(block, extent, first_nul, selection)
    }

    /// The same for a block that is in no cache yet and cannot be changed, unless it is binary.
    pub fn scan_mapped(&self, block: &[u8], extent: Extent, first: FirstPass) -> Option<Findings> {
        let Config { matcher, reading, report, .. } = self.config;
        // The fetch may be worth its while even where NUL bytes do not matter.
        let fetched = (first == FirstPass::Fetch).then(|| black_box(kernels::fetch(block)));
        let clear = if fetched.is_some() { 0 } else { matcher.clear_lines(block) };
        let selection = matcher.select(&block[clear..], report.limit, None).after(clear);
        let has_nul = || fetched.unwrap_or_else(|| memchr::memchr(0, &block[clear..]).is_some());
        (!reading.nul_is_binary || !has_nul()).then(|| self.examine(block, extent, None, selection))
    }

    fn examine(
        &self,
        block: &[u8],
        Extent { offset, last }: Extent,
        first_nul: Option<Nul>,
        selection: Selection,
    ) -> Findings {
        let Config { matcher, advice, .. } = self.config;
        let text = &block[..first_nul.map_or(block.len(), |nul| nul.line_start)];
        let hint = if offset < self.audit_until { advice.on_block(text) } else { None };
        let mut lines_before = Vec::new();
        if self.count_lines {
            let starts = selection.runs.iter().map(|run| run.range.start);
            let (mut counted, mut lines) = (0, 0);
            lines_before.extend(starts.chain((!last).then_some(block.len())).map(|start| {
                lines += matcher.count_terminators(&block[counted..start]);
                counted = start;
                lines
            }));
        }
        Findings { length: block.len(), last, selection, lines_before, first_nul, hint }
    }
}

impl Findings {
    /// The bytes that it holds on the heap.
    pub fn weight(&self) -> usize {
        size_of_val(&self.selection.runs[..]) * 2 + size_of_val(&self.lines_before[..])
    }
}
