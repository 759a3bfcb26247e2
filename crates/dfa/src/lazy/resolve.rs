//! Filling in a cell of the lazy table.
//!
//! A transition that crosses a look-around depends on the position. Its cell holds a decision tree:
//! each question names a look-around, and each answer leads to a row or to the next question. The
//! step asks its questions in a fixed order, so the tree can grow one path at a time.

use nerode_nfa::{Answer, AroundId, Symbol};

use super::entry::{Entry, Kind};
use super::{HEADER, Lazy, Oracle, Stop};
use crate::Subset;
use crate::tagged::Tagged;

/// Making a state costs about as much as this many bytes of the engines that make none.
const BYTES_PER_STATE: usize = 16;
/// A step asks a question again only if this many others came between.
const RECENT: usize = 32;

#[derive(Clone, Copy, Debug)]
pub(super) struct Question {
    around: AroundId,
    /// By [`Answer`].
    outcomes: [Entry; 4],
}

impl Lazy {
    /// Where the walk goes on `symbol`, if its cell is a question or is unknown. The result has a row.
    #[inline(never)]
    pub(super) fn resolve(&mut self, symbol: Symbol, oracle: Oracle<'_>) -> Result<Entry, Stop> {
        let mut entry = self.table[self.state.cell() + HEADER + symbol.index()];
        self.asked.clear();
        while entry.is(Kind::Ask) {
            let question = self.questions[entry.plain().0 as usize];
            let answer = oracle(question.around, self.at);
            if answer == Answer::Unknown && !self.recipe.lenient {
                return Err(Stop::Undecided);
            }
            self.asked.push((question.around, answer));
            entry = question.outcomes[answer as usize];
        }
        if entry.has_row() { Ok(entry) } else { self.compute(symbol, oracle) }
    }

    #[cold]
    fn compute(&mut self, symbol: Symbol, oracle: Oracle<'_>) -> Result<Entry, Stop> {
        if self.fresh_states >= self.patience {
            let used = self.walked().wrapping_sub(self.tallied) / self.fresh_states.max(1);
            (self.fresh_states, self.tallied) = (0, self.walked());
            if used < BYTES_PER_STATE {
                return Err(Stop::Thrashing);
            }
        }
        let from = self.keys.key(self.number(self.state) as u32);
        let Lazy { recipe, asked, key, at, .. } = self;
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
        let (nfa, preference) = (recipe.nfa(), recipe.preference);
        if recipe.tagged {
            let stepped = self.tagger.step(nfa, preference, Tagged(from), symbol, ask, key);
            stepped.ok_or(Stop::Thrashing)?;
        } else {
            self.stepper.step(nfa, preference, Subset(from), symbol, ask, key);
        }
        if !recipe.lenient && asked.iter().any(|&(_, answer)| answer == Answer::Unknown) {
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

    /// Ends a forward walk with a match where it stands, if that is final whatever comes next.
    pub fn end_if_certain(&mut self) -> bool {
        // A pause would pass for doubt, or leave an earlier match as the last.
        let patience = std::mem::replace(&mut self.patience, usize::MAX);
        let certain = self.is_certain();
        if certain {
            self.step::<false>(&[], &mut |_, _| Answer::Unknown);
        }
        self.patience = patience;
        certain
    }

    fn is_certain(&mut self) -> bool {
        let mut pattern = None;
        (0..self.width as u16).rev().map(Symbol).all(|symbol| {
            let next = self.resolve(symbol, &mut |_, _| Answer::Unknown);
            next.is_ok_and(|next| {
                let matched = Subset(self.key_of(next)).matched().first().copied();
                next.is(Kind::Over) && next.is_match() && *pattern.get_or_insert(matched) == matched
            })
        })
    }
}
