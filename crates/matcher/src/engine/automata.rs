//! The automata of some patterns: what every engine runs on, and all threads share.

use alloc::boxed::Box;
use alloc::sync::Arc;
use alloc::vec::Vec;

use nerode_dfa::Spec;
use nerode_nfa::{Alphabet, AroundGroups, Nfa, Preference, State, Survey, TooBig};
use nerode_parser::{Expr, Side};
use nerode_runtime::{CollectVec, OnceLock, Outlined};

/// A lazy DFA may take this many bytes by default, which fit a processor's second-level cache or two.
pub(crate) const TABLE_BYTES: usize = 2 << 20;
/// Or this many times the size of its NFA, so that a large pattern has room for the states near its start.
const TABLE_BYTES_PER_NFA_BYTE: usize = 8;

/// How patterns are compiled and matched.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Semantics {
    /// Whether haystacks are valid UTF-8, and no match may split a character.
    pub(crate) utf8: bool,
    pub(crate) preference: Preference,
    /// The most bytes that the NFA may take.
    pub(crate) size_limit: usize,
    /// The most bytes that each lazy DFA may take, if not the default.
    pub(crate) table_limit: Option<usize>,
    /// The default, unless the NFA is large.
    pub(crate) table_bytes: usize,
}

/// The body of a look-around.
pub(crate) struct Body {
    pub(crate) side: Side,
    pub(crate) nfa: Arc<Nfa>,
    /// The most bytes that it matches, if bounded.
    pub(crate) max_len: Option<usize>,
    /// Whether it has look-arounds of its own.
    pub(crate) nests: bool,
    /// Whether it can match without a look at what follows it.
    pub(crate) self_contained: bool,
}

impl Body {
    fn new(side: Side, nfa: Nfa, max_len: Option<usize>) -> Body {
        let nests = nfa.states().iter().any(|state| matches!(state, State::Ask(..)));
        let peeks = nfa.states().iter().any(|state| matches!(state, State::Peek(Side::Ahead, ..)));
        Body { side, nfa: Arc::new(nfa), max_len, nests, self_contained: !nests && !peeks }
    }
}

/// The NFA of some patterns, with its alphabet and the bodies of its look-arounds.
pub(crate) struct Automata {
    pub(crate) semantics: Semantics,
    pub(crate) alphabet: Arc<Alphabet>,
    pub(crate) nfa: Arc<Nfa>,
    /// On haystacks of fewer bytes than this, [`Automata::short_nfa`] does as well.
    pub(crate) short_text: usize,
    short_nfa: OnceLock<Arc<Nfa>>,
    /// A body asks only about those that come before it.
    pub(crate) bodies: Outlined<Vec<Body>>,
    /// The look-arounds that have groups, if any do.
    pub(crate) around_groups: Outlined<Option<Box<AroundGroups>>>,
}

impl Automata {
    pub(crate) fn new(
        trees: &[Expr],
        survey: &Survey,
        semantics: Semantics,
    ) -> Result<Automata, TooBig> {
        let alphabet = survey.alphabet(semantics.utf8);
        let whole_chars = semantics.utf8 && survey.splits_chars();
        let compiled = nerode_dfa::compile(trees, &alphabet, whole_chars, semantics.size_limit)?;
        let bodies = compiled.arounds.into_iter();
        Ok(Automata {
            short_text: compiled.nfa.short_text().map_or(0, |length| length + 1),
            short_nfa: OnceLock::new(),
            semantics,
            alphabet: Arc::new(alphabet),
            nfa: Arc::new(compiled.nfa),
            bodies: bodies
                .map(|around| Body::new(around.side, around.body, around.max_len))
                .collect_vec()
                .into(),
            around_groups: compiled.groups.map(Box::new).into(),
        })
    }

    /// The NFA with loops for its long counted repeats.
    pub(crate) fn short_nfa(&self) -> &Arc<Nfa> {
        self.short_nfa.get_or_init(|| Arc::new(self.nfa.for_short_text()))
    }

    /// The plain forward DFA of `nfa`, which is the patterns' or a body's.
    pub(crate) fn spec(&self, nfa: &Arc<Nfa>, preference: Preference) -> Spec {
        let by_size =
            self.semantics.table_bytes.max(TABLE_BYTES_PER_NFA_BYTE * size_of_val(nfa.states()));
        Spec {
            nfa: Arc::clone(nfa),
            alphabet: Arc::clone(&self.alphabet),
            preference,
            backward: false,
            tagged: false,
            lenient: false,
            valid_utf8: self.semantics.utf8,
            limit: self.semantics.table_limit.unwrap_or(by_size),
            pause_after: usize::MAX,
        }
    }

    /// The bytes of heap in use.
    #[inline]
    pub(crate) fn memory_usage(&self) -> usize {
        let nfas =
            self.bodies.iter().map(|body| &body.nfa).chain([&self.nfa]).chain(self.short_nfa.get());
        let nfas: usize = nfas.map(|nfa| size_of::<Nfa>() + nfa.memory_usage()).sum();
        let groups = self.around_groups.as_ref().map_or(0, |groups| groups.memory_usage());
        nfas + groups + size_of::<Alphabet>() + self.alphabet.memory_usage()
    }
}
