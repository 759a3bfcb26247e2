//! The automaton of the reversed language: every move turned round.

use alloc::borrow::Cow;
use alloc::boxed::Box;
use alloc::vec::Vec;

use nerode_parser::Side;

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
        let nowhere = |id| State::Jump(id);
        let mut states: Vec<State> = (0..=start.0).map(StateId).map(nowhere).collect();
        let mut add_move = |from: StateId, new: State| {
            let old = states[from.index()];
            if old == nowhere(from) {
                states[from.index()] = new;
                return;
            }
            let [first, second] = [old, new].map(|state| match state {
                State::Jump(target) => target,
                _ => {
                    states.push(state);
                    StateId(states.len() as u32 - 1)
                }
            });
            states[from.index()] = State::Split(first, second);
        };
        add_move(self.start(), State::Accept(PatternId(0)));
        for (id, &state) in (0..).map(StateId).zip(&*forward) {
            let turned = match state {
                State::Read(set, _) => State::Read(set, id),
                State::Peek(Side::Ahead, set, _) => State::Peek(Side::Behind, set, id),
                State::Peek(Side::Behind, set, _) => State::Peek(Side::Ahead, set, id),
                State::Ask(wanted, around, _) => State::Ask(wanted, around, id),
                State::Accept(_) => {
                    add_move(start, State::Jump(id));
                    continue;
                }
                State::Jump(_) | State::Split(..) | State::Save(..) => State::Jump(id),
            };
            state.targets().for_each(|target| add_move(target, turned));
        }
        // Each rung leaves its ladder at once, not by way of all the rungs above it.
        for ladder in &ladders {
            let top = State::Jump(StateId(ladder.end as u32 - 1));
            states[ladder.start..ladder.end - 1]
                .iter_mut()
                .skip(1)
                .step_by(2)
                .for_each(|choice| *choice = top);
        }
        let mut reversal = Nfa::new(states, self.sets.clone(), start, self.width());
        reversal.rungs = Rungs::new(&ladders, self.states.len(), true).into();
        reversal
    }
}
