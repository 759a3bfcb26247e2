//! The work on a block that needs nothing from the blocks before it, so any thread can do it.
//!
//! Every pass over the bytes happens here, while they are in the cache of the core that read them.

use super::matcher::{Found, Selection};
use super::options::Config;

/// What is wanted from the blocks of one input.
#[derive(Clone, Copy)]
pub struct Scanner<'a> {
    pub config: &'a Config,
    pub count_lines: bool,
    pub check_utf8: bool,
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
    pub invalid_utf8: bool,
}

/// Where binary data starts.
#[derive(Clone, Copy)]
pub struct Nul {
    pub at: usize,
    pub line_start: usize,
}

impl Scanner<'_> {
    /// Examines `block`, and turns each NUL byte of binary data into a line end, as GNU grep does.
    pub fn scan(&self, block: &mut [u8], last: bool) -> Findings {
        self.scan_with(block, last, None)
    }

    /// The same, for a block whose multi-line `matches` may be known.
    pub fn scan_with(&self, block: &mut [u8], last: bool, matches: Option<Vec<Found>>) -> Findings {
        let Config { matcher, reading, report, .. } = self.config;
        let nul = if reading.nul_is_binary { memchr::memchr(0, block) } else { None };
        let first_nul = nul.map(|at| Nul { at, line_start: matcher.line_start(block, at) });
        if let Some(at) = nul {
            for byte in &mut block[at..] {
                *byte = if *byte == 0 { reading.terminator } else { *byte };
            }
        }
        let text = &block[..first_nul.map_or(block.len(), |nul| nul.line_start)];
        let invalid_utf8 = self.check_utf8 && simdutf8::basic::from_utf8(text).is_err();
        let selection = matcher.select(block, report.limit, matches);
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
        Findings { length: block.len(), last, selection, lines_before, first_nul, invalid_utf8 }
    }
}

impl Findings {
    /// The bytes that it holds on the heap.
    pub fn weight(&self) -> usize {
        size_of_val(&self.selection.runs[..]) * 2 + size_of_val(&self.lines_before[..])
    }
}
