//! The automaton of the reversed language: every move turned round.

use alloc::borrow::Cow;
use alloc::boxed::Box;
use alloc::vec::Vec;

use nerode_parser::Side;
use nerode_runtime::CollectVec;

use crate::ladder::{Rungs, ladders, mirror};
use crate::{Nfa, PatternId, State, StateId};

impl Nfa {
    /// The reversal, built on first use. It keeps no preferences, captures or pattern numbers.
    ///
    /// State `n` of this automaton is state `n` of the reversal, which adds others after them.
    pub fn reversed(&self) -> &Nfa {
        self.reversed.get_or_init(|| Box::new(self.reverse()))
    }

    fn reverse(&self) -> Nfa {
        let (ladders, mut forward) = (ladders(&self.states), Cow::Borrowed(&self.states[..]));
        ladders.iter().for_each(|ladder| mirror(forward.to_mut(), ladder));
        let start = StateId(self.states.len() as u32);
        let mut states = (0..start.0 + 1).map(|id| State::Jump(StateId(id))).collect_vec();
        add_move(&mut states, self.start(), State::Accept(PatternId(0)));
        for (id, &state) in (0..).map(StateId).zip(&*forward) {
            let turned = match state {
                State::Read(set, _) => State::Read(set, id),
                State::Peek(Side::Ahead, set, _) => State::Peek(Side::Behind, set, id),
                State::Peek(Side::Behind, set, _) => State::Peek(Side::Ahead, set, id),
                State::Ask(wanted, around, _) => State::Ask(wanted, around, id),
                State::Accept(_) => {
                    add_move(&mut states, start, State::Jump(id));
                    continue;
                }
                State::Jump(_) | State::Split(..) | State::Save(..) => State::Jump(id),
            };
            state.targets().for_each(|target| add_move(&mut states, target, turned));
        }
        // Each rung leaves its ladder at once, not by way of all the rungs above it.
        for ladder in &ladders {
            let top = State::Jump(StateId(ladder.end as u32 - 1));
            for rung in 1..ladder.len() / 2 {
                states[ladder.start + 2 * rung - 1] = top;
            }
        }
        let mut reversal = Nfa::new(states, self.sets.to_vec(), start, self.width());
        reversal.rungs = Rungs::new(&ladders, self.states.len(), true).into();
        reversal
    }
}

/// Gives `from` one more move. A state that has none yet jumps to itself.
fn add_move(states: &mut Vec<State>, from: StateId, new: State) {
    let old = states[from.index()];
    let mut number = |state| match state {
        State::Jump(target) => target,
        _ => {
            states.push(state);
            StateId(states.len() as u32 - 1)
        }
    };
    let both = if old == State::Jump(from) { new } else { State::Split(number(old), number(new)) };
    states[from.index()] = both;
}
