//! What lasts as long as the thread: lazy DFAs and scratch space, each made when it is first needed.

use alloc::boxed::Box;
use alloc::vec::Vec;

use nerode_dfa::{Lazy, Lexer, Spec};
use nerode_nfa::{Preference, Simulation};
use nerode_runtime::{CollectVec, Outlined};

use crate::engine::automata::Automata;
use crate::engine::lookaround::LookTables;

/// A DFA that has a fallback pauses after this many new states, to be judged by its
/// [`Growth`](super::Growth). They are also all that it may make in a trial after it has thrashed.
const STATES_PER_PAUSE: usize = 16;

/// The DFAs of some patterns.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum DfaKind {
    /// Finds where a match ends.
    Forward,
    /// Finds where it starts.
    Backward,
    /// Finds its groups.
    Tagged,
    /// Finds every pattern that matches.
    Overlapping,
    /// Matches whole texts, without and with groups.
    Whole,
    WholeTagged,
    /// Finds what more text could still complete, forwards and backwards.
    Viable,
    Frontier,
}

/// The lazy DFAs of one NFA, by [`DfaKind`].
#[derive(Default)]
pub(crate) struct Dfas(Outlined<[Option<Box<Lazy>>; DfaKind::Frontier as usize + 1]>);

impl Dfas {
    /// The DFA of a `kind`, of the automaton for `short` text or the general one. It is always the same.
    #[inline(always)]
    pub(crate) fn get(&mut self, automata: &Automata, kind: DfaKind, short: bool) -> &mut Lazy {
        match &mut self.0[kind as usize] {
            Some(dfa) => dfa,
            place => Dfas::make(place, automata, kind, short),
        }
    }

    #[cold]
    fn make<'p>(
        place: &'p mut Option<Box<Lazy>>,
        automata: &Automata,
        kind: DfaKind,
        short: bool,
    ) -> &'p mut Lazy {
        let nfa = if short { automata.short_nfa() } else { &automata.nfa };
        use DfaKind::{
            Backward, Forward, Frontier, Overlapping, Tagged, Viable, Whole, WholeTagged,
        };
        let preference = match kind {
            Forward | Tagged => automata.semantics.preference,
            Backward | Overlapping | Frontier => Preference::All,
            Whole | WholeTagged | Viable => Preference::Whole,
        };
        let tagged = matches!(kind, Tagged | WholeTagged);
        place.insert(Box::new(Lazy::new(Spec {
            backward: matches!(kind, Backward | Frontier),
            lenient: matches!(kind, Viable | Frontier),
            tagged,
            pause_after: if tagged || matches!(kind, Forward | Overlapping) {
                STATES_PER_PAUSE
            } else {
                usize::MAX
            },
            ..automata.spec(nfa, preference)
        })))
    }
}

/// The tables of one thread. They make a search faster, and never change which engine runs.
#[derive(Default)]
pub(crate) struct Tables {
    /// For any text, and for short text.
    pub(crate) dfas: [Dfas; 2],
    /// By look-around.
    pub(crate) looks: Outlined<Vec<LookTables>>,
    pub(crate) pike_vm: Outlined<Option<Box<Simulation>>>,
    lexer: Outlined<Option<Box<Lexer>>>,
}

impl Tables {
    pub(super) fn new(automata: &Automata) -> Tables {
        let looks = automata.bodies.iter().map(|body| LookTables::new(automata, body));
        Tables { looks: looks.collect_vec().into(), ..Tables::default() }
    }

    pub(crate) fn lexer(&mut self, automata: &Automata, lanes_from: usize) -> &mut Lexer {
        let spec = || automata.spec(&automata.nfa, automata.semantics.preference);
        self.lexer.get_or_insert_with(|| Box::new(Lexer::new(spec(), lanes_from)))
    }

    #[inline(always)]
    pub(crate) fn forget_failed(&mut self) {
        for dfas in &mut self.dfas {
            if let Some(forward) = &mut dfas.0[DfaKind::Forward as usize] {
                forward.forget_failed();
            }
        }
    }

    #[inline]
    fn all(&self) -> impl Iterator<Item = &Lazy> {
        let own = self.dfas.iter().flat_map(|dfas| &*dfas.0).filter_map(Option::as_deref);
        own.chain(self.looks.iter().flat_map(LookTables::dfas))
    }

    /// How many bytes the DFAs have read.
    #[inline]
    pub(crate) fn walked(&self) -> usize {
        self.all().map(Lazy::walked).fold(0, usize::wrapping_add)
    }

    #[inline]
    pub(super) fn memory_usage(&self) -> usize {
        let lexer =
            self.lexer.as_ref().map_or(0, |lexer| size_of::<Lexer>() + lexer.memory_usage());
        lexer + self.all().map(|dfa| size_of::<Lazy>() + dfa.memory_usage()).sum::<usize>()
    }
}
