//! The searches that ask about each pattern of a set on its own.

use core::fmt;

use nerode_nfa::Slot;

use super::iter::{Matches, Search};
use super::matcher::{Matcher, with_ends};
use crate::hit::{Hit, Span};
use crate::strategy::costs;
use crate::strategy::cursor::{Cursor, Goal};
use crate::strategy::plan::Plan;
use crate::strategy::rules::{Alone, Finding, Findings, Rules, Verdict, Wanted, survey};

/// Slots are as in [`Matcher::captures`].
impl Matcher {
    /// Reports each pattern that matches from `at` on, in any order.
    #[inline]
    pub fn which(&self, haystack: &[u8], at: usize, report: &mut dyn FnMut(usize)) {
        if !self.turn_away_together(haystack, at) {
            self.which_by_rules(haystack, at, report);
        }
    }

    fn which_by_rules(&self, haystack: &[u8], at: usize, report: &mut dyn FnMut(usize)) {
        if self.strategy.facts.patterns == 1 {
            return self.is_match(haystack, at).then_some(0).into_iter().for_each(report);
        }
        let from = Cursor::new(haystack, at, self.strategy.automata.semantics.utf8).from;
        if haystack.len().checked_sub(from).is_none_or(|left| left < self.strategy.facts.min_len) {
            return;
        }
        let rules = self.rules();
        if !rules.pay_together(haystack.len() - from) {
            let matches = |&rule: &usize| rules.member(rule).is_match(haystack, from);
            return (0..rules.count()).filter(matches).for_each(report);
        }
        for Finding { rule, ref verdict } in survey(rules, haystack, from, Wanted::Rules, &mut []) {
            match *verdict {
                Verdict::Unknown { from, .. } if !rules.member(rule).is_match(haystack, from) => {}
                _ => report(rule),
            }
        }
    }

    /// Whether the patterns are few, and one gate for all tells that none matches. That takes about as long
    /// as the gate of one, if it tests literals or the start of the text.
    #[inline(always)]
    fn turn_away_together(&self, haystack: &[u8], at: usize) -> bool {
        let strategy = &self.strategy;
        let suits = |plan: &Plan| matches!(plan, Plan::FromStart(_)) || plan.literals().is_some();
        (2..=costs::FEW_RULES).contains(&strategy.facts.patterns)
            && (strategy.short_text.gate().is_some() || suits(strategy.plan(haystack.len())))
            && strategy.is_turned_away(haystack, at)
    }

    /// The first pattern that may match, as far as that is quickly told.
    #[inline]
    pub fn first_candidate(&self, haystack: &[u8]) -> Option<usize> {
        if self.turn_away_together(haystack, 0) {
            None
        } else if self.strategy.facts.patterns == 1 || self.rules().pay_together(haystack.len()) {
            Some(0)
        } else {
            self.rules().next_candidate(haystack, 0)
        }
    }

    /// The first match of the first pattern that has one, with its groups.
    #[inline]
    pub fn by_priority(&self, haystack: &[u8], slots: &mut [Slot]) -> Option<Hit> {
        self.by_priority_from(haystack, self.first_candidate(haystack)?, slots)
    }

    /// The same, given the [`first_candidate`](Matcher::first_candidate).
    #[inline]
    pub fn by_priority_from(
        &self,
        haystack: &[u8],
        candidate: usize,
        slots: &mut [Slot],
    ) -> Option<Hit> {
        if self.strategy.facts.patterns == 1 {
            return self.captures(haystack, 0, slots);
        }
        let (rules, goal) = (self.rules(), self.goal(slots));
        let alone = |rule: usize, from: usize, slots: &mut [Slot]| {
            let member = rules.member(rule);
            with_ends(member.first(member.goal(goal), haystack, from, slots), slots).hit(rule)
        };
        if !rules.pay_together(haystack.len()) {
            let mut rule = candidate;
            loop {
                if let hit @ Some(_) = alone(rule, 0, slots) {
                    return hit;
                }
                rule = rules.next_candidate(haystack, rule + 1)?;
            }
        }
        slots.fill(Slot::NONE);
        let mut has_groups = true;
        let mut findings = survey(rules, haystack, 0, Wanted::FirstRule, slots);
        findings.find_map(|Finding { rule, verdict }| {
            let member = rules.member(rule);
            let from = match verdict {
                Verdict::Match(span) if has_groups => {
                    return with_ends(Span { start: span.start, end: span.end }, slots).hit(rule);
                }
                Verdict::StartsIn(starts) if starts.len() == 1 => {
                    slots.fill(Slot::NONE);
                    let span = member.at(member.goal(goal), haystack, starts.start, slots);
                    return with_ends(span, slots).hit(rule);
                }
                // Among many starts, the rule's own prefilters find the one sooner than a walk over all.
                Verdict::StartsIn(starts) | Verdict::Match(starts) => starts.start,
                Verdict::Unknown { from, .. } if member.is_turned_away(haystack, from) => {
                    return None;
                }
                Verdict::Unknown { from, .. } => from,
                Verdict::Somewhere => 0,
            };
            has_groups = false;
            alone(rule, from, slots)
        })
    }

    /// Every match of every pattern, as if each were searched alone: pattern by pattern, and each from
    /// left to right.
    #[inline]
    pub fn each<'m, 'h>(&'m self, haystack: &'h [u8]) -> Each<'m, 'h> {
        if self.strategy.facts.patterns == 1 {
            return Each(Patterns::One(self.search(haystack, 0)));
        }
        let (rules, mut findings, mut next_rule) = (self.rules(), None, None);
        let may_match = !self.turn_away_together(haystack, 0);
        if may_match && rules.pay_together(haystack.len()) {
            findings = Some(survey(rules, haystack, 0, Wanted::Matches, &mut []));
            findings.take_if(|findings| findings.is_empty());
        } else if may_match {
            next_rule = rules.next_candidate(haystack, 0);
        }
        Each(Patterns::Many(Surveyed {
            matcher: self,
            rules,
            haystack,
            next_rule,
            findings,
            alone: None,
        }))
    }
}

/// An iteration over the matches of each pattern. See [`Matcher::each`].
pub struct Each<'m, 'h>(Patterns<'m, 'h>);

enum Patterns<'m, 'h> {
    One(Search<'m, 'h>),
    Many(Surveyed<'m, 'h>),
}

struct Surveyed<'m, 'h> {
    matcher: &'m Matcher,
    rules: &'m Rules,
    haystack: &'h [u8],
    /// `None` if every rule searches alone, if its gate lets it. `next_rule` is then the next that does.
    findings: Option<Findings<'m>>,
    next_rule: Option<usize>,
    /// The rule that is searching alone.
    alone: Option<(usize, Alone<'m, 'h>)>,
}

impl Iterator for Each<'_, '_> {
    type Item = Hit;

    #[inline]
    fn next(&mut self) -> Option<Hit> {
        self.next_captures(&mut [])
    }
}

impl Matches for Each<'_, '_> {
    #[inline]
    fn next_captures(&mut self, slots: &mut [Slot]) -> Option<Hit> {
        match &mut self.0 {
            Patterns::One(search) => search.next_captures(slots),
            Patterns::Many(Surveyed { findings: None, next_rule: None, alone: None, .. }) => None,
            Patterns::Many(surveyed) => surveyed.next(slots),
        }
    }
}

impl Surveyed<'_, '_> {
    #[inline]
    fn next(&mut self, slots: &mut [Slot]) -> Option<Hit> {
        let (rules, haystack, goal) = (self.rules, self.haystack, self.matcher.goal(slots));
        loop {
            slots.fill(Slot::NONE);
            if let Some((rule, alone)) = &mut self.alone {
                let span = alone.next(rules.member(*rule).goal(goal), slots);
                match with_ends(span, slots).hit(*rule) {
                    None => self.alone = None,
                    hit => return hit,
                }
                continue;
            }
            let Some(findings) = &mut self.findings else {
                let rule = self.next_rule?;
                self.alone = Some((rule, rules.member(rule).alone(haystack, 0)));
                self.next_rule = rules.next_candidate(haystack, rule + 1);
                continue;
            };
            let Finding { rule, ref verdict } = findings.next()?;
            let (from, last_end) = match *verdict {
                Verdict::Match(ref span) => {
                    let span = Span { start: span.start, end: span.end };
                    if rules.member(rule).goal(goal) == Goal::Groups {
                        rules.member(rule).groups(haystack, span, slots);
                    }
                    return with_ends(span, slots).hit(rule);
                }
                Verdict::Unknown { from, .. }
                    if rules.member(rule).is_turned_away(haystack, from) =>
                {
                    continue;
                }
                Verdict::Unknown { from, last_end } => (from, last_end),
                Verdict::StartsIn(_) | Verdict::Somewhere => (0, usize::MAX),
            };
            self.alone = Some((rule, rules.member(rule).alone(haystack, from).after(last_end)));
        }
    }
}

impl fmt::Debug for Each<'_, '_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Each").finish_non_exhaustive()
    }
}
