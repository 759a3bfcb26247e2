//! The Glushkov automaton of a small pattern, run as a set of bits, for when the DFA has too many states.
//!
//! `[01]*1[01]{19}` needs 2²⁰ subsets, but only 21 bits. Each reading state is a bit, numbered in the
//! order of the pattern, so most moves lead to the next bit or to the same one, and all of them
//! together are a shift and a mask. The few others are looked up.
//!
//! A set has no order of preference. It finds where a match starts, and every place where one ends;
//! it is used for the end only where it is plain which of those is preferred.

use alloc::boxed::Box;
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::ops::Range;

use nerode_dfa::Until;
use nerode_nfa::{Alphabet, Nfa, Preference, SetId, State, StateId, Symbol};
use nerode_parser::{Expr, Side, Unit};
use nerode_runtime::CollectVec;
use nerode_simd::ones;

use super::automata::Automata;
use crate::hit::{Hit, Outcome};

type Set = u128;

/// Building takes time in the square of the symbols times the NFA's states, so both are bounded.
const MAX_SYMBOLS: usize = 128;
const MAX_STATES: usize = 2048;
/// How many bytes are read past a match for the sake of threads that a DFA might have dropped. With
/// no loop, every thread has died by then.
const OVERRUN: usize = 4 * Set::BITS as usize;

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
    #[inline(never)]
    fn new(follow: &[Set], neighbour: fn(Set) -> Set) -> Moves {
        let mut moves = Moves::default();
        for (byte, group) in follow.chunks(8).enumerate() {
            let place = 8 * byte as u32;
            let mut table = Box::new([0; 256]);
            for (offset, &targets) in (0..).zip(group) {
                let bit: Set = 1 << (place + offset);
                moves.stay |= targets & bit;
                moves.shift |= targets & neighbour(bit);
                let far = targets & !bit & !neighbour(bit);
                for (value, moves) in table.iter_mut().enumerate() {
                    *moves |= if value >> offset & 1 == 1 { far } else { 0 };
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

/// A reading state of the NFA, whose bit is its place among them.
struct Reader {
    id: StateId,
    set: SetId,
    next: StateId,
}

/// The bits that ε-moves reach from `from` through states that `pass`, and whether they reach a match.
#[inline(never)]
fn opened(
    nfa: &Nfa,
    readers: &[Reader],
    from: StateId,
    pass: &dyn Fn(State) -> bool,
) -> (Set, bool) {
    let (mut bits, mut accepts) = (0, false);
    for &id in &nfa.openings(from, pass) {
        match nfa.state(id) {
            State::Accept(_) => accepts = true,
            _ => bits |= 1 << readers.partition_point(|reader| reader.id.0 > id.0),
        }
    }
    (bits, accepts)
}

/// What a position allows, given the symbols on both sides of it.
#[derive(Clone, Copy, Default)]
struct Ends {
    /// The bits that can read the first symbol of a match.
    first: Set,
    /// The bits that can read its last.
    last: Set,
}

/// The Glushkov automaton of one pattern that cannot match the empty string, and whose assertions
/// are anchors at its two ends.
pub(crate) struct Glushkov {
    alphabet: Arc<Alphabet>,
    forward: Moves,
    backward: Moves,
    /// By symbol, the bits that read it.
    reads: Vec<Set>,
    /// By symbol behind, where its row of `ends` starts. A row is indexed by the symbol ahead.
    rows: Vec<usize>,
    ends: Vec<Ends>,
    /// The symbols of the bytes that need no decoding.
    narrow: Vec<Symbol>,
    preferred: Preferred,
}

impl Glushkov {
    /// The automaton of `tree`, from which `automata` were built, if it is small and plain enough.
    pub(crate) fn new(automata: &Automata, tree: &Expr) -> Option<Glushkov> {
        let Automata { alphabet, nfa, bodies, semantics, .. } = automata;
        let small = nfa.states().len() <= MAX_STATES && nfa.width() <= MAX_SYMBOLS;
        if !small || tree.min_len() == 0 || !bodies.is_empty() {
            return None;
        }
        // The construction works from the end of the pattern, so its order is the reverse of theirs.
        let mut readers = Vec::new();
        for (id, &state) in nfa.states().iter().enumerate().rev() {
            if let State::Read(set, next) = state {
                readers.push(Reader { id: StateId(id as u32), set, next });
            }
        }
        if readers.len() > Set::BITS as usize {
            return None;
        }
        let opened = |from, pass: &dyn Fn(State) -> bool| opened(nfa, &readers, from, pass);
        let (mut follow, mut precede) = (vec![0; readers.len()], vec![0; readers.len()]);
        let mut reads = vec![0; nfa.width()];
        for (bit, reader) in readers.iter().enumerate() {
            follow[bit] = opened(reader.next, &|_| true).0;
            if opened(reader.next, &|state| !matches!(state, State::Peek(..))).0 != follow[bit] {
                return None;
            }
            for target in ones(follow[bit]) {
                precede[target] |= 1 << bit;
            }
            for symbol in nfa.set(reader.set).iter() {
                reads[symbol.index()] |= 1 << bit;
            }
        }

        let symbols = || (0..nfa.width() as u16).map(Symbol);
        let (mut rows, mut ends): (Vec<usize>, _) = (Vec::new(), Vec::new());
        for behind in symbols() {
            let context = nfa.context(behind, (0..nfa.states().len() as u32).map(StateId));
            if context != behind {
                rows.push(rows[context.index()]);
                continue;
            }
            rows.push(ends.len());
            for ahead in symbols() {
                let pass = |state| match state {
                    State::Peek(Side::Ahead, set, _) => nfa.set(set).contains(ahead),
                    State::Peek(Side::Behind, set, _) => nfa.set(set).contains(behind),
                    _ => true,
                };
                let mut last = 0;
                for (bit, reader) in readers.iter().enumerate() {
                    last |= Set::from(opened(reader.next, &pass).1) << bit;
                }
                ends.push(Ends { first: opened(nfa.start(), &pass).0, last });
            }
        }
        let narrow = if alphabet.unit() == Unit::Char { 128 } else { 256 };
        Some(Glushkov {
            alphabet: Arc::clone(alphabet),
            forward: Moves::new(&follow, |bit| bit << 1),
            backward: Moves::new(&precede, |bit| bit >> 1),
            reads,
            rows,
            ends,
            narrow: (0..narrow).map(|byte| alphabet.symbol(byte)).collect_vec(),
            preferred: if semantics.preference == Preference::Longest {
                Preferred::Longest
            } else {
                Preferred::of(tree)
            },
        })
    }

    /// The match that starts at `start`, or with [`Until::NextMatch`] the shortest. The error tells
    /// how far it read, if that is `limit` or if a set cannot tell which end is preferred.
    pub(crate) fn anchored(
        &self,
        haystack: &[u8],
        start: usize,
        limit: usize,
        until: Until,
    ) -> Result<Outcome, usize> {
        let mut run = Run::new(self, haystack, start);
        let Some(first) = run.first_end(start + 1, limit)? else {
            return Ok(Outcome { hit: None, reached: run.at });
        };
        let end = match self.preferred {
            _ if until == Until::NextMatch => first,
            Preferred::Only | Preferred::Shortest => first,
            Preferred::Longest => {
                let last = run.last_end(first, limit);
                Some(last).filter(|_| run.set == 0).ok_or(run.at)?
            }
            Preferred::Unknown => {
                let last = run.last_end(first, limit.min(first + OVERRUN));
                Some(first).filter(|_| run.set == 0 && last == first).ok_or(run.at)?
            }
        };
        Ok(Outcome { hit: Some(Hit { pattern: 0, start, end }), reached: run.at })
    }

    /// Where the first of the matches that begin in `starts` ends, and how far it read. The error
    /// tells the same if that is `limit`.
    pub(crate) fn first_end(
        &self,
        haystack: &[u8],
        starts: Range<usize>,
        limit: usize,
    ) -> Result<(Option<usize>, usize), usize> {
        let mut run = Run::new(self, haystack, starts.start);
        Ok((run.first_end(starts.end, limit)?, run.at))
    }

    /// As [`first_end`](Glushkov::first_end), for where the leftmost of them starts.
    ///
    /// The first match to end need not be the leftmost: in `abcd|bc` that is still under way. So the
    /// threads that began before it ended run on. If they run far, only those that began before it
    /// started are tried again, since a DFA would not follow the others either.
    pub(crate) fn first_start(
        &self,
        haystack: &[u8],
        mut starts: Range<usize>,
        limit: usize,
    ) -> Result<(Option<usize>, usize), usize> {
        let (mut found, mut reached) = (None, starts.start);
        while !starts.is_empty() {
            let mut run = Run::new(self, haystack, starts.start);
            if let Some(first) = run.first_end(starts.end, limit)? {
                let last = run.last_end(first, first + OVERRUN);
                starts.end = self.start_of(haystack, starts.start, first, last);
                found = Some(starts.end);
            }
            reached = reached.max(run.at);
            if run.set == 0 {
                break;
            }
        }
        Ok((found, reached))
    }

    /// The first position from `from` on where a match starts that ends from `first_end` to `at`.
    /// There must be one.
    fn start_of(&self, haystack: &[u8], from: usize, first_end: usize, mut at: usize) -> usize {
        let (mut set, mut start): (Set, _) = (0, from);
        let mut ahead = self.alphabet.read(haystack, at).0;
        while at >= from && (set != 0 || at >= first_end) {
            let (behind, width) = self.alphabet.read_back(haystack, at);
            let ends = &self.ends[self.rows[behind.index()] + ahead.index()];
            if set & ends.first != 0 {
                start = at;
            }
            set = (self.backward.apply(set, set >> 1) | ends.last) & self.reads[behind.index()];
            (at, ahead) = (at - width, behind);
        }
        start
    }

    /// The bytes of heap in use.
    #[inline]
    pub(crate) fn memory_usage(&self) -> usize {
        let tables = self.forward.others.len() + self.backward.others.len();
        let lists =
            size_of_val(&*self.reads) + size_of_val(&*self.rows) + size_of_val(&*self.narrow);
        size_of::<Glushkov>() + tables * size_of::<[Set; 256]>() + lists + size_of_val(&*self.ends)
    }
}

/// A forward run through a haystack.
struct Run<'a> {
    automaton: &'a Glushkov,
    haystack: &'a [u8],
    at: usize,
    /// The bits that read the last symbol, and that symbol's row of `ends`.
    set: Set,
    row: usize,
}

impl<'a> Run<'a> {
    fn new(automaton: &'a Glushkov, haystack: &'a [u8], at: usize) -> Run<'a> {
        let row = automaton.rows[automaton.alphabet.read_back(haystack, at).0.index()];
        Run { automaton, haystack, at, set: 0, row }
    }

    /// Reads one symbol, for which a thread `begins` or not. Says whether a match ended before it.
    /// No bit reads the edge, so the set is empty after it.
    #[inline(always)]
    fn step(&mut self, begins: bool) -> bool {
        let Run { automaton, haystack, at, set, row } = *self;
        let narrow = haystack.get(at).and_then(|&byte| automaton.narrow.get(usize::from(byte)));
        let (symbol, width) =
            narrow.map_or_else(|| automaton.alphabet.read(haystack, at), |&symbol| (symbol, 1));
        let ends = &automaton.ends[row + symbol.index()];
        let next = automaton.forward.apply(set, set << 1) | if begins { ends.first } else { 0 };
        self.set = next & automaton.reads[symbol.index()];
        (self.at, self.row) = (at + width, automaton.rows[symbol.index()]);
        set & ends.last != 0
    }

    /// Begins threads before `starts_end`, and gives the first position where one accepts. The
    /// error tells where it stands if it comes to `limit` first.
    #[inline(never)]
    fn first_end(&mut self, starts_end: usize, limit: usize) -> Result<Option<usize>, usize> {
        let mut run = Run { ..*self };
        let starts_end = starts_end.min(run.haystack.len());
        let found = loop {
            let at = run.at;
            if at >= starts_end && run.set == 0 {
                break Ok(None);
            } else if at >= limit {
                break Err(at);
            } else if run.step(at < starts_end) {
                break Ok(Some(at));
            }
        };
        *self = run;
        found
    }

    /// Runs on to `limit`, or until no thread is left. Gives the last end of a match, which is `last`
    /// if there is no further one.
    #[inline(never)]
    fn last_end(&mut self, mut last: usize, limit: usize) -> usize {
        let mut run = Run { ..*self };
        while run.set != 0 && run.at < limit {
            let at = run.at;
            last = core::hint::select_unpredictable(run.step(false), at, last);
        }
        *self = run;
        last
    }
}
