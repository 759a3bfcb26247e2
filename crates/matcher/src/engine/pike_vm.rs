//! The Pike VM: NFA simulation, with no table and no prefilter.
//!
//! It finds groups where the tagged DFA has too many states, and is the plain reference that every
//! other engine is held equal to.

use nerode_dfa::Oracle;
use nerode_nfa::{Answer, AroundId, Preference, Query, Simulation, Slot, retrace};
use nerode_parser::Side;

use super::automata::Automata;
use crate::hit::Hit;

/// Simulates the patterns, each thread with its own copy of the slots. There may be any number.
pub(crate) fn run(
    automata: &Automata,
    simulation: &mut Simulation,
    query: Query<'_>,
    oracle: Oracle<'_>,
    slots: &mut [Slot],
) -> Option<Hit> {
    let span = &mut [Slot::NONE; 2];
    let slots = if slots.len() < 2 { span } else { slots };
    let pattern = simulation.run(&automata.nfa, &automata.alphabet, query, oracle, slots)?.index();
    Some(Hit { pattern, start: slots[0].get()?, end: slots[1].get()? })
}

/// As [`run`] for an anchored query and at least two slots, but finds the winning path first and
/// reads its groups off afterwards. Its cost does not grow with the number of slots.
pub(crate) fn run_and_retrace(
    automata: &Automata,
    query: Query<'_>,
    oracle: Oracle<'_>,
    slots: &mut [Slot],
) -> Option<Hit> {
    let pattern = retrace(&automata.nfa, &automata.alphabet, query, oracle, slots)?.index();
    Some(Hit { pattern, start: query.from, end: slots[1].get()? })
}

/// Answers a look-around by simulating its body afresh. This is not linear, and serves only as the
/// reference.
pub(crate) fn answer(automata: &Automata, haystack: &[u8], around: AroundId, at: usize) -> Answer {
    let body = &automata.bodies[around.index()];
    let (from, to, anchored) = match body.side {
        Side::Ahead => (at, haystack.len(), true),
        Side::Behind => {
            let from = body.max_len.map_or(0, |length| at.saturating_sub(length));
            (automata.alphabet.align(haystack, from).min(at), at, false)
        }
    };
    let preference = if anchored { Preference::First } else { Preference::All };
    let query = Query { haystack, from, to, anchored, preference };
    let oracle = &mut |around, at| answer(automata, haystack, around, at);
    let mut span = [Slot::NONE; 2];
    let found = Simulation::default().run(&body.nfa, &automata.alphabet, query, oracle, &mut span);
    if found.is_some() && (anchored || span[1] == Slot::at(at)) { Answer::Yes } else { Answer::No }
}
