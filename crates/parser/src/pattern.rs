//! A parsed pattern: its tree, and what the tree does not say about its groups.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::mem;

use crate::Expr;

/// A parsed pattern. Dropping one takes little stack, however deep its tree.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pattern {
    /// The tree. [`Pattern::into_expr`] moves it out.
    pub expr: Expr,
    /// The name, if any, of each group from 1 on.
    ///
    /// As in `regex`, a group under `{0}` loses its name, and counts only if a later group is left.
    pub names: Vec<Option<Box<str>>>,
    /// How many groups take part in every match, group 0 included, if that is always the same.
    pub static_groups: Option<usize>,
    /// The number of nodes on the longest path from the root of the tree.
    pub depth: u32,
    /// The empty groups that stand for `\K`. They are numbered after those in `names`.
    pub keeps: Vec<u32>,
}

impl Pattern {
    /// The tree alone.
    pub fn into_expr(mut self) -> Expr {
        mem::replace(&mut self.expr, Expr::Empty)
    }

    /// Numbers the `\K` groups, which have index 0. The groups that `{0}` removed are forgotten,
    /// unless it `keeps_unused`.
    pub(crate) fn renumber(&mut self, keeps_unused: bool) {
        let mut is_left = vec![keeps_unused; self.names.len() + 1];
        for expr in self.expr.descendants() {
            if let Expr::Group(group) = expr {
                is_left[group.index as usize] = true;
            }
        }
        let mut last = is_left.iter().rposition(|&left| left).unwrap_or(0);
        self.names.truncate(last);
        for (name, _) in self.names.iter_mut().zip(&is_left[1..]).filter(|(_, left)| !**left) {
            *name = None;
        }
        let mut stack = vec![&mut self.expr];
        while let Some(expr) = stack.pop() {
            if let Expr::Group(group) = expr
                && group.index == 0
            {
                last += 1;
                group.index = last as u32;
                self.keeps.push(group.index);
            }
            expr.children_mut().iter_mut().rev().for_each(|sub| stack.push(sub));
        }
    }
}

impl Drop for Pattern {
    fn drop(&mut self) {
        /// Up to this depth the compiler's recursive drop is safe, and faster.
        const SHALLOW: u32 = 64;
        if self.depth > SHALLOW {
            mem::replace(&mut self.expr, Expr::Empty).dismantle();
        }
    }
}
