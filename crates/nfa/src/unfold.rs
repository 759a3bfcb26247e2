//! The product of an automaton with what a backtracker would remember.
//!
//! In `(["']).*?\1` the states between the group and `\1` are copied once for each quote, and in
//! each copy `\1` is plain text. A loop that ends after an empty round has a second copy of the
//! beginning of its body, for "nothing consumed yet". The order of every choice is kept, so the
//! preferred path is the backtracker's, and no circle of ε-moves is left in such a loop.

use alloc::rc::Rc;
use alloc::vec::Vec;

use nerode_parser::{Around, Case, Expr, Unit, Variable, cases};
use nerode_runtime::{CollectVec, FxHashMap};

use crate::compiler::Compiler;
use crate::memory::{Entry, Liveness, Memory};
use crate::note::{Note, Uses, Variables};
use crate::shared::Test;
use crate::{PatternId, SetId, State, StateId, Symbol, TooBig};

/// What remembering a state of the product counts for, in bytes of the size limit. It takes about five
/// times that, but only while compiling.
const PLACE_COST: usize = 16;

/// A state of the product.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Place {
    state: StateId,
    /// How many of the rounds under way, from the innermost, have consumed nothing.
    empty_rounds: u32,
    memory: Memory,
}

impl Place {
    fn to(&self, state: StateId) -> Place {
        Place { state, ..self.clone() }
    }
}

/// A look-around by its note's slot, the variables that it is given, and those wanted from it.
type Instance = (u32, Memory, Vec<Variable>);

struct Product<'c, 'a, 'b> {
    compiler: &'c mut Compiler<'a, 'b>,
    /// The states before this number are the ones that liveness knows.
    known: usize,
    liveness: Liveness,
    numbers: FxHashMap<Place, StateId>,
    pending: Vec<(Place, StateId)>,
    instances: FxHashMap<Instance, Vec<(Memory, Rc<Test>)>>,
    /// With results wanted: what they are at each accepting state, by its pattern number.
    outcomes: Option<Vec<Memory>>,
}

impl Compiler<'_, '_> {
    /// Adds the product for the paths from `start` that begin with `memory`, and gives its start. If
    /// there are `results`, it also gives their values for each pattern number that it accepts with.
    #[inline(never)]
    pub(crate) fn unfold(
        &mut self,
        start: StateId,
        memory: Memory,
        results: &Variables,
    ) -> Result<(StateId, Vec<Memory>), TooBig> {
        let mut product = Product {
            known: self.builder.len(),
            liveness: Liveness::new(&mut self.builder, &self.notes, results)?,
            compiler: self,
            numbers: FxHashMap::default(),
            pending: Vec::new(),
            instances: FxHashMap::default(),
            outcomes: (!results.is_empty()).then(Vec::new),
        };
        let start = product.number(Place { state: start, empty_rounds: 0, memory })?;
        while let Some((place, id)) = product.pending.pop() {
            let state = product.state(&place)?;
            product.compiler.builder.define(id, state);
        }
        Ok((start, product.outcomes.unwrap_or_default()))
    }
}

impl Product<'_, '_, '_> {
    /// Follows the notes that only test or change what is remembered. Gives `None` if a test fails.
    fn pass_notes(&self, mut place: Place) -> Option<Place> {
        loop {
            let state = self.compiler.builder.states()[place.state.index()];
            let Place { empty_rounds, memory, .. } = &mut place;
            match self.compiler.notes.of(state) {
                Some(Note::Round) => *empty_rounds += 1,
                Some(Note::RoundEnd(true)) => *empty_rounds = empty_rounds.checked_sub(1)?,
                Some(Note::RoundEnd(false)) => (*empty_rounds == 0).then_some(())?,
                Some(&Note::Open(variable)) => {
                    let entry = Entry { variable, is_open: true, text: Rc::default() };
                    *memory = memory.changed(&|_| true, &[entry]);
                }
                Some(&Note::Close(variable)) => {
                    let text = memory.text(variable, true).unwrap_or_default();
                    *memory = memory.assigned(variable, Some(text));
                }
                Some(&Note::Assign(to, from)) => {
                    *memory = memory.assigned(to, from.and_then(|from| memory.text(from, false)));
                }
                Some(&Note::IsSet(variable, wanted)) => {
                    (memory.text(variable, false).is_some() == wanted).then_some(())?;
                }
                _ => return Some(place),
            }
            place.state = state.targets().next()?;
        }
    }

    /// The number of a state of the product, which is built later if it is new.
    #[inline(never)]
    fn number(&mut self, place: Place) -> Result<StateId, TooBig> {
        let Some(mut place) = self.pass_notes(place) else {
            return self.compiler.builder.reserve();
        };
        if place.state.index() < self.known {
            let is_live = |e: &Entry| e.is_open || self.liveness.is_live(e.variable, place.state);
            place.memory = place.memory.changed(&is_live, &[]);
        }
        if matches!(self.compiler.builder.states()[place.state.index()], State::Read(..)) {
            place.empty_rounds = 0;
        }
        if let Some(&id) = self.numbers.get(&place) {
            return Ok(id);
        }
        self.compiler.builder.spend(PLACE_COST + place.memory.weight())?;
        let id = self.compiler.builder.reserve()?;
        self.numbers.insert_new(place.clone(), id);
        self.pending.push((place, id));
        Ok(id)
    }

    fn state(&mut self, place: &Place) -> Result<State, TooBig> {
        let state = self.compiler.builder.states()[place.state.index()];
        let entry = match (state, self.compiler.notes.of(state).cloned()) {
            (State::Read(set, next), _) if place.memory.is_recording() => {
                self.record(set, place.to(next))?
            }
            (State::Save(_, next), Some(Note::Same(variable, case))) => {
                self.same(variable, case, place.to(next))?
            }
            (State::Save(slot, next), Some(Note::Around(around))) => {
                self.around(slot, &around.0, &around.1, place.to(next))?
            }
            (State::Accept(_), _) if self.outcomes.is_some() => {
                let outcomes = self.outcomes.get_or_insert_default();
                outcomes.push(place.memory.clone());
                return Ok(State::Accept(PatternId(outcomes.len() as u32 - 1)));
            }
            _ => {
                let mut moved = Vec::with_capacity(2);
                for target in state.targets() {
                    moved.push(self.number(place.to(target))?);
                }
                let mut moved = moved.into_iter();
                return Ok(state.map_targets(|old| moved.next().unwrap_or(old)));
            }
        };
        Ok(State::Jump(entry))
    }

    /// Reads each symbol of `set` by a move of its own, to remember it. The survey has made each
    /// such character a symbol.
    #[inline(never)]
    fn record(&mut self, set: SetId, after: Place) -> Result<StateId, TooBig> {
        let alphabet = self.compiler.alphabet;
        let symbols: Vec<Symbol> = self.compiler.builder.set(set).iter().collect_vec();
        let mut reads = Vec::with_capacity(symbols.len());
        for value in symbols.into_iter().map(|symbol| alphabet.least(symbol)) {
            let memory = match char::from_u32(value).filter(|_| alphabet.unit() == Unit::Char) {
                Some(c) => after.memory.extended(c.encode_utf8(&mut [0; 4]).as_bytes()),
                None => after.memory.extended(&[value as u8]),
            };
            let (next, set) =
                (self.number(Place { memory, ..after })?, self.compiler.single_set(value)?);
            reads.push(self.compiler.builder.add(State::Read(set, next))?);
        }
        self.compiler.builder.fork(&reads)
    }

    /// Reads the text of `variable`.
    #[inline(never)]
    fn same(&mut self, variable: Variable, case: Case, after: Place) -> Result<StateId, TooBig> {
        let Some(text) = after.memory.text(variable, false) else {
            return self.compiler.builder.reserve();
        };
        let text = spelled(&text, case);
        if text.is_empty() {
            return self.number(after);
        }
        if after.memory.is_recording() {
            // An open group must see which case was read, so the text goes through the product too.
            let entry = self.compiler.concat(&text, after.state)?;
            return self.number(after.to(entry));
        }
        let next = self.number(Place { empty_rounds: 0, ..after })?;
        self.compiler.concat(&text, next)
    }

    /// Tests a look-around. If it sets variables that are read later, each of their values has a
    /// test and a way on of its own.
    #[inline(never)]
    fn around(
        &mut self,
        slot: u32,
        around: &Around,
        uses: &Uses,
        after: Place,
    ) -> Result<StateId, TooBig> {
        let is_wanted = |variable: &Variable| self.liveness.is_live(*variable, after.state);
        let results = uses.may_write.filtered(&is_wanted);
        let is_given = |entry: &Entry| {
            !entry.is_open
                && (uses.reads.contains(&entry.variable) || results.contains(&entry.variable))
        };
        let instance =
            (slot, after.memory.changed(&is_given, &[]), results.iter().copied().collect_vec());
        let tests = Vec::clone(match self.instances.get(&instance) {
            Some(known) => known,
            None => {
                let tests = self.compiler.tests(around, instance.1.clone(), &results)?;
                self.instances.insert_new(instance, tests)
            }
        });
        let mut ways = Vec::new();
        for (outcome, test) in &tests {
            let stays = |entry: &Entry| entry.is_open || !results.contains(&entry.variable);
            let memory = after.memory.changed(&stays, outcome.entries());
            let next = self.number(Place { memory, ..after })?;
            ways.push(self.compiler.test(around.side, around.negated, test, next)?);
        }
        self.compiler.builder.fork(&ways)
    }
}

/// The parts that match `text`, with its letters in either case if `case` says so.
#[inline(never)]
fn spelled(text: &[u8], case: Case) -> Vec<Expr> {
    let literal = |bytes: &[u8]| Expr::Literal(bytes.into());
    let mut parts = Vec::new();
    for chunk in text.utf8_chunks() {
        for c in chunk.valid().chars() {
            let cases = if case == Case::Exact { None } else { cases(c, case) };
            parts.push(
                cases.map_or_else(|| literal(c.encode_utf8(&mut [0; 4]).as_bytes()), Expr::Class),
            );
        }
        for &byte in chunk.invalid() {
            parts.push(literal(&[byte]));
        }
    }
    parts
}
