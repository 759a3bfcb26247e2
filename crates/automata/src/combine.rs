//! The closure properties. Union, concatenation, star and reversal join automata with ε-moves and
//! cost nothing. Intersection, difference and complement need DFAs.

use std::borrow::Cow;
use std::collections::HashSet;

use crate::automaton::{Draft, fresh_name};
use crate::columns::Columns;
use crate::{Automaton, Error};

/// An operation on two automata is over the union of their alphabets.
impl Automaton {
    /// An ε-NFA for the strings that either automaton accepts.
    pub fn union(&self, other: &Automaton) -> Result<Automaton, Error> {
        let mut draft = Draft::new(&self.limits);
        let start = draft.numbered(false);
        draft.start(start);
        for (operand, base) in [(self, 1), (other, 1 + self.state_count())] {
            operand.copy_into(&mut draft, base, true);
            operand.starts().for_each(|state| draft.edge(start, None, base + state));
        }
        self.checked(draft.finish(self.alphabet.union(&other.alphabet)))
    }

    /// An ε-NFA for a string of this automaton followed by one of the other.
    pub fn concat(&self, other: &Automaton) -> Result<Automaton, Error> {
        let (mut draft, other) = (Draft::new(&self.limits), other.with_one_start());
        self.copy_into(&mut draft, 0, false);
        other.copy_into(&mut draft, self.state_count(), true);
        self.starts().for_each(|state| draft.start(state));
        self.finals()
            .for_each(|state| draft.edge(state, None, self.state_count() + other.starts[0]));
        self.checked(draft.finish(self.alphabet.union(&other.alphabet)))
    }

    /// An ε-NFA for any number of this automaton's strings in a row, none included.
    pub fn star(&self) -> Result<Automaton, Error> {
        let mut draft = self.behind_new_start(true);
        self.finals().for_each(|state| draft.edge(1 + state, None, 0));
        self.checked(draft.finish(self.alphabet.clone()))
    }

    /// An ε-NFA for this automaton's strings read backwards.
    pub fn reverse(&self) -> Result<Automaton, Error> {
        self.checked(self.mirrored().with_one_start().into_owned())
    }

    /// The minimal DFA for the strings that both automata accept.
    pub fn intersect(&self, other: &Automaton) -> Result<Automaton, Error> {
        self.product(other, |left, right| left && right)
    }

    /// The minimal DFA for the strings that this automaton accepts and the other rejects.
    pub fn difference(&self, other: &Automaton) -> Result<Automaton, Error> {
        self.product(other, |left, right| left && !right)
    }

    /// The minimal DFA for the strings over Σ that this automaton rejects.
    pub fn complement(&self) -> Result<Automaton, Error> {
        let columns = Columns::shared(&[self])?;
        Ok(self.with_numbered_table(&self.minimal_dfa(&columns)?.complement(), &columns))
    }

    fn product(
        &self,
        other: &Automaton,
        accept: fn(bool, bool) -> bool,
    ) -> Result<Automaton, Error> {
        let columns = Columns::shared(&[self, other])?;
        let (left, right) = (self.minimal_dfa(&columns)?, other.minimal_dfa(&columns)?);
        let product = self.limits.watch("pairs", |watch| left.product(&right, accept, watch))?;
        Ok(self.with_numbered_table(&product.minimize(), &columns))
    }

    /// Every arrow turned round, and the start and accepting states exchanged.
    pub(crate) fn mirrored(&self) -> Automaton {
        let mut draft = Draft::new(&self.limits);
        for (state, name) in self.names.iter().enumerate() {
            draft.state(name.clone(), self.is_start(state));
        }
        self.finals().for_each(|state| draft.start(state));
        draft.copy_edges(self, |from, to| Some((to, from)));
        draft.finish(self.alphabet.clone())
    }

    pub(crate) fn with_one_start(&self) -> Cow<'_, Automaton> {
        match self.starts[..] {
            [_] => Cow::Borrowed(self),
            _ => Cow::Owned(self.behind_new_start(false).finish(self.alphabet.clone())),
        }
    }

    pub(crate) fn finals(&self) -> impl Iterator<Item = usize> + '_ {
        (0..self.state_count()).filter(|&state| self.accepting[state])
    }

    /// A name that no state has.
    pub(crate) fn unused_name(&self, wanted: &str) -> String {
        let names: HashSet<&str> = self.names.iter().map(String::as_str).collect();
        fresh_name(wanted.to_owned(), 1, |name| names.contains(name))
    }

    /// A new start state, numbered 0, with ε-moves into a copy of this automaton.
    fn behind_new_start(&self, accepting: bool) -> Draft {
        let mut draft = Draft::new(&self.limits);
        let start = draft.state(self.unused_name("start"), accepting);
        draft.start(start);
        for (name, &accepting) in self.names.iter().zip(&self.accepting) {
            draft.state(name.clone(), accepting);
        }
        draft.copy_edges(self, |from, to| Some((1 + from, 1 + to)));
        self.starts().for_each(|state| draft.edge(start, None, 1 + state));
        draft
    }

    /// Appends the states, under new names, to a draft that has `base` so far.
    fn copy_into(&self, draft: &mut Draft, base: usize, still_accepting: bool) {
        self.accepting.iter().for_each(|&accepts| _ = draft.numbered(accepts && still_accepting));
        draft.copy_edges(self, |from, to| Some((base + from, base + to)));
    }

    fn checked(&self, result: Automaton) -> Result<Automaton, Error> {
        self.limits.check(result.state_count()).map(|()| result)
    }
}
