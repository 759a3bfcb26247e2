//! Compiled patterns: everything about them that all threads share.

use std::fmt;
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, OnceLock};

use nerode_dfa::Recipe;
use nerode_nfa::{Alphabet, Nfa, Preference, Survey, TooBig};
use nerode_parser::{Expr, Pattern, Side};

use crate::bits::Bits;
use crate::cache::Cache;
use crate::plan::{Plan, Shape};
use crate::pool::Pool;
use crate::prefilter::sieve::Sieve;
use crate::{BuildError, Config};

/// Trees up to this deep are walked by recursion on the caller's stack.
const SHALLOW: u32 = 260;
/// The stack that each level of a deeper tree is given.
const STACK_PER_LEVEL: usize = 4096;

/// A match of one pattern.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Hit {
    /// The pattern's place in its set.
    pub pattern: usize,
    /// Where the match starts.
    pub start: usize,
    /// Where it ends.
    pub end: usize,
}

/// The body of a look-around.
pub(crate) struct Body {
    pub(crate) side: Side,
    pub(crate) nfa: Arc<Nfa>,
    pub(crate) max_len: Option<usize>,
}

/// A set of compiled patterns.
pub struct Matcher {
    pub(crate) config: Config,
    pub(crate) shape: Shape,
    /// What the scans are built from. `None` if the trees are too deep for that.
    pub(crate) trees: Option<Box<[Expr]>>,
    pub(crate) alphabet: Arc<Alphabet>,
    pub(crate) nfa: Arc<Nfa>,
    pub(crate) bodies: Box<[Body]>,
    /// Whether there has been a search.
    pub(crate) searched: AtomicBool,
    pub(crate) plan: OnceLock<Plan>,
    pub(crate) sieve: OnceLock<Option<Box<Sieve>>>,
    pub(crate) bits: OnceLock<Option<Box<Bits>>>,
    pub(crate) pool: Pool<Cache>,
}

impl Matcher {
    /// Compiles patterns. Of two matches that tie, the earlier pattern's wins.
    pub fn new(patterns: Vec<Pattern>, config: &Config) -> Result<Matcher, BuildError> {
        let depth = patterns.iter().map(|pattern| pattern.depth).max().unwrap_or(0);
        if depth <= SHALLOW {
            return Matcher::compile(patterns, config);
        }
        if patterns.iter().any(|pattern| lookaround_depth(&pattern.expr) > SHALLOW) {
            return Err(BuildError::LookaroundTooDeep(SHALLOW as usize));
        }
        let compile = || Ok(Matcher { trees: None, ..Matcher::compile(patterns, config)? });
        let stack = STACK_PER_LEVEL.saturating_mul(depth as usize);
        std::thread::scope(|scope| {
            let thread = std::thread::Builder::new().stack_size(stack).spawn_scoped(scope, compile);
            let result = thread.map_err(|_| BuildError::NoStack(depth))?.join();
            result.unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        })
    }

    fn compile(patterns: Vec<Pattern>, config: &Config) -> Result<Matcher, BuildError> {
        let trees: Box<[Expr]> = patterns.into_iter().map(Pattern::into_expr).collect();
        let survey = Survey::new(&trees);
        let alphabet = survey.alphabet(config.utf8);
        let whole_chars = config.utf8 && survey.splits_chars();
        let program = nerode_dfa::compile(&trees, &alphabet, whole_chars, config.size_limit)
            .map_err(|TooBig| BuildError::TooBig(config.size_limit))?;
        let bodies = program.arounds.into_iter().map(|around| Body {
            side: around.side,
            nfa: Arc::new(around.body),
            max_len: around.max_len,
        });
        Ok(Matcher {
            config: config.clone(),
            shape: Shape::new(&trees, &survey, &program.nfa),
            trees: Some(trees),
            alphabet: Arc::new(alphabet),
            nfa: Arc::new(program.nfa),
            bodies: bodies.collect(),
            searched: AtomicBool::new(false),
            plan: OnceLock::new(),
            sieve: OnceLock::new(),
            bits: OnceLock::new(),
            pool: Pool::new(),
        })
    }

    pub(crate) fn preference(&self) -> Preference {
        if self.config.longest { Preference::Longest } else { Preference::First }
    }

    /// The recipe for a plain forward DFA of `nfa`.
    pub(crate) fn recipe(&self, nfa: &Arc<Nfa>, preference: Preference) -> Recipe {
        let by_size = (8 * size_of_val(nfa.states())).max(2 << 20);
        Recipe {
            nfa: Arc::clone(nfa),
            alphabet: Arc::clone(&self.alphabet),
            preference,
            backward: false,
            tagged: false,
            lenient: false,
            valid_utf8: self.config.utf8,
            limit: self.config.cache_limit.unwrap_or(by_size),
        }
    }
}

/// Answering a look-around recurses into those inside it, on the searcher's stack.
fn lookaround_depth(expr: &Expr) -> u32 {
    let (mut deepest, mut pending) = (0, vec![(expr, 0)]);
    while let Some((expr, outer)) = pending.pop() {
        let depth = outer + u32::from(matches!(expr, Expr::Around(_)));
        deepest = deepest.max(depth);
        pending.extend(expr.children().iter().map(|child| (child, depth)));
    }
    deepest
}

impl fmt::Debug for Matcher {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Matcher").field("config", &self.config).finish_non_exhaustive()
    }
}
