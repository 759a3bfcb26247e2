//! How a set is taken apart: which rules are filtered by literals, and which share a DFA.

use alloc::boxed::Box;
use alloc::string::String;
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::ops::Range;

use nerode_parser::Expr;
use nerode_runtime::{CollectVec, OnceLock, Outlined};
use nerode_simd::Meter;

use super::member::Member;
use super::scratch::Scratch;
use super::shared::{SharedDfa, Source};
use crate::cache::{Guard, Pool};
use crate::engine::automata::Semantics;
use crate::prefilter::literals::{Formulas, Hits};
use crate::strategy::facts::is_at_text_start;
use crate::strategy::tally::Tally;
use crate::strategy::tuning::{Plans, Policy};
use crate::strategy::{costs, parts};

/// The rules of a set, or the branches of one pattern, each to be searched on its own.
pub(crate) struct Rules {
    pub(super) source: Source,
    members: Outlined<Vec<OnceLock<Box<Member>>>>,
    pub(super) formulas: Formulas,
    /// The rules that have a formula.
    pub(super) filtered: Box<[usize]>,
    /// The others: those that are tied to the start of the text, and the rest.
    pub(super) shared: Outlined<Vec<SharedDfa>>,
    /// From this many bytes on, the scan for literals costs less than a search for each filtered rule.
    pub(super) scanned_from: usize,
    /// Whether a shared DFA pays on text of some length.
    may_share: bool,
    pub(super) tally: Tally,
    scratch: Pool<Scratch>,
}

/// A DFA of unambiguous anchored rules is a trie, and no scan is faster than one walk down it.
fn is_trie(tree: &Expr) -> bool {
    is_at_text_start(tree) && parts::is_unambiguous(tree)
}

impl Rules {
    #[inline(never)]
    pub(crate) fn new(trees: Arc<[Expr]>, semantics: Semantics, policy: &'static Policy) -> Rules {
        let filters = |tree: &&Expr| policy.plans == Plans::All && !is_trie(tree);
        let formulas =
            Formulas::new(&trees.iter().map(|tree| Some(tree).filter(filters)).collect_vec());
        let (mut filtered, mut anchored, mut floating) = (Vec::new(), Vec::new(), Vec::new());
        for (rule, tree) in trees.iter().enumerate() {
            match formulas.of(rule) {
                Some(_) => filtered.push(rule),
                None if is_at_text_start(tree) => anchored.push(rule),
                None => floating.push(rule),
            }
        }
        let mut shared = Vec::new();
        for (rules, is_anchored) in [(&anchored, true), (&floating, false)] {
            if !rules.is_empty() {
                shared.push(SharedDfa::new(rules, is_anchored));
            }
        }
        let scans = |&bytes: &usize| policy.cycles_alone(filtered.len(), bytes) >= costs::SCAN;
        Rules {
            scanned_from: (0..=policy.survey_block).find(scans).unwrap_or(usize::MAX),
            may_share: shared
                .iter()
                .any(|group| group.pays(policy, 0) || group.pays(policy, usize::MAX)),
            members: trees.iter().map(|_| OnceLock::new()).collect_vec().into(),
            source: Source { trees, semantics, policy },
            formulas,
            filtered: filtered.into(),
            shared: shared.into(),
            tally: Tally::default(),
            scratch: Pool::new(),
        }
    }

    /// Rules whose trees are too deep to keep. Each is compiled now, and always searched alone.
    pub(crate) fn without_trees(
        trees: &[Expr],
        semantics: Semantics,
        policy: &'static Policy,
    ) -> Rules {
        let mut rules = Rules::new(Vec::new().into(), semantics, policy);
        for (rule, tree) in trees.iter().enumerate() {
            let mut member = Member::new(vec![tree.clone()].into(), semantics, policy);
            member.strategy.trees = None;
            rules.members.push(member.into());
            rules.shared.push(SharedDfa::new(&[rule], false));
        }
        rules.formulas = Formulas::new(&trees.iter().map(|_| None).collect_vec());
        rules
    }

    /// The automaton of one rule.
    #[inline]
    pub(crate) fn member(&self, rule: usize) -> &Member {
        self.members[rule].get_or_init(|| self.source.member(&[rule]))
    }

    /// How many rules there are.
    #[inline]
    pub(crate) fn count(&self) -> usize {
        self.members.len()
    }

    /// Whether the scan or a shared DFA costs less on so many `bytes` than a search for each rule.
    #[inline(always)]
    pub(crate) fn pay_together(&self, bytes: usize) -> bool {
        let shares = || self.shared.iter().any(|group| group.pays(self.source.policy, bytes));
        bytes >= self.scanned_from || self.may_share && shares()
    }

    /// The first rule from `first` on whose gate does not turn `haystack` away.
    #[inline]
    pub(crate) fn next_candidate(&self, haystack: &[u8], first: usize) -> Option<usize> {
        (first..self.count()).find(|&rule| !self.member(rule).is_turned_away(haystack, 0))
    }

    /// The calling thread's room, ready for a search from `origin`.
    #[inline]
    pub(super) fn scratch(&self, origin: usize) -> Guard<'_, Scratch> {
        let mut scratch = self.scratch.get(Scratch::default);
        scratch.begin(self.members.len(), origin);
        scratch
    }

    /// Leaves the triggers of `block` in `hits`, as [`Formulas::scan`] does. Gives the cycles that this
    /// took, or `None` if it was given up for taking more than `most`.
    #[inline]
    pub(super) fn scan(
        &self,
        haystack: &[u8],
        block: Range<usize>,
        all: bool,
        most: usize,
        hits: &mut Hits,
    ) -> Option<usize> {
        let (mut meter, length) = (Meter { wasted: 0, limit: most, rate: 0 }, block.len());
        let most_triggers = costs::MOST_TRIGGERS.min(most / costs::TRIGGER);
        let is_complete = self.formulas.scan(haystack, block, all, &mut meter, most_triggers, hits);
        let checks =
            meter.wasted + costs::ATOM * hits.count() + costs::TRIGGER * hits.triggers.len();
        self.tally.add(checks / costs::CYCLES_PER_STEP);
        self.tally.add_scan(0, length);
        is_complete.then(|| checks + (self.formulas.needles(all).cost() * length as f32) as usize)
    }

    /// What is scanned for, in plain words.
    #[inline]
    pub(crate) fn describe(&self) -> String {
        let (filtered, all) = (self.filtered.len(), self.members.len());
        if filtered == 0 {
            return format!("none of {all} is filtered by literals");
        }
        let (atoms, method) = (self.formulas.count(), self.formulas.needles(true).describe());
        format!(
            "{filtered} of {all} run only near their literals, {atoms} in all, found by {method}"
        )
    }

    /// The rules that have no literal to filter by, and may read all of the text.
    #[inline]
    pub(crate) fn unfiltered(&self) -> impl Iterator<Item = usize> {
        let rules = self.source.trees.iter().enumerate();
        let unfiltered =
            rules.filter(|&(rule, tree)| self.formulas.of(rule).is_none() && !is_trie(tree));
        unfiltered.map(|(rule, _)| rule)
    }

    #[inline]
    fn compiled(&self) -> Vec<&Member> {
        let mut members: Vec<&Member> =
            self.members.iter().filter_map(|member| Some(&**member.get()?)).collect();
        self.shared.iter().for_each(|group| group.members(&mut |member| members.push(member)));
        members
    }

    /// The work done so far, as in [`crate::Matcher::steps`].
    #[inline]
    pub(crate) fn steps(&self) -> usize {
        self.compiled().into_iter().map(Member::steps).fold(self.tally.steps(), usize::wrapping_add)
    }

    /// The bytes in use, with the calling thread's caches.
    #[inline]
    pub(crate) fn memory_usage(&self) -> usize {
        let members: usize = self.compiled().into_iter().map(Member::memory_usage).sum();
        let lists = size_of_val(&**self.members) + size_of::<usize>() * self.members.len();
        let scratch = self.scratch.own().map_or(0, |scratch| scratch.memory_usage());
        size_of::<Rules>() + members + lists + self.formulas.memory_usage() + scratch
    }
}
