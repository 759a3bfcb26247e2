//! The lazy DFA: the subset construction, done only for the transitions that a search takes.
//!
//! States go into a table of bounded size. When it is full it is emptied, all but the few states
//! that the current walk stands on, and the walk goes on. At worst every symbol costs one step of
//! the construction, which is still linear in the text.
//!
//! A [`Lazy`] is both the cache and the one walk through it. No row leaves this module, so none
//! can outlive a clearing. Every entry that has a row points at a whole row of the present table,
//! which is what lets [`walk`] do without bounds checks.

mod doom;
mod entry;
mod resolve;
mod skip;
mod walk;

use std::sync::Arc;

use nerode_nfa::{Alphabet, Answer, AroundId, Nfa, PatternId, Preference, Slot, StateId, Symbol};
use nerode_parser::Unit;

use self::entry::{Entry, Kind};
use self::resolve::Question;
use self::skip::Skip;
use crate::tagged::{Tagged, Tagger, unbind};
use crate::{Interner, Stepper, Subset};

// A row begins with its state's number, its pattern or register, and the number of its skip.
const NUMBER: usize = 0;
const PAYLOAD: usize = 1;
const SKIP: usize = 2;
const HEADER: usize = 3;

/// The column of a byte that begins a wide character, which must be decoded.
const WIDE: u16 = 0;
const NOWHERE: usize = usize::MAX;

/// Says whether the body of a look-around matches at a position.
pub type Oracle<'a> = &'a mut dyn FnMut(AroundId, usize) -> Answer;

/// Which DFA to build.
#[derive(Clone, Debug)]
pub struct Recipe {
    /// The automaton, read from left to right.
    pub nfa: Arc<Nfa>,
    /// Its alphabet.
    pub alphabet: Arc<Alphabet>,
    /// Which matches count.
    pub preference: Preference,
    /// Whether to build the reversal, and walk from right to left.
    pub backward: bool,
    /// Whether to track captures.
    pub tagged: bool,
    /// Whether an unknown answer lets a thread pass, instead of halting the walk.
    pub lenient: bool,
    /// Whether every haystack is valid UTF-8.
    pub valid_utf8: bool,
    /// The size of the cache in bytes.
    pub limit: usize,
}

impl Recipe {
    fn nfa(&self) -> &Nfa {
        if self.backward { self.nfa.reversed() } else { &self.nfa }
    }
}

/// Where threads begin.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Start {
    /// In the start state, at the first position.
    Anchored,
    /// In the start state, at every position.
    Seeking,
    /// In every state, at the first position.
    Everywhere,
    /// Both of the last two.
    EverywhereSeeking,
}

/// Why a walk paused.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    /// It came as far as it was told to.
    Bound,
    /// It found a match, and was told to stop at one.
    Matched,
    /// No further match is possible.
    Over,
    /// A look-around needs text that has not arrived.
    Undecided,
    /// States are made about as fast as they are used. See [`Lazy::set_patience`].
    Thrashing,
}

/// What is known of a state beside its row.
#[derive(Clone, Copy, Debug)]
struct Info {
    entry: Entry,
    /// The same state, no longer seeking.
    settled: Entry,
    /// The last state whose threads were doomed in this one, and the result.
    doomed: (Entry, Entry),
}

/// A lazily built DFA, and a walk through it.
#[derive(Clone, Debug)]
pub struct Lazy {
    table: Vec<Entry>,
    /// The row that the walk stands on, and its position.
    state: Entry,
    at: usize,
    /// The last row that reported a match, and where that match ended.
    marked: Entry,
    mark: usize,
    /// A row whose threads all fail, and its position.
    failed: Option<(Entry, usize)>,
    /// Each byte's cell in a row, in bytes from the row's start.
    columns: [u16; 256],
    width: usize,
    /// By kind of start and the symbol behind.
    starts: Vec<Entry>,
    looks_back: bool,
    registers: Vec<usize>,
    committed: bool,
    skips: Vec<Skip>,
    questions: Vec<Question>,
    infos: Vec<Info>,
    keys: Interner,
    /// Where the walk began, and the bytes that earlier walks read.
    origin: usize,
    walked: usize,
    /// The states made since [`Lazy::walked`] was `tallied`.
    fresh_states: usize,
    tallied: usize,
    patience: usize,
    clearings: usize,
    key: Vec<u32>,
    asked: Vec<(AroundId, Answer)>,
    stepper: Stepper,
    tagger: Tagger,
    recipe: Recipe,
}

impl Lazy {
    /// Makes an empty cache.
    pub fn new(mut recipe: Recipe) -> Lazy {
        let width = recipe.alphabet.edge().index() + 1;
        assert!(width == recipe.nfa.width() && width < 4096);
        recipe.limit = recipe.limit.min(Entry::MAX_OFFSET / 2);
        let mut columns = [WIDE; 256];
        let narrow = if recipe.alphabet.unit() == Unit::Char { 128 } else { 256 };
        for (low, high, symbol) in recipe.alphabet.ranges().take_while(|range| range.0 < narrow) {
            columns[low as usize..narrow.min(high + 1) as usize].fill(column(symbol) as u16);
        }
        let nfa = recipe.nfa();
        let remembers =
            |symbol| nfa.context(Symbol(symbol), [nfa.start()].into_iter()) != Symbol(0);
        let mut lazy = Lazy {
            table: Vec::with_capacity(8 * (HEADER + width)),
            state: Entry(0),
            at: 0,
            marked: Entry(0),
            mark: NOWHERE,
            failed: None,
            columns,
            width,
            starts: vec![Entry::UNKNOWN; 4 * width],
            looks_back: (0..width as u16).any(remembers),
            registers: vec![0],
            committed: false,
            skips: Vec::new(),
            questions: Vec::new(),
            infos: Vec::new(),
            keys: Interner::default(),
            origin: 0,
            walked: 0,
            fresh_states: 0,
            tallied: 0,
            patience: usize::MAX,
            clearings: 0,
            key: Vec::new(),
            asked: Vec::new(),
            stepper: Stepper::default(),
            tagger: Tagger::default(),
            recipe,
        };
        lazy.add_dead();
        lazy
    }

    /// Has a walk stop with [`Stop::Thrashing`] when `states` new states in a row were each used
    /// for only a few bytes.
    pub fn set_patience(&mut self, states: usize) {
        self.patience = states;
    }

    /// Row 0 has no threads. It stands wherever a row is needed and there is none.
    fn add_dead(&mut self) {
        self.add(&[0; 3]);
    }

    #[inline]
    fn number(&self, row: Entry) -> usize {
        self.table[row.cell() + NUMBER].0 as usize
    }

    #[inline]
    fn key_of(&self, row: Entry) -> &[u32] {
        self.keys.key(self.number(row) as u32)
    }

    /// The entry of the state `key`, which gets a row if it has none.
    fn add(&mut self, key: &[u32]) -> Entry {
        let (number, new) = self.keys.intern(key);
        if !new {
            return self.infos[number as usize].entry;
        }
        let (kind, payload, is_match) = if self.recipe.tagged {
            let state = Tagged(key);
            self.registers.resize(self.registers.len().max(state.register() as usize + 1), 0);
            let live = if state.commits().is_empty() { Kind::Plain } else { Kind::Commit };
            (if state.is_over() { Kind::Over } else { live }, state.register(), false)
        } else {
            let (state, pattern) = (Subset(key), Subset(key).matched().first());
            let kind = if state.is_over() { Kind::Over } else { Kind::Plain };
            (kind, pattern.copied().unwrap_or(0), pattern.is_some())
        };
        if self.table.len() % 2 != usize::from(is_match) {
            self.table.push(Entry::UNKNOWN);
        }
        let entry = Entry::new(kind, size_of_val(&*self.table));
        self.table.extend([Entry(number), Entry(payload), Entry(u32::MAX)]);
        self.table.resize(self.table.len() + self.width, Entry::UNKNOWN);
        self.infos.push(Info { entry, settled: Entry::UNKNOWN, doomed: (Entry::UNKNOWN, entry) });
        self.fresh_states += 1;
        entry
    }

    /// Adds the state in `self.key`, after emptying the cache if it is full. Rows held anywhere
    /// but in `self` are then stale.
    fn add_key(&mut self) -> Entry {
        let size = size_of_val(&*self.table)
            + size_of_val(&*self.infos)
            + size_of_val(&*self.skips)
            + size_of_val(&*self.questions)
            + self.keys.size();
        if size > self.recipe.limit {
            self.clear();
        }
        let key = std::mem::take(&mut self.key);
        let entry = self.add(&key);
        self.key = key;
        entry
    }

    #[cold]
    fn clear(&mut self) {
        let kept = [self.state, self.marked, self.failed.map_or(Entry(0), |(row, _)| row)];
        let kept = kept.map(|row| self.key_of(row).to_vec());
        self.table.clear();
        self.infos.clear();
        self.skips.clear();
        self.questions.clear();
        self.keys.clear();
        self.starts.fill(Entry::UNKNOWN);
        self.clearings += 1;
        self.add_dead();
        let [state, marked, failed] = kept.map(|key| self.add(&key).plain());
        (self.state, self.marked) = (state, marked);
        self.failed = self.failed.map(|(_, at)| (failed, at));
    }

    /// Begins a walk at `at`.
    #[inline(always)]
    pub fn begin(&mut self, haystack: &[u8], at: usize, start: Start) {
        self.walked = self.walked.wrapping_add(self.at.abs_diff(self.origin));
        (self.origin, self.at, self.mark) = (at, at, NOWHERE);
        let mut behind = Symbol(0);
        if self.looks_back {
            behind = match self.recipe.backward {
                false => self.read::<true>(haystack, at).0,
                true => self.read::<false>(haystack, at).0,
            };
        }
        self.state = match self.starts[start as usize * self.width + behind.index()] {
            Entry::UNKNOWN => self.add_start(start, behind),
            row => row,
        };
    }

    #[cold]
    fn add_start(&mut self, start: Start, behind: Symbol) -> Entry {
        let (nfa, key) = (self.recipe.nfa(), &mut self.key);
        match start {
            _ if self.recipe.tagged => Tagged::write_start(nfa, behind, key),
            Start::Anchored => Subset::write(nfa, behind, false, &[nfa.start()], key),
            Start::Seeking => Subset::write(nfa, behind, true, &[], key),
            Start::Everywhere | Start::EverywhereSeeking => {
                let all: Vec<_> = (0..self.recipe.nfa.states().len() as u32).map(StateId).collect();
                Subset::write(nfa, behind, start != Start::Everywhere, &all, key);
            }
        }
        let row = self.add_key().plain();
        self.starts[start as usize * self.width + behind.index()] = row;
        row
    }

    /// Lets no further thread begin. Says whether any is still alive.
    pub fn stop_seeking(&mut self) -> bool {
        assert!(!self.recipe.tagged);
        let mut settled = self.infos[self.number(self.state)].settled;
        if settled == Entry::UNKNOWN {
            Subset(self.keys.key(self.number(self.state) as u32)).stop_seeking(&mut self.key);
            settled = self.add_key();
            let number = self.number(self.state);
            self.infos[number].settled = settled;
        }
        self.state = settled.plain();
        !settled.is(Kind::Over)
    }

    /// How far the walk has read.
    #[inline]
    pub fn at(&self) -> usize {
        self.at
    }

    /// Where the last match of the walk ended, in the direction of the walk.
    #[inline]
    pub fn mark(&self) -> Option<usize> {
        (self.mark != NOWHERE).then_some(self.mark)
    }

    /// The first pattern of that match.
    #[inline]
    pub fn pattern(&self) -> PatternId {
        PatternId(self.table[self.marked.cell() + PAYLOAD].0)
    }

    /// Every pattern of that match.
    #[inline]
    pub fn patterns(&self) -> &[u32] {
        Subset(self.key_of(self.marked)).matched()
    }

    /// The state that the walk stands in, if it is not tagged.
    pub fn subset(&self) -> Subset<'_> {
        Subset(self.key_of(self.state))
    }

    /// Completes in `slots` the groups of a tagged walk's last match, and gives its pattern. Slot 0
    /// is the caller's. With no match, the slots that the walk had committed are blanked.
    #[inline]
    pub fn groups(&mut self, slots: &mut [Slot]) -> Option<PatternId> {
        let committed = std::mem::take(&mut self.committed);
        let Some((pattern, bindings)) = Tagged(self.key_of(self.state)).matched() else {
            if committed {
                slots.fill(Slot::NONE);
            }
            return None;
        };
        self.store(bindings, slots);
        Some(pattern)
    }

    #[inline]
    fn store(&self, bindings: &[u32], slots: &mut [Slot]) {
        for (slot, register) in bindings.iter().map(|&binding| unbind(binding)) {
            if let Some(slot) = slots.get_mut(slot) {
                *slot = Slot::at(self.registers[register]);
            }
        }
    }

    /// Renumbers the walk's positions after the haystack has lost its first `count` bytes.
    pub fn shift(&mut self, count: usize) {
        self.walked = self.walked.wrapping_add(self.at.abs_diff(self.origin));
        self.at = self.at.saturating_sub(count);
        self.origin = self.at;
        self.mark = self.mark().and_then(|mark| mark.checked_sub(count)).unwrap_or(NOWHERE);
        self.failed = self.failed.and_then(|(row, at)| Some((row, at.checked_sub(count)?)));
    }

    /// How often the cache has been emptied.
    #[inline]
    pub fn clearings(&self) -> usize {
        self.clearings
    }

    /// How many bytes all walks have read.
    pub fn walked(&self) -> usize {
        self.walked.wrapping_add(self.at.abs_diff(self.origin))
    }

    /// The bytes of heap in use.
    pub fn memory_usage(&self) -> usize {
        fn held<T>(vector: &Vec<T>) -> usize {
            vector.capacity() * size_of::<T>()
        }
        let rows = held(&self.table) + held(&self.starts) + held(&self.infos) + held(&self.skips);
        let scratch = held(&self.key) + held(&self.asked) + held(&self.registers);
        let steps = self.stepper.memory_usage() + self.tagger.memory_usage();
        rows + held(&self.questions) + self.keys.memory_usage() + scratch + steps
    }
}

/// A symbol's cell in a row, in bytes from the row's start.
#[inline(always)]
fn column(symbol: Symbol) -> usize {
    (HEADER + symbol.index()) * size_of::<Entry>()
}
