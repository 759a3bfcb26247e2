//! Back-references, conditions and calls, from names and numbers to variables and copies.

use alloc::vec::Vec;
use core::mem;
use core::ops::Range;

use nerode_runtime::{CollectVec, FxHashMap, HashMap};

use super::copy::{Copier, narrow_records, record_groups, strip_groups, unwrap, visit};
use super::{arounds, doubled, strings};
use crate::allowance::{Allowance, NODE};
use crate::captures::{Captures, Mention, Purpose, Target};
use crate::cause::{Cause, Fault};
use crate::{Class, Expr, Rule, Variable};

/// Links `expr`, which is the pattern at `whole`. With an `alphabet`, the tree is for an automaton
/// over those characters, and not for a search.
#[inline(never)]
pub(crate) fn link(
    expr: &mut Expr,
    captures: &mut Captures,
    allowance: &mut Allowance,
    alphabet: Option<&Class>,
    whole: Range<usize>,
) -> Result<(), Fault> {
    let check_depth = |tree: &Expr| match tree.depth() > Expr::SHALLOW {
        true => Err(Cause::TooDeepToLink(Expr::SHALLOW).at(whole.clone())),
        false => Ok(()),
    };
    captures.unused.iter().try_for_each(check_depth)?;
    check_depth(expr)?;
    let targets = targets(captures, allowance)?;
    let Captures { mentions, unused, names, in_around, .. } = captures;
    let (mut is_read, mut bodies) = (vec![false; names.len() + 1], FxHashMap::default());
    for (mention, groups) in mentions.iter().zip(&targets) {
        match mention.purpose {
            Purpose::Call => _ = bodies.get_or_insert_with(groups[0], || None),
            _ => groups.iter().for_each(|&group| is_read[group as usize] = true),
        }
    }
    let mut tie = |tree: &mut Expr| {
        record_groups(tree, &|group| is_read[group as usize].then_some(Variable(group)));
        visit(tree, &mut |expr| {
            if let Some(Rule::Unlinked(index)) = expr.rule()
                && let Some(tests) = tests(&mentions[index as usize], &targets[index as usize])
            {
                *expr = tests;
            }
        });
        copy_bodies(tree, &mut bodies, allowance).map_err(|cause| cause.at(whole.clone()))
    };
    tie(expr)?;
    unused.iter_mut().try_for_each(tie)?;

    let copier = Copier { allowance, last: names.len() as u32 };
    let mut calls = Calls { mentions, targets: &targets, bodies, copier };
    calls.expand(expr, 1)?;

    let mut copier = calls.copier;
    match alphabet {
        Some(alphabet) => narrow_records(expr, alphabet),
        None => doubled::compare_bytes(expr, &mut copier),
    }
    strings::bound(expr, copier.allowance).map_err(|(cause, variable)| {
        let find = |group: Option<u32>| {
            (0..mentions.len()).find(|&index| {
                matches!(mentions[index].purpose, Purpose::Reference(_))
                    && group.is_none_or(|group| targets[index].contains(&group))
            })
        };
        let blamed = find(Some(variable.0)).or_else(|| find(None));
        cause.at(blamed.map_or(whole.clone(), |index| mentions[index].span.clone()))
    })?;
    let blamed = in_around.clone().unwrap_or(whole);
    arounds::settle(expr, &mut copier).map_err(|cause| cause.at(blamed))
}

/// Fills in the `bodies` that are wanted and that `tree` is the first to have.
#[inline(never)]
fn copy_bodies(
    tree: &Expr,
    bodies: &mut FxHashMap<u32, Option<Expr>>,
    allowance: &mut Allowance,
) -> Result<(), Cause> {
    for inner in tree.descendants() {
        if let Expr::Group(group) = inner
            && let Some(body @ None) = bodies.get_mut(&group.index).filter(|_| group.index > 0)
        {
            allowance.spend(group.sub.weight());
            allowance.check()?;
            strip_groups(body.insert((*group.sub).clone()), &|_| true);
        }
    }
    Ok(())
}

/// The groups that each mention means. Several may share a name.
#[inline(never)]
fn targets(captures: &Captures, allowance: &mut Allowance) -> Result<Vec<Vec<u32>>, Fault> {
    let mut by_name: HashMap<&str, Vec<u32>> = HashMap::default();
    for (name, number) in captures.names.iter().zip(1..) {
        if let Some(name) = name {
            by_name.get_or_insert_with(name, Vec::new).push(number);
        }
    }
    let mut targets = Vec::new();
    for Mention { target, purpose, span } in &captures.mentions {
        let groups = match *target {
            Target::Number(0) => (*purpose == Purpose::Call).then(|| vec![0]),
            Target::Number(number) => {
                (number as usize <= captures.names.len()).then(|| vec![number])
            }
            Target::Name(ref name) => by_name.get(&&**name).cloned(),
        };
        let groups = groups.ok_or(Cause::GroupUnknown.at(span.clone()))?;
        allowance.spend(NODE.saturating_mul(groups.len().saturating_mul(groups.len())));
        allowance.check().map_err(|cause| cause.at(span.clone()))?;
        targets.push(groups);
    }
    Ok(targets)
}

/// What a mention that is no call comes to. Of groups that share a name, the first that is set counts.
#[inline(never)]
fn tests(mention: &Mention, groups: &[u32]) -> Option<Expr> {
    let is_set =
        |group: &u32, wanted| Expr::Empty.restricted(Rule::IsSet(Variable(*group), wanted));
    let joined = |join: fn(Vec<Expr>) -> Expr, len: usize, part: &dyn Fn(usize) -> Expr| match len {
        1 => part(0),
        _ => join((0..len).map(part).collect_vec()),
    };
    Some(match mention.purpose {
        Purpose::Call => return None,
        Purpose::Condition(wanted) => {
            let join = if wanted { Expr::Union } else { Expr::Concat };
            joined(join, groups.len(), &|rank| is_set(&groups[rank], wanted))
        }
        Purpose::Reference(case) => joined(Expr::Union, groups.len(), &|rank| {
            joined(Expr::Concat, rank + 1, &|other| match other < rank {
                true => is_set(&groups[other], false),
                false => Expr::Empty.restricted(Rule::Same(Variable(groups[rank]), case)),
            })
        }),
    })
}

struct Calls<'a> {
    mentions: &'a [Mention],
    targets: &'a [Vec<u32>],
    /// What each called group holds. It is taken out while a call to it is being expanded, and the
    /// whole pattern always is.
    bodies: FxHashMap<u32, Option<Expr>>,
    copier: Copier<'a>,
}

impl Calls<'_> {
    /// Replaces the calls in `expr`, which lies at `depth`.
    fn expand(&mut self, expr: &mut Expr, depth: u32) -> Result<(), Fault> {
        let Some(Rule::Unlinked(index)) = expr.rule() else {
            for sub in expr.children_mut() {
                self.expand(sub, depth + 1)?;
            }
            // A call was taken to be possibly empty until now.
            if expr.rule() == Some(Rule::EmptyRoundIsLast)
                && expr.children()[0].children().iter().all(|round| round.min_len() > 0)
            {
                unwrap(expr);
            }
            return Ok(());
        };
        let (mentions, group) = (self.mentions, self.targets[index as usize][0]);
        let blame = |cause: Cause| cause.at(mentions[index as usize].span.clone());
        let mut body =
            self.bodies.get_mut(&group).and_then(mem::take).ok_or(blame(Cause::Recursion))?;
        if depth + body.depth() > Expr::SHALLOW {
            return Err(blame(Cause::TooDeepToLink(Expr::SHALLOW)));
        }
        self.expand(&mut body, depth + 1)?;
        *expr = self.copier.private(&body).map_err(blame)?;
        *self.bodies.get_or_insert_with(group, || None) = Some(body);
        Ok(())
    }
}
