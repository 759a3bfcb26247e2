//! The plan's prefilter, or a skip to a [byte or string that every match holds](crate::prefilter::literals::Required).
//!
//! Whether that is rare only the text can tell. So the two take turns, and the prefilter's turn
//! grows while skips do not pay. It begins where the last skip stopped reading, which keeps them linear.

use super::costs;
use super::cursor::Cursor;
use super::plan::Strategy;
use crate::prefilter::literals::Skipped;

/// Where the prefilter's turn ends.
#[inline(always)]
pub(crate) fn end(strategy: &Strategy, cursor: &Cursor) -> usize {
    let turn = costs::SHORTEST_TURN << cursor.turn_doublings >> strategy.policy.turn_halvings;
    cursor.turn_from.saturating_add(turn + 1)
}

/// Skips, and begins at `from` or later the next turn of a prefilter that takes so many `cycles` for a
/// byte. Says whether a match can still follow.
#[inline(never)]
pub(crate) fn skip(
    strategy: &Strategy,
    haystack: &[u8],
    cursor: &mut Cursor,
    from: usize,
    cycles: f32,
) -> bool {
    let required = strategy.required();
    if required.is_empty() {
        cursor.turn_from = usize::MAX;
        return true;
    }
    let saved = (cycles - costs::skipped_byte()).max(costs::LEAST_SAVED);
    let paying = costs::LEAST_PAYING_SKIP.max((costs::SKIP / saved) as usize);
    let paying = (paying >> strategy.policy.turn_halvings).max(1);
    let skip = required.skip(haystack, cursor.from, paying);
    strategy.tally.add_scan(cursor.from, skip.as_ref().map_or(haystack.len(), |skip| skip.reached));
    let Some(Skipped { to, reached, tries }) = skip else { return false };
    let earned = (to - cursor.from) / paying;
    let credit = (earned + usize::from(cursor.skip_credit)).checked_sub(tries);
    cursor.skip_credit = credit.unwrap_or(0).min(costs::MOST_SKIP_CREDIT) as u8;
    cursor.turn_doublings = match credit {
        _ if earned >= tries => 0,
        Some(_) => costs::TURN_DOUBLINGS,
        None => (cursor.turn_doublings + costs::TURN_DOUBLINGS)
            .clamp(costs::FIRST_TURN_DOUBLINGS, costs::MOST_TURN_DOUBLINGS),
    };
    (cursor.from, cursor.turn_from) = (to, reached.max(from));
    true
}
