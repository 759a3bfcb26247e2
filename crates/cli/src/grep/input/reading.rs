//! How the inputs of a search are read.

use super::form::Decoding;

/// How inputs are read.
pub struct Reading {
    pub terminator: u8,
    /// Whether a NUL byte marks binary data, and ends a line of it.
    pub nul_is_binary: bool,
    /// Where matches may span lines, how much text may be held for the sake of one.
    pub multiline_limit: Option<usize>,
    pub decoding: Decoding,
    /// Whether compressed inputs are expanded.
    pub decompress: bool,
    pub mapping: Mapping,
    /// The length of the head.
    pub head: usize,
    /// The number of bytes asked for in one read.
    pub block: usize,
}

impl Default for Reading {
    fn default() -> Reading {
        Reading {
            terminator: b'\n',
            nul_is_binary: true,
            multiline_limit: None,
            decoding: Decoding::Detect,
            decompress: false,
            mapping: Mapping::IfCached,
            // As far as GNU grep looks for a NUL byte before it prints anything.
            head: 96 << 10,
            // A block and the pages that it is copied from fit a core's own cache together.
            block: 128 << 10,
        }
    }
}

impl Reading {
    /// The length of the first line of `bytes`, if it ends there.
    pub fn first_line(&self, bytes: &[u8]) -> Option<usize> {
        memchr::memchr2(self.terminator, self.other_terminator(), bytes).map(|at| at + 1)
    }

    /// The length of the lines that end in `bytes`, if any does.
    pub fn whole_lines(&self, bytes: &[u8]) -> Option<usize> {
        memchr::memrchr2(self.terminator, self.other_terminator(), bytes).map(|at| at + 1)
    }

    fn other_terminator(&self) -> u8 {
        if self.nul_is_binary { 0 } else { self.terminator }
    }
}

/// When a large file is mapped into memory instead of being read.
#[derive(Clone, Copy, PartialEq)]
pub enum Mapping {
    IfCached,
    Always,
    Never,
}
