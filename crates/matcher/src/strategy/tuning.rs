//! The hook by which tests force each engine, and the one place where it is read.

use super::costs;
use crate::cache::GrowthRates;

/// Which engines may run. All give the same matches; the choice exists to test that.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Tuning {
    /// Each is used once the search is long enough to repay it.
    #[default]
    Adaptive,
    /// Every prefilter and fallback is used at the first chance.
    Eager,
    /// No prefilter runs ahead of the DFA.
    TablesOnly,
    /// Only the methods that are linear by construction.
    CarefulOnly,
    /// The Pike VM.
    Reference,
}

/// The plans that may be chosen.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Plans {
    All,
    /// Those that need no prefilter.
    Unfiltered,
    /// One unanchored walk.
    Unanchored,
    PikeVm,
}

/// The thresholds that a [`Tuning`] moves. [`costs`] explains them.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Policy {
    pub(crate) plans: Plans,
    /// Whether a first short search goes without a plan.
    pub(crate) postpones_plan: bool,
    pub(crate) sieve_length: usize,
    pub(crate) failures_before_sieve: usize,
    pub(crate) any_match_reach: usize,
    /// How many times each turn of a prefilter is halved, and what a skip must gain.
    pub(crate) turn_halvings: u8,
    /// `None` if no gate is built.
    pub(crate) searches_per_cell: Option<usize>,
    pub(crate) streak: usize,
    pub(crate) lanes_block: usize,
    pub(crate) dense_match: usize,
    pub(crate) dense_sample: usize,
    pub(crate) first_dense_block: usize,
    pub(crate) batch_length: usize,
    pub(crate) batch_sample: usize,
    pub(crate) first_batch_block: usize,
    pub(crate) many_literals: usize,
    pub(crate) check_overdraft: usize,
    pub(crate) unchecked_stretch: usize,
    pub(crate) forward_growth: GrowthRates,
    /// `None` if the tagged DFA never runs.
    pub(crate) tagged_growth: Option<GrowthRates>,
    pub(crate) copied_slots: usize,
    /// Whether a look-around is probed before it is swept.
    pub(crate) probes: bool,
    pub(crate) stream_batch: usize,
    /// How many times dearer than it is a loop over the rules of a set is taken to be.
    loop_weight: usize,
    pub(crate) ambiguous_rules: usize,
    pub(crate) survey_block: usize,
    pub(crate) leftmost_block: usize,
    pub(crate) largest_block: usize,
    pub(crate) overrun_per_waste: usize,
}

impl Policy {
    /// What searching `bytes` bytes for each of `rules` rules alone costs.
    #[inline]
    pub(crate) fn cycles_alone(&self, rules: usize, bytes: usize) -> usize {
        let each = costs::ALONE + bytes / costs::BYTES_PER_CYCLE_ALONE;
        each.saturating_mul(rules).saturating_mul(self.loop_weight)
    }
}

static ADAPTIVE: Policy = Policy {
    plans: Plans::All,
    postpones_plan: true,
    sieve_length: costs::SIEVE_LENGTH,
    failures_before_sieve: costs::FAILURES_BEFORE_SIEVE,
    any_match_reach: costs::ANY_MATCH_REACH,
    turn_halvings: 0,
    searches_per_cell: Some(costs::SEARCHES_PER_CELL),
    streak: costs::STREAK,
    lanes_block: costs::LANES_BLOCK,
    dense_match: costs::DENSE_MATCH,
    dense_sample: costs::DENSE_SAMPLE,
    first_dense_block: costs::FIRST_DENSE_BLOCK,
    batch_length: costs::BATCH_LENGTH,
    batch_sample: costs::BATCH_SAMPLE,
    first_batch_block: costs::FIRST_BATCH_BLOCK,
    many_literals: costs::MANY_LITERALS,
    check_overdraft: costs::CHECK_OVERDRAFT,
    unchecked_stretch: costs::UNCHECKED_STRETCH,
    forward_growth: costs::FORWARD_GROWTH,
    tagged_growth: Some(costs::TAGGED_GROWTH),
    copied_slots: costs::COPIED_SLOTS,
    probes: true,
    stream_batch: costs::STREAM_BATCH,
    loop_weight: 1,
    ambiguous_rules: costs::AMBIGUOUS_RULES,
    survey_block: costs::SURVEY_BLOCK,
    leftmost_block: costs::LEFTMOST_BLOCK,
    largest_block: costs::LARGEST_BLOCK,
    overrun_per_waste: costs::OVERRUN_PER_WASTE,
};

/// Terms on which a DFA thrashes at every pause and is soon tried again, and on which it never does.
const FICKLE: GrowthRates = GrowthRates { pause: 40, byte: 0, allowance: 0, most_debt: 100 };
const FREE: GrowthRates = GrowthRates { pause: 0, byte: 0, allowance: 0, most_debt: 0 };

static EAGER: Policy = Policy {
    postpones_plan: false,
    sieve_length: 0,
    failures_before_sieve: 0,
    any_match_reach: 2,
    turn_halvings: 10,
    searches_per_cell: Some(0),
    streak: 1,
    lanes_block: 24,
    dense_match: 1000,
    dense_sample: 1,
    first_dense_block: 6,
    batch_length: 1,
    batch_sample: 0,
    first_batch_block: 12,
    many_literals: 2,
    check_overdraft: 0,
    unchecked_stretch: 5,
    forward_growth: FICKLE,
    tagged_growth: Some(FICKLE),
    stream_batch: 1,
    loop_weight: 12,
    ambiguous_rules: 0,
    survey_block: 30,
    leftmost_block: 9,
    largest_block: 40,
    overrun_per_waste: 1,
    ..ADAPTIVE
};

static TABLES_ONLY: Policy = Policy {
    plans: Plans::Unfiltered,
    postpones_plan: false,
    searches_per_cell: None,
    forward_growth: FREE,
    loop_weight: 1 << 16,
    ..ADAPTIVE
};

static CAREFUL_ONLY: Policy = Policy {
    plans: Plans::Unanchored,
    tagged_growth: None,
    copied_slots: 0,
    probes: false,
    loop_weight: 0,
    ..TABLES_ONLY
};

static REFERENCE: Policy = Policy { plans: Plans::PikeVm, loop_weight: 0, ..TABLES_ONLY };

impl Tuning {
    pub(crate) fn policy(self) -> &'static Policy {
        match self {
            Tuning::Adaptive => &ADAPTIVE,
            Tuning::Eager => &EAGER,
            Tuning::TablesOnly => &TABLES_ONLY,
            Tuning::CarefulOnly => &CAREFUL_ONLY,
            Tuning::Reference => &REFERENCE,
        }
    }
}
