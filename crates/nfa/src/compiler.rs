//! What the construction of one automaton keeps: its states, and the sets and pieces made so far.

use alloc::boxed::Box;
use alloc::rc::Rc;
use alloc::vec::Vec;

use nerode_parser::{Anchor, Class, Expr, Side, Unit};
use nerode_runtime::FxHashMap;

use crate::builder::Fragment;
use crate::note::Notes;
use crate::shared::Shared;
use crate::{Alphabet, Builder, Recogniser, SetId, State, StateId, Symbol, SymbolSet, TooBig};

/// The moves of one node, each to an earlier node or, as `None`, to the end of the character.
pub(crate) type Node = Vec<(SetId, Option<usize>)>;

/// A class of characters in UTF-8: a trie of byte ranges in which equal subtrees are one. The root comes last.
#[derive(Default)]
pub(crate) struct Spelling {
    pub(crate) nodes: Vec<Node>,
    pub(crate) known: FxHashMap<Node, usize>,
}

/// The construction of one automaton.
pub(crate) struct Compiler<'a, 'b> {
    pub(crate) alphabet: &'a Alphabet,
    pub(crate) builder: Builder,
    pub(crate) shared: &'a mut Shared<'b>,
    pub(crate) notes: Notes,
    /// How many atomic groups are open.
    pub(crate) atomic_depth: u32,
    /// By value, for the first 256; by symbol after them.
    singles: Vec<Option<SetId>>,
    // Keyed by the address of the ranges. Holding the class keeps that address from being reused.
    classes: FxHashMap<*const (u32, u32), (Class, SetId)>,
    pub(crate) sets: FxHashMap<SymbolSet, SetId>,
    pub(crate) spellings: FxHashMap<Class, Rc<Spelling>>,
    pub(crate) anchors: FxHashMap<Anchor, Fragment>,
    pub(crate) recognisers: FxHashMap<Expr, Rc<Recogniser>>,
}

impl<'a, 'b> Compiler<'a, 'b> {
    /// It is boxed here, as there is one on the stack for each level of look-around.
    #[inline(never)]
    pub(crate) fn new(
        alphabet: &'a Alphabet,
        size_limit: usize,
        shared: &'a mut Shared<'b>,
    ) -> Box<Self> {
        Box::new(Compiler {
            alphabet,
            builder: Builder::new(alphabet, size_limit),
            shared,
            notes: Notes::default(),
            atomic_depth: 0,
            singles: vec![None; 256 + alphabet.count()],
            classes: FxHashMap::default(),
            sets: FxHashMap::default(),
            spellings: FxHashMap::default(),
            anchors: FxHashMap::default(),
            recognisers: FxHashMap::default(),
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

    #[inline(never)]
    pub(crate) fn intern(&mut self, set: SymbolSet) -> Result<SetId, TooBig> {
        if let Some(&id) = self.sets.get(&set) {
            return Ok(id);
        }
        let id = self.builder.add_set(set.clone())?;
        self.sets.insert_new(set, id);
        Ok(id)
    }

    pub(crate) fn single_set(&mut self, value: u32) -> Result<SetId, TooBig> {
        let symbol = || -> Symbol { self.alphabet.symbol(value) };
        let place = if value < 256 { value as usize } else { 256 + symbol().index() };
        if let Some(id) = self.singles[place] {
            return Ok(id);
        }
        let id = self.intern(SymbolSet::of(symbol()))?;
        Ok(*self.singles[place].insert(id))
    }

    /// Whether one symbol decides membership of `class`. If not, it must be spelt out in bytes.
    pub(crate) fn reads_at_once(&self, class: &Class) -> bool {
        class.unit() == self.alphabet.unit() || class.is_ascii()
    }

    #[inline(never)]
    pub(crate) fn class_set(&mut self, class: &Class) -> Result<Option<SetId>, TooBig> {
        if !self.reads_at_once(class) {
            return Ok(None);
        }
        if let Some(&(_, id)) = self.classes.get(&class.ranges().as_ptr()) {
            return Ok(Some(id));
        }
        let id = self.intern(self.alphabet.set(class))?;
        self.classes.insert_new(class.ranges().as_ptr(), (class.clone(), id));
        Ok(Some(id))
    }

    #[inline(never)]
    pub(crate) fn peek(
        &mut self,
        side: Side,
        set: SymbolSet,
        next: StateId,
    ) -> Result<StateId, TooBig> {
        let set = self.intern(set)?;
        self.builder.add(State::Peek(side, set, next))
    }
}
