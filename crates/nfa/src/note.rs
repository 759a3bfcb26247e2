//! Notes that Thompson's construction leaves in an automaton for the passes after it.
//!
//! A note is a `Save` of a slot that no group has, so it is copied like any state. None is left in a
//! finished automaton.

use alloc::rc::Rc;
use alloc::vec::Vec;

use nerode_parser::{Around, Case, Expr, Rule, Variable};
use nerode_runtime::FxHashSet;

use crate::State;

/// The slot of the first note. An automaton has too little room for this many groups.
const FIRST_SLOT: u32 = 1 << 31;

pub(crate) type Variables = FxHashSet<Variable>;

#[derive(Clone, Debug)]
pub(crate) enum Note {
    /// The second way of a choice, within so many atomic groups.
    Lesser(u32),
    /// The end of an atomic group, counting itself and those around it.
    Leave(u32),
    /// The start of a round of a loop that ends after an empty one.
    Round,
    /// Its end, passed if whether the round was empty equals the flag.
    RoundEnd(bool),
    /// The start of a group whose text is recorded.
    Open(Variable),
    /// The end of a recorded group.
    Close(Variable),
    Same(Variable, Case),
    IsSet(Variable, bool),
    /// Gives the first variable the value of the second.
    Assign(Variable, Option<Variable>),
    /// A look-around that uses variables, and so is compiled for each of their values.
    Around(Rc<(Around, Uses)>),
}

#[derive(Debug, Default)]
pub(crate) struct Notes(Vec<Note>);

impl Notes {
    /// Gives the note's slot.
    pub(crate) fn add(&mut self, note: Note) -> u32 {
        self.0.push(note);
        FIRST_SLOT + (self.0.len() as u32 - 1)
    }

    /// The note that `state` is, if it is one.
    pub(crate) fn of(&self, state: State) -> Option<&Note> {
        let State::Save(slot, _) = state else { return None };
        self.0.get(slot.checked_sub(FIRST_SLOT)? as usize)
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Whether any note is about more than atomic groups.
    pub(crate) fn need_memory(&self) -> bool {
        self.0.iter().any(|note| !matches!(note, Note::Lesser(_) | Note::Leave(_)))
    }
}

/// What an expression does with variables.
#[derive(Debug, Default)]
pub(crate) struct Uses {
    /// Those whose earlier value it may read.
    pub(crate) reads: Variables,
    pub(crate) may_write: Variables,
    pub(crate) always_writes: Variables,
}

impl Uses {
    /// What a look-around does, or `None` if it has no variables.
    pub(crate) fn of(around: &Around) -> Option<Uses> {
        let has_variable = |rule: Rule| rule.reads().or(rule.writes()).is_some();
        around.sub.has(&|expr| expr.rule().is_some_and(has_variable)).then(|| {
            let mut uses = Uses::default();
            uses.pass(&around.sub);
            if around.negated { Uses { reads: uses.reads, ..Uses::default() } } else { uses }
        })
    }

    /// Goes on through `expr`.
    #[inline(never)]
    fn pass(&mut self, expr: &Expr) {
        let may_be_skipped = match expr {
            Expr::Repeat(repeat) => repeat.min == 0,
            Expr::Around(around) => around.negated,
            _ => false,
        };
        if may_be_skipped || matches!(expr, Expr::Union(_)) {
            let before = self.always_writes.clone();
            let mut by_all = may_be_skipped.then(|| before.clone());
            for sub in expr.children() {
                self.pass(sub);
                let by_this = core::mem::replace(&mut self.always_writes, before.clone());
                let is_shared =
                    |one: &Variable| by_all.as_ref().is_none_or(|all| all.contains(one));
                by_all = Some(by_this.filtered(&is_shared));
            }
            self.always_writes = by_all.unwrap_or(before);
            return;
        }
        expr.children().iter().for_each(|sub| self.pass(sub));
        let Some(rule) = expr.rule() else { return };
        if let Some(read) = rule.reads().filter(|read| !self.always_writes.contains(read)) {
            self.reads.insert(read);
        }
        if let Some(written) = rule.writes() {
            self.may_write.insert(written);
            self.always_writes.insert(written);
        }
    }
}
