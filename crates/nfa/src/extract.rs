//! The useful part of an automaton under construction, as an automaton of its own.

use alloc::vec::Vec;

use nerode_runtime::{CollectVec, FxHashMap};

use crate::note::Notes;
use crate::{Builder, Nfa, PatternId, SetId, State, StateId, StateSet, TooBig};

/// So many states that only pass control on are skipped in a row. They may form a circle.
const LONGEST_SKIP: usize = 16;

/// For each state, those with a move to it.
pub(crate) struct Predecessors {
    /// Where each state's part of `sources` ends.
    ends: Vec<u32>,
    sources: Vec<StateId>,
}

impl Predecessors {
    pub(crate) fn new(states: &[State]) -> Predecessors {
        let mut ends = vec![0; states.len()];
        for state in states {
            for to in state.targets() {
                ends[to.index()] += 1;
            }
        }
        let total = ends.iter_mut().fold(0, |sum, end| sum + core::mem::replace(end, sum));
        let mut sources = vec![StateId(0); total as usize];
        for (from, state) in (0..).map(StateId).zip(states) {
            for to in state.targets() {
                sources[ends[to.index()] as usize] = from;
                ends[to.index()] += 1;
            }
        }
        Predecessors { ends, sources }
    }

    /// The `goals`, and the states that lead to one through states that `pass`.
    pub(crate) fn leading_to(
        &self,
        mut goals: Vec<StateId>,
        pass: &dyn Fn(StateId) -> bool,
    ) -> StateSet {
        let mut found = StateSet::default();
        while let Some(id) = goals.pop() {
            if found.insert(id) {
                let start = id.index().checked_sub(1).map_or(0, |before| self.ends[before]);
                let sources = &self.sources[start as usize..self.ends[id.index()] as usize];
                for &source in sources.iter().filter(|&&source| pass(source)) {
                    goals.push(source);
                }
            }
        }
        found
    }
}

/// What an extracted automaton must preserve.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kept {
    Language,
    Groups,
}

/// The states on the paths from `start` to one that `accepts`, without the notes. Equal parts of
/// different automata come out equal.
pub(crate) fn extract(
    builder: &mut Builder,
    notes: &Notes,
    start: StateId,
    accepts: &dyn Fn(State) -> Option<PatternId>,
    kept: Kept,
) -> Result<Nfa, TooBig> {
    let graph = builder.graph();
    let plain = |id: StateId| match graph.states[id.index()] {
        state if accepts(state).is_some() => accepts(state).map_or(state, State::Accept),
        State::Accept(_) => State::Jump(id),
        state @ State::Save(_, next) if kept == Kept::Language || notes.of(state).is_some() => {
            State::Jump(next)
        }
        state => state,
    };
    let reachable = renumbered(start, &plain);
    let is_goal = |id: &StateId| matches!(reachable[id.index()], State::Accept(_));
    let goals = (0..reachable.len() as u32).map(StateId).filter(is_goal).collect_vec();
    let useful = Predecessors::new(&reachable).leading_to(goals, &|_| true);
    let mut states = renumbered(StateId(0), &|id| match reachable[id.index()] {
        _ if !useful.contains(id) => State::Jump(id),
        State::Split(first, second) if !useful.contains(first) => State::Jump(second),
        State::Split(first, second) if !useful.contains(second) => State::Jump(first),
        state => state,
    });

    let (mut sets, mut numbers) = (Vec::new(), FxHashMap::default());
    // Thompson's construction numbers the states from the end, and the engines are tuned to that.
    let last = states.len() as u32 - 1;
    states.reverse();
    for state in &mut states {
        *state = state.map_targets(|id| StateId(last - id.0));
        if let State::Read(set, _) | State::Peek(_, set, _) = state {
            *set = *numbers.get_or_insert_with(*set, || {
                sets.push(graph.sets[set.index()].clone());
                SetId(sets.len() as u32 - 1)
            });
        }
    }
    let nfa = Nfa::new(states, sets, StateId(last), graph.width);
    builder.spend(reachable.len())?;
    Ok(nfa)
}

/// The states that `start` leads to, numbered from 0 in the order in which they are found.
fn renumbered(start: StateId, state: &dyn Fn(StateId) -> State) -> Vec<State> {
    let skip = |mut id: StateId| {
        for _ in 0..LONGEST_SKIP {
            let State::Jump(next) = state(id) else { break };
            id = next;
        }
        id
    };
    let mut order = vec![skip(start)];
    let mut numbers = FxHashMap::default();
    numbers.insert_new(order[0], StateId(0));
    let mut states = Vec::new();
    while let Some(&id) = order.get(states.len()) {
        states.push(state(id).map_targets(|target| {
            let target = skip(target);
            *numbers.get_or_insert_with(target, || {
                order.push(target);
                StateId(order.len() as u32 - 1)
            })
        }));
    }
    states
}
