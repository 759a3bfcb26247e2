//! Strings of a language.
//!
//! The shortest come from a depth-first search for one length after another. It takes only the
//! moves from which acceptance is still near enough, so it never wanders.

use std::ops::RangeInclusive;

use nerode_dfa::DfaId;

use crate::minimal::Minimal;
use crate::{Automaton, Error};

/// For strings that are rejected, ask the [`complement`](Automaton::complement).
impl Automaton {
    /// Every accepted string, shortest first. Those of one length are in dictionary order, in which
    /// digits come first, then ASCII letters, the rest of printable ASCII, and all else.
    ///
    /// ```
    /// let language = nerode_automata::Automaton::from_pattern("(ab|c)+")?;
    /// assert!(language.examples()?.take(4).eq(["c", "ab", "cc", "abc"]));
    /// # Ok::<(), nerode_automata::Error>(())
    /// ```
    pub fn examples(&self) -> Result<impl Iterator<Item = String> + use<>, Error> {
        let minimal = Minimal::new(self)?;
        let (ranges, next_length) =
            (minimal.columns.readable_ranges(), minimal.distance(DfaId::START));
        Ok(Shortest {
            minimal,
            ranges,
            length: 0,
            next_length,
            path: Vec::new(),
            text: String::new(),
        })
    }

    /// Accepted strings at random, without end unless there is none. They may repeat. They are up
    /// to 32 symbols longer than the shortest, or more where a loop needs that, and favour
    /// printable ASCII. A seed gives the same strings every time, but not in every release.
    pub fn random_examples(
        &self,
        seed: u64,
    ) -> Result<impl Iterator<Item = String> + use<>, Error> {
        let (minimal, mut rng) = (Minimal::new(self)?, fastrand::Rng::with_seed(seed));
        let mut members = vec![Vec::new(); minimal.columns.sets.len()];
        for (range, column) in minimal.columns.readable_ranges() {
            members[column].push(range);
        }
        let farthest = minimal.dfa.states().filter_map(|state| minimal.distance(state)).max();
        Ok(std::iter::from_fn(move || {
            let spread = if rng.u8(..4) == 0 { 32.max(2 * farthest?) } else { 12 };
            let length = minimal.distance(DfaId::START)? + rng.u32(..=spread as u32) as usize;
            Some(walk(&minimal, &members, length, &mut rng))
        }))
    }
}

struct Shortest {
    minimal: Minimal,
    ranges: Vec<(RangeInclusive<char>, usize)>,
    /// The length being listed, and the least greater one that this search has passed by.
    length: usize,
    next_length: Option<usize>,
    /// A frame for each prefix of `text`.
    path: Vec<Frame>,
    text: String,
}

struct Frame {
    state: DfaId,
    /// How many ranges have been opened.
    opened: usize,
    /// What is left of the last one, and where it leads.
    rest: Option<(RangeInclusive<char>, DfaId)>,
}

impl Shortest {
    /// The next move from the end of the path that can still give a string of the length.
    fn next_move(&mut self) -> Option<(char, DfaId)> {
        let depth = self.path.len();
        let frame = self.path.last_mut()?;
        loop {
            if let Some(found) =
                frame.rest.as_mut().and_then(|(rest, to)| Some((rest.next()?, *to)))
            {
                return Some(found);
            }
            let (range, column) = self.ranges.get(frame.opened)?;
            frame.opened += 1;
            let to = self.minimal.dfa.row(frame.state)[*column];
            match self.minimal.distance(to).map(|distance| depth + distance) {
                Some(least) if least <= self.length => frame.rest = Some((range.clone(), to)),
                Some(least) => {
                    self.next_length = Some(least.min(self.next_length.unwrap_or(least)))
                }
                None => {}
            }
        }
    }
}

impl Iterator for Shortest {
    type Item = String;

    fn next(&mut self) -> Option<String> {
        loop {
            let state = if self.path.is_empty() {
                self.length = self.next_length.take()?;
                DfaId::START
            } else if let Some((symbol, state)) = self.next_move() {
                self.text.push(symbol);
                state
            } else {
                self.path.pop();
                self.text.pop();
                continue;
            };
            self.path.push(Frame { state, opened: 0, rest: None });
            if self.path.len() > self.length {
                return Some(self.text.clone());
            }
        }
    }
}

/// A random accepted string of at most `length` symbols. `members` has each column's ranges.
fn walk(
    minimal: &Minimal,
    members: &[Vec<RangeInclusive<char>>],
    length: usize,
    rng: &mut fastrand::Rng,
) -> String {
    let (mut text, mut state) = (String::new(), DfaId::START);
    for left in (0..length).rev() {
        let moves = minimal.live_moves(state).filter(|&(_, to)| minimal.distance(to) <= Some(left));
        let moves: Vec<_> = moves.collect();
        // Without stopping early, `ab?` would nearly always give `ab`.
        if moves.is_empty() || (minimal.dfa.accepts(state) && rng.u8(..8) == 0) {
            break;
        }
        let (column, to) = moves[rng.u32(..moves.len() as u32) as usize];
        text.push(pick(&members[column], rng));
        state = to;
    }
    text
}

/// A random member of some ranges, which are in the readable order.
fn pick(ranges: &[RangeInclusive<char>], rng: &mut fastrand::Rng) -> char {
    let printable = ranges.iter().take_while(|range| (' '..='~').contains(range.start())).count();
    let ranges = if printable > 0 { &ranges[..printable] } else { ranges };
    let count: usize = ranges.iter().map(|range| range.size_hint().0).sum();
    let index = rng.u32(..count as u32) as usize;
    ranges.iter().cloned().flatten().nth(index).expect("the index is within the ranges")
}
