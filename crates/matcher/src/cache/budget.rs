//! Counting wasted work, so that a cheap method is dropped before it becomes quadratic.
//!
//! Waste is paid for by progress through the text. A method that falls too far into debt is
//! suspended for a stretch of text, which doubles if it fails again soon. So the waste of a whole
//! iteration is at most a constant times the length, plus one attempt for each suspension; and the
//! suspension covers all the text that this attempt read.

/// How many bytes of progress can be saved up against later waste. More would let a long clean
/// stretch hide that the text has changed.
const SAVINGS: usize = 8192;
/// The bytes of a first suspension: enough to repay the trial that follows it.
const FIRST_STRETCH: usize = 2048;

/// The account of one method in one haystack.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Budget {
    /// The position that the search must reach to have paid for its waste.
    paid: usize,
    /// The method is suspended before this position.
    resumes: usize,
    stretch: usize,
}

impl Budget {
    /// Whether the method may be used at `at`.
    #[inline(always)]
    pub(crate) fn allows(&self, at: usize) -> bool {
        at >= self.resumes
    }

    /// The first position at which it may be used again.
    #[inline(always)]
    pub(crate) fn resumes(&self) -> usize {
        self.resumes
    }

    /// Suspends the method up to `until` at least.
    #[inline(always)]
    pub(crate) fn suspend(&mut self, until: usize) {
        self.resumes = self.resumes.max(until);
    }

    /// Records waste worth `cost` bytes of progress at `at`, by an attempt that read up to
    /// `reached`. A debt of `overdraft` is tolerated.
    #[inline(always)]
    pub(crate) fn charge(&mut self, at: usize, reached: usize, cost: usize, overdraft: usize) {
        self.paid = self.paid.max(at.saturating_sub(SAVINGS)).saturating_add(cost);
        if self.paid > at + overdraft {
            let again = at < self.resumes.saturating_add(self.stretch).saturating_add(overdraft)
                && self.stretch > 0;
            self.stretch = if again { self.stretch.saturating_mul(2) } else { FIRST_STRETCH };
            self.resumes = at.saturating_add(self.stretch).max(reached + 1);
            self.paid = self.resumes;
        }
    }
}
