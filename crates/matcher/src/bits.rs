//! A small NFA as a set of bits, for when the DFA has too many states.
//!
//! `[01]*1[01]{19}` needs 2²⁰ subsets, but only 21 bits. Each reading state is a bit, numbered in the
//! order of the pattern, so most moves lead to the next bit or to the same one, and all of them
//! together are a shift and a mask. The few others are looked up.
//!
//! A set has no order of preference. It finds where a match starts, and every place where one ends;
//! it is used for the end only where it is plain which of those is preferred.

use std::ops::Range;

use nerode_nfa::{Alphabet, Nfa, State, StateId, Symbol};
use nerode_parser::{Expr, Side, Unit};

use crate::hunt::Outcome;
use crate::{Hit, Matcher};

type Set = u128;

const MAX_SYMBOLS: usize = 128;
const MAX_STATES: usize = 2048;

/// Which end of a match is preferred.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Preferred {
    /// There is no choice.
    Only,
    Longest,
    Shortest,
    Unknown,
}

impl Preferred {
    /// With one repeat of a fixed length and nothing else that varies, more rounds are a longer match.
    fn of(expr: &Expr) -> Preferred {
        let is_fixed = |expr: &Expr| expr.max_len() == Some(expr.min_len());
        match expr {
            Expr::Class(_) => Preferred::Only,
            Expr::Repeat(repeat) => match Preferred::of(&repeat.sub) {
                Preferred::Only if repeat.max == Some(repeat.min) => Preferred::Only,
                Preferred::Only if repeat.greedy => Preferred::Longest,
                Preferred::Only => Preferred::Shortest,
                _ => Preferred::Unknown,
            },
            Expr::Group(_) | Expr::Concat(_) => {
                let mut choices =
                    expr.children().iter().map(Preferred::of).filter(|&p| p != Preferred::Only);
                let first = choices.next().unwrap_or(Preferred::Only);
                if choices.next().is_none() { first } else { Preferred::Unknown }
            }
            _ if is_fixed(expr) => Preferred::Only,
            _ => Preferred::Unknown,
        }
    }
}

/// The moves between bits in one direction.
#[derive(Default)]
struct Moves {
    stay: Set,
    shift: Set,
    /// For each byte of the set that has other moves: its place, and where each value of it leads.
    others: Vec<(u32, Box<[Set; 256]>)>,
}

impl Moves {
    /// `follow` gives each bit's targets, and `neighbour` the target that a shift reaches.
    fn new(follow: &[Set], neighbour: impl Fn(Set) -> Set) -> Moves {
        let mut moves = Moves::default();
        for (place, group) in (0..).step_by(8).zip(follow.chunks(8)) {
            let mut table = Box::new([0; 256]);
            for (offset, &targets) in (0..).zip(group) {
                let bit: Set = 1 << (place + offset);
                moves.stay |= targets & bit;
                moves.shift |= targets & neighbour(bit);
                for value in (0..256).filter(|value| value >> offset & 1 == 1) {
                    table[value] |= targets & !bit & !neighbour(bit);
                }
            }
            if table[255] != 0 {
                moves.others.push((place, table));
            }
        }
        moves
    }

    #[inline(always)]
    fn apply(&self, set: Set, shifted: Set) -> Set {
        let near = set & self.stay | shifted & self.shift;
        self.others
            .iter()
            .fold(near, |all, (place, table)| all | table[usize::from((set >> place) as u8)])
    }
}

/// What a position allows, given the symbols on both sides of it.
#[derive(Clone, Copy, Default)]
struct Ends {
    /// The bits that can read the first symbol of a match.
    first: Set,
    /// The bits that can read its last.
    last: Set,
}

/// The position automaton of one pattern that cannot match the empty string, and whose assertions
/// are anchors at its two ends.
pub(crate) struct Bits {
    forward: Moves,
    backward: Moves,
    /// By symbol, the bits that read it.
    reads: Vec<Set>,
    /// By symbol behind, where its row of `ends` starts. A row is indexed by the symbol ahead.
    rows: Vec<usize>,
    ends: Vec<Ends>,
    narrow: Vec<Symbol>,
    preferred: Preferred,
}

impl Matcher {
    pub(crate) fn bits(&self) -> Option<&Bits> {
        self.bits.get_or_init(|| Bits::new(self).map(Box::new)).as_deref()
    }
}

impl Bits {
    fn new(matcher: &Matcher) -> Option<Bits> {
        let (nfa, alphabet): (&Nfa, _) = (&matcher.nfa, &matcher.alphabet);
        let [tree] = matcher.trees.as_deref()? else { return None };
        let small = nfa.states().len() <= MAX_STATES && nfa.width() <= MAX_SYMBOLS;
        if !small || matcher.shape.min_len == 0 || !matcher.bodies.is_empty() {
            return None;
        }
        // The construction works from the end of the pattern, so its order is the reverse of theirs.
        let readers: Vec<_> = (0..nfa.states().len() as u32)
            .rev()
            .filter_map(|id| match nfa.state(StateId(id)) {
                State::Read(set, next) => Some((StateId(id), nfa.set(set), next)),
                _ => None,
            })
            .collect();
        if readers.len() > Set::BITS as usize {
            return None;
        }
        let select = |test: &dyn Fn(usize) -> bool| {
            (0..readers.len()).filter(|&bit| test(bit)).map(|bit| 1 << bit).sum::<Set>()
        };
        let opened = |from, pass: &dyn Fn(State) -> bool| -> Set {
            nfa.openings(from, pass).map(|(id, _)| select(&|bit| readers[bit].0 == id)).sum()
        };
        let follow: Vec<Set> = readers.iter().map(|reader| opened(reader.2, &|_| true)).collect();
        let untested = |state| !matches!(state, State::Peek(..));
        if readers.iter().zip(&follow).any(|(reader, &all)| opened(reader.2, &untested) != all) {
            return None;
        }
        let precede: Vec<Set> =
            (0..readers.len()).map(|to| select(&|from| follow[from] >> to & 1 == 1)).collect();

        let symbols = || (0..nfa.width() as u16).map(Symbol);
        let (mut rows, mut ends): (Vec<usize>, _) = (Vec::new(), Vec::new());
        for behind in symbols() {
            let context = nfa.context(behind, (0..nfa.states().len() as u32).map(StateId));
            rows.push(if context == behind { ends.len() } else { rows[context.index()] });
            ends.extend(symbols().filter(|_| context == behind).map(|ahead| {
                let pass = |state| match state {
                    State::Peek(Side::Ahead, set, _) => nfa.set(set).contains(ahead),
                    State::Peek(Side::Behind, set, _) => nfa.set(set).contains(behind),
                    _ => true,
                };
                let accepts = |(_, state)| matches!(state, State::Accept(_));
                let last = select(&|bit| nfa.openings(readers[bit].2, pass).any(accepts));
                Ends { first: opened(nfa.start(), &pass), last }
            }));
        }
        let narrow = if alphabet.unit() == Unit::Char { 128 } else { 256 };
        Some(Bits {
            forward: Moves::new(&follow, |bit| bit << 1),
            backward: Moves::new(&precede, |bit| bit >> 1),
            reads: symbols().map(|symbol| select(&|bit| readers[bit].1.contains(symbol))).collect(),
            rows,
            ends,
            narrow: (0..narrow).map(|byte| alphabet.symbol(byte)).collect(),
            preferred: if matcher.config.longest {
                Preferred::Longest
            } else {
                Preferred::of(tree)
            },
        })
    }

    /// Runs forwards with threads that begin in `starts`, until one accepts. Tells `accept` of each
    /// position where one does, while it answers true. Gives how far it read.
    #[inline(always)]
    fn run(
        &self,
        alphabet: &Alphabet,
        haystack: &[u8],
        starts: Range<usize>,
        mut accept: impl FnMut(usize) -> bool,
    ) -> usize {
        let (mut at, mut until, mut set): (_, _, Set) = (starts.start, starts.end, 0);
        let mut row = self.rows[alphabet.read_back(haystack, at).0.index()];
        loop {
            let narrow = haystack.get(at).and_then(|&byte| self.narrow.get(usize::from(byte)));
            let (symbol, width) =
                narrow.map_or_else(|| alphabet.read(haystack, at), |&symbol| (symbol, 1));
            let ends = &self.ends[row + symbol.index()];
            let accepts = set & ends.last != 0;
            if !accept(if accepts { at } else { usize::MAX }) {
                return at;
            }
            let mut next = self.forward.apply(set, set << 1);
            if at < until {
                if accepts {
                    until = at;
                }
                next |= ends.first;
            }
            set = next & self.reads[symbol.index()];
            (at, row) = (at + width, self.rows[symbol.index()]);
            if width == 0 || at >= until && set == 0 {
                return at;
            }
        }
    }

    /// The first and the last end of the matches that begin in `starts`, and how far it read.
    fn ends(
        &self,
        alphabet: &Alphabet,
        haystack: &[u8],
        starts: Range<usize>,
        halt: bool,
    ) -> (Option<(usize, usize)>, usize) {
        let (mut first, mut after_last) = (usize::MAX, 0);
        let reached = self.run(alphabet, haystack, starts, |end| {
            (first, after_last) = (first.min(end), after_last.max(end.wrapping_add(1)));
            !halt || first == usize::MAX
        });
        (after_last.checked_sub(1).map(|last| (first, last)), reached)
    }

    /// The match that starts at `start`, or with `any` the shortest. If a set cannot tell, the
    /// error is how far it read.
    pub(crate) fn attempt(
        &self,
        alphabet: &Alphabet,
        haystack: &[u8],
        start: usize,
        any: bool,
    ) -> Result<Outcome, usize> {
        let halt = any || self.preferred == Preferred::Shortest;
        match self.ends(alphabet, haystack, start..start + 1, halt) {
            (Some((first, last)), at) if first < last && self.preferred == Preferred::Unknown => {
                Err(at)
            }
            (ends, reached) => Ok((ends.map(|(_, end)| Hit { pattern: 0, start, end }), reached)),
        }
    }

    /// Where in `starts` the first match starts, or with `any` a position no later; and how far it read.
    pub(crate) fn seek(
        &self,
        alphabet: &Alphabet,
        haystack: &[u8],
        starts: Range<usize>,
        any: bool,
    ) -> (Option<usize>, usize) {
        let from = starts.start;
        let (ends, reached) = self.ends(alphabet, haystack, starts, any);
        let Some((first_end, mut at)) = ends.filter(|_| !any) else {
            return (ends.map(|_| from), reached);
        };
        let (mut set, mut start): (Set, _) = (0, None);
        let mut ahead = alphabet.read(haystack, at).0;
        while at >= from && (set != 0 || at >= first_end) {
            let (behind, width) = alphabet.read_back(haystack, at);
            let ends = &self.ends[self.rows[behind.index()] + ahead.index()];
            if set & ends.first != 0 {
                start = Some(at);
            }
            set = (self.backward.apply(set, set >> 1) | ends.last) & self.reads[behind.index()];
            (at, ahead) = (at - width, behind);
        }
        (start, reached)
    }

    pub(crate) fn memory_usage(&self) -> usize {
        let tables = self.forward.others.len() + self.backward.others.len();
        let lists =
            size_of_val(&*self.reads) + size_of_val(&*self.rows) + size_of_val(&*self.narrow);
        size_of::<Bits>() + tables * size_of::<[Set; 256]>() + lists + size_of_val(&*self.ends)
    }
}
