//! From the declared parts of a five-tuple and its moves to the automaton.

use std::collections::HashSet;

use super::cells::{self, RowMarks};
use super::declarations::{Value, is_delta, members, unquoted};
use super::moves::{self, Move};
use super::names::Names;
use super::table::{self, Declared};
use crate::automaton::Draft;
use crate::limits::Limits;
use crate::spelling::cite;
use crate::{Automaton, Error, Note, NoteKind, Symbols, note};

const FORMS: &str = "a move is `δ(p, a) = q`, `p -a-> q` or `p a q`, and a comment begins with `#`";

/// The values of the parts that are declared.
pub(super) struct Definition<'a> {
    pub states: Vec<Value<'a>>,
    pub alphabet: Vec<Value<'a>>,
    pub starts: Vec<Value<'a>>,
    pub accepting: Vec<Value<'a>>,
    pub limits: &'a Limits,
}

/// Each member of some values, with its line.
fn each<'a>(values: &[Value<'a>]) -> Vec<Value<'a>> {
    let numbered = |&(line, value): &Value<'a>| members(value).into_iter().map(move |m| (line, m));
    values.iter().flat_map(numbered).collect()
}

impl<'a> Definition<'a> {
    /// Σ, if it is declared.
    fn sigma(&self) -> Result<Option<Symbols>, Error> {
        let mut sigma = Symbols::default();
        for (line, symbol) in each(&self.alphabet) {
            sigma = sigma.union(&column(line, symbol)?.unwrap_or_default());
        }
        Ok((!self.alphabet.is_empty()).then_some(sigma))
    }

    /// The automaton whose δ is the table that the other lines make.
    pub fn with_table(&self, text: &str, others: &[Value]) -> Result<Automaton, Error> {
        let kept: HashSet<_> = others.iter().map(|&(line, _)| line).collect();
        let lines =
            (1..).zip(text.lines()).map(|(at, line)| if kept.contains(&at) { line } else { "" });
        let rest = lines.collect::<Vec<_>>().join("\n");
        let declared = Declared { starts: each(&self.starts), accepting: each(&self.accepting) };
        let table = table::read(&rest, &declared, self.limits)?;
        let Some(sigma) = self.sigma()? else { return Ok(table) };
        match table.alphabet().minus(&sigma).first() {
            Some(stray) => Err(outside_sigma(self.alphabet[0].0, stray)),
            None => Ok(Automaton { notes: table.notes.clone(), ..table.over(&sigma) }),
        }
    }

    /// Adds the moves of bare triples, and says whether their order is a guess. Gives nothing if
    /// they are no edge list: a table with two columns is triples too.
    pub fn edge_list<'t>(
        &self,
        triples: &'t [(usize, [String; 3])],
        moves: &mut Vec<Move<'t>>,
    ) -> Option<bool> {
        let heading = triples.iter().position(|(_, cells)| moves::column_order(cells).is_some());
        let is_title = |(_, cells): &&(usize, [String; 3])| {
            cells[1..].iter().all(|cell| cells::read_column(cell).is_none())
        };
        let skipped =
            heading.map_or_else(|| triples.iter().take_while(is_title).count(), |at| at + 1);
        let rows = triples.get(skipped..).filter(|rows| !rows.is_empty())?;
        let name = |cell: &'t str| RowMarks::default().strip(cell);
        let declared = [&self.states, &self.starts, &self.accepting].map(|values| each(values));
        let states: HashSet<_> = (declared.iter().flatten().map(|&(_, state)| state))
            .chain(rows.iter().map(|(_, cells)| name(&cells[0])))
            .collect();
        let sigma = self.sigma().ok().flatten();
        // How many cells of a column are symbols, less those that are names of states as well.
        let fit = |at: usize| {
            let is_symbol = |cell: &&str| {
                let columns = label_columns(0, cell, sigma.as_ref());
                columns.is_ok()
                    && (sigma.is_some() || cell.parse::<u8>().is_ok() || !states.contains(cell))
            };
            rows.iter().map(|(_, cells)| &*cells[at]).filter(is_symbol).count()
        };
        let all_states =
            |at: usize| rows.iter().all(|(_, cells)| states.contains(name(&cells[at])));
        let (middle, last) = (fit(1), fit(2));
        let order = match heading {
            Some(at) => moves::column_order(&triples[at].1)?,
            None if cells::is_corner(&rows[0].1[0]) && rows[0].1[0] != "q" => return None,
            None if middle.max(last) < rows.len() && middle.max(last) <= 1 => return None,
            None if last > middle || (last == middle && all_states(1) && !all_states(2)) => {
                [0, 2, 1]
            }
            None => [0, 1, 2],
        };
        let is_state = |(_, cells): &(usize, [String; 3])| {
            states.contains(&*cells[order[1]]) && cells[order[1]].parse::<u8>().is_err()
        };
        if heading.is_none() && sigma.is_none() && rows.iter().any(is_state) {
            return None;
        }
        moves.extend(rows.iter().map(|(line, cells)| {
            let [from, label, to] = order.map(|at| &*cells[at]);
            Move { line: *line, from, label, to }
        }));
        Some(heading.is_none() && last == middle && order[1] == 1 && all_states(1))
    }

    /// The automaton with these moves. No line of `prose` below the line `first` may name a state.
    pub fn with_moves(
        &self,
        moves: &[Move<'a>],
        prose: &[Value],
        first: Option<usize>,
    ) -> Result<Automaton, Error> {
        let mut states = States::new(self, moves)?;
        for &(line, text) in prose {
            let is_title = first.is_some_and(|first| line < first);
            let mut words = text.split(|c: char| !c.is_alphanumeric() && c != '_');
            let names_state = words.any(|word| states.names.find(word).is_some());
            let is_word =
                |word: &str| word.chars().count() > 2 && word.chars().all(char::is_alphabetic);
            let is_prose =
                text.split([' ', ':', ',', '.']).any(|word| is_word(word) || is_delta(word));
            let is_lost = names_state || moves::has_sign(text) || !is_prose;
            if (is_lost && !is_title) || (names_state && (!is_prose || moves::opens_call(text))) {
                return Err(Error::at(line, format!("{} is not understood; {FORMS}", cite(text))));
            }
        }
        let sigma = self.sigma()?;
        for &Move { line, from, label, to } in moves {
            // In `δ(p, a) = q for all a`, the words are no states.
            let ends = [from, to]
                .into_iter()
                .flat_map(|end| cells::split_list(RowMarks::default().strip(end)));
            if let Some(end) = ends.into_iter().find(|end| cells::split_words(end).len() > 1) {
                return Err(Error::at(
                    line,
                    format!("{} is neither a state nor a set of states", cite(end)),
                ));
            }
            let (sources, targets) = (states.marked(line, from)?, states.marked(line, to)?);
            for symbols in label_columns(line, label, sigma.as_ref())? {
                let label = symbols.map(|symbols| states.draft.label(&symbols));
                for &from in &sources {
                    targets.iter().for_each(|&to| states.draft.edge(from, label, to));
                }
                self.limits.check_bytes(states.draft.size())?;
            }
        }
        let mut notes = Vec::new();
        let written = states.draft.symbols();
        let mut automaton = states.draft.finish(sigma.clone().unwrap_or(written));
        if automaton.starts.is_empty() {
            let cause = "there is no start state; add a line such as `start = q0`";
            return Err(Error::at(moves.first().map_or(1, |first| first.line), cause));
        }
        if sigma.is_none() {
            notes.extend(table::lookalike(&automaton));
        }
        if self.states.is_empty() && automaton.state_count() > 1 {
            let mut used = vec![false; automaton.state_count()];
            automaton.edges.iter().for_each(|e| (used[e.from()], used[e.to()]) = (true, true));
            for state in (0..used.len()).filter(|&state| !used[state]) {
                let text = format!("the state {} is in no move", cite(automaton.name(state)));
                note::add(&mut notes, Note::new(NoteKind::Marking, text));
            }
        }
        automaton.notes = notes;
        Ok(automaton)
    }
}

/// The states of a list of moves.
struct States<'a> {
    names: Names<'a>,
    draft: Draft,
}

impl<'a> States<'a> {
    /// Numbers the declared states, or without a declaration all that are named.
    fn new(definition: &Definition<'a>, moves: &[Move<'a>]) -> Result<States<'a>, Error> {
        let mut states = States { names: Names::default(), draft: Draft::new(definition.limits) };
        let bare = |name: &'a str| RowMarks::default().strip(name);
        if definition.states.is_empty() {
            // If moves start from subsets, then a subset in such brackets is one state's name.
            let brackets: HashSet<_> =
                moves.iter().filter_map(|each| bare(each.from).chars().next()).collect();
            let is_subset = |cell: &str| {
                ['{', '['].iter().any(|&open| {
                    brackets.contains(&open)
                        && cell
                            .strip_prefix(open)
                            .is_some_and(|rest| !rest.trim_start().starts_with(open))
                })
            };
            let starts = definition.starts.iter().map(|&(_, value)| value);
            let ends = moves.iter().flat_map(|each| [each.from, each.to]).map(bare);
            for cell in starts.chain(ends).chain(definition.accepting.iter().map(|value| value.1)) {
                let names = if is_subset(cell) { cells::split_list(cell) } else { members(cell) };
                names.into_iter().for_each(|name| states.add(name));
            }
        }
        each(&definition.states).into_iter().for_each(|(_, name)| states.add(name));
        definition.limits.check(states.draft.state_count())?;
        for &(line, value) in &definition.starts {
            states.listed(line, value)?.into_iter().for_each(|state| states.draft.start(state));
        }
        for &(line, value) in &definition.accepting {
            states.listed(line, value)?.into_iter().for_each(|state| states.draft.accept(state));
        }
        Ok(states)
    }

    fn add(&mut self, written: &'a str) {
        if self.names.find(written).is_none() && written != "-" {
            let state = self.draft.state(cells::name(written).into_owned(), false);
            self.names.add(written, state);
        }
    }

    /// The state that a text names, or the states that it lists.
    fn listed(&self, line: usize, text: &str) -> Result<Vec<usize>, Error> {
        if let Some(state) = self.names.find(text) {
            return Ok(vec![state]);
        }
        let find = |name: &str| {
            let unknown = || Error::at(line, format!("{} is not among the states", cite(name)));
            self.names.find(name).ok_or_else(unknown)
        };
        members(text).into_iter().filter(|name| *name != "-").map(find).collect()
    }

    /// The states at one end of a move, which may carry the marks of a table.
    fn marked(&mut self, line: usize, text: &str) -> Result<Vec<usize>, Error> {
        let mut marks = RowMarks::default();
        let states = self.listed(line, marks.strip(text))?;
        for &state in &states {
            if marks.start {
                self.draft.start(state);
            }
            if marks.accepting {
                self.draft.accept(state);
            }
        }
        Ok(states)
    }
}

/// The symbols that one item of a label stands for, or `None` for ε.
fn column(line: usize, item: &str) -> Result<Option<Symbols>, Error> {
    cells::read_column(unquoted(item)).ok_or_else(|| {
        Error::at(line, format!("{} is not a symbol; {}", cite(item), cells::SYMBOLS))
    })
}

/// The items of a label such as `a`, `a, ε` or `{0,1}`.
fn label_columns(
    line: usize,
    label: &str,
    sigma: Option<&Symbols>,
) -> Result<Vec<Option<Symbols>>, Error> {
    let label = match cells::name(label) {
        name if name.chars().count() > 1 => name,
        _ => label.into(),
    };
    let columns = match (column(line, &label), sigma) {
        (_, Some(sigma)) if label == "Σ" && !sigma.contains('Σ') => vec![Some(sigma.clone())],
        (Ok(whole), _) => vec![whole],
        (Err(error), _) if cells::members(&label).is_empty() => return Err(error),
        (Err(_), _) => cells::members(&label)
            .into_iter()
            .map(|item| column(line, item))
            .collect::<Result<_, _>>()?,
    };
    let strays = columns.iter().flatten().filter_map(|set| set.minus(sigma?).first());
    strays.min().map_or(Ok(columns.clone()), |stray| Err(outside_sigma(line, stray)))
}

fn outside_sigma(line: usize, symbol: char) -> Error {
    let hint = if "eE".contains(symbol) { "; the empty string is `ε`" } else { "" };
    Error::at(line, format!("{} is not in the alphabet{hint}", cite(&symbol.to_string())))
}
