//! The one place where a pattern's way of searching is chosen.

use alloc::boxed::Box;
use alloc::sync::Arc;
use core::sync::atomic::{AtomicBool, Ordering};

use nerode_nfa::{Preference, Survey, TooBig};
use nerode_parser::{Expr, Side};
use nerode_runtime::{OnceLock, Outlined};
use nerode_simd::ByteSet;

use super::facts::Facts;
use super::gate::{Asked, Gate};
use super::short_text::ShortText;
use super::tally::Tally;
use super::tuning::{Plans, Policy};
use super::{costs, parts};
use crate::engine::automata::{Automata, Semantics};
use crate::engine::glushkov::Glushkov;
use crate::engine::runs::Runs;
use crate::prefilter::first_byte::{FirstByte, first_bytes};
use crate::prefilter::literals::{Literals, Required};
use crate::prefilter::sieve::Sieve;

/// How matches are found.
pub(crate) enum Plan {
    /// By one walk from the start of the text, if that is one of these bytes.
    FromStart(ByteSet),
    /// By one walk back from its end.
    FromEnd,
    /// The pattern is a run of one class, read off bit masks.
    Runs(Box<Runs>),
    /// The patterns are literals, and a scan finds them outright.
    Literals(Box<Literals>),
    /// The DFA is tried near literals that every match holds.
    NearLiterals(Box<Literals>, FirstByte),
    /// The DFA is tried where the sieve, or on short text the first byte, allows a match.
    Sieve(FirstByte),
    /// The patterns, or the branches of a lone one, are [searched apart](super::rules).
    Rules,
    /// The DFA is tried at every position.
    Unfiltered,
    /// By an unanchored walk.
    Unanchored,
    /// By the Pike VM.
    PikeVm,
}

impl Plan {
    /// The literals that it scans for.
    #[inline]
    pub(crate) fn literals(&self) -> Option<&Literals> {
        match self {
            Plan::Literals(literals) | Plan::NearLiterals(literals, _) => Some(literals),
            _ => None,
        }
    }
}

/// Whether patterns may be taken apart, which the parts of a set are not again.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Divisible {
    No,
    Yes,
}

/// Compiled patterns with their plan: all that threads share. What only some searches need is built
/// when one first does.
pub(crate) struct Strategy {
    pub(crate) policy: &'static Policy,
    pub(crate) facts: Facts,
    pub(crate) automata: Automata,
    /// What the prefilters are built from. `None` if the trees are too deep for that.
    pub(crate) trees: Option<Arc<[Expr]>>,
    pub(crate) tally: Tally,
    pub(crate) short_text: ShortText,
    divisible: Divisible,
    /// Whether there has been a search.
    searched: AtomicBool,
    plan: Outlined<OnceLock<Plan>>,
    sieve: Outlined<OnceLock<Option<Box<Sieve>>>>,
    glushkov: Outlined<OnceLock<Option<Box<Glushkov>>>>,
    required: Outlined<OnceLock<Required>>,
    first_bytes: OnceLock<ByteSet>,
}

impl Strategy {
    /// Compiles `trees`. Of two matches that tie, the earlier tree's wins.
    #[inline(never)]
    pub(crate) fn new(
        trees: Arc<[Expr]>,
        semantics: Semantics,
        policy: &'static Policy,
        divisible: Divisible,
    ) -> Result<Strategy, TooBig> {
        let survey = Survey::new(&trees);
        let automata = Automata::new(&trees, &survey, semantics)?;
        Ok(Strategy {
            policy,
            divisible,
            facts: Facts::new(&trees, &survey, &automata.nfa),
            automata,
            trees: Some(trees),
            tally: Tally::default(),
            short_text: ShortText::default(),
            searched: AtomicBool::new(false),
            plan: Outlined::default(),
            sieve: Outlined::default(),
            glushkov: Outlined::default(),
            required: Outlined::default(),
            first_bytes: OnceLock::new(),
        })
    }

    #[inline(never)]
    fn choose(&self) -> Plan {
        let Automata { nfa, alphabet, semantics, .. } = &self.automata;
        let trees = match (self.policy.plans, &self.trees) {
            (Plans::PikeVm, _) => return Plan::PikeVm,
            (Plans::Unanchored, _) => return Plan::Unanchored,
            _ if self.facts.at_text_start => return Plan::FromStart(*self.first_bytes()),
            _ if self.facts.at_text_end => return Plan::FromEnd,
            (Plans::All, Some(trees)) if !trees.is_empty() => trees,
            _ => return Plan::Unfiltered,
        };
        let runs = match &trees[..] {
            [Expr::Literal(bytes)] if bytes.len() > 1 => None,
            [tree] => Runs::new(tree, semantics.utf8),
            _ => None,
        };
        if let Some(runs) = runs {
            return Plan::Runs(Box::new(runs));
        }
        let fewest = self.policy.ambiguous_rules;
        let are_ambiguous = self.divisible == Divisible::Yes && parts::are_ambiguous(trees, fewest);
        // An attempt near a rare literal leaves few rules alive, unless they can read the text before it.
        if are_ambiguous && parts::begin_with_gaps(trees, fewest) {
            return Plan::Rules;
        }
        let literals = Literals::new(trees).map(Box::new);
        // The scan prefers the earlier of two literals that start together, not the longer.
        let in_order = semantics.preference == Preference::First || self.facts.is_fixed();
        let first_byte = || FirstByte::new(self.first_bytes(), trees, nfa, alphabet);
        match literals {
            Some(literals) if literals.is_exact() && in_order => Plan::Literals(literals),
            Some(literals) => Plan::NearLiterals(literals, first_byte()),
            None if are_ambiguous => Plan::Rules,
            None => Plan::Sieve(first_byte()),
        }
    }

    /// The plan for a search of `length` bytes. Prefilters are built once they will be repaid.
    #[inline(always)]
    pub(crate) fn plan(&self, length: usize) -> &Plan {
        self.plan.get().unwrap_or_else(|| self.plan_first(length))
    }

    /// The plan, if it has been made.
    #[inline(always)]
    pub(crate) fn plan_made(&self) -> Option<&Plan> {
        self.plan.get()
    }

    #[cold]
    fn plan_first(&self, length: usize) -> &Plan {
        // Whoever searches twice will search often.
        let first = !self.searched.swap(true, Ordering::Relaxed);
        let states = self.automata.nfa.states().len();
        let short = length < costs::PLANNING + states / costs::NFA_STATES_PER_PLANNING_STEP;
        let filters = !self.facts.at_text_start && !self.facts.at_text_end;
        if first && short && filters && self.policy.postpones_plan {
            return &Plan::Unfiltered;
        }
        self.plan.get_or_init(|| self.choose())
    }

    /// The plan for `length` bytes of a stream's buffer.
    #[inline(always)]
    pub(crate) fn plan_for_stream(&self, length: usize) -> &Plan {
        match self.plan(length) {
            // The reference's look-behind would take the start of the buffer for that of the text.
            Plan::PikeVm => &Plan::Unfiltered,
            // So would that of a rule, whose sweep does not outlast the buffer.
            Plan::Rules if self.looks_far_behind() => &Plan::Unfiltered,
            plan => plan,
        }
    }

    fn looks_far_behind(&self) -> bool {
        self.automata.bodies.iter().any(|body| body.side == Side::Behind && body.max_len.is_none())
    }

    /// Whether a stream's ordinary search, with its prefilters, is worth starting again on a buffer
    /// of `length` bytes of which `new` have just arrived. Asking for half keeps the whole linear.
    pub(crate) fn searches_again(&self, new: usize, length: usize) -> bool {
        new >= self.policy.stream_batch && new >= length / 2
    }

    /// Whether there is a match from `at` on, if the gate can tell.
    #[inline(always)]
    pub(crate) fn ask_gate(&self, haystack: &[u8], at: usize) -> Option<bool> {
        self.gate(haystack, at)?.tell(haystack, at, Asked::Either)
    }

    /// The same for a search that must go on to find the match, and so gains only if there is none.
    #[inline(always)]
    pub(crate) fn is_turned_away(&self, haystack: &[u8], at: usize) -> bool {
        (at > 0 || !self.short_text.matching.holds())
            && self.gate(haystack, at).and_then(|gate| gate.tell(haystack, at, Asked::OnlyNo))
                == Some(false)
    }

    #[inline(always)]
    fn gate(&self, haystack: &[u8], at: usize) -> Option<&Gate> {
        self.short_text.gate().or_else(|| self.count_search(haystack.len(), at))
    }

    /// Counts a search that has no gate yet, if it is one that a gate would take.
    #[inline(never)]
    fn count_search(&self, length: usize, at: usize) -> Option<&Gate> {
        let (plan, each) = (self.plan.get()?, self.policy.searches_per_cell?);
        let build = || {
            let trees = self.trees.as_deref().unwrap_or_default();
            Gate::new(&self.automata, &self.facts, self.first_bytes(), trees, plan.literals())
        };
        if at == 0 && length <= Gate::longest(&self.facts) {
            self.short_text.count(&self.automata, each, build);
        }
        None
    }

    /// The bytes that a match can begin with: all, if one can be empty.
    #[inline]
    pub(crate) fn first_bytes(&self) -> &ByteSet {
        self.first_bytes.get_or_init(|| first_bytes(&self.automata.nfa, &self.automata.alphabet))
    }

    /// Some bytes and strings that every match holds.
    pub(crate) fn required(&self) -> &Required {
        self.required.get_or_init(|| {
            let literals = self.plan.get().and_then(Plan::literals);
            Required::new(self.trees.as_deref().unwrap_or_default(), literals)
        })
    }

    /// The sieve, if there is one and `length` bytes are worth it.
    #[inline(always)]
    pub(crate) fn sieve(&self, length: usize) -> Option<&Sieve> {
        if length < self.policy.sieve_length {
            return None;
        }
        self.sieve.get_or_init(|| Sieve::new(self.trees.as_ref()?).map(Box::new)).as_deref()
    }

    /// The sieve if it has been built, or that there is none.
    #[inline(always)]
    pub(crate) fn sieve_made(&self) -> Option<Option<&Sieve>> {
        self.sieve.get().map(Option::as_deref)
    }

    /// The Glushkov automaton, if there is one pattern and it is small.
    pub(crate) fn glushkov(&self) -> Option<&Glushkov> {
        let build = || match self.trees.as_deref()? {
            [tree] => Glushkov::new(&self.automata, tree).map(Box::new),
            _ => None,
        };
        self.glushkov.get_or_init(build).as_deref()
    }

    /// The bytes of heap in what has been built so far, the trees aside.
    #[inline]
    pub(crate) fn memory_usage(&self) -> usize {
        let plan = match self.plan.get() {
            Some(Plan::Literals(scan) | Plan::NearLiterals(scan, _)) => {
                size_of::<Literals>() + scan.memory_usage()
            }
            Some(Plan::Runs(runs)) => size_of::<Runs>() + runs.memory_usage(),
            _ => 0,
        };
        let sieve = self.sieve.get().and_then(Option::as_deref);
        let sieve = sieve.map_or(0, |sieve| size_of::<Sieve>() + sieve.memory_usage());
        let glushkov = self.glushkov.get().and_then(Option::as_deref);
        let others = glushkov.map_or(0, Glushkov::memory_usage) + self.short_text.memory_usage();
        let required = self.required.get().map_or(0, Required::memory_usage);
        self.automata.memory_usage() + plan + sieve + required + others
    }
}
