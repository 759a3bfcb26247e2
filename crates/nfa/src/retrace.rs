//! Captures for large automata: find the winning path first, then read its groups off backwards.
//!
//! [Simulation](crate::Simulation) copies every slot for every thread, which for `(a?)` written ten
//! thousand times is 200 million slots a symbol. Here a thread knows only its parent. The threads are
//! kept at every √n-th position, and those between are worked out again on the way back. So n
//! symbols and m states take O(n·m) time and O(√n·m) memory, however many groups there are.

use alloc::vec::Vec;
use core::ops::ControlFlow;

use crate::{
    Alphabet, Answer, AroundId, Closure, Neighbours, Nfa, PatternId, Preference, Query, Reached,
    Slot, StateId,
};

/// The threads at one position: each a state, and the index of its parent one symbol earlier.
#[derive(Clone)]
struct Column {
    at: usize,
    threads: Vec<(StateId, u32)>,
}

struct Tracer<'a> {
    nfa: &'a Nfa,
    alphabet: &'a Alphabet,
    query: Query<'a>,
    oracle: &'a mut dyn FnMut(AroundId, usize) -> Answer,
    closure: Closure,
}

/// Does what [`Simulation::run`](crate::Simulation::run) does for an anchored query.
pub fn retrace(
    nfa: &Nfa,
    alphabet: &Alphabet,
    query: Query<'_>,
    oracle: &mut dyn FnMut(AroundId, usize) -> Answer,
    slots: &mut [Slot],
) -> Option<PatternId> {
    let mut tracer = Tracer { nfa, alphabet, query, oracle, closure: Closure::default() };
    let stride = (query.to - query.from).isqrt() + 1;
    let mut column = Column { at: query.from, threads: vec![(nfa.start(), 0)] };
    let (mut kept, mut found) = (Vec::new(), None);
    for count in 0.. {
        if count % stride == 0 {
            kept.push(column.clone());
        }
        let (next, accepted) = tracer.step(&column);
        found = accepted.map(|accepted| (accepted, column.at)).or(found);
        if column.at >= query.to || next.at == column.at || next.threads.is_empty() {
            break;
        }
        column = next;
    }

    let ((pattern, mut index), end) = found?;
    slots.fill(Slot::NONE);
    let (mut goal, mut until) = (Reached::Accept(pattern), end + 1);
    while let Some(first) = kept.pop() {
        if first.at > end {
            continue;
        }
        let start = first.at;
        for column in tracer.columns(first, until).iter().rev() {
            let (state, parent) = column.threads[index as usize];
            tracer.save(state, column.at, goal, slots);
            (goal, index) = (Reached::Next(state), parent);
        }
        until = start;
    }
    (slots[0], slots[1]) = (Slot::at(query.from), Slot::at(end));
    Some(pattern)
}

impl Tracer<'_> {
    /// The symbols around `at`, and the length of the one ahead.
    #[inline(never)]
    fn neighbours(&self, at: usize) -> (Neighbours, usize) {
        let (ahead, length) = self.alphabet.read(self.query.haystack, at);
        (Neighbours { behind: self.alphabet.read_back(self.query.haystack, at).0, ahead }, length)
    }

    /// The next column, and the pattern and the thread of the best match that ends at this one.
    fn step(&mut self, column: &Column) -> (Column, Option<(PatternId, u32)>) {
        let (neighbours, length) = self.neighbours(column.at);
        let (preference, is_early) = (self.query.preference, column.at < self.query.to);
        let (mut threads, mut accepted) = (Vec::with_capacity(column.threads.len()), None);
        let ask = &mut |around| (self.oracle)(around, column.at);
        self.closure.reset();
        _ = (0..).zip(&column.threads).try_for_each(|(index, &(state, _))| {
            self.closure.follow(self.nfa, state, neighbours, ask, |reached, _| {
                match reached {
                    Reached::Next(state) => threads.push((state, index)),
                    Reached::Accept(_) if preference == Preference::Whole && is_early => {}
                    Reached::Accept(new) if accepted.is_some_and(|(old, _)| old <= new) => {}
                    Reached::Accept(pattern) => accepted = Some((pattern, index)),
                }
                match preference == Preference::First && accepted.is_some() {
                    true => ControlFlow::Break(()),
                    false => ControlFlow::Continue(()),
                }
            })
        });
        (Column { at: column.at + length, threads }, accepted)
    }

    /// The columns from `first` on that lie before `until`.
    fn columns(&mut self, first: Column, until: usize) -> Vec<Column> {
        let mut columns = vec![first];
        loop {
            let last = &columns[columns.len() - 1];
            if !(last.at + 1..until).contains(&(last.at + self.neighbours(last.at).1)) {
                return columns;
            }
            columns.push(self.step(last).0);
        }
    }

    /// Sets the slots on the way from `state` to `goal`, but not those that a later step has set.
    ///
    /// The other threads need not be followed first. Had the preferred way met a state of theirs,
    /// they would have reached the goal, and this thread would not be its parent.
    fn save(&mut self, state: StateId, at: usize, goal: Reached, slots: &mut [Slot]) {
        let neighbours = self.neighbours(at).0;
        let ask = &mut |around| (self.oracle)(around, at);
        self.closure.reset();
        _ = self.closure.follow(self.nfa, state, neighbours, ask, |reached, saves| {
            if reached != goal {
                return ControlFlow::Continue(());
            }
            for &slot in saves {
                if let Some(slot @ &mut Slot::NONE) = slots.get_mut(slot as usize) {
                    *slot = Slot::at(at);
                }
            }
            ControlFlow::Break(())
        });
    }
}
