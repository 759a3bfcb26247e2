//! Filling in a cell of the lazy table.
//!
//! A transition that crosses a look-around depends on the position. Its cell holds a decision tree:
//! each question names a look-around, and each answer leads to a row or to the next question. The
//! step asks its questions in a fixed order, so the tree can grow one path at a time.

use nerode_nfa::{Answer, Symbol};

use super::entry::{Entry, HEADER, Kind};
use super::spec::{Oracle, Stop};
use super::table::{Lazy, Question};
use crate::Subset;
use crate::tagged::Tagged;

/// A step asks a question again only if this many others came between. Looking further back would
/// make a step with many look-arounds quadratic.
const RECENT: usize = 32;

impl Lazy {
    /// Where the walk goes on `symbol`, if its cell is a question or is unknown. The result has a row.
    #[inline(never)]
    pub(super) fn resolve(&mut self, symbol: Symbol, oracle: Oracle<'_>) -> Result<Entry, Stop> {
        let mut entry = self.table[self.state.cell() + HEADER + symbol.index()];
        self.asked.clear();
        while entry.is(Kind::Ask) {
            let question = self.questions[entry.plain().0 as usize];
            let answer = oracle(question.around, self.at);
            if answer == Answer::Unknown && !self.spec.lenient {
                return Err(Stop::Undecided);
            }
            self.asked.push((question.around, answer));
            entry = question.outcomes[answer as usize];
        }
        if entry.has_row() { Ok(entry) } else { self.compute(symbol, oracle) }
    }

    #[cold]
    fn compute(&mut self, symbol: Symbol, oracle: Oracle<'_>) -> Result<Entry, Stop> {
        if self.grown >= self.spec.pause_after {
            (self.grown, self.paused_at) = (0, [self.walked(), self.paused_at[0]]);
            return Err(Stop::Grown);
        }
        let from = self.keys.key(self.number(self.state) as u32);
        let Lazy { spec, asked, key, at, .. } = self;
        // The step first repeats the questions that led here, in the same order.
        let mut count = 0usize;
        let ask = &mut |around| {
            let recent = &asked[count.saturating_sub(RECENT)..count];
            if let Some(&(_, answer)) = recent.iter().find(|(known, _)| *known == around) {
                return answer;
            }
            if count == asked.len() {
                asked.push((around, oracle(around, *at)));
            }
            debug_assert_eq!(asked[count].0, around);
            count += 1;
            asked[count - 1].1
        };
        let (nfa, preference) = (spec.nfa(), spec.preference);
        if spec.tagged {
            let stepped = self.tagger.step(nfa, preference, Tagged(from), symbol, ask, key);
            stepped.ok_or(Stop::TooBig)?;
        } else {
            self.stepper.step(nfa, preference, Subset(from), symbol, ask, key);
        }
        if !spec.lenient && asked.iter().any(|&(_, answer)| answer == Answer::Unknown) {
            return Err(Stop::Undecided);
        }
        let target = self.add_key();
        self.record(symbol, target);
        Ok(target)
    }

    /// Enters `target` at the end of the path of answers in `self.asked`.
    fn record(&mut self, symbol: Symbol, target: Entry) {
        let Lazy { table, questions, asked, .. } = self;
        let mut count = questions.len();
        let mut cell = &mut table[self.state.cell() + HEADER + symbol.index()];
        for &(around, answer) in asked.iter() {
            let mut number = cell.plain().0 as usize;
            if !cell.is(Kind::Ask) {
                (number, count) = (count, count + 1);
                *cell = Entry::new(Kind::Ask, number);
                questions.push(Question { around, outcomes: [Entry::UNKNOWN; 4] });
            }
            cell = &mut questions[number].outcomes[answer as usize];
        }
        *cell = target;
        if target == self.state && asked.is_empty() {
            self.learn_loop(target);
        }
    }

    /// Whether a match ends where the walk stands, is the last and has the same start, whatever symbol comes next.
    #[inline]
    pub(super) fn is_certain(&mut self) -> bool {
        let mut pattern = None;
        let symbols = (0..self.width as u16).rev().map(Symbol);
        let ends = symbols.clone().all(|symbol| {
            let next = self.resolve(symbol, &mut |_, _| Answer::Unknown);
            next.is_ok_and(|next| {
                let matched = Subset(self.key_of(next)).matched().first().copied();
                next.is(Kind::Over) && next.is_match() && *pattern.get_or_insert(matched) == matched
            })
        });
        // In `a|b\w\z` after `ba`, the next symbol decides which thread's match that is, and so its start.
        let (nfa, subset) =
            (self.spec.nfa(), Subset(self.keys.key(self.number(self.state) as u32)));
        let mut winners = symbols.map(|symbol| self.stepper.first_to_match(nfa, subset, symbol));
        ends && winners.next().is_some_and(|first| {
            subset.threads().count() == 1 && first == Some(0) || winners.all(|other| other == first)
        })
    }
}
