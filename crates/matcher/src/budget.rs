//! Counting wasted work, so that a cheap method is dropped before it becomes quadratic.
//!
//! Waste is paid for by progress through the text. A method that falls too far into debt is
//! suspended for a stretch of text, which doubles if it fails again soon. So the waste of a whole
//! iteration is at most a constant times the length, plus one attempt for each suspension; and the
//! suspension covers all the text that this attempt read.

use crate::Tuning;

/// How much progress can be saved up against later waste.
const SAVINGS: usize = 8192;
const FIRST_STRETCH: usize = 2048;

/// The account of one method in one search.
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
            let again = at < self.resumes.saturating_add(self.stretch);
            self.stretch = if again { self.stretch.saturating_mul(2) } else { FIRST_STRETCH };
            self.resumes = at.saturating_add(self.stretch).max(reached + 1);
            self.paid = self.resumes;
        }
    }
}

/// The accounts of one search.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Budgets {
    pub(crate) landmarks: Budget,
    /// For trying the anchored DFA at one position after another.
    pub(crate) attempts: Budget,
    /// For the bit-parallel NFA, which cannot carry failed threads along.
    pub(crate) bits: Budget,
    /// How many more attempts may fail before the sieve is asked. It reads a whole block, which a
    /// search that ends at once does not repay, nor a lexer, whose matches follow one another.
    pub(crate) hunches: usize,
}

impl Budgets {
    pub(crate) fn new(tuning: Tuning) -> Budgets {
        let hunches = if tuning == Tuning::Eager { 0 } else { 3 };
        let mut budgets = Budgets { hunches, ..Budgets::default() };
        if tuning == Tuning::CarefulOnly {
            budgets.attempts.suspend(usize::MAX);
        }
        budgets
    }
}
