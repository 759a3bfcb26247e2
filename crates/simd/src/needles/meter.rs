//! Bounds the work of verification, which the text would otherwise choose.

use super::needle::Found;

/// Counts the work of checks that find nothing, and bounds it.
///
/// A scan stops once `wasted > limit + rate * passed`, where `passed` is the number of bytes that
/// this call has moved over.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Meter {
    /// The estimated cycles spent in vain. Scans only ever add to it.
    pub wasted: usize,
    /// The waste that is allowed at the start of a call.
    pub limit: usize,
    /// The further cycles that each byte of progress allows.
    pub rate: usize,
}

impl Meter {
    /// A meter that never stops a scan.
    pub const UNLIMITED: Meter = Meter { wasted: 0, limit: usize::MAX, rate: 0 };

    /// The waste that is allowed after `passed` bytes.
    #[inline(always)]
    pub(super) fn allowance(&self, passed: usize) -> usize {
        self.limit.saturating_add(self.rate.saturating_mul(passed))
    }
}

/// How a metered scan ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scan {
    /// This is the leftmost occurrence.
    Found(Found),
    /// No needle starts in the range.
    Absent,
    /// The meter ran out, and no needle starts in the range before this position.
    ///
    /// It is the range's own start if settling that one position broke the limit.
    Stopped(usize),
}
