//! What look-arounds ask of a stream: which text to keep, and which answers to wait for.

use nerode_nfa::AroundId;
use nerode_parser::Side;

use crate::cache::Cache;
use crate::engine::automata::Automata;
use crate::strategy::lookaround::answer;
use crate::strategy::searcher::Searcher;

/// Every walk looks at one character beyond each of its ends.
const CONTEXT: usize = 8;

/// Prepares `cache` for a stream. Gives how many bytes must be kept before any position asked about.
/// An unbounded look-behind keeps none: its sweep stands in for the text that is dropped.
#[inline]
pub(super) fn prepare(automata: &Automata, cache: &mut Cache) -> usize {
    cache.known.open = true;
    let mut margin = CONTEXT;
    for (known, body) in cache.known.looks.iter_mut().zip(&*automata.bodies) {
        match (body.side, body.max_len) {
            (Side::Ahead, _) => {}
            (Side::Behind, Some(length)) => margin += length + CONTEXT,
            (Side::Behind, None) => known.streamed = true,
        }
    }
    margin
}

/// No answer before this position depends on text after the open haystack.
#[inline]
pub(super) fn horizon(searcher: &mut Searcher<'_>) -> usize {
    let haystack = searcher.haystack;
    let looks = searcher.cache.tables.looks.iter_mut().zip(&*searcher.strategy.automata.bodies);
    let ahead = looks.filter(|(_, body)| body.side == Side::Ahead);
    ahead.fold(haystack.len(), |horizon, (tables, _)| tables.frontier(haystack, horizon))
}

/// Brings the sweeps that stand in for text up to `at`, and gives the position that all have reached.
#[inline]
pub(super) fn catch_up(searcher: &mut Searcher<'_>, at: usize) -> usize {
    let Cache { tables, known, .. } = searcher.cache;
    (0..known.looks.len()).fold(at, |reached, index| {
        if !known.looks[index].streamed {
            return reached;
        }
        answer(
            searcher.strategy,
            &mut tables.looks,
            known,
            searcher.haystack,
            AroundId(index as u32),
            at,
        );
        tables.looks[index].stream_position().min(reached)
    })
}

/// Renumbers positions after the haystack has lost its first `count` bytes, a multiple of 64.
#[inline]
pub(super) fn shift(cache: &mut Cache, count: usize) {
    cache.known.clear_looks();
    for (tables, known) in cache.tables.looks.iter_mut().zip(&mut *cache.known.looks) {
        if known.streamed {
            tables.shift_stream(&mut known.swept, count);
        }
    }
}
