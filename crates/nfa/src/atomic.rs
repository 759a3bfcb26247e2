//! Atomic groups, as look-aheads on their choices.
//!
//! A backtracker leaves `(?>A)` by the most preferred path through `A`, or not at all. So the lesser
//! way of a choice may be taken only where the preferred way cannot reach the end of the group. That
//! is a negative look-ahead, whose body is the rest of the group. `C*+` becomes `C*(?!C)`.
//!
//! Mostly the next symbol answers it. And where no symbol suits both ways, what follows the group
//! included, the lesser way fails by itself and the test is dropped.

use alloc::vec::Vec;

use nerode_parser::Side;

use crate::compiler::Compiler;
use crate::extract::{Kept, extract};
use crate::nearest::Nearest;
use crate::note::Note;
use crate::shared::Test;
use crate::{PatternId, State, StateId, SymbolSet, TooBig};

/// So many states are followed from each way of a choice to learn which symbols suit it. A choice
/// among more is tested on any symbol, which keeps long alternations from taking quadratic time.
const STATES_PER_WAY: usize = 2048;

impl Compiler<'_, '_> {
    /// Guards the choices in all atomic groups among the states from `first` on.
    pub(crate) fn commit(&mut self, first: usize) -> Result<(), TooBig> {
        let mut choices = Vec::new();
        let states = self.builder.states();
        for (id, &state) in (0..).map(StateId).zip(states).skip(first) {
            if let State::Split(preferred, lesser) = state
                && let Some(&Note::Lesser(depth)) = self.notes.of(states[lesser.index()])
            {
                choices.push((depth, id, preferred, lesser));
            }
        }
        // The guards of inner groups decide what can reach the end of an outer one. A group's own
        // guards do not, and are left out of each other's bodies.
        nerode_runtime::merge_sort(&mut choices, |a, b| a.0 > b.0);
        for level in choices.chunk_by(|a, b| a.0 == b.0) {
            let mut guarded = Vec::with_capacity(level.len());
            for &(depth, id, preferred, lesser) in level {
                guarded.push((id, State::Split(preferred, self.guard(depth, preferred, lesser)?)));
            }
            guarded.iter().for_each(|&(id, state)| self.builder.define(id, state));
        }
        Ok(())
    }

    /// What the next symbol tells of the paths from `start` to the end of a group at `depth` or less.
    #[inline(never)]
    fn outlook(&mut self, start: StateId, depth: u32) -> Result<Nearest, TooBig> {
        let is_end = |state| match self.notes.of(state) {
            Some(&Note::Leave(left)) => left <= depth,
            _ => matches!(state, State::Accept(_)),
        };
        let (nearest, work) = Nearest::within(self.builder.graph(), start, &is_end, STATES_PER_WAY);
        self.builder.spend(work)?;
        Ok(nearest)
    }

    /// The way to `lesser` that is open only where `preferred` cannot leave its group.
    fn guard(
        &mut self,
        depth: u32,
        preferred: StateId,
        lesser: StateId,
    ) -> Result<StateId, TooBig> {
        let Nearest { yes, no, open } = self.outlook(preferred, depth)?;
        let useless = self.outlook(lesser, depth - 1)?.no;
        let matters = |symbols: &SymbolSet| -> SymbolSet {
            symbols.iter().filter(|&symbol| !useless.contains(symbol)).collect()
        };
        let open = matters(&open);
        if open.is_empty() && matters(&yes).is_empty() {
            return Ok(lesser);
        }
        let mut test = Test { id: None, nearest: Nearest { yes, no, open }, mark: None };
        if !test.nearest.open.is_empty() {
            let is_end =
                |state| matches!(self.notes.of(state), Some(&Note::Leave(left)) if left == depth);
            let accepts = |state| is_end(state).then_some(PatternId(0));
            let body =
                extract(&mut self.builder, &self.notes, preferred, &accepts, Kept::Language)?;
            test.id = Some(self.register(Side::Ahead, body, None)?);
        }
        self.test(Side::Ahead, true, &test, lesser)
    }
}
