//! Nesting, counted on the pattern as written, in the way of `regex`: a group, a repeat, a sequence of
//! two items or more and an alternation are one level each.

use core::mem;

/// Items side by side, as far as the nest limit cares.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Row {
    pub(crate) len: usize,
    pub(crate) tallest: u32,
}

impl Row {
    pub(crate) fn add(&mut self, nesting: u32) {
        *self = Row { len: self.len + 1, tallest: self.tallest.max(nesting) };
    }

    /// The nesting of the whole row, which starts afresh.
    pub(crate) fn end(&mut self) -> u32 {
        let Row { len, tallest } = mem::take(self);
        tallest + u32::from(len > 1)
    }
}
