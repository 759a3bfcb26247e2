//! What the symbol next to a position already tells of a look-around.
//!
//! On bytes, `\b` asks whether a word character follows. An ASCII letter says yes and a space says
//! no, so the table can answer by itself. Only the first byte of a wide character needs the body.

use nerode_parser::Side;
use nerode_runtime::FxHashSet;

use crate::nfa::Graph;
use crate::{Nfa, State, StateId, Symbol, SymbolSet};

/// So many states are followed from a symbol in search of the end of the body.
const STATES_TO_END: u32 = 24;

/// The symbols, the edge included, by what they say of a body.
#[derive(Clone, Debug, Default)]
pub(crate) struct Nearest {
    /// It matches.
    pub(crate) yes: SymbolSet,
    /// It does not.
    pub(crate) no: SymbolSet,
    /// It must be asked.
    pub(crate) open: SymbolSet,
}

impl Nearest {
    /// For a body that reads away from the position.
    pub(crate) fn of(body: &Nfa) -> Nearest {
        let is_end = |state| matches!(state, State::Accept(_));
        Nearest::within(body.graph(), body.start(), &is_end, usize::MAX).0
    }

    /// For the paths from `start` to a state that `is_end`, with the number of states visited. Past
    /// `budget` of them, no symbol is ruled out.
    pub(crate) fn within(
        graph: Graph<'_>,
        start: StateId,
        is_end: &dyn Fn(State) -> bool,
        budget: usize,
    ) -> (Nearest, usize) {
        let every: SymbolSet = (0..graph.width as u16).map(Symbol).collect();
        let (mut yes, mut possible) = (SymbolSet::default(), SymbolSet::default());
        // A path is *tested* once it has passed an assertion, which may fail.
        let mut seen = FxHashSet::default();
        let mut pending = vec![(start, false)];
        while let Some((id, tested)) = pending.pop() {
            let ends = |next| !tested && ends_at_once(graph, next, is_end, &mut { STATES_TO_END });
            match graph.states[id.index()] {
                _ if !seen.insert((id, tested)) => {}
                state if is_end(state) && !tested => yes.add_all(&every),
                state if is_end(state) || seen.len() > budget => {
                    possible.add_all(&every);
                    if seen.len() > budget {
                        break;
                    }
                }
                State::Read(set, next) | State::Peek(Side::Ahead, set, next) if ends(next) => {
                    yes.add_all(&graph.sets[set.index()]);
                }
                State::Read(set, _) => possible.add_all(&graph.sets[set.index()]),
                state => {
                    let tested = tested || matches!(state, State::Peek(..) | State::Ask(..));
                    state.targets().for_each(|target| pending.push((target, tested)));
                }
            }
        }
        let (mut open, mut no) = (SymbolSet::default(), SymbolSet::default());
        for symbol in every.iter().filter(|&symbol| !yes.contains(symbol)) {
            if possible.contains(symbol) { open.insert(symbol) } else { no.insert(symbol) }
        }
        (Nearest { yes, no, open }, seen.len())
    }
}

/// True only if a path from `id` ends with no symbol read and no test made.
fn ends_at_once(
    graph: Graph<'_>,
    id: StateId,
    is_end: &dyn Fn(State) -> bool,
    budget: &mut u32,
) -> bool {
    *budget = budget.saturating_sub(1);
    match graph.states[id.index()] {
        state if is_end(state) => true,
        State::Read(..) | State::Peek(..) | State::Ask(..) => false,
        state => {
            *budget > 0
                && state.targets().rev().any(|next| ends_at_once(graph, next, is_end, budget))
        }
    }
}
