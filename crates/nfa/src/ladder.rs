//! Counted repeats of one class, and three ways to keep them from multiplying a DFA's states.
//!
//! Thompson's construction makes a *ladder* of `x{0,200}`: each rung reads one `x` and steps down, or
//! leaves. A DFA must know the rung, so it has 200 states where `x*` has one, and where threads enter at
//! different times, a state for each set of rungs.
//!
//! - On a text shorter than the ladder, it is as good as a loop ([`Nfa::for_short_text`](crate::Nfa::for_short_text)).
//! - A thread can do all that one on a lower rung can. Where only the language matters, the lower is
//!   dropped ([`Rungs`]).
//! - Turned round, a ladder is entered at every rung and has no such order. So it is mirrored first,
//!   and its reversal is a ladder again.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::ops::Range;

use crate::{State, StateId};

/// A ladder with fewer rungs makes too few states to matter.
const FEWEST_RUNGS: usize = 4;
/// A ladder has this many rungs if it is to stand for a loop. Lower ones would serve too few texts, and
/// each that counts lowers the length for all.
const RUNGS_OF_LOOP: usize = 96;

/// The ladders of `states`. Each is a range of pairs, from the lowest rung up: a state that reads, and
/// the choice between it and the exit. Only the last choice is entered from outside.
pub(crate) fn ladders(states: &[State]) -> Vec<Range<usize>> {
    closed(states, shapes(states, FEWEST_RUNGS))
}

/// The ranges with the shape of a ladder of `fewest` rungs or more, wherever they are entered.
#[inline(never)]
fn shapes(states: &[State], fewest: usize) -> Vec<Range<usize>> {
    // The set, the target and the exit of the rung at `at`.
    let rung = |at: usize| match *states.get(at..at + 2)? {
        [State::Read(set, next), State::Split(a, b)] if a.index() == at => Some((set, next, b)),
        [State::Read(set, next), State::Split(a, b)] if b.index() == at => Some((set, next, a)),
        _ => None,
    };
    let (mut found, mut at) = (Vec::new(), 0);
    while at < states.len() {
        let start = at;
        at += 1;
        if let Some((set, _, exit)) = rung(start).filter(|(_, next, exit)| next == exit) {
            at += 1;
            while rung(at) == Some((set, StateId(at as u32 - 1), exit)) {
                at += 2;
            }
            if at - start >= 2 * fewest {
                found.push(start..at);
            }
        }
    }
    found
}

/// Those of the shapes that were `found` which are entered only at the top.
#[inline(never)]
fn closed(states: &[State], mut found: Vec<Range<usize>>) -> Vec<Range<usize>> {
    if !found.is_empty() {
        // Rungs lead only to the next and to the exit, for which the lowest can stand.
        let (mut entered, mut at) = (vec![0u8; states.len()], 0);
        let mut ladders = found.iter().peekable();
        while let Some(state) = states.get(at) {
            state.targets().for_each(|target| entered[target.index()] = 1);
            at = ladders.next_if(|ladder| ladder.start == at).map_or(at + 1, |ladder| ladder.end);
        }
        found.retain(|ladder| !entered[ladder.start..ladder.end - 1].contains(&1));
    }
    found
}

/// Rebuilds a ladder so that it is entered at any rung and left at the lowest. It reads the same.
pub(crate) fn mirror(states: &mut [State], ladder: &Range<usize>) {
    for read in (1..ladder.len() / 2).map(|rung| ladder.start + 2 * rung) {
        if let State::Read(set, lower_choice) = states[read] {
            states[read] = State::Read(set, StateId(read as u32 - 2));
            states[read + 1] = State::Split(StateId(read as u32), lower_choice);
        }
    }
}

/// The ladders that stand for loops on short text.
pub(crate) fn long_ladders(states: &[State]) -> Vec<Range<usize>> {
    closed(states, shapes(states, RUNGS_OF_LOOP))
}

/// None of those has fewer rungs than this.
pub(crate) fn fewest_rungs_of_loop(states: &[State]) -> Option<usize> {
    // Every NFA is asked, and few have one. It would fill one of these chunks.
    let is_ladder = |three: &[State]| match *three {
        [State::Read(set, _), State::Split(..), State::Read(next, _)] => set == next,
        _ => matches!(three, [State::Split(..), State::Read(..), State::Split(..)]),
    };
    let may_have = states.chunks_exact(RUNGS_OF_LOOP).any(|chunk| chunk.windows(3).all(is_ladder));
    may_have.then(|| shapes(states, RUNGS_OF_LOOP))?.iter().map(|shape| shape.len() / 2).min()
}

/// Has the top rung of a ladder lead back to itself.
pub(crate) fn make_loop(states: &mut [State], ladder: &Range<usize>) {
    let top = ladder.end - 1;
    if let State::Read(set, _) = states[top - 1] {
        states[top - 1] = State::Read(set, StateId(top as u32));
    }
}

/// The ladder that each state is a rung of, for those that a thread can stand on.
#[derive(Clone, Debug, Default)]
pub(crate) struct Rungs {
    /// By state: the number of its ladder from 1, or else 0. It is empty if there is no ladder.
    ladders: Box<[u32]>,
    /// Whether the higher of two rungs has the smaller number.
    reversed: bool,
}

impl Rungs {
    /// The rungs of the `ladders` among `states` states, or of their reversals.
    #[inline(never)]
    pub(crate) fn new(ladders: &[Range<usize>], states: usize, reversed: bool) -> Rungs {
        let mut numbers = vec![0; if ladders.is_empty() { 0 } else { states }];
        for (number, ladder) in (1..).zip(ladders) {
            for rung in 0..ladder.len() / 2 {
                numbers[ladder.start + 2 * rung + usize::from(!reversed)] = number;
            }
        }
        Rungs { ladders: numbers.into(), reversed }
    }

    /// Keeps of the sorted `threads` from `first` on only the highest on each ladder.
    pub(crate) fn drop_lower(&self, threads: &mut Vec<u32>, first: usize) {
        if self.ladders.is_empty() {
            return;
        }
        let (mut kept, mut last_ladder) = (first, 0);
        for index in first..threads.len() {
            let thread = threads[index];
            let ladder = self.ladders.get(thread as usize).copied().unwrap_or(0);
            if ladder == 0 || ladder != last_ladder {
                (threads[kept], kept, last_ladder) = (thread, kept + 1, ladder);
            } else if !self.reversed {
                threads[kept - 1] = thread;
            }
        }
        threads.truncate(kept);
    }

    pub(crate) fn memory_usage(&self) -> usize {
        size_of_val(&*self.ladders)
    }
}
