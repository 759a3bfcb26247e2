//! Which rules of a set match, or where each of them does.

use alloc::vec::Vec;

use nerode_nfa::Slot;

use super::member::Member;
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
    /// The first rule that matches. Later ones may be left out. If its verdict is a [`Verdict::Match`], the
    /// slots hold the groups of that.
    FirstRule,
    /// Every match of every rule.
    Matches,
}

/// What a survey has found, rule by rule. A rule with no finding has no match.
pub(crate) struct Findings<'r> {
    scratch: Guard<'r, Scratch>,
    next: usize,
}

impl Findings<'_> {
    #[inline]
    pub(crate) fn is_empty(&self) -> bool {
        self.scratch.findings.is_empty()
    }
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
#[inline(always)]
pub(crate) fn survey<'r>(
    rules: &'r Rules,
    haystack: &[u8],
    from: usize,
    wanted: Wanted,
    slots: &mut [Slot],
) -> Findings<'r> {
    Findings { scratch: list(rules, haystack, from, wanted, slots), next: 0 }
}

/// It is generic, and so compiled only for programs that ask about each pattern of a set.
#[inline(never)]
fn list<'r>(
    rules: &'r Rules,
    haystack: &[u8],
    from: usize,
    wanted: Wanted,
    mut slots: impl AsMut<[Slot]>,
) -> Guard<'r, Scratch> {
    let mut scratch = rules.scratch(from);
    for group in &*rules.shared {
        group.survey(&rules.source, haystack, from, &mut scratch);
    }
    let (open, scans) = (rules.filtered.len(), haystack.len() - from >= rules.scanned_from);
    let mut survey = Surveyor {
        rules,
        haystack,
        wanted,
        slots: slots.as_mut(),
        open,
        end: usize::MAX,
        is_whole: false,
    };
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
    if wanted != Wanted::Rules && scratch.findings.len() > 1 {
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
    slots: &'a mut [Slot],
    /// Whether the haystack is one block, so that the rules are tried in their order.
    is_whole: bool,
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
        self.is_whole = all;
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
        for trigger in triggers {
            let starts = formula.starts(haystack, track.from, base + trigger.offset());
            while !track.is_settled && track.from < starts.end {
                if formula.is_exact && self.wanted != Wanted::Matches {
                    self.settle(rule, Verdict::StartsIn(starts.clone()), track, findings);
                    break;
                }
                let member = self.rules.member(rule);
                let Some(tried) = track.new_starts(member, haystack, starts.clone(), NO_LIMIT)
                else {
                    break;
                };
                let goal = self.goal(member, tried.len());
                let outcome @ Outcome { hit, reached } =
                    member.among(goal, haystack, tried.clone(), NO_LIMIT, self.slots);
                track.tried(&tried, outcome);
                let walk =
                    reached.saturating_sub(tried.start).saturating_mul(costs::CYCLES_PER_STEP);
                cycles = walk.saturating_add(cycles).saturating_add(costs::WALK);
                match hit {
                    None => {}
                    Some(_) if goal == Goal::Any => {
                        self.settle(rule, Verdict::StartsIn(tried), track, findings)
                    }
                    Some(hit) if self.wanted == Wanted::FirstRule => {
                        self.settle(rule, Verdict::Match(hit.start..hit.end), track, findings)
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

    /// What to ask of `member` at so many `starts`. The first rule that matches is spared a second walk where
    /// one that fails costs no more.
    #[inline(always)]
    fn goal(&self, member: &Member, starts: usize) -> Goal {
        match self.wanted {
            Wanted::Matches => Goal::Span,
            Wanted::FirstRule
                if self.is_whole && starts == 1 && member.has_few_states(self.haystack) =>
            {
                member.goal(if self.slots.len() > 2 { Goal::Groups } else { Goal::Span })
            }
            _ => Goal::Any,
        }
    }

    /// Notes one match of a rule whose walk read up to `reached`.
    #[inline]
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

    #[inline]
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
    #[inline]
    fn end_at(&mut self, rule: usize) {
        self.end = self.end.min(rule);
        self.open = self.rules.filtered.partition_point(|&other| other < self.end);
    }
}
