//! The searches that ask about each pattern of a set on its own.

use core::fmt;

use nerode_nfa::Slot;

use super::iter::{Matches, Search};
use super::matcher::{Matcher, with_ends};
use crate::hit::{Hit, Span};
use crate::strategy::cursor::{Cursor, Goal};
use crate::strategy::rules::{Alone, Finding, Findings, Rules, Verdict, Wanted, survey};

/// Slots are as in [`Matcher::captures`].
impl Matcher {
    /// Reports each pattern that matches from `at` on, in any order.
    #[inline]
    pub fn which(&self, haystack: &[u8], at: usize, report: &mut dyn FnMut(usize)) {
        if self.strategy.facts.patterns == 1 {
            return self.is_match(haystack, at).then_some(0).into_iter().for_each(report);
        }
        let from = Cursor::new(haystack, at, self.strategy.automata.semantics.utf8).from;
        if haystack.len().checked_sub(from).is_none_or(|left| left < self.strategy.facts.min_len) {
            return;
        }
        let rules = self.rules();
        let Some(findings) = survey(rules, haystack, from, Wanted::Rules) else {
            let matches = |&rule: &usize| rules.member(rule).is_match(haystack, from);
            return (0..rules.count()).filter(matches).for_each(report);
        };
        for Finding { rule, ref verdict } in findings {
            match *verdict {
                Verdict::Unknown { from, .. } if !rules.member(rule).is_match(haystack, from) => {}
                _ => report(rule),
            }
        }
    }

    /// The first pattern that may match, as far as that is quickly told.
    #[inline]
    pub fn first_candidate(&self, haystack: &[u8]) -> Option<usize> {
        match self.rules.get().filter(|_| self.strategy.facts.patterns > 1) {
            Some(rules) if !rules.pay_together(haystack.len()) => rules.next_candidate(haystack, 0),
            _ => Some(0),
        }
    }

    /// The first match of the first pattern that has one, with its groups.
    #[inline]
    pub fn by_priority(&self, haystack: &[u8], slots: &mut [Slot]) -> Option<Hit> {
        self.by_priority_from(haystack, self.first_candidate(haystack)?, slots)
    }

    /// The same, given the [`first_candidate`](Matcher::first_candidate).
    pub fn by_priority_from(
        &self,
        haystack: &[u8],
        candidate: usize,
        slots: &mut [Slot],
    ) -> Option<Hit> {
        if self.strategy.facts.patterns == 1 {
            return self.captures(haystack, 0, slots);
        }
        let rules = self.rules();
        let alone = |rule: usize, from: usize, slots: &mut [Slot]| {
            let member = rules.member(rule);
            if (rule != candidate || rules.pay_together(haystack.len()))
                && member.is_turned_away(haystack, from)
            {
                return None;
            }
            let span = member.first(member.goal(self.goal(slots)), haystack, from, slots);
            with_ends(span, slots).hit(rule)
        };
        let Some(mut findings) = survey(rules, haystack, 0, Wanted::FirstRule) else {
            return (candidate..rules.count()).find_map(|rule| alone(rule, 0, slots));
        };
        findings.find_map(|Finding { rule, verdict }| match verdict {
            Verdict::StartsIn(starts) | Verdict::Match(starts) => {
                let member = rules.member(rule);
                slots.fill(Slot::NONE);
                let goal = member.goal(self.goal(slots));
                // Among many starts, the rule's own prefilters find the one sooner than a walk over all.
                let span = match starts.len() {
                    1 => member.at(goal, haystack, starts.start, slots),
                    _ => member.first(goal, haystack, starts.start, slots),
                };
                with_ends(span, slots).hit(rule)
            }
            Verdict::Somewhere => alone(rule, 0, slots),
            Verdict::Unknown { from, .. } => alone(rule, from, slots),
        })
    }

    /// Every match of every pattern, as if each were searched alone: pattern by pattern, and each from
    /// left to right.
    #[inline]
    pub fn each<'m, 'h>(&'m self, haystack: &'h [u8]) -> Each<'m, 'h> {
        if self.strategy.facts.patterns == 1 {
            return Each(Patterns::One(self.search(haystack, 0)));
        }
        let rules = self.rules();
        let findings = survey(rules, haystack, 0, Wanted::Matches);
        Each(Patterns::Many(Surveyed {
            matcher: self,
            rules,
            haystack,
            next_rule: if findings.is_none() { rules.next_candidate(haystack, 0) } else { None },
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
