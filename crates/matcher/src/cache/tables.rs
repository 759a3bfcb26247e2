//! What lasts as long as the thread: lazy DFAs and scratch space, each made when it is first needed.

use nerode_dfa::{Lazy, Spec};
use nerode_nfa::{Preference, Simulation};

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

/// The lazy DFAs of the patterns, by [`DfaKind`].
#[derive(Default)]
pub(crate) struct Dfas([Option<Box<Lazy>>; DfaKind::Frontier as usize + 1]);

impl Dfas {
    #[inline(always)]
    pub(crate) fn get(&mut self, automata: &Automata, kind: DfaKind) -> &mut Lazy {
        self.0[kind as usize].get_or_insert_with(|| Dfas::make(automata, kind))
    }

    #[cold]
    fn make(automata: &Automata, kind: DfaKind) -> Box<Lazy> {
        use DfaKind::{
            Backward, Forward, Frontier, Overlapping, Tagged, Viable, Whole, WholeTagged,
        };
        let preference = match kind {
            Forward | Tagged => automata.semantics.preference,
            Backward | Overlapping | Frontier => Preference::All,
            Whole | WholeTagged | Viable => Preference::Whole,
        };
        let tagged = matches!(kind, Tagged | WholeTagged);
        Box::new(Lazy::new(Spec {
            backward: matches!(kind, Backward | Frontier),
            lenient: matches!(kind, Viable | Frontier),
            tagged,
            pause_after: if tagged || kind == Forward { STATES_PER_PAUSE } else { usize::MAX },
            ..automata.spec(&automata.nfa, preference)
        }))
    }
}

/// The tables of one thread. They make a search faster, and never change which engine runs.
pub(crate) struct Tables {
    pub(crate) dfas: Dfas,
    /// By look-around.
    pub(crate) looks: Box<[LookTables]>,
    pub(crate) pike_vm: Option<Box<Simulation>>,
}

impl Tables {
    pub(super) fn new(automata: &Automata) -> Tables {
        let looks = automata.bodies.iter().map(|body| LookTables::new(automata, body)).collect();
        Tables { dfas: Dfas::default(), looks, pike_vm: None }
    }

    #[inline(always)]
    pub(crate) fn forget_failed(&mut self) {
        if let Some(forward) = &mut self.dfas.0[DfaKind::Forward as usize] {
            forward.forget_failed();
        }
    }

    fn all(&self) -> impl Iterator<Item = &Lazy> {
        let own = self.dfas.0.iter().filter_map(Option::as_deref);
        own.chain(self.looks.iter().flat_map(LookTables::dfas))
    }

    /// How many bytes the DFAs have read.
    pub(crate) fn walked(&self) -> usize {
        self.all().map(Lazy::walked).fold(0, usize::wrapping_add)
    }

    pub(super) fn memory_usage(&self) -> usize {
        self.all().map(|dfa| size_of::<Lazy>() + dfa.memory_usage()).sum()
    }
}
