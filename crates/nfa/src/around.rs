//! Look-arounds: a test of the neighbouring symbol where that decides, and else a body of their own.

use alloc::boxed::Box;
use alloc::rc::Rc;
use alloc::vec::Vec;
use core::hash::BuildHasher;

use nerode_parser::{Around, Expr, Side};
use nerode_runtime::FxBuildHasher;

use crate::compiler::Compiler;
use crate::extract::{Kept, extract};
use crate::memory::Memory;
use crate::nearest::Nearest;
use crate::note::{Note, Uses, Variables};
use crate::shared::Test;
use crate::{AroundId, Lookaround, Nfa, PatternId, State, StateId, SymbolSet, TooBig};

/// What each look-around counts for beside its automaton: the least that a search keeps for it.
const LOOKAROUND_SIZE: usize = 4096;

fn sets_groups(around: &Around) -> bool {
    !around.negated && around.sub.has(&|expr| matches!(expr, Expr::Group(_)))
}

impl Compiler<'_, '_> {
    /// The symbols of `expr`, if it matches exactly one.
    #[inline(never)]
    fn one_symbol(&mut self, expr: &Expr) -> Result<Option<SymbolSet>, TooBig> {
        Ok(match expr {
            Expr::Class(class) => self.class_set(class)?.map(|id| self.builder.set(id).clone()),
            Expr::Literal(bytes) => {
                let mut values = self.values(bytes);
                let only = values.next().filter(|_| values.next().is_none());
                only.map(|value| SymbolSet::of(self.alphabet.symbol(value)))
            }
            _ => None,
        })
    }

    #[inline(never)]
    pub(crate) fn around(&mut self, around: &Around, next: StateId) -> Result<StateId, TooBig> {
        let Around { side, negated, ref sub } = *around;
        if let Some(set) = self.one_symbol(sub)? {
            return self.peek(side, if negated { self.alphabet.outside(&set) } else { set }, next);
        }
        self.builder.spend(sub.weight())?;
        if let Some(uses) = Uses::of(around) {
            return self.note(Note::Around(Rc::new((around.clone(), uses))), next);
        }
        let key = (side, sets_groups(around), (**sub).clone());
        let test = Rc::clone(match self.shared.tests.get(&key) {
            Some(known) => known,
            None => {
                let mut tests = self.tests(around, Memory::default(), &Variables::default())?;
                self.shared.tests.insert_new(key, tests.swap_remove(0).1)
            }
        });
        self.test(side, negated, &test, next)
    }

    /// The states that pass on to `next` where the body of `test` matches, or if `negated` does not.
    #[inline(never)]
    pub(crate) fn test(
        &mut self,
        side: Side,
        negated: bool,
        test: &Test,
        mut next: StateId,
    ) -> Result<StateId, TooBig> {
        if let Some(slot) = test.mark {
            next = self.builder.add(State::Save(slot, next))?;
        }
        // Where the neighbouring symbol settles the matter, the table answers by itself.
        let Nearest { yes, no, open } = &test.nearest;
        let mut ways = Vec::new();
        let settled = if negated { no } else { yes };
        if !settled.is_empty() {
            ways.push(self.peek(side, settled.clone(), next)?);
        }
        if let Some(id) = test.id {
            let ask = self.builder.add(State::Ask(!negated, id, next))?;
            let always = open.iter().count() == self.alphabet.edge().index() + 1;
            ways.push(if always { ask } else { self.peek(side, open.clone(), ask)? });
        }
        self.builder.fork(&ways)
    }

    /// Compiles the body of `around`, given `memory`. Without `results` that makes one test. With
    /// them, each value that the preferred path can give them has a test that holds where it does.
    #[inline(never)]
    pub(crate) fn tests(
        &mut self,
        around: &Around,
        memory: Memory,
        results: &Variables,
    ) -> Result<Vec<(Memory, Rc<Test>)>, TooBig> {
        let mut inner = Compiler::new(self.alphabet, self.builder.room(), self.shared);
        let accept = inner.builder.add(State::Accept(PatternId(0)))?;
        let start = match results.is_empty() {
            true => inner.compile(&around.sub, accept)?,
            false => inner.atomic(&around.sub, accept)?,
        };
        let (bodies, room) = inner.finish(start, memory, results)?;
        self.builder.spend(self.builder.room() - room)?;
        self.tests_of(around, bodies)
    }

    // Neither this nor `test_of` is inlined into a function that recurses, whose frame must stay small.
    #[inline(never)]
    fn tests_of(
        &mut self,
        around: &Around,
        bodies: Vec<(Memory, Nfa)>,
    ) -> Result<Vec<(Memory, Rc<Test>)>, TooBig> {
        let mut tests = Vec::with_capacity(bodies.len());
        for (outcome, body) in bodies {
            tests.push((outcome, self.test_of(around, body)?));
        }
        Ok(tests)
    }

    #[inline(never)]
    fn test_of(&mut self, around: &Around, body: Nfa) -> Result<Rc<Test>, TooBig> {
        let (side, max_len) = (around.side, around.sub.max_len());
        let nearest = Nearest::of(if side == Side::Ahead { &body } else { body.reversed() });
        let mut test = Test { id: None, nearest, mark: None };
        if sets_groups(around) {
            self.builder.spend(size_of::<Lookaround>() + body.memory_usage())?;
            test.mark = Some(self.shared.mark(Lookaround { side, body: body.clone(), max_len }));
        }
        if !test.nearest.open.is_empty() {
            test.id = Some(self.register(side, body, max_len)?);
        }
        Ok(Rc::new(test))
    }

    /// Gives a body its number: that of an equal one, if there is one.
    #[inline(never)]
    pub(crate) fn register(
        &mut self,
        side: Side,
        body: Nfa,
        max_len: Option<usize>,
    ) -> Result<AroundId, TooBig> {
        let digest = FxBuildHasher.hash_one((side, body.graph(), body.start(), max_len));
        if let Some(&id) = self.shared.by_digest.get(&digest) {
            let known = &self.shared.arounds[id.index()];
            if (known.side, known.body.graph(), known.body.start(), known.max_len)
                == (side, body.graph(), body.start(), max_len)
            {
                return Ok(id);
            }
        }
        self.builder.spend(LOOKAROUND_SIZE + size_of_val(body.states()))?;
        let id = AroundId(self.shared.arounds.len() as u32);
        self.shared.arounds.push(Lookaround { side, body, max_len });
        self.shared.by_digest.insert_new(digest, id);
        Ok(id)
    }

    /// Resolves the notes and ends the construction. Gives the automaton, or one for each value of
    /// the `results`, and what is left of the size limit.
    #[inline(never)]
    pub(crate) fn finish(
        mut self: Box<Self>,
        mut start: StateId,
        memory: Memory,
        results: &Variables,
    ) -> Result<(Vec<(Memory, Nfa)>, usize), TooBig> {
        if self.notes.is_empty() {
            let room = self.builder.room();
            return Ok((vec![(memory, self.builder.finish(start))], room));
        }
        let (mut first, mut outcomes) = (0, Vec::new());
        if self.notes.need_memory() {
            first = self.builder.len();
            (start, outcomes) = self.unfold(start, memory, results)?;
        }
        self.commit(first)?;
        if results.is_empty() {
            outcomes = vec![Memory::default()];
        }
        let mut automata = Vec::new();
        for (number, outcome) in outcomes.iter().enumerate() {
            let only = (!results.is_empty()).then_some(PatternId(number as u32));
            let accepts = |state| match (state, only) {
                (State::Accept(pattern), None) => Some(pattern),
                (State::Accept(number), Some(only)) if number == only => Some(PatternId(0)),
                _ => None,
            };
            let nfa = extract(&mut self.builder, &self.notes, start, &accepts, Kept::Groups)?;
            automata.push((outcome.clone(), nfa));
        }
        Ok((automata, self.builder.room()))
    }
}
