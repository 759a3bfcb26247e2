//! What a path remembers for back-references and conditions, and for how long.

use alloc::collections::BTreeSet;
use alloc::rc::Rc;
use alloc::vec::Vec;

use nerode_parser::Variable;
use nerode_runtime::FxHashMap;

use crate::extract::Predecessors;
use crate::note::{Note, Notes};
use crate::{Builder, State, StateId, StateSet, TooBig};

/// The text of a group.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Entry {
    pub(crate) variable: Variable,
    /// Whether the group is still being matched. Its last whole match may have an entry as well.
    pub(crate) is_open: bool,
    pub(crate) text: Rc<[u8]>,
}

/// The variables that are set, in order.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Memory(Rc<[Entry]>);

impl Memory {
    pub(crate) fn entries(&self) -> &[Entry] {
        &self.0
    }

    pub(crate) fn text(&self, variable: Variable, is_open: bool) -> Option<Rc<[u8]>> {
        let entry = self.0.iter().find(|e| (e.variable, e.is_open) == (variable, is_open))?;
        Some(Rc::clone(&entry.text))
    }

    pub(crate) fn is_recording(&self) -> bool {
        self.0.iter().any(|entry| entry.is_open)
    }

    /// The entries that `stay`, and `added`.
    pub(crate) fn changed(&self, stays: &dyn Fn(&Entry) -> bool, added: &[Entry]) -> Memory {
        if added.is_empty() && self.0.iter().all(stays) {
            return self.clone();
        }
        let mut entries: Vec<Entry> = self.0.iter().filter(|e| stays(e)).cloned().collect();
        for entry in added {
            entries.insert(entries.partition_point(|known| known < entry), entry.clone());
        }
        Memory(entries.into())
    }

    /// With `text` as the value of `variable`, or with none.
    pub(crate) fn assigned(&self, variable: Variable, text: Option<Rc<[u8]>>) -> Memory {
        let entry = text.map(|text| Entry { variable, is_open: false, text });
        self.changed(&|entry| entry.variable != variable, entry.as_slice())
    }

    /// After `bytes` have been consumed.
    pub(crate) fn extended(&self, bytes: &[u8]) -> Memory {
        let extend = |entry: &Entry| match entry.is_open {
            true => Entry { text: [&entry.text, bytes].concat().into(), ..*entry },
            false => entry.clone(),
        };
        Memory(self.0.iter().map(extend).collect())
    }

    /// What this counts for against the size limit: a word for each entry, and its text.
    pub(crate) fn weight(&self) -> usize {
        self.0.iter().map(|entry| size_of::<u64>() + entry.text.len()).sum()
    }
}

/// For each variable, the states from which a path may read its value. Forgetting it elsewhere lets
/// the copies of the automaton join again.
pub(crate) struct Liveness(FxHashMap<Variable, StateSet>);

impl Liveness {
    /// The variables in `results` are read at the end.
    pub(crate) fn new(
        builder: &mut Builder,
        notes: &Notes,
        results: &BTreeSet<Variable>,
    ) -> Result<Liveness, TooBig> {
        let mut readers: FxHashMap<Variable, Vec<StateId>> = FxHashMap::default();
        for (id, &state) in (0..).map(StateId).zip(builder.states()) {
            let mut read = |variable: &Variable| readers.entry(*variable).or_default().push(id);
            match notes.of(state) {
                Some(Note::Same(variable, _) | Note::IsSet(variable, _)) => read(variable),
                Some(Note::Assign(_, from)) => from.iter().for_each(read),
                Some(Note::Around(around)) => around.1.reads.iter().for_each(read),
                _ if matches!(state, State::Accept(_)) => results.iter().for_each(read),
                _ => {}
            }
        }
        builder.spend(readers.len().saturating_mul(builder.len()))?;
        let predecessors = Predecessors::new(builder.states());
        let live = readers.into_iter().map(|(variable, readers)| {
            let keeps = |id: StateId| match notes.of(builder.states()[id.index()]) {
                Some(Note::Close(written) | Note::Assign(written, _)) => *written != variable,
                Some(Note::Around(around)) => !around.1.always_writes.contains(&variable),
                _ => true,
            };
            (variable, predecessors.leading_to(readers, &keeps))
        });
        Ok(Liveness(live.collect()))
    }

    pub(crate) fn is_live(&self, variable: Variable, state: StateId) -> bool {
        self.0.get(&variable).is_some_and(|states| states.contains(state))
    }
}
