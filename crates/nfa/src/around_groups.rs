//! The groups inside look-arounds, found after the match (Barrière and Pit-Claudel, PLDI 2024).
//!
//! A search needs only to know whether a look-around holds. It notes where it last passed each one
//! that has groups, in a slot after those of all groups. When the groups are asked for, the body is
//! simulated there, once.

use alloc::vec::Vec;
use core::ops::ControlFlow;

use nerode_parser::{Expr, Side};
use nerode_runtime::{CollectVec, Outlined, merge_sort};

use crate::{
    Alphabet, Answer, AroundId, Closure, Lookaround, Neighbours, Preference, Query, Reached,
    Simulation, Slot, retrace,
};

/// Up to this many slots in all threads together, a simulation copies them. Past it, it retraces.
const COPIED_SLOTS: usize = 1 << 16;

/// The look-arounds of some patterns that have groups.
#[derive(Clone, Debug)]
pub struct AroundGroups {
    /// The slots of the patterns' groups. That of the first look-around comes next.
    group_slots: usize,
    arounds: Outlined<Vec<Lookaround>>,
}

/// Where and with what the groups are looked for.
pub struct Scene<'a> {
    /// The alphabet of the automata.
    pub alphabet: &'a Alphabet,
    /// The whole text.
    pub haystack: &'a [u8],
    /// Answers a look-around at a position.
    pub oracle: &'a mut dyn FnMut(AroundId, usize) -> Answer,
    /// Room for simulations.
    pub simulation: &'a mut Simulation,
    /// Grows by the bytes that each body matches.
    pub matched: usize,
}

impl AroundGroups {
    pub(crate) fn new(patterns: &[Expr]) -> AroundGroups {
        let index = |expr: &Expr| if let Expr::Group(group) = expr { group.index } else { 0 };
        let mut last = 0;
        for pattern in patterns {
            last = pattern.descendants().fold(last, |last, expr| last.max(index(expr)));
        }
        AroundGroups { group_slots: 2 * (last as usize + 1), arounds: Outlined::default() }
    }

    pub(crate) fn add(&mut self, around: Lookaround) -> u32 {
        self.arounds.push(around);
        (self.group_slots + self.arounds.len() - 1) as u32
    }

    /// Blank slots for a search to fill: the groups', and then the look-arounds'.
    #[inline(never)]
    pub fn slots(&self) -> Vec<Slot> {
        vec![Slot::NONE; self.group_slots + self.arounds.len().next_multiple_of(2)]
    }

    /// Writes to `slots` all the groups of the match that filled `found`, which came from
    /// [`slots`](AroundGroups::slots).
    pub fn resolve(&self, scene: &mut Scene<'_>, found: &[Slot], slots: &mut [Slot]) {
        let (direct, marks) = found.split_at(self.group_slots);
        slots.fill(Slot::NONE);
        slots.iter_mut().zip(direct).for_each(|(slot, value)| *slot = *value);
        let passed =
            marks.iter().enumerate().filter_map(|(index, mark)| Some((mark.get()?, index)));
        let mut passed = passed.collect_vec();
        merge_sort(&mut passed, |a, b| a.0 < b.0);
        let mut inner = vec![Slot::NONE; if passed.is_empty() { 0 } else { self.group_slots }];
        for &(at, index) in &passed {
            let found = self.match_body(scene, &self.arounds[index], at);
            self.resolve(scene, &found, &mut inner);
            for end in (1..slots.len().min(self.group_slots) / 2).map(|group| 2 * group + 1) {
                // With `(?|…)`, a group outside may have the same number and be set later.
                if inner[end] != Slot::NONE && direct[end].get().is_none_or(|end| end <= at) {
                    (slots[end - 1], slots[end]) = (inner[end - 1], inner[end]);
                }
            }
        }
    }

    /// The slots of the preferred path of a body that is known to match at `at`.
    fn match_body(&self, scene: &mut Scene<'_>, around: &Lookaround, at: usize) -> Vec<Slot> {
        let (from, to, preference) = match around.side {
            Side::Ahead => (at, scene.haystack.len(), Preference::First),
            Side::Behind => (earliest_start(scene, around, at), at, Preference::Whole),
        };
        let query = Query { haystack: scene.haystack, from, to, anchored: true, preference };
        let (body, mut slots) = (&around.body, self.slots());
        if slots.len() * body.states().len() <= COPIED_SLOTS {
            scene.simulation.run(body, scene.alphabet, query, scene.oracle, &mut slots);
        } else {
            retrace(body, scene.alphabet, query, scene.oracle, &mut slots);
        }
        scene.matched += slots[1].get().map_or(0, |end| end - from);
        slots
    }

    /// The bytes of heap in use.
    #[inline]
    pub fn memory_usage(&self) -> usize {
        self.arounds.iter().map(|around| size_of::<Lookaround>() + around.body.memory_usage()).sum()
    }
}

/// Where the longest match of a look-behind's body that ends at `end` starts.
fn earliest_start(scene: &mut Scene<'_>, around: &Lookaround, end: usize) -> usize {
    let (nfa, mut closure) = (around.body.reversed(), Closure::default());
    let (mut states, mut next) = (vec![nfa.start()], Vec::new());
    let (mut at, mut earliest) = (end, end);
    while !states.is_empty() {
        let (ahead, step) = scene.alphabet.read_back(scene.haystack, at);
        let neighbours = Neighbours { behind: scene.alphabet.read(scene.haystack, at).0, ahead };
        closure.reset();
        next.clear();
        for &state in &states {
            let ask = &mut |around| (scene.oracle)(around, at);
            _ = closure.follow(nfa, state, neighbours, ask, |reached, _| {
                match reached {
                    Reached::Next(state) => next.push(state),
                    Reached::Accept(_) => earliest = at,
                }
                ControlFlow::Continue(())
            });
        }
        core::mem::swap(&mut states, &mut next);
        at -= step;
    }
    earliest
}
