//! Compiling patterns of any depth without overflowing the caller's stack.

use alloc::boxed::Box;
use alloc::vec::Vec;

use nerode_nfa::{Preference, TooBig};
use nerode_parser::{Expr, Pattern};
use nerode_runtime::CollectVec;

use super::config::{BuildError, Config};
use crate::engine::automata::{Semantics, TABLE_BYTES};
use crate::strategy::plan::{Divisible, Strategy};
use crate::strategy::rules::Rules;

/// Trees up to this deep are walked by recursion on the caller's stack. It is the default nest limit,
/// with room for the levels that whole words and lines add.
const SHALLOW: u32 = 260;
/// The bytes of stack that each level of a deeper tree is given.
const STACK_PER_LEVEL: usize = 4096;

/// Compiles the patterns. A set that is too deep to keep its trees is also taken apart at once.
pub(super) fn compile(
    patterns: Vec<Pattern>,
    config: &Config,
) -> Result<(Strategy, Option<Box<Rules>>), BuildError> {
    let depth = patterns.iter().fold(0, |deepest, pattern| pattern.depth.max(deepest));
    if depth <= SHALLOW {
        return Ok((on_this_stack(patterns, config)?, None));
    }
    if patterns.iter().any(|pattern| lookaround_depth(&pattern.expr) > SHALLOW) {
        return Err(BuildError::LookaroundTooDeep(SHALLOW as usize));
    }
    let compile = || {
        let mut strategy = on_this_stack(patterns, config)?;
        let set = strategy.trees.take().filter(|trees| trees.len() > 1);
        let rules = set.map(|trees| {
            Rules::without_trees(&trees, strategy.automata.semantics, strategy.policy)
        });
        Ok((strategy, rules.map(Box::new)))
    };
    on_stack_for(depth, compile)?
}

/// [`Pattern::advancing`], on a stack that is deep enough.
pub(super) fn advancing(pattern: &Pattern) -> Result<Option<Pattern>, BuildError> {
    on_stack_for(pattern.depth, || pattern.advancing())?.map_err(|_| BuildError::UnreadReference)
}

/// Does `work` where there is room to recurse through a tree of this `depth`.
fn on_stack_for<R: Send>(depth: u32, work: impl FnOnce() -> R + Send) -> Result<R, BuildError> {
    if depth <= SHALLOW {
        return Ok(work());
    }
    let stack = STACK_PER_LEVEL.saturating_mul(depth as usize);
    nerode_runtime::on_new_stack(stack, work).ok_or(BuildError::NoStack(depth))
}

#[inline(never)]
fn on_this_stack(patterns: Vec<Pattern>, config: &Config) -> Result<Strategy, BuildError> {
    let &Config { utf8, longest, size_limit, cache_limit: table_limit, tuning, .. } = config;
    let preference = if longest { Preference::Longest } else { Preference::First };
    let semantics =
        Semantics { utf8, preference, size_limit, table_limit, table_bytes: TABLE_BYTES };
    let trees = patterns.into_iter().map(Pattern::into_expr).collect_vec().into();
    Strategy::new(trees, semantics, tuning.policy(), Divisible::Yes)
        .map_err(|TooBig| BuildError::TooBig(size_limit))
}

/// Answering a look-around recurses into those inside it, on the searcher's stack.
fn lookaround_depth(expr: &Expr) -> u32 {
    let (mut deepest, mut pending) = (0, vec![(expr, 0)]);
    while let Some((expr, outer)) = pending.pop() {
        let depth = outer + u32::from(matches!(expr, Expr::Around(_)));
        deepest = deepest.max(depth);
        expr.children().iter().for_each(|child| pending.push((child, depth)));
    }
    deepest
}
