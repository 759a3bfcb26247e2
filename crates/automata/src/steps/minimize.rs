//! Minimisation by table filling.

use std::collections::HashMap;

use nerode_dfa::{Dfa, DfaId};

use crate::columns::Columns;
use crate::write::{align, heading};
use crate::{Automaton, Error, ErrorKind, quote};

/// The most states for which the table of pairs is shown, and for which it is shown every round.
const MOST_STATES: usize = 300;
const FEW_STATES: usize = 20;

impl Automaton {
    /// The working of [`minimize`](Automaton::minimize), by table filling: the pairs of states that
    /// are told apart round by round, each with a shortest string that does so, and those that
    /// merge. It refuses more than 300 states.
    ///
    /// The lines are for people, and their wording is no stable interface.
    pub fn minimize_steps(&self) -> Result<impl Iterator<Item = String> + use<>, Error> {
        let columns = Columns::shown(&[self])?;
        let (dfa, subsets) = self.subsets(&columns)?;
        if subsets.len() > MOST_STATES {
            let cause = format!("the table of pairs is shown for at most {MOST_STATES} states");
            return Err(Error::new(
                ErrorKind::Unwritable,
                format!("{cause}, not {}", subsets.len()),
            ));
        }
        let mut lines = Vec::new();
        let (order, names) = self.introduce(&subsets, &mut lines);
        let mut pairs = Pairs { dfa: &dfa, order, names, marks: HashMap::new() };
        lines.push("Round 0: mark each pair of an accepting state and a rejecting one.".to_owned());
        for round in 0.. {
            let marked = pairs.mark(round, &columns, &mut lines);
            if (marked && subsets.len() <= FEW_STATES) || (!marked && subsets.len() > FEW_STATES) {
                lines.extend(pairs.table());
            }
            if !marked {
                lines.push("  Nothing is marked, so the table is complete.".to_owned());
                break;
            }
            lines.push(format!(
                "Round {}: mark each pair that a symbol takes to a marked one.",
                round + 1
            ));
        }
        lines.extend(pairs.classes());
        Ok(lines.into_iter())
    }

    /// Names the subsets for the table of pairs, and puts them in order. Those of a DFA are its own
    /// states.
    fn introduce(
        &self,
        subsets: &[Vec<u32>],
        lines: &mut Vec<String>,
    ) -> (Vec<DfaId>, Vec<String>) {
        let mut order: Vec<_> = (0..subsets.len() as u32).map(DfaId).collect();
        let members = |subset: &Vec<u32>| self.set_name(subset.iter().map(|&state| state as usize));
        if !self.is_deterministic() {
            lines.push("First the subset construction gives a DFA:".to_owned());
            lines.extend(
                subsets.iter().enumerate().map(|(at, set)| format!("  d{at} = {}", members(set))),
            );
            return (order, (0..subsets.len()).map(|at| format!("d{at}")).collect());
        }
        let lost: Vec<_> = (0..)
            .zip(self.reachable())
            .filter(|(_, seen)| !seen)
            .map(|(s, _)| self.shown(s))
            .collect();
        if !lost.is_empty() {
            lines.push(format!("Unreachable, and so dropped: {}.", lost.join(", ")));
        }
        let dead = self.unused_name("dead");
        if subsets.iter().any(Vec::is_empty) {
            lines.push(format!("The missing moves go to a new state, {dead}."));
        }
        order.sort_by_key(|state| subsets[state.index()].first().copied().unwrap_or(u32::MAX));
        let name = |subset: &Vec<u32>| {
            subset.first().map_or(dead.clone(), |&s| self.shown(s as usize).into())
        };
        (order, subsets.iter().map(name).collect())
    }
}

/// The table of distinguishable pairs.
struct Pairs<'a> {
    dfa: &'a Dfa,
    order: Vec<DfaId>,
    names: Vec<String>,
    /// For each marked pair, under both its orders, a shortest string that just one of the two
    /// accepts. Its length is the round of the mark.
    marks: HashMap<(DfaId, DfaId), Vec<char>>,
}

impl Pairs<'_> {
    /// Carries out a round, and says whether it marked anything.
    fn mark(&mut self, round: usize, columns: &Columns, lines: &mut Vec<String>) -> bool {
        let (before, symbols) = (self.marks.len(), columns.representatives());
        let name = |(a, b): (DfaId, DfaId)| {
            format!("({}, {})", self.names[a.index()], self.names[b.index()])
        };
        for (at, &a) in self.order.iter().enumerate() {
            for &b in &self.order[at + 1..] {
                if self.marks.contains_key(&(a, b)) {
                    continue;
                }
                let mut ways = symbols.iter().filter_map(|&(symbol, column)| {
                    let to = (self.dfa.row(a)[column], self.dfa.row(b)[column]);
                    let rest = self.marks.get(&to).filter(|rest| rest.len() < round)?;
                    Some((column, to, [&[symbol][..], rest].concat()))
                });
                let string = if let Some((column, to, string)) = ways.next() {
                    let (on, shown) =
                        (heading(&columns.sets[column]), quote(&String::from_iter(&string)));
                    lines.push(format!(
                        "  {} goes on {on} to {}, so {shown} tells them apart",
                        name((a, b)),
                        name(to)
                    ));
                    string
                } else if self.dfa.accepts(a) != self.dfa.accepts(b) {
                    lines.push(format!("  {}: ε tells them apart", name((a, b))));
                    Vec::new()
                } else {
                    continue;
                };
                self.marks.extend([((a, b), string.clone()), ((b, a), string)]);
            }
        }
        self.marks.len() > before
    }

    /// The lower triangle, with the round of each mark.
    fn table(&self) -> Vec<String> {
        let name = |state: &DfaId| self.names[state.index()].clone();
        let rows = self.order.iter().enumerate().skip(1).map(|(at, a)| {
            let cell = |b: &DfaId| {
                self.marks.get(&(*a, *b)).map_or(".".to_owned(), |by| by.len().to_string())
            };
            [name(a)].into_iter().chain(self.order[..at].iter().map(cell)).collect()
        });
        let foot =
            [String::new()].into_iter().chain(self.order[..self.order.len() - 1].iter().map(name));
        align(rows.chain([foot.collect()])).map(|line| format!("    {line}")).collect()
    }

    /// Each class of unmarked pairs, with the state of the minimal DFA that it becomes.
    fn classes(&self) -> Vec<String> {
        let alike =
            |a: DfaId| self.order.iter().filter(move |&&b| !self.marks.contains_key(&(a, b)));
        let blocks: Vec<_> =
            self.dfa.states().map(|a| alike(a).next().map_or(a.0, |b| b.0)).collect();
        let places = self.dfa.quotient(&blocks).1;
        let leaders = self.order.iter().filter_map(|&state| Some((state, places[state.index()]?)));
        let lines = leaders.map(|(leader, place)| {
            let names: Vec<_> = alike(leader).map(|state| &*self.names[state.index()]).collect();
            let verb = if names.len() > 1 { "merge into" } else { "becomes" };
            format!("{} {verb} the new q{}.", names.join(" and "), place.0)
        });
        lines.collect()
    }
}
