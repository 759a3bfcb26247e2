//! Sets of states: those that a string passes through, and those of the subset construction.

use std::collections::{BTreeSet, HashSet};

use nerode_dfa::DfaId;

use crate::closure::Closure;
use crate::columns::Columns;
use crate::write::{align, heading};
use crate::{Automaton, Error, ErrorKind, Symbols};

/// The most states whose subsets are all listed, which makes 65,536 rows.
const MOST_STATES: usize = 16;

/// These give lines of text for people. Their wording is no stable interface.
impl Automaton {
    /// The working of [`trace`](Automaton::trace): the set of states after each symbol.
    pub fn run_steps(&self, input: &str) -> impl Iterator<Item = String> {
        let symbols = input.chars().map(|symbol| heading(&Symbols::from(symbol)));
        let events = ["start".to_owned()].into_iter().chain(symbols);
        events
            .zip(self.trace(input))
            .map(|(event, states)| format!("{event:<6} {}", self.set_name(states)))
    }

    /// The ε-closure of each state, or no line at all if there is no ε-move.
    pub fn closure_steps(&self) -> Result<impl Iterator<Item = String> + use<>, Error> {
        let (mut closure, mut lines, mut size) = (Closure::new(self), Vec::new(), 0);
        for state in 0..if self.has_epsilon() { self.state_count() } else { 0 } {
            let members = self.set_name(closure.of([state]));
            size += members.len();
            self.limits.check_bytes(size)?;
            lines.push(format!("ε-closure({}) = {members}", self.shown(state)));
        }
        Ok(lines.into_iter())
    }

    /// The working of [`determinize`](Automaton::determinize): the ε-closures, and each subset.
    pub fn determinize_steps(&self) -> Result<impl Iterator<Item = String> + use<>, Error> {
        let columns = Columns::shown(&[self])?;
        let (dfa, subsets) = self.subsets(&columns)?;
        let members = |state: DfaId| subsets[state.index()].iter().map(|&member| member as usize);
        let (mut lines, mut found, mut size) = (Vec::from_iter(self.closure_steps()?), 1, 0);
        lines.push(format!("Start with {}.", self.set_name(members(DfaId::START))));
        for state in dfa.states() {
            let verdict = if dfa.accepts(state) { ", which accepts" } else { "" };
            lines.push(format!("From {}{verdict}:", self.set_name(members(state))));
            let from: Vec<_> = members(state).collect();
            for (set, &to) in columns.sets.iter().zip(dfa.row(state)) {
                let mut line = format!("  on {} to ", heading(set));
                let moved: BTreeSet<_> =
                    set.first().into_iter().flat_map(|c| self.moved(&from, c)).collect();
                if moved.len() < members(to).len() {
                    line += &format!("ε-closure({}) = ", self.set_name(moved));
                }
                line += &self.set_name(members(to));
                if to.index() == found {
                    (line, found) = (line + ", new", found + 1);
                }
                size += line.len();
                self.limits.check_bytes(size)?;
                lines.push(line);
            }
        }
        lines.push(format!("Subsets reached: {found}."));
        Ok(lines.into_iter())
    }

    /// The table of the subset construction with a row for every subset, reached or not, as the
    /// definition has it. It refuses more than 16 states.
    pub fn power_set_steps(&self) -> Result<impl Iterator<Item = String> + use<>, Error> {
        let count = self.state_count();
        if count > MOST_STATES {
            let cause =
                format!("all subsets are shown for at most {MOST_STATES} states, not {count}");
            return Err(Error::new(ErrorKind::Unwritable, cause));
        }
        self.limits.check(1 << count)?;
        let (columns, mut closure) = (Columns::shown(&[self])?, Closure::new(self));
        let reached: HashSet<_> = self.subsets(&columns)?.1.into_iter().collect();
        let members = |bits: usize| (0..count).filter(|state| bits >> state & 1 == 1).collect();
        let mut subsets: Vec<Vec<usize>> = (0..1 << count).map(members).collect();
        subsets.sort_by(|a, b| (a.len(), a).cmp(&(b.len(), b)));
        let (start, mut size) = (closure.of(self.starts()), 0);
        let header = ["   subset".to_owned()].into_iter().chain(columns.sets.iter().map(heading));
        let mut rows = vec![Vec::from_iter(header)];
        for subset in subsets {
            let arrow = if subset == start { "->" } else { "  " };
            let star = if subset.iter().any(|&state| self.accepting[state]) { '*' } else { ' ' };
            let mut row = vec![format!("{arrow}{star}{}", self.set_name(subset.iter().copied()))];
            for symbol in columns.sets.iter().filter_map(Symbols::first) {
                row.push(self.set_name(closure.of(self.moved(&subset, symbol))));
            }
            let key: Vec<_> = subset.iter().map(|&state| state as u32).collect();
            row.extend((!reached.contains(&key)).then(|| "unreachable".to_owned()));
            size += row.iter().map(|cell| cell.len() + size_of::<String>()).sum::<usize>();
            self.limits.check_bytes(size)?;
            rows.push(row);
        }
        let title =
            format!("All {} subsets, of which {} can be reached:", 1 << count, reached.len());
        Ok(Vec::from_iter([title].into_iter().chain(align(rows.iter().cloned()))).into_iter())
    }
}
