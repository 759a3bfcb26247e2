//! The working, as a course would show it. The wording is for people, and may change.

use std::collections::{BTreeSet, HashMap};

use nerode_dfa::{Dfa, DfaId};

use crate::closure::Closure;
use crate::columns::Columns;
use crate::write::{align, heading};
use crate::{Automaton, Error, ErrorKind, Symbols};

/// The most states for which the table of pairs is shown, and for which it is shown every round.
const MOST_STATES: usize = 300;
const FEW_STATES: usize = 20;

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

    /// The working of [`determinize`](Automaton::determinize): the ε-closures, and each subset.
    pub fn determinize_steps(&self) -> Result<impl Iterator<Item = String> + use<>, Error> {
        let columns = Columns::shown(self)?;
        let ((dfa, subsets), mut closure) = (self.subsets(&columns)?, Closure::new(self));
        let members = |state: DfaId| subsets[state.index()].iter().map(|&member| member as usize);
        let (mut lines, epsilon, mut found, mut size) = (Vec::new(), self.has_epsilon(), 1, 0);
        for state in (0..self.state_count()).filter(|_| epsilon) {
            let line = format!(
                "ε-closure({}) = {}",
                self.shown(state),
                self.set_name(closure.of([state]))
            );
            size += line.len();
            self.limits.check_bytes(size)?;
            lines.push(line);
        }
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

    /// The working of [`minimize`](Automaton::minimize), by table filling: the pairs of states that
    /// are told apart round by round, and those that merge. It refuses more than 300 states.
    pub fn minimize_steps(&self) -> Result<impl Iterator<Item = String> + use<>, Error> {
        let columns = Columns::shown(self)?;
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
        let mut pairs = Pairs { dfa: &dfa, order, names, rounds: HashMap::new() };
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
    /// The round in which each pair was marked, under both its orders.
    rounds: HashMap<(DfaId, DfaId), usize>,
}

impl Pairs<'_> {
    /// Carries out a round, and says whether it marked anything.
    fn mark(&mut self, round: usize, columns: &Columns, lines: &mut Vec<String>) -> bool {
        let before = self.rounds.len();
        let name = |(a, b): (DfaId, DfaId)| {
            format!("({}, {})", self.names[a.index()], self.names[b.index()])
        };
        for (at, &a) in self.order.iter().enumerate() {
            for &b in &self.order[at + 1..] {
                if self.rounds.contains_key(&(a, b)) {
                    continue;
                }
                let moves = self.dfa.row(a).iter().copied().zip(self.dfa.row(b).iter().copied());
                let is_marked =
                    |pair: &_| self.rounds.get(pair).is_some_and(|&earlier| earlier < round);
                if let Some((to, set)) = moves.zip(&columns.sets).find(|(to, _)| is_marked(to)) {
                    lines.push(format!(
                        "  {} goes on {} to {}",
                        name((a, b)),
                        heading(set),
                        name(to)
                    ));
                } else if self.dfa.accepts(a) == self.dfa.accepts(b) {
                    continue;
                }
                self.rounds.extend([((a, b), round), ((b, a), round)]);
            }
        }
        self.rounds.len() > before
    }

    /// The lower triangle, with the round of each mark.
    fn table(&self) -> Vec<String> {
        let name = |state: &DfaId| self.names[state.index()].clone();
        let rows = self.order.iter().enumerate().skip(1).map(|(at, a)| {
            let cell =
                |b: &DfaId| self.rounds.get(&(*a, *b)).map_or(".".to_owned(), usize::to_string);
            [name(a)].into_iter().chain(self.order[..at].iter().map(cell)).collect()
        });
        let foot =
            [String::new()].into_iter().chain(self.order[..self.order.len() - 1].iter().map(name));
        align(rows.chain([foot.collect()])).map(|line| format!("    {line}")).collect()
    }

    /// Each class of unmarked pairs, with the state of the minimal DFA that it becomes.
    fn classes(&self) -> Vec<String> {
        let alike =
            |a: DfaId| self.order.iter().filter(move |&&b| !self.rounds.contains_key(&(a, b)));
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
