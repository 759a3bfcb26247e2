//! Copies of a subtree that leave no trace in the groups and variables outside them.

use alloc::vec::Vec;
use core::mem;

use nerode_runtime::{FxHashMap, FxHashSet};

use crate::allowance::{Allowance, NODE};
use crate::cause::Cause;
use crate::ranges::Ranges;
use crate::{Class, Expr, Rule, Unit, Variable};

/// Makes copies, pays for them, and numbers their variables.
pub(super) struct Copier<'a> {
    pub(super) allowance: &'a mut Allowance,
    /// The highest variable in use.
    pub(super) last: u32,
}

impl Copier<'_> {
    pub(super) fn fresh(&mut self) -> Variable {
        self.last += 1;
        Variable(self.last)
    }

    /// A copy of `expr` that starts with the variables' values and changes none of them.
    #[inline(never)]
    pub(super) fn private(&mut self, expr: &Expr) -> Result<Expr, Cause> {
        self.allowance.spend(2 * expr.weight() + NODE);
        self.allowance.check()?;
        let (rules, mut read) = (expr.rules(), FxHashSet::default());
        for variable in rules.iter().filter_map(|rule| rule.reads()) {
            read.insert(variable);
        }
        let (mut own, mut parts) = (FxHashMap::default(), Vec::new());
        for outer in rules.iter().filter_map(|rule| rule.writes()) {
            if own.get(&outer).is_none() {
                let to = *own.insert_new(outer, self.fresh());
                if read.contains(&outer) {
                    parts.push(Expr::Empty.restricted(Rule::Assign { to, from: Some(outer) }));
                }
            }
        }
        let mut copy = expr.clone();
        let rename = |variable: &mut Variable| *variable = *own.get(variable).unwrap_or(variable);
        visit(&mut copy, &mut |expr| {
            let Expr::Restricted(restricted) = expr else { return };
            match &mut restricted.rule {
                Rule::Record { variable, .. } if !read.contains(variable) => unwrap(expr),
                Rule::Record { variable, .. }
                | Rule::Same(variable, _)
                | Rule::IsSet(variable, _) => rename(variable),
                Rule::Assign { to, from } => {
                    rename(to);
                    from.as_mut().map(rename);
                }
                _ => {}
            }
        });
        if parts.is_empty() {
            return Ok(copy);
        }
        parts.push(copy);
        Ok(Expr::Concat(parts))
    }
}

/// Calls `change` on every node of `expr`, the children first.
#[inline(never)]
pub(super) fn visit(expr: &mut Expr, change: &mut dyn FnMut(&mut Expr)) {
    expr.children_mut().iter_mut().for_each(|sub| visit(sub, change));
    change(expr);
}

/// Puts a node's only child in its place.
#[inline(never)]
pub(super) fn unwrap(expr: &mut Expr) {
    *expr = mem::replace(&mut expr.children_mut()[0], Expr::Empty);
}

/// Takes the capturing out of each group whose number `goes`. `\K` stays.
#[inline(never)]
pub(super) fn strip_groups(expr: &mut Expr, goes: &dyn Fn(u32) -> bool) {
    visit(expr, &mut |expr| {
        if matches!(expr, Expr::Group(group) if group.index > 0 && goes(group.index)) {
            unwrap(expr);
        }
    });
}

/// Has each group record the variable for its number, if there is one.
#[inline(never)]
pub(super) fn record_groups(expr: &mut Expr, variable_of: &dyn Fn(u32) -> Option<Variable>) {
    visit(expr, &mut |expr| {
        if let Expr::Group(group) = expr
            && let Some(variable) = variable_of(group.index)
        {
            let sub = mem::replace(&mut *group.sub, Expr::Empty);
            *group.sub = sub.restricted(Rule::Record { variable, text: false });
        }
    });
}

/// Takes the characters outside `alphabet` out of the classes in recorded groups.
#[inline(never)]
pub(super) fn narrow_records(expr: &mut Expr, alphabet: &Class) {
    if !matches!(expr.rule(), Some(Rule::Record { .. })) {
        return expr.children_mut().iter_mut().for_each(|sub| narrow_records(sub, alphabet));
    }
    visit(expr, &mut |expr| {
        if let Expr::Class(class) = expr
            && class.unit() == Unit::Char
        {
            let mut members = Ranges::of(class.ranges());
            members.intersect(alphabet.ranges());
            *class = members.into_class(Unit::Char);
        }
    });
}
