//! What the construction of some patterns shares with that of their look-arounds.

use alloc::rc::Rc;
use alloc::vec::Vec;

use nerode_parser::{Expr, Side};
use nerode_runtime::FxHashMap;

use crate::nearest::Nearest;
use crate::{AroundGroups, AroundId, Lookaround, SymbolSet, TooBig};

/// A deterministic automaton to be copied into an NFA. State 0 is the start.
#[derive(Clone, Debug, Default)]
pub struct Recogniser {
    /// For each state, whether it accepts, and its moves.
    pub states: Vec<(bool, Vec<(SymbolSet, usize)>)>,
}

/// Determinises an [`Expr::Intersect`] or [`Expr::Complement`], which Thompson's rules do not cover.
/// It is told how many bytes are left of the size limit.
pub type Booleans<'a> = &'a mut dyn FnMut(&Expr, usize) -> Result<Recogniser, TooBig>;

/// How to learn whether the body of a look-around matches.
#[derive(Debug)]
pub(crate) struct Test {
    /// The body's number, unless no symbol leaves its answer open.
    pub(crate) id: Option<AroundId>,
    pub(crate) nearest: Nearest,
    /// If it has groups, the slot that notes where it was passed.
    pub(crate) mark: Option<u32>,
}

pub(crate) struct Shared<'a> {
    patterns: &'a [Expr],
    pub(crate) booleans: Booleans<'a>,
    pub(crate) arounds: Vec<Lookaround>,
    /// The bodies by a hash of their automata.
    pub(crate) by_digest: FxHashMap<u64, AroundId>,
    /// The look-arounds without variables, by their side, whether they set groups, and their tree.
    pub(crate) tests: FxHashMap<(Side, bool, Expr), Rc<Test>>,
    pub(crate) groups: Option<AroundGroups>,
    /// The open atomic groups of all the automata under construction.
    pub(crate) atomic_depth: u32,
}

impl<'a> Shared<'a> {
    pub(crate) fn new(patterns: &'a [Expr], booleans: Booleans<'a>) -> Shared<'a> {
        Shared {
            patterns,
            booleans,
            arounds: Vec::new(),
            by_digest: FxHashMap::default(),
            tests: FxHashMap::default(),
            groups: None,
            atomic_depth: 0,
        }
    }

    /// Keeps a look-around that has groups, and gives its slot.
    pub(crate) fn mark(&mut self, around: Lookaround) -> u32 {
        self.groups.get_or_insert_with(|| AroundGroups::new(self.patterns)).add(around)
    }
}
