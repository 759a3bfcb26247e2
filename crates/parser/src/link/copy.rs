//! Copies of a subtree that leave no trace in the groups and variables outside them.

use alloc::collections::{BTreeMap, BTreeSet};
use alloc::vec::Vec;
use core::mem;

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
    pub(super) fn private(&mut self, expr: &Expr) -> Result<Expr, Cause> {
        self.allowance.spend(2 * expr.weight() + NODE);
        self.allowance.check()?;
        let rules = || expr.descendants().filter_map(Expr::rule);
        let written: BTreeSet<Variable> = rules().filter_map(Rule::writes).collect();
        let own: BTreeMap<_, _> = written.into_iter().map(|outer| (outer, self.fresh())).collect();
        let read: BTreeSet<Variable> = rules().filter_map(Rule::reads).collect();
        let inherited = own.iter().filter(|(outer, _)| read.contains(outer));
        let mut parts: Vec<Expr> = inherited
            .map(|(&outer, &to)| Expr::Empty.restricted(Rule::Assign { to, from: Some(outer) }))
            .collect();
        let mut copy = expr.clone();
        let rename = |variable: &mut Variable| *variable = *own.get(variable).unwrap_or(variable);
        visit(&mut copy, &mut |expr| {
            let Expr::Restricted(restricted) = expr else { return };
            match &mut restricted.rule {
                Rule::Record { variable, .. } if !read.contains(variable) => unwrap(expr),
                Rule::Record { variable, .. }
                | Rule::Same(variable, _)
                | Rule::IsSet(variable, _) => rename(variable),
                Rule::Assign { to, from } => from.iter_mut().chain([to]).for_each(rename),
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
pub(super) fn visit(expr: &mut Expr, change: &mut dyn FnMut(&mut Expr)) {
    expr.children_mut().iter_mut().for_each(|sub| visit(sub, change));
    change(expr);
}

/// Puts a node's only child in its place.
pub(super) fn unwrap(expr: &mut Expr) {
    *expr = mem::replace(&mut expr.children_mut()[0], Expr::Empty);
}

/// Takes the capturing out of each group whose number `goes`. `\K` stays.
pub(super) fn strip_groups(expr: &mut Expr, goes: &dyn Fn(u32) -> bool) {
    visit(expr, &mut |expr| {
        if matches!(expr, Expr::Group(group) if group.index > 0 && goes(group.index)) {
            unwrap(expr);
        }
    });
}

/// Has each group whose number is a key of `variables` record that variable.
pub(super) fn record_groups(expr: &mut Expr, variables: &BTreeMap<u32, Variable>) {
    visit(expr, &mut |expr| {
        if let Expr::Group(group) = expr
            && let Some(&variable) = variables.get(&group.index)
        {
            let sub = mem::replace(&mut *group.sub, Expr::Empty);
            *group.sub = sub.restricted(Rule::Record { variable, text: false });
        }
    });
}

/// Takes the characters outside `alphabet` out of the classes in recorded groups.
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
