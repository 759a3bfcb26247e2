//! The eager subset construction: a complete DFA for the strings that an NFA matches as a whole.

use alloc::vec::Vec;

use nerode_nfa::{Answer, Nfa, Preference, Symbol, TooBig};

use crate::{Interner, Stepper, Subset};

/// A state of a [`Dfa`] or an [`Explorer`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct DfaId(pub u32);

impl DfaId {
    /// The start state.
    pub const START: DfaId = DfaId(0);

    /// The number as an index.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// How far a construction has come.
#[derive(Clone, Copy, Debug)]
pub struct Progress {
    /// The states found.
    pub states: usize,
    /// The bytes that they take.
    pub bytes: usize,
    /// The work done since the last report, in units of about one NFA state visited.
    pub work: usize,
}

impl Progress {
    /// What a cell of the table costs beside its closure, its share of minimisation included.
    const CELL: usize = 12;

    pub(crate) fn new(states: &Interner, table: &[DfaId], work: usize) -> Progress {
        let bytes = states.size() + size_of_val(table);
        Progress { states: states.count(), bytes, work: work + Progress::CELL }
    }
}

/// Hears of each new cell of a table, and may stop the construction. Limits and progress reports
/// are both made of this.
pub type Watch<'a> = &'a mut dyn FnMut(Progress) -> Result<(), TooBig>;

/// A complete DFA in a dense table, with a column for each symbol that it was built over.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Dfa {
    pub(crate) width: usize,
    pub(crate) table: Vec<DfaId>,
    pub(crate) accepting: Vec<bool>,
}

impl Dfa {
    /// Makes a DFA of its rows, laid end to end.
    ///
    /// # Panics
    ///
    /// If there is no state, or the table does not have `width` targets for each.
    pub fn new(width: usize, table: Vec<DfaId>, accepting: Vec<bool>) -> Dfa {
        assert!(!accepting.is_empty() && table.len() == width * accepting.len());
        Dfa { width, table, accepting }
    }

    /// How many columns there are.
    pub fn width(&self) -> usize {
        self.width
    }

    /// The states.
    pub fn states(&self) -> impl ExactSizeIterator<Item = DfaId> + Clone + use<> {
        (0..self.accepting.len() as u32).map(DfaId)
    }

    /// Where a state goes, by column.
    #[inline]
    pub fn row(&self, state: DfaId) -> &[DfaId] {
        &self.table[state.index() * self.width..][..self.width]
    }

    /// Whether a state accepts.
    #[inline]
    pub fn accepts(&self, state: DfaId) -> bool {
        self.accepting[state.index()]
    }
}

/// The subset construction on demand. States are numbered as they are found.
///
/// The NFA must ask about no look-around.
#[derive(Clone, Debug)]
pub struct Explorer<'n> {
    nfa: &'n Nfa,
    subsets: Interner,
    stepper: Stepper,
    key: Vec<u32>,
}

impl<'n> Explorer<'n> {
    /// Begins with [`DfaId::START`] alone.
    pub fn new(nfa: &'n Nfa) -> Explorer<'n> {
        let (mut subsets, mut key) = (Interner::default(), Vec::new());
        Subset::write(nfa, nfa.edge(), false, &[nfa.start()], &mut key);
        subsets.intern(&key);
        Explorer { nfa, subsets, stepper: Stepper::default(), key }
    }

    /// The subsets found so far.
    pub fn subsets(&self) -> &Interner {
        &self.subsets
    }

    fn step(&mut self, state: DfaId, symbol: Symbol) {
        let (from, oracle) = (Subset(self.subsets.key(state.0)), &mut |_| Answer::Unknown);
        self.stepper.step(self.nfa, Preference::Whole, from, symbol, oracle, &mut self.key);
    }

    /// Where `state` goes on `symbol`.
    pub fn next(&mut self, state: DfaId, symbol: Symbol) -> DfaId {
        self.step(state, symbol);
        DfaId(self.subsets.intern(&self.key).0)
    }

    /// Whether `state` accepts.
    pub fn accepts(&mut self, state: DfaId) -> bool {
        self.step(state, self.nfa.edge());
        !Subset(&self.key).matched().is_empty()
    }

    /// Finds every state, breadth first. Column `n` of the result is `symbols[n]`.
    pub fn complete(&mut self, symbols: &[Symbol], watch: Watch<'_>) -> Result<Dfa, TooBig> {
        let (mut table, mut accepting) = (Vec::new(), Vec::new());
        while accepting.len() < self.subsets.count() {
            let state = DfaId(accepting.len() as u32);
            for &symbol in symbols {
                table.push(self.next(state, symbol));
                let work = self.stepper.closure.effort() + self.subsets.key(state.0).len();
                watch(Progress::new(&self.subsets, &table, work))?;
            }
            accepting.push(self.accepts(state));
        }
        Ok(Dfa::new(symbols.len(), table, accepting))
    }
}

/// The reachable subsets of `nfa` over `symbols`. See [`Explorer::complete`].
pub fn determinize(nfa: &Nfa, symbols: &[Symbol], watch: Watch<'_>) -> Result<Dfa, TooBig> {
    Explorer::new(nfa).complete(symbols, watch)
}
