//! What one thread keeps between searches: its lazy DFAs and scratch space.

use nerode_dfa::{Lazy, Recipe};
use nerode_nfa::{Preference, Simulation};

use crate::around::Probes;
use crate::budget::Budgets;
use crate::pool::Guard;
use crate::prefilter::sieve::SieveState;
use crate::{Matcher, Tuning};

/// How many states in a row a DFA may make without reusing them before it is given up.
const PATIENCE: usize = 2000;

/// The DFAs beside the forward one, each made when it is first needed.
#[derive(Clone, Copy)]
pub(crate) enum Role {
    /// Finds where a match starts.
    Backward,
    /// Finds groups.
    Tagged,
    /// Finds every pattern that matches.
    Every,
    /// Matches whole texts, without and with groups.
    Whole,
    WholeTagged,
    /// Finds what more text could still complete, forwards and backwards.
    Viable,
    Frontier,
}

#[derive(Default)]
pub(crate) struct Dfas([Option<Box<Lazy>>; 7]);

impl Dfas {
    #[inline(always)]
    pub(crate) fn get(&mut self, matcher: &Matcher, role: Role) -> &mut Lazy {
        self.0[role as usize].get_or_insert_with(|| Dfas::make(matcher, role))
    }

    #[cold]
    fn make(matcher: &Matcher, role: Role) -> Box<Lazy> {
        let preference = match role {
            Role::Tagged => matcher.preference(),
            Role::Backward | Role::Every | Role::Frontier => Preference::All,
            Role::Whole | Role::WholeTagged | Role::Viable => Preference::Whole,
        };
        let tagged = matches!(role, Role::Tagged | Role::WholeTagged);
        let mut dfa = Box::new(Lazy::new(Recipe {
            backward: matches!(role, Role::Backward | Role::Frontier),
            lenient: matches!(role, Role::Viable | Role::Frontier),
            tagged,
            ..matcher.recipe(&matcher.nfa, preference)
        }));
        if tagged {
            // Simulation is the only alternative, and is slow enough to be worth long patience.
            dfa.set_patience(20 * PATIENCE);
        }
        dfa
    }
}

/// Which walks have made states faster than they used them.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Thrashing {
    pub(crate) anchored: bool,
    pub(crate) seeking: bool,
    /// For how many more bytes simulation stands in for the tagged DFA.
    pub(crate) tagged: usize,
}

pub(crate) struct Cache {
    pub(crate) forward: Lazy,
    pub(crate) dfas: Dfas,
    pub(crate) probes: Probes,
    pub(crate) thrashing: Thrashing,
    pub(crate) budgets: Budgets,
    fresh_budgets: Budgets,
    pub(crate) sieve: SieveState,
    /// How many bytes the bit-parallel NFA has read.
    pub(crate) bit_steps: usize,
    pub(crate) simulation: Option<Box<Simulation>>,
}

impl Cache {
    pub(crate) fn new(matcher: &Matcher) -> Cache {
        let mut forward = Lazy::new(matcher.recipe(&matcher.nfa, matcher.preference()));
        forward.set_patience(match matcher.config.tuning {
            Tuning::Adaptive => PATIENCE,
            Tuning::Eager => 12,
            _ => usize::MAX,
        });
        Cache {
            forward,
            dfas: Dfas::default(),
            probes: Probes::new(matcher),
            thrashing: Thrashing {
                tagged: if matcher.config.tuning == Tuning::CarefulOnly { usize::MAX } else { 0 },
                ..Thrashing::default()
            },
            budgets: Budgets::new(matcher.config.tuning),
            fresh_budgets: Budgets::new(matcher.config.tuning),
            sieve: SieveState::default(),
            bit_steps: 0,
            simulation: None,
        }
    }

    /// Forgets what was learnt of the last haystack.
    #[inline(always)]
    pub(crate) fn reset(&mut self) {
        self.forward.forget_failed();
        self.probes.reset();
        self.budgets = self.fresh_budgets;
        self.sieve.reset();
    }

    fn all(&self) -> impl Iterator<Item = &Lazy> {
        let others = self.dfas.0.iter().flatten().map(|dfa| &**dfa);
        [&self.forward].into_iter().chain(others).chain(self.probes.dfas())
    }

    /// How many bytes the automata have read.
    pub(crate) fn steps(&self) -> usize {
        self.all().map(Lazy::walked).fold(self.bit_steps, usize::wrapping_add)
    }

    pub(crate) fn memory_usage(&self) -> usize {
        let dfas: usize = self.all().map(|dfa| size_of::<Lazy>() + dfa.memory_usage()).sum();
        let rest = self.probes.memory_usage() + self.sieve.memory_usage();
        size_of::<Cache>() - size_of::<Lazy>() + dfas + rest
    }
}

impl Matcher {
    /// How many bytes the automata of the calling thread's cache have read.
    pub fn steps(&self) -> usize {
        self.cache().steps()
    }

    /// The calling thread's cache, ready for a new haystack.
    #[inline(always)]
    pub(crate) fn cache(&self) -> Guard<'_, Cache> {
        let mut cache = self.pool.get(|| Cache::new(self));
        cache.reset();
        cache
    }
}
