//! Which rules of a set match, or where each of them does.

use alloc::vec::Vec;

use super::scratch::{Finding, Scratch, Verdict};
use super::set::Rules;
use super::track::Track;
use crate::cache::Guard;
use crate::engine::forward::NO_LIMIT;
use crate::hit::{Outcome, Span};
use crate::prefilter::literals::Trigger;
use crate::strategy::costs;
use crate::strategy::cursor::{Cursor, Goal};

/// What a survey is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Wanted {
    /// Every rule that matches.
    Rules,
    /// The first rule that matches. Later ones may be left out.
    FirstRule,
    /// Every match of every rule.
    Matches,
}

/// What a survey has found, rule by rule. A rule with no finding has no match.
pub(crate) struct Findings<'r> {
    scratch: Guard<'r, Scratch>,
    next: usize,
}

impl Iterator for Findings<'_> {
    type Item = Finding;

    #[inline]
    fn next(&mut self) -> Option<Finding> {
        self.next += 1;
        self.scratch.findings.get(self.next - 1).cloned()
    }
}

impl Drop for Findings<'_> {
    #[inline]
    fn drop(&mut self) {
        self.scratch.forget_findings();
    }
}

/// Searches `haystack` from `from`, which is within it. Unless only the rules are wanted, the findings
/// are in the order of their rules, and those of one rule in that of its matches.
///
/// Gives `None` if the rules are so few that each had better search alone.
#[inline(always)]
pub(crate) fn survey<'r>(
    rules: &'r Rules,
    haystack: &[u8],
    from: usize,
    wanted: Wanted,
) -> Option<Findings<'r>> {
    let left = haystack.len() - from;
    let list = || list(rules, haystack, from, wanted, left >= rules.scanned_from);
    rules.pay_together(left).then(|| Findings { scratch: list(), next: 0 })
}

/// The same where that takes a walk of a shared DFA or, if it `scans`, the scan for literals.
#[inline(never)]
fn list<'r>(
    rules: &'r Rules,
    haystack: &[u8],
    from: usize,
    wanted: Wanted,
    scans: bool,
) -> Guard<'r, Scratch> {
    let mut scratch = rules.scratch(from);
    for group in &rules.shared {
        group.survey(&rules.source, haystack, from, &mut scratch);
    }
    let mut survey =
        Surveyor { rules, haystack, wanted, open: rules.filtered.len(), end: usize::MAX };
    if wanted == Wanted::FirstRule {
        let sure =
            scratch.findings.iter().filter(|finding| matches!(finding.verdict, Verdict::Somewhere));
        sure.for_each(|finding| survey.end_at(finding.rule));
    }
    if !(scans && survey.by_literals(from, &mut scratch)) {
        let Scratch { tracks, findings, .. } = &mut *scratch;
        for &rule in rules.filtered.iter().take_while(|&&rule| rule < survey.end) {
            let &mut Track { from, last_end, is_settled, .. } = tracks.get(rule);
            findings.extend(
                (!is_settled)
                    .then_some(Finding { rule, verdict: Verdict::Unknown { from, last_end } }),
            );
        }
    }
    if wanted != Wanted::Rules {
        // An unknown verdict comes after the matches of its rule, and a stable sort would allocate.
        scratch.findings.sort_unstable_by_key(|finding| match &finding.verdict {
            Verdict::Match(span) => (finding.rule, span.start),
            _ => (finding.rule, usize::MAX),
        });
    }
    scratch
}

struct Surveyor<'a> {
    rules: &'a Rules,
    haystack: &'a [u8],
    wanted: Wanted,
    /// How many filtered rules are not settled.
    open: usize,
    /// The rules from this one on do not matter.
    end: usize,
}

impl Surveyor<'_> {
    /// Follows the triggers block by block. Gives false if the open rules had better search alone.
    #[inline(always)]
    fn by_literals(&mut self, from: usize, scratch: &mut Scratch) -> bool {
        let (rules, length, policy) = (self.rules, self.haystack.len(), self.rules.source.policy);
        let (mut at, mut size) = (from.saturating_sub(rules.formulas.lead), policy.survey_block);
        let all = length - at <= size;
        while at < length && self.open > 0 {
            let block = at..length.min(at + size);
            let alone = policy.cycles_alone(self.open, block.len());
            let Some(mut cycles) =
                rules.scan(self.haystack, block.clone(), all, alone, &mut scratch.hits)
            else {
                return false;
            };
            let Scratch { hits, tracks, findings } = scratch;
            for triggers in hits.triggers.chunk_by(|a, b| a.rule() == b.rule()) {
                let rule = triggers[0].rule();
                if rule < self.end {
                    cycles = cycles.saturating_add(self.follow(
                        rule,
                        triggers,
                        at,
                        tracks.get(rule),
                        findings,
                    ));
                }
            }
            (at, size) = (block.end, policy.largest_block.min(2 * size));
            if at < length && cycles > policy.cycles_alone(self.open, block.len()) {
                return false;
            }
        }
        true
    }

    /// Tries one rule near its `triggers` in the block at `base`. Gives the cycles that this took.
    #[inline(always)]
    fn follow(
        &mut self,
        rule: usize,
        triggers: &[Trigger],
        base: usize,
        track: &mut Track,
        findings: &mut Vec<Finding>,
    ) -> usize {
        let (haystack, mut cycles) = (self.haystack, 0);
        let Some(formula) = self.rules.formulas.of(rule) else { return 0 };
        let goal = if self.wanted == Wanted::Matches { Goal::Span } else { Goal::Any };
        for trigger in triggers {
            let starts = formula.starts(haystack, track.from, base + trigger.offset());
            while !track.is_settled && track.from < starts.end {
                if formula.is_exact && goal == Goal::Any {
                    self.settle(rule, Verdict::StartsIn(starts.clone()), track, findings);
                    break;
                }
                let member = self.rules.member(rule);
                let Some((tried, Outcome { hit, reached })) =
                    track.try_starts(member, goal, haystack, starts.clone(), [NO_LIMIT; 2])
                else {
                    break;
                };
                let walk =
                    reached.saturating_sub(tried.start).saturating_mul(costs::CYCLES_PER_STEP);
                cycles = walk.saturating_add(cycles).saturating_add(costs::WALK);
                match hit {
                    None => {}
                    Some(_) if goal == Goal::Any => {
                        self.settle(rule, Verdict::StartsIn(tried), track, findings)
                    }
                    Some(hit) => self.pass(
                        rule,
                        Span { start: hit.start, end: hit.end },
                        reached,
                        track,
                        findings,
                    ),
                }
            }
            if track.is_settled {
                break;
            }
        }
        cycles
    }

    /// Notes one match of a rule whose walk read up to `reached`.
    fn pass(
        &mut self,
        rule: usize,
        span: Span,
        reached: usize,
        track: &mut Track,
        findings: &mut Vec<Finding>,
    ) {
        let mut cursor = Cursor::new(self.haystack, 0, false);
        cursor.last_end = track.last_end;
        if cursor.pass(self.haystack, span, self.rules.source.semantics.utf8) {
            findings.push(Finding { rule, verdict: Verdict::Match(span.start..span.end) });
        }
        (track.from, track.last_end) = (cursor.from, cursor.last_end);
        // Only an iteration of the rule's own can carry failed threads from one match to the next.
        track.overrun += reached.saturating_sub(span.end + costs::SHORT_READ);
        if track.overrun > span.end + costs::ATTEMPT_OVERDRAFT {
            self.settle(
                rule,
                Verdict::Unknown { from: track.from, last_end: track.last_end },
                track,
                findings,
            );
        }
    }

    fn settle(
        &mut self,
        rule: usize,
        verdict: Verdict,
        track: &mut Track,
        findings: &mut Vec<Finding>,
    ) {
        findings.push(Finding { rule, verdict });
        track.is_settled = true;
        self.open -= 1;
        if self.wanted == Wanted::FirstRule {
            self.end_at(rule);
        }
    }

    /// Takes note that `rule` matches, so that only those before it matter.
    fn end_at(&mut self, rule: usize) {
        self.end = self.end.min(rule);
        self.open = self.rules.filtered.partition_point(|&other| other < self.end);
    }
}
