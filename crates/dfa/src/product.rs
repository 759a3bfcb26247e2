//! The product of two DFAs, and the complement of one.

use alloc::vec::Vec;

use nerode_nfa::TooBig;

use crate::{Dfa, DfaId, Interner, Progress, Watch};

impl Dfa {
    /// Runs two DFAs with the same columns side by side. `accept` combines their verdicts.
    pub fn product(
        &self,
        other: &Dfa,
        accept: impl Fn(bool, bool) -> bool,
        watch: Watch<'_>,
    ) -> Result<Dfa, TooBig> {
        assert_eq!(self.width, other.width);
        let (mut pairs, mut table, mut accepting) = (Interner::default(), Vec::new(), Vec::new());
        pairs.intern(&[DfaId::START.0; 2]);
        while accepting.len() < pairs.count() {
            let pair = pairs.key(accepting.len() as u32);
            let (left, right) = (DfaId(pair[0]), DfaId(pair[1]));
            for (left, right) in self.row(left).iter().zip(other.row(right)) {
                table.push(DfaId(pairs.intern(&[left.0, right.0]).0));
                watch(Progress::new(&pairs, &table, 0))?;
            }
            accepting.push(accept(self.accepts(left), other.accepts(right)));
        }
        Ok(Dfa::new(self.width, table, accepting))
    }

    /// Accepts the strings over the columns that this DFA rejects.
    pub fn complement(mut self) -> Dfa {
        self.accepting.iter_mut().for_each(|accepts| *accepts = !*accepts);
        self
    }
}
