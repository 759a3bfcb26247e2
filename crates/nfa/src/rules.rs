//! Thompson's construction for [`Rule`]s: the expression as usual, with [notes](crate::note) in it.

use nerode_parser::{Expr, Repeat, Restricted, Rule};

use crate::compiler::Compiler;
use crate::note::Note;
use crate::{State, StateId, TooBig};

/// Atomic groups may nest this deep. A search answers their look-aheads by recursion.
const DEEPEST_ATOMIC: u32 = 260;

impl Compiler<'_, '_> {
    #[inline(never)]
    pub(crate) fn note(&mut self, note: Note, next: StateId) -> Result<StateId, TooBig> {
        self.builder.spend(size_of::<Note>())?;
        let slot = self.notes.add(note);
        self.builder.add(State::Save(slot, next))
    }

    /// A state that prefers `first` to `second`, where the text may allow both.
    #[inline]
    pub(crate) fn choice(&mut self, first: StateId, second: StateId) -> Result<State, TooBig> {
        Ok(match self.atomic_depth {
            0 => State::Split(first, second),
            depth => State::Split(first, self.note(Note::Lesser(depth), second)?),
        })
    }

    #[inline(never)]
    pub(crate) fn restricted(
        &mut self,
        Restricted { rule, sub }: &Restricted,
        next: StateId,
    ) -> Result<StateId, TooBig> {
        match (*rule, &**sub) {
            (Rule::Atomic, _) => self.atomic(sub, next),
            (Rule::EmptyRoundIsLast | Rule::EmptyOptionalRoundIsLast, Expr::Repeat(repeat)) => {
                self.repeat(repeat, Some(*rule), next)
            }
            (Rule::EmptyRoundIsLast | Rule::EmptyOptionalRoundIsLast | Rule::Unlinked(_), _) => {
                self.compile(sub, next)
            }
            (Rule::Record { variable, text }, _) => {
                let close = self.note(Note::Close(variable), next)?;
                let body = self.compile(sub, close)?;
                if text { self.note(Note::Open(variable), body) } else { Ok(body) }
            }
            (Rule::Same(variable, case), _) => self.note(Note::Same(variable, case), next),
            (Rule::IsSet(variable, wanted), _) => self.note(Note::IsSet(variable, wanted), next),
            (Rule::Assign { to, from }, _) => self.note(Note::Assign(to, from), next),
        }
    }

    pub(crate) fn atomic(&mut self, sub: &Expr, next: StateId) -> Result<StateId, TooBig> {
        self.atomic_depth += 1;
        self.shared.atomic_depth += 1;
        if self.shared.atomic_depth > DEEPEST_ATOMIC {
            return Err(TooBig);
        }
        let leave = self.note(Note::Leave(self.atomic_depth), next)?;
        let entry = self.compile(sub, leave);
        self.atomic_depth -= 1;
        self.shared.atomic_depth -= 1;
        entry
    }

    /// The rule for the empty rounds of a `repeat` that has none of its own. A loop in an atomic group
    /// needs one, because no path is the preferred one where ε-moves go in a circle.
    pub(crate) fn implied_rule(&self, repeat: &Repeat) -> Option<Rule> {
        let is_needed = self.atomic_depth > 0 && repeat.max.is_none() && repeat.sub.min_len() == 0;
        is_needed.then_some(Rule::EmptyRoundIsLast)
    }
}
