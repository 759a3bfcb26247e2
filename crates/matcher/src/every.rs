//! Which patterns of a set match anywhere.

use nerode_dfa::{Start, Stop};

use crate::Matcher;
use crate::budget::Budget;
use crate::cache::{Cache, Role};
use crate::cursor::Cursor;
use crate::hunt::Hunt;
use crate::plan::Plan;

/// What beginning a walk costs, in bytes walked.
const WALK_COST: usize = 12;
const OVERDRAFT: usize = 256;

/// The patterns seen to match.
struct Tally<'a> {
    matched: &'a mut [bool],
    any: bool,
    missing: usize,
}

impl Matcher {
    /// Sets the entries of `matched` whose patterns match from `at` on. Says whether any does.
    pub fn which(&self, haystack: &[u8], at: usize, matched: &mut [bool]) -> bool {
        let mut from = Cursor::new(self, haystack, at).from;
        let plan = self.plan(haystack.len().saturating_sub(at));
        let mut tally = Tally { matched, any: false, missing: self.shape.patterns };
        let (mut cache, mut budget) = (None, Budget::default());
        while from <= haystack.len() && tally.missing > 0 {
            let window = match plan {
                Plan::FromStart(_) => (from == 0).then_some((0, 0)),
                Plan::Literals(scan) | Plan::Landmarks(scan, _) if budget.allows(from) => {
                    scan.window(haystack, from)
                }
                _ if budget.allows(from) => Some((from, haystack.len())),
                _ => Some((from, budget.resumes().min(haystack.len()))),
            };
            let Some((first, last)) = window else { break };
            let cache = cache.get_or_insert_with(|| self.cache());
            let reached =
                Hunt { matcher: self, cache, haystack }.tally(first, last + 1, &mut tally);
            from = last + 1;
            budget.charge(last, reached, WALK_COST + reached.saturating_sub(last), OVERDRAFT);
        }
        tally.any
    }
}

impl Hunt<'_> {
    /// Notes the patterns with a match that starts in `from..until`. Gives how far it read.
    fn tally(&mut self, from: usize, until: usize, tally: &mut Tally<'_>) -> usize {
        let (haystack, from) = (self.haystack, self.seek_origin(from));
        let Cache { dfas, probes, .. } = self.cache;
        let dfa = dfas.get(self.matcher, Role::Every);
        let oracle = &mut |around, at| probes.answer(haystack, around, at);
        dfa.begin(haystack, from, Start::Seeking);
        while tally.missing > 0 && (dfa.at() < until || dfa.stop_seeking()) {
            let bound = if dfa.at() < until { until.min(haystack.len()) } else { haystack.len() };
            let (mark, at_end) = (dfa.mark(), dfa.at() == haystack.len());
            let stop = match at_end {
                true => dfa.step::<false>(haystack, oracle),
                false => dfa.run_to_match::<false>(haystack, bound, oracle),
            };
            for &pattern in if dfa.mark() == mark { &[] } else { dfa.patterns() } {
                tally.any = true;
                if let Some(entry) = tally.matched.get_mut(pattern as usize) {
                    tally.missing -= usize::from(!std::mem::replace(entry, true));
                }
            }
            if stop == Stop::Over || dfa.subset().is_over() {
                break;
            }
        }
        dfa.at()
    }
}
