//! Groups inside look-around.
//!
//! A search notes where a look-around was last passed, and finds its groups there afterwards. But in
//! `(?:(?=(a)|b).)*` on `ab`, the last pass leaves the group as the first pass set it. So in a
//! repeat, a group that may be skipped moves to a look-around of its own, which is passed only
//! where the preferred path sets that group.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::mem;

use nerode_runtime::{FxHashMap, FxHashSet};

use super::copy::{Copier, record_groups, strip_groups};
use super::strings::characters;
use crate::cause::Cause;
use crate::{Around, Expr, Rule, Side, Variable};

#[inline(never)]
pub(super) fn settle(expr: &mut Expr, copier: &mut Copier<'_>) -> Result<(), Cause> {
    // A call can bring a `\K` into a look-around.
    let is_keep = |expr: &Expr| matches!(expr, Expr::Group(group) if group.index == 0);
    let holds_keep = |expr: &Expr| matches!(expr, Expr::Around(_)) && expr.has(&is_keep);
    if expr.has(&is_keep) && expr.has(&holds_keep) {
        return Err(Cause::KeepInAround);
    }
    separate(expr, false, 1, copier)?;
    check_behind(expr, false, &reads(expr))
}

fn repeats(expr: &Expr) -> bool {
    matches!(expr, Expr::Repeat(repeat) if repeat.max != Some(1))
}

fn separate(
    expr: &mut Expr,
    repeated: bool,
    depth: u32,
    copier: &mut Copier<'_>,
) -> Result<(), Cause> {
    if depth > 2 * Expr::SHALLOW {
        return Err(Cause::TooDeepToLink(Expr::SHALLOW));
    }
    let Expr::Around(around) = expr else {
        let repeated = repeated || repeats(expr);
        let mut subs = expr.children_mut().iter_mut();
        return subs.try_for_each(|sub| separate(sub, repeated, depth + 1, copier));
    };
    let mut optional = FxHashSet::default();
    if repeated && !around.negated {
        may_set(&around.sub, &mut optional);
        let mut always = FxHashSet::default();
        always_set(&around.sub, &mut always);
        optional = optional.filtered(&|group| !always.contains(group));
    }
    if optional.is_empty() {
        return separate(&mut around.sub, false, depth + 1, copier);
    }
    if around.side == Side::Behind && length(&around.sub).is_none() {
        return Err(Cause::BehindVaries);
    }
    let mut parts = Vec::new();
    for &group in optional.iter() {
        parts.push(Expr::Union(vec![only_for(around, group, copier)?, Expr::Empty]));
    }
    strip_groups(&mut around.sub, &|group| optional.contains(&group));
    parts.push(mem::replace(expr, Expr::Empty));
    *expr = Expr::Concat(parts);
    separate(expr, false, depth, copier)
}

/// A look-around that holds where the preferred path of `around` sets `group`, and sets no other.
#[inline(never)]
fn only_for(around: &Around, group: u32, copier: &mut Copier<'_>) -> Result<Expr, Cause> {
    let (mut body, variable) = (copier.private(&around.sub)?, copier.fresh());
    strip_groups(&mut body, &|other| other != group);
    record_groups(&mut body, &|other| (other == group).then_some(variable));
    let sub = Box::new(Expr::Concat(vec![
        Expr::Empty.restricted(Rule::Assign { to: variable, from: None }),
        body.restricted(Rule::Atomic),
        Expr::Empty.restricted(Rule::IsSet(variable, true)),
    ]));
    Ok(Expr::Around(Around { side: around.side, negated: false, sub }))
}

fn may_set(expr: &Expr, groups: &mut FxHashSet<u32>) {
    match expr {
        Expr::Around(around) if around.negated => return,
        Expr::Group(group) if group.index > 0 => _ = groups.insert(group.index),
        _ => {}
    }
    expr.children().iter().for_each(|sub| may_set(sub, groups));
}

fn always_set(expr: &Expr, groups: &mut FxHashSet<u32>) {
    match expr {
        Expr::Around(around) if around.negated => return,
        Expr::Repeat(repeat) if repeat.min == 0 => return,
        Expr::Union(branches) => {
            let mut by_all: Option<FxHashSet<u32>> = None;
            for branch in branches {
                let mut by_this = FxHashSet::default();
                always_set(branch, &mut by_this);
                let is_shared = |group: &u32| by_all.as_ref().is_none_or(|all| all.contains(group));
                by_all = Some(by_this.filtered(&is_shared));
            }
            return by_all.unwrap_or_default().iter().for_each(|&group| _ = groups.insert(group));
        }
        Expr::Group(group) => _ = groups.insert(group.index),
        _ => {}
    }
    expr.children().iter().for_each(|sub| always_set(sub, groups));
}

/// The characters in every match of `expr`, if that is always the same.
fn length(expr: &Expr) -> Option<u32> {
    let mut parts = expr.children().iter().map(length);
    match expr {
        Expr::Around(_) => Some(0),
        Expr::Class(_) => Some(1),
        Expr::Literal(bytes) => Some(characters(bytes)),
        Expr::Repeat(repeat) => match parts.next()?? {
            round if round == 0 || repeat.max == Some(repeat.min) => round.checked_mul(repeat.min),
            _ => None,
        },
        Expr::Union(_) => parts.reduce(|all, next| all.filter(|_| all == next))?,
        Expr::Intersect(_) | Expr::Complement(..) => None,
        _ => parts.try_fold(0, |sum: u32, part| sum.checked_add(part?)),
    }
}

/// How often each variable is read.
#[inline(never)]
fn reads(expr: &Expr) -> FxHashMap<Variable, usize> {
    let mut counts = FxHashMap::default();
    for variable in expr.rules().iter().filter_map(|rule| rule.reads()) {
        *counts.get_or_insert_with(variable, || 0) += 1;
    }
    counts
}

/// Which path of a look-behind is preferred depends on where it starts. The automaton can tell that
/// only if the length is fixed, and needs to if a group's value is used afterwards.
fn check_behind(
    expr: &Expr,
    repeated: bool,
    all: &FxHashMap<Variable, usize>,
) -> Result<(), Cause> {
    if let Expr::Around(Around { side: Side::Behind, negated: false, sub }) = expr
        && length(sub).is_none()
    {
        let inside = reads(sub);
        let escapes = |variable| {
            all.get(&variable) != inside.get(&variable)
                || repeated && inside.get(&variable).is_some()
        };
        if sub.has(&|inner| inner.rule().and_then(Rule::writes).is_some_and(escapes)) {
            return Err(Cause::BehindVaries);
        }
    }
    expr.children().iter().try_for_each(|sub| check_behind(sub, repeated || repeats(expr), all))
}
