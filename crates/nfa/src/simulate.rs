//! Direct simulation with captures: the plain reference for every other engine.
//!
//! All paths through the NFA are followed together, in order of preference, each with its own
//! capture slots. That takes time proportional to the text times the automaton.

use alloc::vec::Vec;
use core::ops::ControlFlow;

use crate::{Alphabet, Answer, AroundId, Closure, Neighbours, Nfa, PatternId, Reached, StateId};

/// One end of a capture group: a position, or none.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Slot(usize);

impl Slot {
    /// The group took no part.
    pub const NONE: Slot = Slot(usize::MAX);

    /// A position.
    #[inline]
    pub fn at(position: usize) -> Slot {
        Slot(position)
    }

    /// The position, if there is one.
    #[inline]
    pub fn get(self) -> Option<usize> {
        (self != Slot::NONE).then_some(self.0)
    }
}

/// Which of several matches counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Preference {
    /// The leftmost, and of those the most preferred, as in Perl.
    First,
    /// The leftmost, and of those the longest.
    Longest,
    /// Only one that ends where the text does, or for a simulation, where its query does.
    Whole,
    /// Every one. A simulation reports the last to end.
    All,
}

/// What to simulate on.
#[derive(Clone, Copy, Debug)]
pub struct Query<'h> {
    /// The whole text.
    pub haystack: &'h [u8],
    /// No match starts before this.
    pub from: usize,
    /// No match ends after this.
    pub to: usize,
    /// Whether the match must start at `from`.
    pub anchored: bool,
    /// Which match counts.
    pub preference: Preference,
}

/// The live paths: their states, and their slots side by side.
#[derive(Clone, Debug, Default)]
struct Threads {
    states: Vec<StateId>,
    slots: Vec<Slot>,
}

/// Room for simulations.
#[derive(Clone, Debug, Default)]
pub struct Simulation {
    closure: Closure,
    now: Threads,
    next: Threads,
}

impl Simulation {
    /// Finds a match and writes its groups to `slots`, of which there must be at least two.
    pub fn run(
        &mut self,
        nfa: &Nfa,
        alphabet: &Alphabet,
        query: Query<'_>,
        oracle: &mut dyn FnMut(AroundId, usize) -> Answer,
        slots: &mut [Slot],
    ) -> Option<PatternId> {
        let Simulation { closure, now, next } = self;
        let Query { haystack, from, to, anchored, preference } = query;
        let (mut found, mut at, width) = (None, from, slots.len());
        now.states.clear();
        now.slots.clear();
        loop {
            if at == from || !anchored && (found.is_none() || preference == Preference::All) {
                now.states.push(nfa.start());
                now.slots.push(Slot::at(at));
                now.slots.resize(now.states.len() * width, Slot::NONE);
            }
            let (ahead, step) = alphabet.read(haystack, at);
            let neighbours = Neighbours { behind: alphabet.read_back(haystack, at).0, ahead };
            let mut accepted = false;
            closure.reset();
            next.states.clear();
            next.slots.clear();
            for (&state, held) in now.states.iter().zip(now.slots.chunks(width)) {
                if preference == Preference::Longest && accepted && held[0] != slots[0] {
                    break;
                }
                let mut ask = |around| oracle(around, at);
                let flow = closure.follow(nfa, state, neighbours, &mut ask, |reached, saves| {
                    match reached {
                        Reached::Next(state) => {
                            next.states.push(state);
                            let start = next.slots.len();
                            next.slots.extend_from_slice(held);
                            save(&mut next.slots[start..], saves, at);
                        }
                        Reached::Accept(_) if preference == Preference::Whole && at < to => {}
                        Reached::Accept(pattern) if accepted && found <= Some(pattern) => {}
                        Reached::Accept(pattern) => {
                            (found, accepted) = (Some(pattern), true);
                            slots.copy_from_slice(held);
                            save(slots, saves, at);
                            slots[1] = Slot::at(at);
                            if preference == Preference::First {
                                return ControlFlow::Break(());
                            }
                        }
                    }
                    ControlFlow::Continue(())
                });
                if flow.is_break() {
                    break;
                }
            }
            core::mem::swap(now, next);
            let settled = anchored || found.is_some() && preference != Preference::All;
            if at >= to || step == 0 || settled && now.states.is_empty() {
                return found;
            }
            at += step;
        }
    }
}

fn save(slots: &mut [Slot], saves: &[u32], at: usize) {
    for &slot in saves {
        if let Some(slot) = slots.get_mut(slot as usize) {
            *slot = Slot::at(at);
        }
    }
}
