//! Which patterns of a set match anywhere: by a walk near each hit of the literals, or by one walk
//! over a whole stretch when the hits come too thick.

use std::ops::Range;

use nerode_dfa::{Start, Stop, Until};

use super::cursor::Cursor;
use super::plan::{Plan, Strategy};
use super::searcher::Searcher;
use super::{costs, literal_scan};
use crate::cache::{Budget, Cache, DfaKind, Lease, Pool};
use crate::engine::forward::{self, NO_LIMIT};

/// The patterns seen to match.
struct Matched<'a> {
    flags: &'a mut [bool],
    any: bool,
    missing: usize,
}

/// Sets the `flags` of the patterns that match from the cursor on. Says whether any does.
pub(crate) fn which(
    strategy: &Strategy,
    pool: &Pool<Cache>,
    haystack: &[u8],
    mut cursor: Cursor,
    flags: &mut [bool],
) -> bool {
    let plan = strategy.plan(haystack.len().saturating_sub(cursor.from));
    let mut matched = Matched { flags, any: false, missing: strategy.facts.patterns };
    let (mut lease, mut budget) = (None, Budget::default());
    while cursor.from <= haystack.len() && matched.missing > 0 {
        let starts_end = match plan {
            Plan::FromStart(_) if cursor.from > 0 => break,
            Plan::FromStart(_) => 1,
            _ if !budget.allows(cursor.from) => budget.resumes(),
            Plan::Literals(literals) | Plan::NearLiterals(literals, _) => {
                if !literal_scan::next_candidates(strategy, literals, haystack, &mut cursor) {
                    break;
                }
                cursor.candidates_end
            }
            _ => haystack.len() + 1,
        };
        let cache = lease.get_or_insert_with(|| Lease::new(pool, &strategy.automata));
        let reached = walk(
            &mut Searcher { strategy, cache, haystack },
            cursor.from..starts_end,
            &mut matched,
        );
        cursor.from = starts_end;
        let waste = costs::OVERLAPPING_WALK + reached.saturating_sub(starts_end);
        budget.charge(starts_end, reached, waste, costs::OVERLAPPING_OVERDRAFT);
    }
    matched.any
}

/// Notes the patterns with a match that begins in `starts`. Gives how far it read.
fn walk(searcher: &mut Searcher<'_>, starts: Range<usize>, matched: &mut Matched<'_>) -> usize {
    let (haystack, from) = (searcher.haystack, searcher.origin(starts.start));
    searcher.with_dfa(DfaKind::Overlapping, |dfa, oracle| {
        dfa.begin(haystack, from, Start::Unanchored);
        while matched.missing > 0
            && forward::run_unanchored(
                dfa,
                haystack,
                starts.end,
                NO_LIMIT,
                Until::NextMatch,
                oracle,
            ) == Stop::Matched
        {
            matched.any = true;
            for &pattern in dfa.patterns() {
                if let Some(flag) = matched.flags.get_mut(pattern as usize) {
                    matched.missing -= usize::from(!std::mem::replace(flag, true));
                }
            }
            if dfa.subset().is_over() {
                break;
            }
        }
        dfa.at()
    })
}
