//! Questions about two languages, answered by a shortest string.
//!
//! The search is breadth first over pairs of subsets, which are made only as it meets them. So
//! `[01]*1[01]{60}` is told from `[01]*` at once, although its DFA could never be built.

use nerode_dfa::{DfaId, Explorer, Interner, Subset};
use nerode_nfa::{Nfa, Symbol};

use crate::columns::Columns;
use crate::{Automaton, Error};

/// Of several shortest strings, the comparisons give the first in the order of
/// [`examples`](Automaton::examples).
impl Automaton {
    /// A shortest string that just one of the automata accepts. `None` says they are equivalent.
    pub fn shortest_difference(&self, other: &Automaton) -> Result<Option<String>, Error> {
        self.search(other, |left, right| left != right)
    }

    /// A shortest string that this automaton accepts and the other rejects. `None` says that this
    /// language is a subset of the other.
    pub fn shortest_outside(&self, other: &Automaton) -> Result<Option<String>, Error> {
        self.search(other, |left, right| left && !right)
    }

    /// A shortest string that both automata accept. `None` says the languages do not overlap.
    pub fn shortest_common(&self, other: &Automaton) -> Result<Option<String>, Error> {
        self.search(other, |left, right| left && right)
    }

    fn search(
        &self,
        other: &Automaton,
        wanted: fn(bool, bool) -> bool,
    ) -> Result<Option<String>, Error> {
        let columns = Columns::shared(&[self, other])?;
        let nfas = [self.engine_nfa(&columns)?, other.engine_nfa(&columns)?];
        let [mut left, mut right] = nfas.each_ref().map(|nfa| Side::new(nfa, &columns.symbols));
        if wanted(left.accepting[0], right.accepting[0]) {
            return Ok(Some(String::new()));
        }
        let (mut pairs, representatives) = (Interner::default(), columns.representatives());
        pairs.intern(&[DfaId::START.0; 2]);
        // For each pair, the pair and the symbol from which it was first reached.
        let mut origins = vec![(0, '\0')];
        let mut from = 0;
        while from < origins.len() {
            let [a, b] = [0, 1].map(|side| DfaId(pairs.key(from as u32)[side]));
            let hopeful = [(true, true), (true, false), (false, true)]
                .iter()
                .any(|&(x, y)| wanted(x && left.is_alive(a), y && right.is_alive(b)));
            for &(symbol, column) in representatives.iter().filter(|_| hopeful) {
                let (a, b) = (left.next(a, column), right.next(b, column));
                if pairs.intern(&[a.0, b.0]).1 {
                    origins.push((from, symbol));
                    if wanted(left.accepting[a.index()], right.accepting[b.index()]) {
                        return Ok(Some(spell(&origins)));
                    }
                    self.limits.grow("pairs", origins.len())?;
                    self.limits.check_bytes(left.size().max(right.size()))?;
                }
            }
            from += 1;
        }
        Ok(None)
    }
}

/// The string that leads to the last pair.
fn spell(origins: &[(usize, char)]) -> String {
    let path = std::iter::successors(Some(origins.len() - 1), |&pair| Some(origins[pair].0));
    let backwards: Vec<_> = path.take_while(|&pair| pair > 0).map(|pair| origins[pair].1).collect();
    backwards.into_iter().rev().collect()
}

/// One automaton's subsets. A subset occurs in many pairs, so its row is kept.
struct Side<'a> {
    explorer: Explorer<'a>,
    symbols: &'a [Symbol],
    table: Vec<Option<DfaId>>,
    accepting: Vec<bool>,
}

impl<'a> Side<'a> {
    fn new(nfa: &'a Nfa, symbols: &'a [Symbol]) -> Side<'a> {
        let mut explorer = Explorer::new(nfa);
        let accepting = vec![explorer.accepts(DfaId::START)];
        Side { explorer, symbols, table: vec![None; symbols.len()], accepting }
    }

    fn next(&mut self, state: DfaId, column: usize) -> DfaId {
        let cell = &mut self.table[state.index() * self.symbols.len() + column];
        let next = *cell.get_or_insert_with(|| self.explorer.next(state, self.symbols[column]));
        if next.index() == self.accepting.len() {
            self.accepting.push(self.explorer.accepts(next));
            self.table.resize(self.table.len() + self.symbols.len(), None);
        }
        next
    }

    fn is_alive(&self, state: DfaId) -> bool {
        !Subset(self.explorer.subsets().key(state.0)).is_over()
    }

    fn size(&self) -> usize {
        self.explorer.subsets().size() + size_of_val(&*self.table)
    }
}
