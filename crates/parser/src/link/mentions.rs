//! Back-references, conditions and calls, from names and numbers to variables and copies.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;
use core::mem;
use core::ops::Range;

use nerode_runtime::HashMap;

use super::copy::{Copier, narrow_records, record_groups, strip_groups, unwrap, visit};
use super::{arounds, doubled, strings};
use crate::allowance::{Allowance, NODE};
use crate::captures::{Captures, Mention, Purpose, Target};
use crate::cause::{Cause, Fault};
use crate::{Class, Expr, Rule, Variable};

/// Links `expr`, which is the pattern at `whole`. With an `alphabet`, the tree is for an automaton
/// over those characters, and not for a search.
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
    captures.unused.iter().chain([&*expr]).try_for_each(check_depth)?;
    let targets = targets(captures, allowance)?;
    let Captures { mentions, unused, names, in_around, .. } = captures;
    let of_calls = |wanted: bool| {
        let chosen = mentions.iter().zip(&targets);
        chosen.filter(move |(mention, _)| (mention.purpose == Purpose::Call) == wanted)
    };
    let read = of_calls(false).flat_map(|(_, groups)| groups);
    let variables: BTreeMap<u32, Variable> = read.map(|&group| (group, Variable(group))).collect();
    for tree in unused.iter_mut().chain([&mut *expr]) {
        record_groups(tree, &variables);
        visit(tree, &mut |expr| {
            if let Some(Rule::Unlinked(index)) = expr.rule()
                && let Some(tests) = tests(&mentions[index as usize], &targets[index as usize])
            {
                *expr = tests;
            }
        });
    }

    let mut bodies: HashMap<u32, Option<Expr>> =
        of_calls(true).map(|(_, groups)| (groups[0], None)).collect();
    for inner in [&*expr].into_iter().chain(&*unused).flat_map(Expr::descendants) {
        if let Expr::Group(group) = inner
            && let Some(body @ None) = bodies.get_mut(&group.index).filter(|_| group.index > 0)
        {
            allowance.spend(group.sub.weight());
            allowance.check().map_err(|cause| cause.at(whole.clone()))?;
            strip_groups(body.insert((*group.sub).clone()), &|_| true);
        }
    }
    let copier = Copier { allowance, last: names.len() as u32 };
    let mut calls = Calls { mentions, targets: &targets, bodies, copier };
    calls.expand(expr, 1)?;

    let mut copier = calls.copier;
    match alphabet {
        Some(alphabet) => narrow_records(expr, alphabet),
        None => doubled::compare_bytes(expr, &mut copier),
    }
    strings::bound(expr, copier.allowance).map_err(|(cause, variable)| {
        let mut references =
            of_calls(false).filter(|(m, _)| matches!(m.purpose, Purpose::Reference(_)));
        let first = references.clone().next();
        let blamed = references.find(|(_, groups)| groups.contains(&variable.0)).or(first);
        cause.at(blamed.map_or(whole.clone(), |(mention, _)| mention.span.clone()))
    })?;
    let blamed = in_around.clone().unwrap_or(whole);
    arounds::settle(expr, &mut copier).map_err(|cause| cause.at(blamed))
}

/// The groups that each mention means. Several may share a name.
fn targets(captures: &Captures, allowance: &mut Allowance) -> Result<Vec<Vec<u32>>, Fault> {
    let mut by_name: HashMap<&str, Vec<u32>> = HashMap::new();
    for (name, number) in captures.names.iter().zip(1..) {
        name.iter().for_each(|name| by_name.entry(name).or_default().push(number));
    }
    let groups = captures.mentions.iter().map(|Mention { target, purpose, span }| {
        let groups = match *target {
            Target::Number(0) => (*purpose == Purpose::Call).then(|| vec![0]),
            Target::Number(number) => {
                (number as usize <= captures.names.len()).then(|| vec![number])
            }
            Target::Name(ref name) => by_name.get(&**name).cloned(),
        };
        let groups = groups.ok_or(Cause::GroupUnknown.at(span.clone()))?;
        allowance.spend(NODE.saturating_mul(groups.len().saturating_mul(groups.len())));
        allowance.check().map(|()| groups).map_err(|cause| cause.at(span.clone()))
    });
    groups.collect()
}

/// What a mention that is no call comes to. Of groups that share a name, the first that is set counts.
fn tests(mention: &Mention, groups: &[u32]) -> Option<Expr> {
    let is_set =
        |group: &u32, wanted| Expr::Empty.restricted(Rule::IsSet(Variable(*group), wanted));
    let joined = |join: fn(Vec<Expr>) -> Expr, mut parts: Vec<Expr>| match parts.len() {
        1 => parts.swap_remove(0),
        _ => join(parts),
    };
    Some(match mention.purpose {
        Purpose::Call => return None,
        Purpose::Condition(wanted) => {
            let each = groups.iter().map(|group| is_set(group, wanted)).collect();
            joined(if wanted { Expr::Union } else { Expr::Concat }, each)
        }
        Purpose::Reference(case) => {
            let ways = groups.iter().enumerate().map(|(rank, &group)| {
                let earlier = groups[..rank].iter().map(|earlier| is_set(earlier, false));
                let same = Expr::Empty.restricted(Rule::Same(Variable(group), case));
                joined(Expr::Concat, earlier.chain([same]).collect())
            });
            joined(Expr::Union, ways.collect())
        }
    })
}

struct Calls<'a> {
    mentions: &'a [Mention],
    targets: &'a [Vec<u32>],
    /// What each called group holds. It is taken out while a call to it is being expanded, and the
    /// whole pattern always is.
    bodies: HashMap<u32, Option<Expr>>,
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
        self.bodies.insert(group, Some(body));
        Ok(())
    }
}
