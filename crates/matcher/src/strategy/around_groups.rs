//! Groups inside look-around, which are found once the match is known.

use nerode_nfa::{Scene, Slot};

use super::costs;
use super::searcher::Searcher;
use crate::hit::Hit;

/// Runs `search`, which fills slots. If look-arounds have groups, it is given more slots, for where
/// each was passed, and their bodies are then matched there.
#[inline(always)]
pub(crate) fn complete(
    searcher: &mut Searcher<'_>,
    slots: &mut [Slot],
    search: &dyn Fn(&mut Searcher<'_>, &mut [Slot]) -> Option<Hit>,
) -> Option<Hit> {
    let (automata, haystack) = (&searcher.strategy.automata, searcher.haystack);
    let Some(groups) = automata.around_groups.as_deref().filter(|_| slots.len() > 2) else {
        return search(searcher, slots);
    };
    let mut found = groups.slots();
    let hit = search(searcher, &mut found)?;
    let matched = searcher.with_pike_vm(|simulation, oracle| {
        let mut scene =
            Scene { alphabet: &automata.alphabet, haystack, oracle, simulation, matched: 0 };
        groups.resolve(&mut scene, &found, slots);
        scene.matched
    });
    searcher.strategy.tally.add(costs::PIKE_VM_BYTE * matched);
    Some(hit)
}
