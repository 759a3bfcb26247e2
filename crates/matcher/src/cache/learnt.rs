//! What has been learnt from earlier haystacks: which DFAs make states faster than they use them.
//!
//! It is kept as a debt, and every byte that a fallback reads in the DFA's place pays some back. So
//! one odd text slows no more than the few thousand bytes that follow it.

/// The growth of each walk that has a fallback, and where matches start.
#[derive(Default)]
pub(crate) struct Learnt {
    pub(crate) anchored: Growth,
    pub(crate) unanchored: Growth,
    pub(crate) overlapping: Growth,
    pub(crate) tagged: Growth,
    pub(crate) whole_tagged: Growth,
    /// How many haystacks have lately matched, and how many at their start.
    pub(crate) matching: usize,
    pub(crate) at_start: usize,
}

/// The terms of a [`Growth`] account, in bytes of its fallback.
#[derive(Clone, Copy, Debug)]
pub(crate) struct GrowthRates {
    /// What the states that a DFA makes between two pauses cost.
    pub(crate) pause: usize,
    /// What each byte that it reads earns.
    pub(crate) byte: usize,
    /// What it may spend before it has earned anything.
    pub(crate) allowance: usize,
    /// The most that it can owe.
    pub(crate) most_debt: usize,
}

/// The account of a DFA's new states against the text that it reads with them.
#[derive(Clone, Copy, Default)]
pub(crate) struct Growth {
    /// What is used of the allowance, and what is owed beyond it.
    spent: usize,
    debt: usize,
}

impl Growth {
    /// Whether the DFA has made more states than it has earned.
    #[inline(always)]
    pub(crate) fn is_thrashing(&self) -> bool {
        self.debt > 0
    }

    /// How many bytes the fallback is to read before the DFA is tried again.
    pub(crate) fn debt(&self) -> usize {
        self.debt
    }

    /// Books one pause of a DFA that has `read` so many bytes since the last.
    pub(crate) fn charge(&mut self, read: usize, rates: &GrowthRates) {
        let total =
            (self.spent + self.debt).saturating_sub(read.saturating_mul(rates.byte)) + rates.pause;
        self.spent = total.min(rates.allowance);
        self.debt = (total - self.spent).min(rates.most_debt);
    }

    /// Has the fallback read at least `bytes` more.
    pub(crate) fn suspend(&mut self, bytes: usize) {
        self.debt = self.debt.max(bytes);
    }

    /// Books `bytes` read by the fallback.
    #[inline]
    pub(crate) fn repay(&mut self, bytes: usize) {
        self.debt = self.debt.saturating_sub(bytes);
    }
}
