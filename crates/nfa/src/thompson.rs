//! Thompson's construction.
//!
//! Each piece is built from its end: it is given the state that follows it and returns its own
//! first state. Only loops need patching, and no state is spent on joining pieces.

use std::rc::Rc;

use nerode_parser::{Anchor, Around, Class, Expr, Repeat, Side, Unit};
use rustc_hash::FxHashMap;

use crate::nearest::Nearest;
use crate::nfa::Fragment;
use crate::utf8::Spelling;
use crate::{
    Alphabet, AroundId, Builder, Nfa, PatternId, SetId, State, StateId, Symbol, SymbolSet, TooBig,
};

/// What each look-around counts for beside its automaton: the least that a search keeps for it.
const LOOKAROUND_SIZE: usize = 4096;

/// The automaton of some patterns, with those of their look-arounds.
#[derive(Clone, Debug)]
pub struct Program {
    /// The patterns, the earlier preferred.
    pub nfa: Nfa,
    /// By [`AroundId`]. A body asks only about look-arounds that come before it.
    pub arounds: Vec<Lookaround>,
}

/// The body of a look-around that one symbol cannot decide.
#[derive(Clone, Debug)]
pub struct Lookaround {
    /// Whether the body must begin or end at the position.
    pub side: Side,
    /// The body, read from left to right.
    pub body: Nfa,
    /// The most bytes that the body matches, if bounded.
    pub max_len: Option<usize>,
}

/// A deterministic automaton to be copied into an NFA. State 0 is the start.
#[derive(Clone, Debug, Default)]
pub struct Recogniser {
    /// For each state, whether it accepts, and its moves.
    pub states: Vec<(bool, Vec<(SymbolSet, usize)>)>,
}

/// Determinises an [`Expr::Intersect`] or [`Expr::Complement`], which Thompson's rules do not cover.
/// It is told how many bytes are left of the size limit.
pub type Booleans<'a> = &'a mut dyn FnMut(&Expr, usize) -> Result<Recogniser, TooBig>;

/// Builds the automaton of `patterns` in at most `size_limit` bytes. The alphabet must come from
/// their [`Survey`](crate::Survey). With `whole_chars`, no match starts inside a character.
pub fn thompson(
    patterns: &[Expr],
    alphabet: &Alphabet,
    whole_chars: bool,
    size_limit: usize,
    booleans: Booleans<'_>,
) -> Result<Program, TooBig> {
    let mut shared = Shared { booleans, arounds: Vec::new(), asked: FxHashMap::default() };
    let mut compiler = Compiler::new(alphabet, size_limit, &mut shared);
    let branches = (0..)
        .map(PatternId)
        .zip(patterns)
        .map(|(id, pattern)| Ok((pattern, compiler.builder.add(State::Accept(id))?)));
    let branches = branches.collect::<Result<Vec<_>, _>>()?;
    let mut start = match branches[..] {
        [(pattern, accept)] => compiler.compile(pattern, accept)?,
        _ => compiler.union(branches.into_iter())?,
    };
    if whole_chars {
        let inside = match alphabet.unit() {
            Unit::Char => [alphabet.invalid()].into_iter().collect(),
            Unit::Byte => alphabet.set(&Class::new(Unit::Byte, [(0x80, 0xBF)])),
        };
        start = compiler.peek(Side::Ahead, alphabet.outside(&inside), start)?;
    }
    let nfa = compiler.builder.finish(start);
    Ok(Program { nfa, arounds: shared.arounds })
}

/// What a pattern shares with the bodies of its look-arounds.
pub(crate) struct Shared<'a> {
    booleans: Booleans<'a>,
    arounds: Vec<Lookaround>,
    /// Each body that was compiled, and what the symbol next to the position tells of it.
    asked: FxHashMap<(Side, Expr), (Option<AroundId>, Nearest)>,
}

/// The construction of one automaton.
pub(crate) struct Compiler<'a, 'b> {
    pub(crate) alphabet: &'a Alphabet,
    pub(crate) builder: Builder,
    shared: &'a mut Shared<'b>,
    /// By value, for the first 256; by symbol after them.
    singles: Vec<Option<SetId>>,
    // Keyed by the address of the ranges. Holding the class keeps that address from being reused.
    classes: FxHashMap<*const (u32, u32), (Class, SetId)>,
    pub(crate) sets: FxHashMap<SymbolSet, SetId>,
    pub(crate) spellings: FxHashMap<Class, Rc<Spelling>>,
    pub(crate) anchors: FxHashMap<Anchor, Fragment>,
    recognisers: FxHashMap<Expr, Rc<Recogniser>>,
}

impl<'a, 'b> Compiler<'a, 'b> {
    fn new(alphabet: &'a Alphabet, size_limit: usize, shared: &'a mut Shared<'b>) -> Self {
        Compiler {
            alphabet,
            builder: Builder::new(alphabet, size_limit),
            shared,
            singles: vec![None; 256 + alphabet.count()],
            classes: FxHashMap::default(),
            sets: FxHashMap::default(),
            spellings: FxHashMap::default(),
            anchors: FxHashMap::default(),
            recognisers: FxHashMap::default(),
        }
    }

    /// Builds `expr` followed by `next`, and returns its first state.
    pub(crate) fn compile(&mut self, expr: &Expr, next: StateId) -> Result<StateId, TooBig> {
        match expr {
            Expr::Empty => Ok(next),
            Expr::Literal(bytes) => self.literal(bytes, next),
            Expr::Class(class) => match self.class_set(class)? {
                Some(set) => self.builder.add(State::Read(set, next)),
                None => self.spell(class, next),
            },
            Expr::Anchor(anchor) => self.anchor(*anchor, next),
            Expr::Repeat(repeat) => self.repeat(repeat, next),
            Expr::Group(group) => {
                let close = self.builder.add(State::Save(2 * group.index + 1, next))?;
                let body = self.compile(&group.sub, close)?;
                self.builder.add(State::Save(2 * group.index, body))
            }
            Expr::Concat(parts) => self.concat(parts, next),
            Expr::Union(branches) => self.union(branches.iter().map(|branch| (branch, next))),
            Expr::Around(around) => self.around(around, next),
            Expr::Intersect(_) | Expr::Complement(..) => self.boolean(expr, next),
        }
    }

    pub(crate) fn concat(&mut self, parts: &[Expr], mut next: StateId) -> Result<StateId, TooBig> {
        for part in parts.iter().rev() {
            next = self.compile(part, next)?;
        }
        Ok(next)
    }

    #[inline(never)]
    fn literal(&mut self, bytes: &[u8], next: StateId) -> Result<StateId, TooBig> {
        self.values(bytes).try_rfold(next, |next, value| {
            let set = self.single_set(value)?;
            self.builder.add(State::Read(set, next))
        })
    }

    /// The characters or bytes of a literal, whichever the alphabet reads.
    pub(crate) fn values<'t>(
        &self,
        bytes: &'t [u8],
    ) -> impl DoubleEndedIterator<Item = u32> + use<'t> {
        let (text, raw) = match self.alphabet.unit() {
            Unit::Char => str::from_utf8(bytes).map_or(("", bytes), |text| (text, &[])),
            Unit::Byte => ("", bytes),
        };
        text.chars().map(u32::from).chain(raw.iter().map(|&byte| byte.into()))
    }

    pub(crate) fn intern(&mut self, set: SymbolSet) -> Result<SetId, TooBig> {
        if let Some(&id) = self.sets.get(&set) {
            return Ok(id);
        }
        let id = self.builder.add_set(set.clone())?;
        self.sets.insert(set, id);
        Ok(id)
    }

    pub(crate) fn single_set(&mut self, value: u32) -> Result<SetId, TooBig> {
        let symbol = || -> Symbol { self.alphabet.symbol(value) };
        let place = if value < 256 { value as usize } else { 256 + symbol().index() };
        if let Some(id) = self.singles[place] {
            return Ok(id);
        }
        let id = self.intern([symbol()].into_iter().collect())?;
        Ok(*self.singles[place].insert(id))
    }

    /// Whether one symbol decides membership of `class`. If not, it must be spelt out in bytes.
    pub(crate) fn reads_at_once(&self, class: &Class) -> bool {
        class.unit() == self.alphabet.unit() || class.is_ascii()
    }

    pub(crate) fn class_set(&mut self, class: &Class) -> Result<Option<SetId>, TooBig> {
        if !self.reads_at_once(class) {
            return Ok(None);
        }
        if let Some(&(_, id)) = self.classes.get(&class.ranges().as_ptr()) {
            return Ok(Some(id));
        }
        let id = self.intern(self.alphabet.set(class))?;
        self.classes.insert(class.ranges().as_ptr(), (class.clone(), id));
        Ok(Some(id))
    }

    #[inline(never)]
    fn repeat(&mut self, repeat: &Repeat, exit: StateId) -> Result<StateId, TooBig> {
        let Repeat { min, max, greedy, ref sub } = *repeat;
        let choice =
            |body| if greedy { State::Split(body, exit) } else { State::Split(exit, body) };
        let mut next = exit;
        let first = &mut None;
        let mut rounds = min;
        if let Some(max) = max {
            for _ in min..max {
                let body = self.round(sub, first, next)?;
                next = self.builder.add(choice(body))?;
            }
        } else {
            let again = self.builder.reserve()?;
            next = self.round(sub, first, again)?;
            self.builder.define(again, choice(next));
            if min > 0 {
                rounds -= 1;
            } else if sub.min_len() > 0 {
                next = again;
            } else {
                // Entered at `again`, an empty round of `(?:|k)*` would come back to a state already
                // seen and be dropped, leaving `k` ahead of the exit. So it is built as `(?:(?:|k)+)?`.
                next = self.builder.add(choice(next))?;
            }
        }
        for _ in 0..rounds {
            let body = self.round(sub, first, next)?;
            if std::mem::replace(&mut next, body) == body {
                break;
            }
        }
        Ok(next)
    }

    /// Builds one round of a repeat. All but the `first` are copies, so that the time taken is
    /// bounded by the size limit even where a large `sub` makes few states.
    #[inline]
    fn round(
        &mut self,
        sub: &Expr,
        first: &mut Option<Fragment>,
        exit: StateId,
    ) -> Result<StateId, TooBig> {
        if let Some(fragment) = first {
            return self.builder.copy(fragment, exit);
        }
        let start = self.builder.len();
        let entry = self.compile(sub, exit)?;
        *first = Some(Fragment { states: start..self.builder.len(), entry, exit });
        Ok(entry)
    }

    pub(crate) fn peek(
        &mut self,
        side: Side,
        set: SymbolSet,
        next: StateId,
    ) -> Result<StateId, TooBig> {
        let set = self.intern(set)?;
        self.builder.add(State::Peek(side, set, next))
    }

    /// The symbols of `expr`, if it matches exactly one.
    fn one_symbol(&mut self, expr: &Expr) -> Result<Option<SymbolSet>, TooBig> {
        Ok(match expr {
            Expr::Class(class) => self.class_set(class)?.map(|id| self.builder.set(id).clone()),
            Expr::Literal(bytes) if self.values(bytes).nth(1).is_none() => {
                Some(self.values(bytes).map(|value| self.alphabet.symbol(value)).collect())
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
        let (id, Nearest { yes, no, open }) = self.body(side, sub)?;
        // Where the neighbouring symbol settles the matter, the table answers by itself.
        let mut ways = Vec::new();
        let settled = if negated { no } else { yes };
        if settled != SymbolSet::default() {
            ways.push(self.peek(side, settled, next)?);
        }
        if let Some(id) = id {
            let ask = self.builder.add(State::Ask(!negated, id, next))?;
            let always = open.iter().count() == self.alphabet.edge().index() + 1;
            ways.push(if always { ask } else { self.peek(side, open, ask)? });
        }
        self.builder.fork(&ways)
    }

    /// Compiles the body of a look-around. It gets a number unless no symbol leaves its answer open.
    fn body(&mut self, side: Side, sub: &Expr) -> Result<(Option<AroundId>, Nearest), TooBig> {
        self.builder.spend(weight(sub))?;
        let key = (side, sub.clone());
        if let Some(known) = self.shared.asked.get(&key) {
            return Ok(known.clone());
        }
        let mut inner = Box::new(Compiler::new(self.alphabet, self.builder.room(), self.shared));
        let accept = inner.builder.add(State::Accept(PatternId(0)))?;
        let start = inner.compile(sub, accept)?;
        let room = inner.builder.room();
        let body = inner.builder.finish(start);
        self.builder.spend(self.builder.room() - room + LOOKAROUND_SIZE)?;
        let nearest = Nearest::of(if side == Side::Ahead { &body } else { body.reversed() });
        let asked = nearest.open != SymbolSet::default();
        let known = (asked.then_some(AroundId(self.shared.arounds.len() as u32)), nearest);
        self.shared.arounds.extend(asked.then(|| Lookaround {
            side,
            body,
            max_len: sub.max_len(),
        }));
        self.shared.asked.insert(key, known.clone());
        Ok(known)
    }

    /// Copies in the operand's DFA. Reading on is preferred to leaving, so its longest match wins.
    #[inline(never)]
    fn boolean(&mut self, expr: &Expr, next: StateId) -> Result<StateId, TooBig> {
        if !self.recognisers.contains_key(expr) {
            let recogniser = (self.shared.booleans)(expr, self.builder.room())?;
            self.recognisers.insert(expr.clone(), Rc::new(recogniser));
        }
        let recogniser = Rc::clone(&self.recognisers[expr]);
        let entries = recogniser.states.iter().map(|_| self.builder.reserve());
        let entries = entries.collect::<Result<Vec<_>, _>>()?;
        for ((accepts, moves), &entry) in recogniser.states.iter().zip(&entries) {
            let mut targets = Vec::new();
            for (set, target) in moves {
                let set = self.intern(set.clone())?;
                targets.push(self.builder.add(State::Read(set, entries[*target]))?);
            }
            targets.extend(accepts.then_some(next));
            let fork = self.builder.fork(&targets)?;
            self.builder.define(entry, State::Jump(fork));
        }
        Ok(entries[0])
    }
}

/// The bytes in a copy of `expr`.
fn weight(expr: &Expr) -> usize {
    let text = |expr: &Expr| if let Expr::Literal(bytes) = expr { bytes.len() } else { 0 };
    expr.descendants().map(|expr| size_of::<Expr>() + text(expr)).sum()
}
