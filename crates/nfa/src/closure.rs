//! ε-closure, in order of preference.
//!
//! The search is depth first and enters no state twice, so each state is reached by its most
//! preferred path. Simulation and both subset constructions take their steps through it.

use alloc::vec::Vec;
use core::ops::ControlFlow;

use nerode_parser::Side;

use crate::state_set::Visited;
use crate::{AroundId, Nfa, PatternId, State, StateId, Symbol};

/// Whether the body of a look-around matches at a position.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Answer {
    /// It does not.
    No,
    /// It does.
    Yes,
    /// That depends on text not yet seen. A closure then goes on, whichever answer it wanted.
    Unknown,
    /// As `Unknown`, but a closure stops, whichever answer it wanted.
    Withheld,
}

/// Answers for the position at which a closure is taken.
pub type Oracle<'a> = &'a mut dyn FnMut(AroundId) -> Answer;

/// The symbols on either side of a position, in the direction of reading.
#[derive(Clone, Copy, Debug)]
pub struct Neighbours {
    /// The symbol just read.
    pub behind: Symbol,
    /// The symbol about to be read.
    pub ahead: Symbol,
}

/// Where a path of ε-moves ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reached {
    /// In this state, after reading the symbol ahead.
    Next(StateId),
    /// In a match.
    Accept(PatternId),
}

/// Room for taking closures at one position after another.
#[derive(Clone, Debug, Default)]
pub struct Closure {
    seen: Visited,
    entered: Visited,
    /// States still to try, each with the length that `saves` had on the way there.
    stack: Vec<(StateId, usize)>,
    saves: Vec<u32>,
}

impl Closure {
    /// Moves to a new position.
    pub fn reset(&mut self) {
        self.seen.clear();
        self.entered.clear();
    }

    /// Follows the ε-moves from `from` and then the symbol ahead. `visit` is told of each end not
    /// reached since the last reset, with the capture slots passed on the way, until it breaks.
    #[inline]
    pub fn follow(
        &mut self,
        nfa: &Nfa,
        from: StateId,
        Neighbours { behind, ahead }: Neighbours,
        oracle: Oracle<'_>,
        mut visit: impl FnMut(Reached, &[u32]) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        self.stack.clear();
        self.saves.clear();
        let mut id = from;
        loop {
            let onward = match nfa.state(id) {
                State::Read(set, next) => {
                    if nfa.set(set).contains(ahead) && self.entered.insert(next) {
                        visit(Reached::Next(next), &self.saves)?;
                    }
                    None
                }
                _ if !self.seen.insert(id) => None,
                State::Peek(side, set, next) => {
                    let symbol = if side == Side::Ahead { ahead } else { behind };
                    nfa.set(set).contains(symbol).then_some(next)
                }
                State::Accept(pattern) => {
                    visit(Reached::Accept(pattern), &self.saves)?;
                    None
                }
                State::Jump(next) => Some(next),
                State::Split(first, second) => {
                    self.stack.push((second, self.saves.len()));
                    Some(first)
                }
                State::Save(slot, next) => {
                    self.saves.push(slot);
                    Some(next)
                }
                State::Ask(wanted, around, next) => {
                    let passing = [Answer::Unknown, if wanted { Answer::Yes } else { Answer::No }];
                    let worth_asking = may_go_on(nfa, next, ahead, &mut 32);
                    (worth_asking && passing.contains(&oracle(around))).then_some(next)
                }
            };
            id = match onward {
                Some(next) => next,
                None => {
                    let Some((next, saved)) = self.stack.pop() else {
                        return ControlFlow::Continue(());
                    };
                    self.saves.truncate(saved);
                    next
                }
            };
        }
    }

    /// About how many states were visited since the last reset.
    pub fn effort(&self) -> usize {
        2 * self.seen.len() + self.entered.len()
    }

    /// The bytes of heap in use.
    pub fn memory_usage(&self) -> usize {
        self.seen.memory_usage()
            + self.entered.memory_usage()
            + self.stack.capacity() * size_of::<(StateId, usize)>()
            + self.saves.capacity() * size_of::<u32>()
    }
}

/// False only if no path from `id` accepts or reads `ahead`. Looks at `budget` states at most.
fn may_go_on(nfa: &Nfa, id: StateId, ahead: Symbol, budget: &mut u32) -> bool {
    *budget = budget.saturating_sub(1);
    match nfa.state(id) {
        State::Read(set, _) => nfa.set(set).contains(ahead),
        State::Peek(Side::Ahead, set, _) if !nfa.set(set).contains(ahead) => false,
        State::Accept(_) => true,
        _ if *budget == 0 => true,
        state => state.targets().any(|next| may_go_on(nfa, next, ahead, budget)),
    }
}
