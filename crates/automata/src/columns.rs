//! The columns of a table: Σ, cut into the classes that some automata cannot tell apart.

use std::ops::RangeInclusive;

use nerode_nfa::{Alphabet, Symbol};
use nerode_parser::Unit;

use crate::{Automaton, Error, ErrorKind, Symbols};

/// An alphabet up to this size is shown with a column for each symbol.
const FEW: usize = 36;

/// A partition of Σ, in the order of least members.
pub(crate) struct Columns {
    pub sets: Vec<Symbols>,
    /// The engine's symbol for each column.
    pub symbols: Vec<Symbol>,
    pub alphabet: Alphabet,
}

impl Columns {
    /// The fewest columns that serve all the automata, over the union of their alphabets.
    pub fn shared(automata: &[&Automaton]) -> Result<Columns, Error> {
        Columns::new(automata, &[])
    }

    /// The columns to show to a person.
    pub fn shown(automata: &[&Automaton]) -> Result<Columns, Error> {
        let sigma: Symbols = automata.iter().flat_map(|each| each.alphabet.ranges()).collect();
        let few = sigma.len() <= FEW;
        Columns::new(automata, &Vec::from_iter(sigma.chars().take_while(|_| few).map(u32::from)))
    }

    fn new(automata: &[&Automaton], singles: &[u32]) -> Result<Columns, Error> {
        let sigma: Symbols = automata.iter().flat_map(|each| each.alphabet.ranges()).collect();
        let sets = automata.iter().flat_map(|each| &each.labels).chain([&sigma]);
        let classes: Vec<_> = sets.map(Symbols::to_class).collect();
        let alphabet = Alphabet::new(Unit::Char, &classes, singles, usize::MAX);
        Ok(Columns::within(&alphabet.ok_or_else(too_many_symbols)?, &sigma))
    }

    /// The symbols of `alphabet` that make up `sigma`, which it must respect.
    pub fn within(alphabet: &Alphabet, sigma: &Symbols) -> Columns {
        let mut ranges = vec![Vec::new(); alphabet.count()];
        alphabet.ranges().for_each(|(low, high, symbol)| ranges[symbol.index()].push((low, high)));
        let all = ranges.into_iter().map(Symbols::from_code_points).zip(alphabet.symbols());
        let inside = all.filter(|(set, _)| set.first().is_some_and(|least| sigma.contains(least)));
        let (sets, symbols) = inside.unzip();
        Columns { sets, symbols, alphabet: alphabet.clone() }
    }

    /// The column of one of the engine's symbols, unless it is outside Σ.
    pub fn of(&self, symbol: Symbol) -> Option<usize> {
        self.symbols.binary_search(&symbol).ok()
    }

    pub fn union(&self, columns: &[usize]) -> Symbols {
        columns.iter().flat_map(|&column| self.sets[column].ranges()).collect()
    }

    /// For each label of an automaton, the columns that make it up.
    pub fn spans(&self, automaton: &Automaton) -> Vec<Vec<usize>> {
        let least: Vec<_> = self.sets.iter().filter_map(Symbols::first).collect();
        let span = |label: &Symbols| {
            let before = |range: RangeInclusive<char>| {
                least.partition_point(|c| c < range.start())
                    ..least.partition_point(|c| c <= range.end())
            };
            label.ranges().flat_map(before).collect()
        };
        automaton.labels.iter().map(span).collect()
    }

    /// Where a state goes in each column, and last on ε. `spans` must be the automaton's.
    pub fn targets(
        &self,
        spans: &[Vec<usize>],
        automaton: &Automaton,
        state: usize,
    ) -> Vec<Vec<usize>> {
        let epsilon = [self.sets.len()];
        let mut targets = vec![Vec::new(); self.sets.len() + 1];
        for edge in automaton.edges_of(state) {
            let columns = edge.label.map_or(&epsilon[..], |label| &spans[label.index()]);
            columns.iter().for_each(|&column| targets[column].push(edge.to()));
        }
        targets.iter_mut().for_each(Vec::dedup);
        targets
    }

    /// Σ as ranges with their columns, in the order in which examples and witnesses use it: ASCII
    /// letters and digits, the rest of printable ASCII, all else, and last the control codes.
    pub fn readable_ranges(&self) -> Vec<(RangeInclusive<char>, usize)> {
        let tiers = [
            '0'..='9',
            'A'..='Z',
            'a'..='z',
            '!'..='/',
            ':'..='@',
            '['..='`',
            '{'..='~',
            ' '..=' ',
            '¡'..=char::MAX,
            '\t'..='\r',
            '\0'..='\x08',
            '\x0E'..='\x1F',
            '\x7F'..='\u{A0}',
        ];
        let columns = self.sets.iter().enumerate();
        let mut all: Vec<_> =
            columns.flat_map(|(at, set)| set.ranges().map(move |r| (r, at))).collect();
        all.sort_by_key(|(range, _)| *range.start());
        let within = |tier: RangeInclusive<char>| {
            let (low, high) = tier.into_inner();
            all.iter()
                .map(move |(range, at)| (low.max(*range.start())..=high.min(*range.end()), *at))
        };
        tiers.into_iter().flat_map(within).filter(|(range, _)| !range.is_empty()).collect()
    }

    /// Each column with its most readable member, in the order of those.
    pub fn representatives(&self) -> Vec<(char, usize)> {
        let mut seen = vec![false; self.sets.len()];
        let firsts = self.readable_ranges().into_iter().map(|(range, at)| (*range.start(), at));
        firsts.filter(|&(_, at)| !std::mem::replace(&mut seen[at], true)).collect()
    }
}

pub(crate) fn too_many_symbols() -> Error {
    let most = Alphabet::MAX_SYMBOLS;
    Error::new(ErrorKind::Unwritable, format!("more than {most} kinds of symbol are told apart"))
}
