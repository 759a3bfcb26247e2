//! How much parsing may cost.
//!
//! The length of a pattern does not bound that well: the five bytes of `[\w-]` make a class of 800
//! ranges. So memory and work are both counted against the size limit. A unit is a byte kept, or
//! about the time that it takes to merge one range.

use crate::case::Case;
use crate::cause::Cause;
use crate::ranges::Ranges;
use crate::unicode;

/// A node of the tree. It becomes a state or two of the NFA.
pub(crate) const NODE: usize = 24;
/// Each range of a new class, which is kept, and later sorted and spelt out.
pub(crate) const NEW_RANGE: usize = 32;
/// A look-up in the Unicode tables.
pub(crate) const LOOKUP: usize = 20_000;
/// Folding a set meets at most about this many characters that have cases.
const CASED: u32 = 3000;
/// A lower size limit is left to the NFA, which knows the true size.
const FLOOR: usize = 8 << 20;

#[derive(Debug, Default)]
pub(crate) struct Allowance {
    limit: usize,
    spent: usize,
}

impl Allowance {
    pub(crate) fn new(size_limit: usize) -> Allowance {
        Allowance { limit: size_limit, spent: 0 }
    }

    /// The size limit in bytes.
    pub(crate) fn limit(&self) -> usize {
        self.limit
    }

    /// Notes a cost. A later [`check`](Allowance::check) reports the overdraft.
    #[inline]
    pub(crate) fn spend(&mut self, units: usize) {
        self.spent = self.spent.saturating_add(units);
    }

    #[inline]
    pub(crate) fn check(&self) -> Result<(), Cause> {
        if self.spent > self.limit.max(FLOOR) { Err(Cause::TooBig(self.limit)) } else { Ok(()) }
    }

    /// Adds the other cases of every member, and pays for that.
    pub(crate) fn fold(&mut self, ranges: &mut Ranges, case: Case) {
        if case.is_unicode() {
            let wide = ranges.sorted().iter().filter(|&&(_, high)| high >= 0x80);
            let members: u32 = wide.map(|(low, high)| high - low + 1).sum();
            self.spend(4 * members.min(CASED) as usize);
        }
        unicode::fold(ranges, case);
    }
}
