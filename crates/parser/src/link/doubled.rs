//! Doubled characters: `(.)\1`, `(\w)\1+` and `(.)(?!\1)`.
//!
//! A state for each of a million characters would pass any limit. But a reference that directly
//! follows its character only asks that the next character equal the last. In UTF-8 that holds if each
//! of its n bytes equals the byte n before it, and each such test has to remember only one byte.

use alloc::boxed::Box;
use alloc::vec::Vec;

use nerode_runtime::FxHashMap;

use super::copy::{Copier, visit};
use crate::allowance::LOOKUP;
use crate::ranges::Ranges;
use crate::{Around, Case, Class, Expr, Rule, Side, Unit, Variable, unicode};

/// A class of up to this many characters is remembered whole, which is faster to search for.
const FEW_CHARACTERS: u32 = 4096;

/// Rewrites each large class whose references all follow it directly.
#[inline(never)]
pub(super) fn compare_bytes(expr: &mut Expr, copier: &mut Copier<'_>) {
    let mut uses: FxHashMap<Variable, usize> = FxHashMap::default();
    for rule in expr.rules() {
        for variable in [rule.reads(), rule.writes()] {
            variable.inspect(|&variable| *uses.get_or_insert_with(variable, || 0) += 1);
        }
    }
    let byte = copier.fresh();
    visit(expr, &mut |expr| {
        let Expr::Concat(parts) = expr else { return };
        for index in 0..parts.len() {
            let (before, after) = parts.split_at_mut(index + 1);
            let record = match &mut before[index] {
                Expr::Group(group) => &mut *group.sub,
                other => other,
            };
            let Some((variable, class)) = large_class(record) else { continue };
            let count = after.iter().take_while(|part| only_repeats(part, variable)).count();
            let (mut references, mut folds) = (0, false);
            for part in &after[..count] {
                for rule in part.rules() {
                    if let Rule::Same(_, case) = rule {
                        (references, folds) = (references + 1, folds || case.is_unicode());
                    }
                }
            }
            if references == 0
                || uses.get(&variable) != Some(&(references + 1))
                || copier.allowance.check().is_err()
            {
                continue;
            }
            copier.allowance.spend(LOOKUP + references * same_as_last(byte).weight());
            *record = split(variable, &class, folds);
            for part in &mut after[..count] {
                visit(part, &mut |expr| {
                    if matches!(expr.rule(), Some(Rule::Same(..))) {
                        let unrecorded = Expr::Empty.restricted(Rule::IsSet(variable, false));
                        let by_bytes = Expr::Concat(vec![unrecorded, same_as_last(byte)]);
                        *expr = Expr::Union(vec![expr.clone(), by_bytes]);
                    }
                });
            }
        }
    });
}

/// The variable and the class, if `expr` records one character out of many.
fn large_class(expr: &Expr) -> Option<(Variable, Class)> {
    let (Rule::Record { variable, .. }, [Expr::Class(class)]) = (expr.rule()?, expr.children())
    else {
        return None;
    };
    let members: u32 = class.ranges().iter().map(|(low, high)| high - low + 1).sum();
    (members > FEW_CHARACTERS).then(|| (variable, class.clone()))
}

/// Whether `expr` reads nothing but references to `variable`.
fn only_repeats(expr: &Expr, variable: Variable) -> bool {
    let is_transparent = match expr {
        Expr::Restricted(restricted) => match restricted.rule {
            Rule::Same(read, _) => return read == variable,
            rule => rule.reads().or(rule.writes()).is_none(),
        },
        Expr::Around(around) => around.side == Side::Ahead,
        Expr::Repeat(_) | Expr::Group(_) | Expr::Concat(_) | Expr::Anchor(_) => true,
        _ => false,
    };
    is_transparent && expr.children().iter().all(|sub| only_repeats(sub, variable))
}

/// `class`, of which only ASCII is recorded and, if a reference `folds`, the letters with cases.
#[inline(never)]
fn split(variable: Variable, class: &Class, folds: bool) -> Expr {
    let cased = folds.then(|| unicode::lookup(r"\p{Changes_When_Casemapped}")).flatten();
    let mut recorded = cased.unwrap_or_default();
    recorded.add(0, 0x7F);
    recorded.intersect(class.ranges());
    let mut others = Ranges::of(class.ranges());
    others.subtract(recorded.sorted());
    let recorded = Expr::Class(recorded.into_class(Unit::Char));
    let others = Expr::Class(others.into_class(Unit::Char));
    let forget = Expr::Empty.restricted(Rule::Assign { to: variable, from: None });
    Expr::Union(vec![
        recorded.restricted(Rule::Record { variable, text: false }),
        Expr::Concat(vec![forget, others]),
    ])
}

/// A character of several bytes that equals the one before it. `byte` is free for any use.
#[inline(never)]
fn same_as_last(byte: Variable) -> Expr {
    let bytes = |low, high| Expr::Class(Class::new(Unit::Byte, [(low, high)]));
    let mut by_length = Vec::new();
    for (length, low, high) in [(2, 0xC2, 0xDF), (3, 0xE0, 0xEF), (4, 0xF0, 0xF4)] {
        let mut span =
            vec![bytes(0x80, 0xF4).restricted(Rule::Record { variable: byte, text: false })];
        (1..length).for_each(|_| span.push(bytes(0x80, 0xF4)));
        span.push(Expr::Empty.restricted(Rule::Same(byte, Case::Exact)));
        let sub = Box::new(Expr::Concat(span));
        let test = Expr::Around(Around { side: Side::Behind, negated: false, sub });
        let mut parts = Vec::new();
        for place in 0..length {
            parts.push(if place == 0 { bytes(low, high) } else { bytes(0x80, 0xBF) });
            parts.push(test.clone());
        }
        by_length.push(Expr::Concat(parts));
    }
    Expr::Union(by_length)
}
