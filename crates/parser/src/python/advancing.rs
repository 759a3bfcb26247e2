//! The pattern that Python tries after an empty match: the same one, but it must consume something.
//!
//! `|a` finds three matches in `a`: an empty one, then `a` from the same place, then an empty one.
//! Each leaf that consumes text is made to set a variable, which the end of the pattern tests.

use alloc::vec::Vec;
use core::mem;

use crate::{Expr, Pattern, Rule, Variable};

/// Whether an empty path through `expr` may be preferred to one that consumes text.
fn is_reluctant(expr: &Expr) -> bool {
    let consumes = |expr: &Expr| expr.max_len() != Some(0);
    match expr {
        Expr::Around(_) => false,
        _ if expr.min_len() > 0 => false,
        Expr::Repeat(repeat) if !repeat.greedy && consumes(expr) => true,
        Expr::Union(branches) => {
            let after_empty = branches.iter().skip_while(|branch| branch.min_len() > 0).skip(1);
            after_empty.into_iter().any(consumes) || branches.iter().any(is_reluctant)
        }
        _ => expr.children().iter().any(is_reluctant),
    }
}

fn mark_leaves(expr: &mut Expr, variable: Variable) {
    match expr {
        Expr::Literal(_) | Expr::Class(_) => {
            *expr =
                mem::replace(expr, Expr::Empty).restricted(Rule::Record { variable, text: false });
        }
        Expr::Around(_) => {}
        // What a back-reference repeats has been consumed before.
        _ if matches!(expr.rule(), Some(Rule::Same(..))) => {}
        _ => expr.children_mut().iter_mut().for_each(|sub| mark_leaves(sub, variable)),
    }
}

/// A pattern may be empty but for a back-reference to text that only a look-around has read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct UnreadReference;

impl Pattern {
    /// The pattern less its empty matches, if it can have another match where it prefers an empty
    /// one. This recurses as deep as the tree is.
    pub fn advancing(&self) -> Result<Option<Pattern>, UnreadReference> {
        if self.expr.min_len() > 0 || self.expr.max_len() == Some(0) {
            return Ok(None);
        }
        let (mut used, mut has_reference) = (None, false);
        for rule in self.expr.rules() {
            used = used.max(rule.reads()).max(rule.writes());
            has_reference |= matches!(rule, Rule::Same(..));
        }
        if used.is_none() && !is_reluctant(&self.expr) {
            return Ok(None);
        }
        if has_reference && self.has_groups_in_arounds() {
            return Err(UnreadReference);
        }
        let variable = Variable(used.map_or(0, |Variable(last)| last + 1));
        let mut marked = self.expr.clone();
        mark_leaves(&mut marked, variable);
        let expr = Expr::Concat(vec![marked, Expr::Empty.restricted(Rule::IsSet(variable, true))]);
        let (depth, static_groups) = (expr.depth(), self.static_groups);
        Ok(Some(Pattern { expr, names: Vec::new(), static_groups, depth, keeps: Vec::new() }))
    }

    /// Whether a look-around holds a capture group.
    pub fn has_groups_in_arounds(&self) -> bool {
        let is_group = |expr: &Expr| matches!(expr, Expr::Group(_));
        self.expr.has(&|expr| matches!(expr, Expr::Around(_)) && expr.has(&is_group))
    }
}
