//! The plain way to do everything: NFA simulation, with no table and no scan.
//!
//! Look-arounds are simulated afresh at each position, so this is not linear.

use nerode_dfa::Oracle;
use nerode_nfa::{Answer, AroundId, Preference, Query, Simulation, Slot};
use nerode_parser::Side;

use crate::hunt::Hunt;
use crate::{Hit, Matcher};

/// Simulates the patterns. `slots` may have any length.
pub(crate) fn run(
    matcher: &Matcher,
    simulation: &mut Simulation,
    query: Query<'_>,
    oracle: Oracle<'_>,
    slots: &mut [Slot],
) -> Option<Hit> {
    let span = &mut [Slot::NONE; 2];
    let slots = if slots.len() < 2 { span } else { slots };
    let pattern = simulation.run(&matcher.nfa, &matcher.alphabet, query, oracle, slots)?.index();
    Some(Hit { pattern, start: slots[0].get()?, end: slots[1].get()? })
}

fn answer(matcher: &Matcher, haystack: &[u8], around: AroundId, at: usize) -> Answer {
    let body = &matcher.bodies[around.index()];
    let (from, to, anchored) = match body.side {
        Side::Ahead => (at, haystack.len(), true),
        Side::Behind => {
            let from = body.max_len.map_or(0, |length| at.saturating_sub(length));
            (matcher.alphabet.align(haystack, from).min(at), at, false)
        }
    };
    let preference = if anchored { Preference::First } else { Preference::All };
    let query = Query { haystack, from, to, anchored, preference };
    let oracle = &mut |around, at| answer(matcher, haystack, around, at);
    let mut span = [Slot::NONE; 2];
    let found = Simulation::default().run(&body.nfa, &matcher.alphabet, query, oracle, &mut span);
    if found.is_some() && (anchored || span[1] == Slot::at(at)) { Answer::Yes } else { Answer::No }
}

impl Hunt<'_> {
    #[cold]
    pub(crate) fn simulate(
        &mut self,
        from: usize,
        anchored: bool,
        preference: Preference,
        slots: &mut [Slot],
    ) -> Option<Hit> {
        let (matcher, haystack) = (self.matcher, self.haystack);
        let from = if anchored { from } else { self.seek_origin(from) };
        let query = Query { haystack, from, to: haystack.len(), anchored, preference };
        let oracle = &mut |around, at| answer(matcher, haystack, around, at);
        run(matcher, self.cache.simulation.get_or_insert_default(), query, oracle, slots)
    }
}
