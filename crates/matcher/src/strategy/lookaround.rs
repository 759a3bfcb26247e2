//! Probes or a sweep.
//!
//! A probe is the quick way to answer a look-around. But `a(?=.*z)` on `aaa…` would probe to the end
//! from every `a`. So probes are counted, and once they have cost as much as one pass over the text,
//! that pass is made. Each look-around thus costs a few passes at most.

use nerode_nfa::{Answer, AroundId};

use super::costs;
use super::plan::Strategy;
use crate::cache::{Known, LookKnown};
use crate::engine::lookaround::{LookTables, Site};

/// Whether the body of `around` matches at `at`.
#[inline(never)]
pub(crate) fn answer(
    strategy: &Strategy,
    tables: &mut [LookTables],
    known: &mut Known,
    haystack: &[u8],
    around: AroundId,
    at: usize,
) -> Answer {
    let site = Site { haystack, at, open: known.open };
    answer_among(strategy, tables, &mut known.looks, around, site)
}

/// A body asks only about the look-arounds before it, so the two slices shrink on the way in.
fn answer_among(
    strategy: &Strategy,
    tables: &mut [LookTables],
    known: &mut [LookKnown],
    around: AroundId,
    site: Site<'_>,
) -> Answer {
    let (inner_tables, tables) = tables.split_at_mut(around.index());
    let (inner_known, known) = known.split_at_mut(around.index());
    let (body, tables, known) =
        (&strategy.automata.bodies[around.index()], &mut tables[0], &mut known[0]);
    let oracle = &mut |around, at| {
        answer_among(strategy, inner_tables, inner_known, around, Site { at, ..site })
    };
    if known.streamed {
        return tables.sweep_stream(&mut known.swept, site, oracle);
    }
    let affordable = known.probed < site.haystack.len() + costs::PROBE_ALLOWANCE
        || !body.nests && body.max_len.is_some_and(|length| length <= costs::ALWAYS_PROBED);
    if !(affordable && strategy.policy.probes) {
        return tables.sweep(body, &mut known.swept, site, oracle);
    }
    let (answer, read) = tables.probe(body, site, oracle);
    known.probed = known.probed.saturating_add(costs::PROBE + read);
    answer
}
