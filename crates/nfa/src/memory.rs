//! What a path remembers for back-references and conditions, and for how long.

use alloc::rc::Rc;
use alloc::vec::Vec;

use nerode_parser::Variable;
use nerode_runtime::FxHashMap;

use crate::extract::Predecessors;
use crate::note::{Note, Notes, Variables};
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

    #[inline(never)]
    pub(crate) fn text(&self, variable: Variable, is_open: bool) -> Option<Rc<[u8]>> {
        let entry = self.0.iter().find(|e| (e.variable, e.is_open) == (variable, is_open))?;
        Some(Rc::clone(&entry.text))
    }

    pub(crate) fn is_recording(&self) -> bool {
        self.0.iter().any(|entry| entry.is_open)
    }

    /// The entries that `stay`, and `added`.
    #[inline(never)]
    pub(crate) fn changed(&self, stays: &dyn Fn(&Entry) -> bool, added: &[Entry]) -> Memory {
        if added.is_empty() && self.0.iter().all(stays) {
            return self.clone();
        }
        let mut entries: Vec<Entry> = self.0.to_vec();
        entries.retain(stays);
        for entry in added {
            entries.insert(entries.partition_point(|known| known < entry), entry.clone());
        }
        Memory(entries.into())
    }

    /// With `text` as the value of `variable`, or with none.
    #[inline(never)]
    pub(crate) fn assigned(&self, variable: Variable, text: Option<Rc<[u8]>>) -> Memory {
        let entry = text.map(|text| Entry { variable, is_open: false, text });
        self.changed(&|entry| entry.variable != variable, entry.as_slice())
    }

    /// After `bytes` have been consumed.
    #[inline(never)]
    pub(crate) fn extended(&self, bytes: &[u8]) -> Memory {
        let mut entries = self.0.to_vec();
        for entry in entries.iter_mut().filter(|entry| entry.is_open) {
            let mut text = entry.text.to_vec();
            text.extend_from_slice(bytes);
            entry.text = text[..].into();
        }
        Memory(entries.into())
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
        results: &Variables,
    ) -> Result<Liveness, TooBig> {
        let mut readers: FxHashMap<Variable, Vec<StateId>> = FxHashMap::default();
        for (id, &state) in (0..).map(StateId).zip(builder.states()) {
            let mut read =
                |variable: &Variable| readers.get_or_insert_with(*variable, Vec::new).push(id);
            match notes.of(state) {
                Some(Note::Same(variable, _) | Note::IsSet(variable, _)) => read(variable),
                Some(Note::Assign(_, from)) => from.iter().for_each(read),
                Some(Note::Around(around)) => around.1.reads.iter().for_each(read),
                _ if matches!(state, State::Accept(_)) => results.iter().for_each(read),
                _ => {}
            }
        }
        builder.spend(readers.entries().len().saturating_mul(builder.len()))?;
        let predecessors = Predecessors::new(builder.states());
        let mut live = FxHashMap::default();
        for &(variable, ref readers) in readers.entries() {
            let keeps = |id: StateId| match notes.of(builder.states()[id.index()]) {
                Some(Note::Close(written) | Note::Assign(written, _)) => *written != variable,
                Some(Note::Around(around)) => !around.1.always_writes.contains(&variable),
                _ => true,
            };
            live.insert_new(variable, predecessors.leading_to(readers.clone(), &keeps));
        }
        Ok(Liveness(live))
    }

    #[inline(never)]
    pub(crate) fn is_live(&self, variable: Variable, state: StateId) -> bool {
        self.0.get(&variable).is_some_and(|states| states.contains(state))
    }
}
