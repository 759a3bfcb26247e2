//! Flags that last until the group in which they were set closes.

use alloc::vec::Vec;

/// The flags to go back to, each with the number of open groups at which they were left.
pub(crate) struct Scopes<T>(Vec<(usize, T)>);

impl<T> Scopes<T> {
    pub(crate) fn new() -> Scopes<T> {
        Scopes(Vec::new())
    }

    /// Notes that the flags `left` were replaced within `level` open groups.
    pub(crate) fn enter(&mut self, level: usize, left: T) {
        if self.0.last().map_or(0, |(left_at, _)| *left_at) != level {
            self.0.push((level, left));
        }
    }

    /// Restores `flags` as the innermost of `level` groups closes.
    pub(crate) fn leave(&mut self, level: usize, flags: &mut T) {
        if let Some((_, left)) = self.0.pop_if(|(left_at, _)| *left_at == level) {
            *flags = left;
        }
    }
}
