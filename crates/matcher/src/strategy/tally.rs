//! A count of the work that no DFA does, so that tests can bound all work without a clock.

use core::sync::atomic::{AtomicUsize, Ordering};

use super::costs::SCANNED_BYTES_PER_STEP;

/// The steps taken by prefilters, checks of literals, runs and fallbacks. It counts only where debug
/// assertions are on, so an optimised search pays nothing for it.
#[derive(Default)]
pub(crate) struct Tally(AtomicUsize);

impl Tally {
    #[inline(always)]
    pub(crate) fn add(&self, steps: usize) {
        if cfg!(debug_assertions) {
            self.0.fetch_add(steps, Ordering::Relaxed);
        }
    }

    /// Counts a vector scan from `from` to `to`.
    #[inline(always)]
    pub(crate) fn add_scan(&self, from: usize, to: usize) {
        self.add(to.saturating_sub(from) / SCANNED_BYTES_PER_STEP);
    }

    pub(crate) fn steps(&self) -> usize {
        self.0.load(Ordering::Relaxed)
    }
}
