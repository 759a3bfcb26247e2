//! One search: verifies the keys that a filter proposes, and keeps or reports the hits.

use super::meter::Meter;
use super::needle::{Found, Key, Outcome};
use super::verifier::{Verifier, comparison_cost};

/// The cycles that it takes to pass over a key without a comparison.
pub(super) const SKIP_COST: usize = 1;

/// What a caller wants of a search, beside its range.
pub(super) struct Request<'a> {
    pub(super) meter: &'a mut Meter,
    /// Takes every occurrence. Without it, the search is for the leftmost.
    pub(super) report: Option<&'a mut dyn FnMut(Found)>,
}

impl Request<'_> {
    /// The same request, for a part of the search.
    pub(super) fn reborrow(&mut self) -> Request<'_> {
        let report = self.report.as_mut().map(|report| &mut **report as &mut dyn FnMut(Found));
        Request { meter: self.meter, report }
    }
}

/// A search that has met a candidate.
pub(super) struct Search<'s, 'a> {
    pub(super) verifier: &'s Verifier,
    pub(super) request: Request<'a>,
    pub(super) hay: &'s [u8],
    /// The first position at which an occurrence may start.
    pub(super) from: usize,
    /// The candidate: a position at which some needle may have its fingerprint.
    pub(super) at: usize,
    /// The best occurrence so far, or else the end of the range.
    pub(super) best: Outcome,
    /// Whether the candidate has given an occurrence.
    pub(super) is_hit: bool,
    /// Whether the meter has run out.
    pub(super) is_stopped: bool,
}

impl Search<'_, '_> {
    /// Adds to the waste, and tells whether the search may go on.
    #[inline(always)]
    pub(super) fn waste(&mut self, cycles: usize) -> bool {
        let meter = &mut *self.request.meter;
        meter.wasted = meter.wasted.saturating_add(cycles);
        if meter.wasted > meter.limit && meter.wasted > meter.allowance(self.at - self.from) {
            self.is_stopped = true;
        }
        !self.is_stopped
    }

    /// Verifies `key` at the candidate, and tells whether worse keys are still worth a look.
    #[inline(always)]
    pub(super) fn verify(&mut self, key: Key) -> bool {
        if self.at - self.from < usize::from(key.shift) {
            return self.waste(SKIP_COST);
        }
        let start = self.at - usize::from(key.shift);
        if Outcome::hit(start, key.needle, u8::MAX) > self.best {
            return false;
        }
        let hit = match self.verifier.compare(key.needle, self.hay, start) {
            Ok(len) => Outcome::hit(start, key.needle, len),
            Err(cycles) => return self.waste(cycles),
        };
        self.is_hit = true;
        if let Some(report) = &mut self.request.report {
            hit.found().into_iter().for_each(report);
            return true;
        }
        let outranked = core::mem::replace(&mut self.best, hit).len();
        if outranked > 0 {
            self.waste(comparison_cost(outranked));
        }
        false
    }

    /// Verifies a list of keys that is ordered from the best occurrence to the worst.
    #[inline(never)]
    pub(super) fn verify_all(&mut self, keys: &[Key]) {
        for &key in keys {
            if !self.verify(key) {
                break;
            }
        }
    }
}
