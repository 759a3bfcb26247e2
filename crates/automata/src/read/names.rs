//! The states of a file, by each way in which a cell can refer to them.

use std::borrow::Cow;
use std::collections::HashMap;

use super::cells;

#[derive(Default)]
pub(super) struct Names<'a> {
    written: HashMap<&'a str, usize>,
    meant: HashMap<Cow<'a, str>, usize>,
    /// The states that are named as subsets, by their sorted members.
    subsets: HashMap<Vec<&'a str>, usize>,
    /// The states that are named as pairs, by their members in order.
    pairs: HashMap<Vec<&'a str>, usize>,
}

impl<'a> Names<'a> {
    /// Adds the name of a state as it is written. If another state has the name, gives that one.
    pub fn add(&mut self, written: &'a str, state: usize) -> Option<usize> {
        self.written.insert(written, state);
        if written.starts_with(['{', '[']) {
            self.subsets.insert(sorted_members(written), state);
        }
        if let Some(members) = cells::pair(written) {
            self.pairs.insert(members, state);
        }
        self.meant.insert(cells::name(written), state)
    }

    /// The one state that a text names, however it is spaced, and in whatever order a subset is.
    pub fn find(&self, text: &str) -> Option<usize> {
        let subset = || text.starts_with(['{', '[']).then(|| sorted_members(text));
        let state = (self.meant.get(&cells::name(text)).copied())
            .or_else(|| self.pairs.get(&cells::pair(text)?).copied());
        state.or_else(|| self.subsets.get(&subset()?).copied())
    }

    /// The states that a cell leads to, or the name in it that no state has. A state's name wins
    /// over any other reading.
    pub fn targets<'c>(&self, cell: &'c str) -> Result<Vec<usize>, &'c str> {
        if let Some(&state) = self.written.get(cell) {
            return Ok(vec![state]);
        }
        if cells::is_nothing(cell) {
            return Ok(Vec::new());
        }
        if let Some(&state) = self.subsets.get(&sorted_members(cell)) {
            return Ok(vec![state]);
        }
        let mut targets = Vec::new();
        for member in cells::members(cell) {
            let words = || member.split_whitespace().map(|word| self.find(word)).collect();
            match self.find(member).map(|state| vec![state]).or_else(words) {
                Some(states) => targets.extend::<Vec<_>>(states),
                None if cells::is_nothing(member) => {}
                None => return Err(member),
            }
        }
        Ok(targets)
    }
}

fn sorted_members(cell: &str) -> Vec<&str> {
    let mut members = Vec::from_iter(cells::members(cell).into_iter().flat_map(cells::split_words));
    members.sort_unstable();
    members
}
