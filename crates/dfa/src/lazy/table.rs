//! The table of a lazy DFA: its rows, how they are added and emptied, and where its walk stands.

use alloc::vec::Vec;

use nerode_nfa::{Answer, AroundId, PatternId, Slot, StateId, Symbol};
use nerode_parser::Unit;
use nerode_runtime::CollectVec;
use nerode_simd::ClassScan;

use super::entry::{Entry, HEADER, Kind, NUMBER, PAYLOAD, WIDE, column, symbol};
use super::spec::{Spec, Start};
use super::trace::Tracer;
use crate::tagged::{Tagged, Tagger, unbind};
use crate::{Interner, Stepper, Subset};

/// The position of a match that there is not.
pub(super) const NOWHERE: usize = usize::MAX;
/// Room for this many rows is taken at once, which is all that a small pattern needs.
const FIRST_ROWS: usize = 8;

/// A branch of the decision tree in a cell. See [`super::resolve`].
#[derive(Clone, Copy, Debug)]
pub(super) struct Question {
    pub(super) around: AroundId,
    /// By [`Answer`].
    pub(super) outcomes: [Entry; 4],
}

/// The scan for the end of a row's loop. See [`super::skip`].
#[derive(Clone, Debug)]
pub(super) struct Skip {
    pub(super) stops: ClassScan,
    /// The bytes that its recent scans saved, or if negative cost, beside stepping.
    pub(super) gain: i32,
}

/// What is known of a state beside its row.
#[derive(Clone, Copy, Debug)]
pub(super) struct Info {
    entry: Entry,
    /// The same state, with no further thread to begin.
    anchored: Entry,
    /// The last state whose threads were carried into this one as failed, and the result.
    pub(super) carried: (Entry, Entry),
}

/// A lazily built DFA, and a walk through it.
#[derive(Clone, Debug)]
pub struct Lazy {
    pub(super) table: Vec<Entry>,
    /// The row that the walk stands on, and its position.
    pub(super) state: Entry,
    pub(super) at: usize,
    /// The last row that reported a match, and where that match ended.
    pub(super) marked: Entry,
    pub(super) mark: usize,
    /// A row whose threads all fail, and its position.
    pub(super) failed: Option<(Entry, usize)>,
    /// Each byte's cell in a row, in bytes from the row's start.
    pub(super) columns: [u16; 256],
    pub(super) width: usize,
    /// By kind of start and the symbol behind.
    pub(super) starts: Vec<Entry>,
    pub(super) looks_back: bool,
    pub(super) registers: Vec<usize>,
    pub(super) committed: bool,
    pub(super) skips: Vec<Skip>,
    /// The rows that have given up skipping for now.
    pub(super) stepping: Vec<Entry>,
    /// How far from `origin` they get another chance.
    pub(super) retry_skips_in: usize,
    pub(super) tracer: Tracer,
    pub(super) questions: Vec<Question>,
    pub(super) infos: Vec<Info>,
    pub(super) keys: Interner,
    /// Where the walk began, and the bytes that earlier walks read.
    pub(super) origin: usize,
    walked: usize,
    /// The states made since the last [`Stop::Grown`](super::Stop::Grown).
    pub(super) grown: usize,
    /// The bytes that had been read at the last two of those, the later first.
    pub(super) paused_at: [usize; 2],
    pub(super) clearings: usize,
    pub(super) key: Vec<u32>,
    pub(super) asked: Vec<(AroundId, Answer)>,
    pub(super) stepper: Stepper,
    pub(super) tagger: Tagger,
    pub(super) spec: Spec,
}

impl Lazy {
    /// Makes an empty table.
    pub fn new(mut spec: Spec) -> Lazy {
        let width = spec.alphabet.edge().index() + 1;
        assert!(width == spec.nfa.width() && width < 4096);
        spec.limit = spec.limit.min(Entry::MAX_OFFSET / 2);
        let mut columns = [WIDE; 256];
        let narrow = if spec.alphabet.unit() == Unit::Char { 128 } else { 256 };
        for (low, high, symbol) in spec.alphabet.ranges().take_while(|range| range.0 < narrow) {
            columns[low as usize..narrow.min(high + 1) as usize].fill(column(symbol) as u16);
        }
        let mut lazy = Lazy {
            table: Vec::with_capacity(FIRST_ROWS * (HEADER + width)),
            state: Entry(0),
            at: 0,
            marked: Entry(0),
            mark: NOWHERE,
            failed: None,
            columns,
            width,
            starts: vec![Entry::UNKNOWN; 4 * width],
            looks_back: spec.nfa().starts_by_looking_back(),
            registers: vec![0],
            committed: false,
            skips: Vec::new(),
            stepping: Vec::new(),
            retry_skips_in: 0,
            tracer: Tracer::new(spec.tagged),
            questions: Vec::new(),
            infos: Vec::new(),
            keys: Interner::default(),
            origin: 0,
            walked: 0,
            grown: 0,
            paused_at: [0; 2],
            clearings: 0,
            key: Vec::new(),
            asked: Vec::new(),
            stepper: Stepper::default(),
            tagger: Tagger::default(),
            spec,
        };
        lazy.add_dead();
        lazy
    }

    /// Row 0 has no threads. It stands wherever a row is needed and there is none.
    fn add_dead(&mut self) {
        self.add(&[0; 3]);
    }

    #[inline]
    pub(super) fn number(&self, row: Entry) -> usize {
        self.table[row.cell() + NUMBER].0 as usize
    }

    #[inline]
    pub(super) fn key_of(&self, row: Entry) -> &[u32] {
        self.keys.key(self.number(row) as u32)
    }

    /// The entry of the state `key`, which gets a row if it has none.
    fn add(&mut self, key: &[u32]) -> Entry {
        let (number, new) = self.keys.intern(key);
        if !new {
            return self.infos[number as usize].entry;
        }
        let (kind, payload, is_match) = if self.spec.tagged {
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
        self.table.extend_from_slice(&[Entry(number), Entry(payload), Entry(u32::MAX)]);
        self.table.resize(self.table.len() + self.width, Entry::UNKNOWN);
        self.infos.push(Info { entry, anchored: Entry::UNKNOWN, carried: (Entry::UNKNOWN, entry) });
        self.grown += 1;
        entry
    }

    /// Adds the state in `self.key`, after emptying the table if it is full. Rows held anywhere
    /// but in `self` are then stale.
    pub(super) fn add_key(&mut self) -> Entry {
        let size = size_of_val(&*self.table)
            + size_of_val(&*self.infos)
            + size_of_val(&*self.skips)
            + size_of_val(&*self.questions)
            + self.keys.size();
        if size > self.spec.limit {
            self.clear();
        }
        let key = core::mem::take(&mut self.key);
        let entry = self.add(&key);
        self.key = key;
        entry
    }

    #[cold]
    fn clear(&mut self) {
        let failed = self.failed.map_or(Entry(0), |(row, _)| row);
        let keep = |row| self.key_of(row).to_vec();
        let (state, marked, failed) = (keep(self.state), keep(self.marked), keep(failed));
        self.table.clear();
        self.infos.clear();
        self.skips.clear();
        self.stepping.clear();
        self.tracer.forget();
        self.questions.clear();
        self.keys.clear();
        self.starts.fill(Entry::UNKNOWN);
        self.clearings += 1;
        self.add_dead();
        (self.state, self.marked) = (self.add(&state).plain(), self.add(&marked).plain());
        let failed = self.add(&failed).plain();
        self.failed = self.failed.map(|(_, at)| (failed, at));
    }

    /// Begins a walk at `at`.
    #[inline(always)]
    pub fn begin(&mut self, haystack: &[u8], at: usize, start: Start) {
        self.book_distance();
        (self.origin, self.at, self.mark) = (at, at, NOWHERE);
        let mut behind = Symbol(0);
        if self.looks_back {
            behind = match self.spec.backward {
                false => self.read::<true>(haystack, at).0,
                true => self.read::<false>(haystack, at).0,
            };
        }
        self.state = match self.starts[start as usize * self.width + behind.index()] {
            Entry::UNKNOWN => self.add_start(start, behind),
            row => row,
        };
    }

    /// Counts what the walk has read, before `origin` moves.
    #[inline(always)]
    fn book_distance(&mut self) {
        self.book(self.at.abs_diff(self.origin));
    }

    /// Counts so many bytes as read.
    #[inline(always)]
    pub(super) fn book(&mut self, distance: usize) {
        self.walked = self.walked.wrapping_add(distance);
        self.retry_skips_in = self.retry_skips_in.saturating_sub(distance);
    }

    /// The symbol after `at`, or before it if `BACK`, and its width.
    #[inline(always)]
    pub(super) fn read<const BACK: bool>(&self, haystack: &[u8], at: usize) -> (Symbol, usize) {
        let Some(&byte) = haystack.get(at.wrapping_sub(BACK.into())) else {
            return (Symbol(self.width as u16 - 1), 0);
        };
        match self.columns[usize::from(byte)] {
            WIDE => self.read_wide_apart::<BACK>(haystack, at),
            column => (symbol(column.into()), 1),
        }
    }

    #[inline(never)]
    fn read_wide_apart<const BACK: bool>(&self, haystack: &[u8], at: usize) -> (Symbol, usize) {
        self.read_wide::<BACK>(haystack, at)
    }

    #[inline(always)]
    pub(super) fn read_wide<const BACK: bool>(
        &self,
        haystack: &[u8],
        at: usize,
    ) -> (Symbol, usize) {
        match BACK {
            false => self.spec.alphabet.read_wide(haystack, at),
            true => self.spec.alphabet.read_wide_back(haystack, at),
        }
    }

    #[cold]
    fn add_start(&mut self, start: Start, behind: Symbol) -> Entry {
        let (nfa, key) = (self.spec.nfa(), &mut self.key);
        match start {
            _ if self.spec.tagged => Tagged::write_start(nfa, behind, key),
            Start::Anchored => Subset::write(nfa, behind, false, &[nfa.start()], key),
            Start::Unanchored => Subset::write(nfa, behind, true, &[], key),
            Start::Everywhere | Start::EverywhereUnanchored => {
                let all: Vec<_> =
                    (0..self.spec.nfa.states().len() as u32).map(StateId).collect_vec();
                Subset::write(nfa, behind, start != Start::Everywhere, &all, key);
            }
        }
        let row = self.add_key().plain();
        self.starts[start as usize * self.width + behind.index()] = row;
        row
    }

    /// Lets no further thread begin. Says whether any is still alive.
    pub fn anchor(&mut self) -> bool {
        assert!(!self.spec.tagged);
        let mut anchored = self.infos[self.number(self.state)].anchored;
        if anchored == Entry::UNKNOWN {
            Subset(self.keys.key(self.number(self.state) as u32)).anchor(&mut self.key);
            anchored = self.add_key();
            let number = self.number(self.state);
            self.infos[number].anchored = anchored;
        }
        self.state = anchored.plain();
        !anchored.is(Kind::Over)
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
        let committed = core::mem::take(&mut self.committed);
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
    pub(super) fn store(&self, bindings: &[u32], slots: &mut [Slot]) {
        for (slot, register) in bindings.iter().map(|&binding| unbind(binding)) {
            if let Some(slot) = slots.get_mut(slot) {
                *slot = Slot::at(self.registers[register]);
            }
        }
    }

    /// Renumbers the walk's positions after the haystack has lost its first `count` bytes.
    pub fn shift(&mut self, count: usize) {
        self.book_distance();
        self.at = self.at.saturating_sub(count);
        self.origin = self.at;
        self.mark = self.mark().and_then(|mark| mark.checked_sub(count)).unwrap_or(NOWHERE);
        self.failed = self.failed.and_then(|(row, at)| Some((row, at.checked_sub(count)?)));
    }

    /// How many bytes all walks have read.
    pub fn walked(&self) -> usize {
        self.walked.wrapping_add(self.at.abs_diff(self.origin))
    }

    /// How many they read between the last [`Stop::Grown`](super::Stop::Grown) and the one before.
    pub fn walked_between_pauses(&self) -> usize {
        self.paused_at[0].wrapping_sub(self.paused_at[1])
    }

    /// The bytes of heap in use.
    #[inline]
    pub fn memory_usage(&self) -> usize {
        fn held<T>(vector: &Vec<T>) -> usize {
            vector.capacity() * size_of::<T>()
        }
        let rows = held(&self.table) + held(&self.starts) + held(&self.infos) + held(&self.skips);
        let scratch =
            held(&self.key) + held(&self.asked) + held(&self.registers) + held(&self.stepping);
        let steps =
            self.stepper.memory_usage() + self.tagger.memory_usage() + self.tracer.memory_usage();
        rows + held(&self.questions) + self.keys.memory_usage() + scratch + steps
    }
}
