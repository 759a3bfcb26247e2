//! Rules that share a DFA, which tells in one walk which of them match.
//!
//! A group whose DFA thrashes is split in halves for a while. A walk that costs more than searching for
//! the rules still missing would, as it does on long text when they are few, leaves them to do that.

use alloc::boxed::Box;
use alloc::sync::Arc;

use nerode_dfa::{Start, Stop, Until};
use nerode_parser::Expr;
use nerode_runtime::{CollectVec, OnceLock, Outlined};

use super::member::Member;
use super::scratch::{Finding, Scratch, Verdict};
use crate::cache::DfaKind;
use crate::engine::automata::{Semantics, TABLE_BYTES};
use crate::engine::forward::{self, NO_LIMIT};
use crate::strategy::costs;
use crate::strategy::searcher::Searcher;
use crate::strategy::tuning::Policy;

/// The rules of a set, and how they are compiled.
pub(super) struct Source {
    pub(super) trees: Arc<[Expr]>,
    pub(super) semantics: Semantics,
    pub(super) policy: &'static Policy,
}

impl Source {
    /// Compiles some of the rules together.
    #[cold]
    pub(super) fn member(&self, rules: &[usize]) -> Box<Member> {
        let trees = rules.iter().map(|&rule| self.trees[rule].clone()).collect_vec().into();
        let bytes =
            rules.iter().fold(0, |sum, &rule| self.trees[rule].min_len().saturating_add(sum));
        let trie = bytes.saturating_mul(costs::TRIE_BYTES_PER_BYTE).min(self.semantics.size_limit);
        let table_bytes = match rules.len() {
            1 => (costs::FULL_TABLES * TABLE_BYTES / self.trees.len())
                .clamp(costs::LEAST_TABLE_BYTES, TABLE_BYTES),
            _ => trie.max(TABLE_BYTES),
        };
        Member::new(trees, Semantics { table_bytes, ..self.semantics }, self.policy)
    }
}

/// A group of rules.
pub(super) struct SharedDfa {
    /// In rising order.
    pub(super) rules: Box<[usize]>,
    /// Whether all are tied to the start of the text.
    pub(super) is_anchored: bool,
    member: OnceLock<Box<Member>>,
    halves: Outlined<OnceLock<Box<[SharedDfa; 2]>>>,
}

/// How a walk ended.
enum Ending {
    /// It has found all the rules that match.
    Complete,
    TooDear,
    Thrashing,
}

impl SharedDfa {
    pub(super) fn new(rules: &[usize], is_anchored: bool) -> SharedDfa {
        SharedDfa {
            rules: rules.into(),
            is_anchored,
            member: OnceLock::new(),
            halves: Outlined::default(),
        }
    }

    #[inline]
    pub(super) fn member(&self, source: &Source) -> &Member {
        self.member.get_or_init(|| source.member(&self.rules))
    }

    /// Whether a walk of `left` bytes is likely to cost less than a search for each rule.
    #[inline]
    pub(super) fn pays(&self, policy: &Policy, left: usize) -> bool {
        // An anchored search reads little, alone or not.
        let bytes = if self.is_anchored { 0 } else { left.min(costs::FIRST_SLICE) };
        let begin = if self.is_anchored { costs::ANCHORED_SHARED_WALK } else { costs::SHARED_WALK };
        let walk = begin + bytes * costs::CYCLES_PER_STEP;
        self.rules.len() > 1 && policy.cycles_alone(self.rules.len(), bytes) > walk
    }

    /// Adds a finding for each rule of the group that matches from `from` on, or may.
    #[inline]
    pub(super) fn survey(
        &self,
        source: &Source,
        haystack: &[u8],
        from: usize,
        scratch: &mut Scratch,
    ) {
        let may_start = |&byte: &u8| self.member(source).strategy.first_bytes().contains(byte);
        let pays = self.pays(source.policy, haystack.len() - from);
        if self.is_anchored && (from > 0 || pays && !haystack.first().is_none_or(may_start)) {
            return;
        }
        let walk = match pays {
            true => self
                .member(source)
                .with_searcher(haystack, |searcher| self.walk(searcher, from, scratch)),
            false => Ending::TooDear,
        };
        match walk {
            Ending::Complete => {}
            Ending::Thrashing => {
                let (first, second) = self.rules.split_at(self.rules.len() / 2);
                let halves = || {
                    Box::new([first, second].map(|rules| SharedDfa::new(rules, self.is_anchored)))
                };
                for half in &**self.halves.get_or_init(halves) {
                    half.survey(source, haystack, from, scratch);
                }
            }
            Ending::TooDear => {
                let open = self.rules.iter().filter(|&&rule| !scratch.tracks.get(rule).is_settled);
                let verdict = Verdict::Unknown { from, last_end: usize::MAX };
                scratch
                    .findings
                    .extend(open.map(|&rule| Finding { rule, verdict: verdict.clone() }));
            }
        }
    }

    #[inline]
    fn walk(&self, searcher: &mut Searcher<'_>, from: usize, scratch: &mut Scratch) -> Ending {
        let (haystack, policy, kind) =
            (searcher.haystack, searcher.strategy.policy, DfaKind::Overlapping);
        let growth = &mut searcher.cache.learnt.overlapping;
        if growth.is_thrashing() {
            growth.repay(costs::ATTEMPT + haystack.len() - from);
            return Ending::Thrashing;
        }
        let from = searcher.origin(from);
        let start = if self.is_anchored { Start::Anchored } else { Start::Unanchored };
        searcher.dfa(kind).begin(haystack, from, start);
        let (mut missing, mut halts) = (self.rules.len(), 0);
        let mut limit = if self.is_anchored { NO_LIMIT } else { from + costs::FIRST_SLICE };
        loop {
            let stop = {
                let (dfa, mut oracle) = searcher.walker(kind);
                forward::run(dfa, haystack, limit, Until::NextMatch, &mut oracle)
            };
            let dfa = searcher.dfa(kind);
            let (read, walked) = (dfa.at() - from, dfa.walked_between_pauses());
            match stop {
                Stop::Matched => {
                    for rule in dfa.patterns().iter().map(|&pattern| self.rules[pattern as usize]) {
                        if !core::mem::replace(&mut scratch.tracks.get(rule).is_settled, true) {
                            scratch.findings.push(Finding { rule, verdict: Verdict::Somewhere });
                            missing -= 1;
                        }
                    }
                    if missing == 0 || dfa.subset().is_over() {
                        return Ending::Complete;
                    }
                    halts += 1 + dfa.patterns().len() / costs::PATTERNS_PER_HALT;
                }
                Stop::Grown => {
                    // A DFA that does not multiply has about as many states as its NFA.
                    let mut rates = policy.forward_growth;
                    let scale = 1 + searcher.strategy.automata.nfa.states().len()
                        / costs::NFA_STATES_PER_ALLOWANCE;
                    rates.allowance = rates.allowance.saturating_mul(scale).min(usize::MAX / 2);
                    let growth = &mut searcher.cache.learnt.overlapping;
                    growth.charge(walked, &rates);
                    if growth.is_thrashing() {
                        return Ending::Thrashing;
                    }
                }
                Stop::Bound => limit = from.saturating_add(2 * read),
                _ => return Ending::Complete,
            }
            let cycles = read
                .saturating_mul(costs::CYCLES_PER_STEP)
                .saturating_add(halts.saturating_mul(costs::HALT));
            let is_judged = stop == Stop::Bound || halts > costs::FREE_HALTS;
            if is_judged && cycles > policy.cycles_alone(missing, read) {
                return Ending::TooDear;
            }
        }
    }

    /// Calls `visit` with each DFA of the group and its parts that has been compiled.
    #[inline]
    pub(super) fn members<'a>(&'a self, visit: &mut dyn FnMut(&'a Member)) {
        self.member.get().into_iter().for_each(|member| visit(member));
        self.halves
            .get()
            .into_iter()
            .flat_map(|halves| &**halves)
            .for_each(|half| half.members(visit));
    }
}
