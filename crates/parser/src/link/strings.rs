//! Which strings a back-reference can stand for.
//!
//! The automaton remembers the group's text in its state, so there must be few enough of them.

use alloc::boxed::Box;
use alloc::vec::Vec;

use nerode_runtime::{FxHashMap, FxHashSet};

use super::copy::visit;
use crate::allowance::{Allowance, NODE};
use crate::case::Case;
use crate::cause::Cause;
use crate::ranges::Ranges;
use crate::{Expr, Repeat, Rule, Unit, Variable};

/// The least that the automaton takes, in bytes of the size limit, for each character of each string.
const BYTES_PER_CHARACTER: u64 = 64;

/// How many strings an expression matches at most, and how long they are in characters.
#[derive(Clone, Copy)]
struct Strings {
    count: u64,
    shortest: u32,
    longest: u32,
}

impl Strings {
    const EMPTY: Strings = Strings { count: 1, shortest: 0, longest: 0 };
    const NONE: Strings = Strings { count: 0, shortest: u32::MAX, longest: 0 };

    fn then(self, next: Strings) -> Strings {
        Strings {
            count: self.count.saturating_mul(next.count),
            shortest: self.shortest.saturating_add(next.shortest),
            longest: self.longest.saturating_add(next.longest),
        }
    }

    fn or(self, other: Strings) -> Strings {
        Strings {
            count: self.count.saturating_add(other.count),
            shortest: self.shortest.min(other.shortest),
            longest: self.longest.max(other.longest),
        }
    }

    fn repeated(self, min: u32, max: u32) -> Strings {
        let count = match self.count {
            0 | 1 => u64::from(max - min) + 1,
            // With two strings or more, 64 rounds already pass every limit.
            count => (min.min(64)..=max.min(64))
                .fold(0, |sum: u64, rounds| sum.saturating_add(count.saturating_pow(rounds))),
        };
        let (shortest, longest) =
            (self.shortest.saturating_mul(min), self.longest.saturating_mul(max));
        Strings { count, shortest, longest }
    }
}

/// Where a variable gets its values.
#[derive(Default)]
struct Sources<'e> {
    recorded: Vec<&'e Expr>,
    assigned: Vec<Variable>,
    in_endless_repeat: bool,
}

/// A walk over all that one back-reference can draw on.
struct Walk<'a, 'e> {
    sources: &'a FxHashMap<Variable, Sources<'e>>,
    allowance: &'a mut Allowance,
    /// The variables under way, and all that were met.
    open: Vec<Variable>,
    met: &'a mut FxHashSet<Variable>,
    /// Whether a text is made of an earlier one of the same variable, as in `(a\1?){4}`.
    grows: bool,
    chars: Ranges,
    bytes: Ranges,
}

impl Walk<'_, '_> {
    fn variable(&mut self, variable: Variable, depth: u32) -> Result<Strings, Cause> {
        let Some(sources) = self.sources.get(&variable) else { return Ok(Strings::NONE) };
        self.met.insert(variable);
        if self.open.contains(&variable) {
            self.grows = true;
            return match sources.in_endless_repeat {
                true => Err(Cause::ReferenceUnlimited),
                false => Ok(Strings::EMPTY),
            };
        }
        self.step(depth)?;
        self.open.push(variable);
        let mut all = Strings::NONE;
        for sub in &sources.recorded {
            all = all.or(self.expr(sub, depth + 1)?);
        }
        for &from in &sources.assigned {
            all = all.or(self.variable(from, depth + 1)?);
        }
        self.open.pop();
        Ok(all)
    }

    fn step(&mut self, depth: u32) -> Result<(), Cause> {
        self.allowance.spend(NODE);
        self.allowance.check()?;
        if depth > Expr::SHALLOW { Err(Cause::TooDeepToLink(Expr::SHALLOW)) } else { Ok(()) }
    }

    fn expr(&mut self, expr: &Expr, depth: u32) -> Result<Strings, Cause> {
        self.step(depth)?;
        let mut parts = expr.children().iter();
        Ok(match expr {
            Expr::Around(_) => Strings::EMPTY,
            Expr::Literal(bytes) => {
                self.allowance.spend(bytes.len());
                for chunk in bytes.utf8_chunks() {
                    chunk.valid().chars().for_each(|c| self.chars.add(c.into(), c.into()));
                    chunk.invalid().iter().for_each(|&b| self.bytes.add(b.into(), b.into()));
                }
                let length = characters(bytes);
                Strings { count: 1, shortest: length, longest: length }
            }
            Expr::Class(class) => {
                let members =
                    if class.unit() == Unit::Char { &mut self.chars } else { &mut self.bytes };
                self.allowance.spend(members.add_class(class));
                let count =
                    class.ranges().iter().map(|(low, high)| u64::from(high - low) + 1).sum();
                Strings { count, shortest: 1, longest: 1 }
            }
            Expr::Repeat(repeat) => match (self.expr(&repeat.sub, depth + 1)?, repeat.max) {
                (round, Some(max)) => round.repeated(repeat.min, max),
                (round, None) if round.longest == 0 && !self.grows => Strings::EMPTY,
                _ => return Err(Cause::ReferenceUnlimited),
            },
            Expr::Union(_) => {
                parts.try_fold(Strings::NONE, |all, sub| Ok(all.or(self.expr(sub, depth + 1)?)))?
            }
            Expr::Intersect(_) | Expr::Complement(..) => return Err(Cause::ReferenceUnlimited),
            _ => match expr.rule() {
                Some(Rule::Same(variable, case)) => self.reference(variable, case, depth + 1)?,
                _ => parts.try_fold(Strings::EMPTY, |all, sub| {
                    Ok(all.then(self.expr(sub, depth + 1)?))
                })?,
            },
        })
    }

    fn reference(&mut self, variable: Variable, case: Case, depth: u32) -> Result<Strings, Cause> {
        let strings = self.variable(variable, depth)?;
        self.allowance.fold(&mut self.chars, case);
        self.allowance
            .fold(&mut self.bytes, if case == Case::Exact { case } else { Case::FoldAscii });
        Ok(strings)
    }

    /// An expression that matches all of `strings`, and perhaps more.
    #[inline(never)]
    fn cover(mut self, strings: Strings) -> Expr {
        let has_bytes = !self.bytes.sorted().is_empty();
        let mut member = Expr::Class(self.chars.into_class(Unit::Char));
        if has_bytes {
            member = Expr::Union(vec![member, Expr::Class(self.bytes.into_class(Unit::Byte))]);
        }
        let max = (!self.grows).then_some(strings.longest.max(1));
        let min = strings.shortest.min(strings.longest);
        Expr::Repeat(Repeat { min, max, greedy: true, sub: Box::new(member) })
    }
}

/// The characters of a literal. A byte that is part of none counts as one.
#[inline(never)]
pub(super) fn characters(bytes: &[u8]) -> u32 {
    let lengths = bytes.utf8_chunks().map(|c| c.valid().chars().count() + c.invalid().len());
    lengths.sum::<usize>() as u32
}

fn gather<'e>(expr: &'e Expr, endless: bool, sources: &mut FxHashMap<Variable, Sources<'e>>) {
    if let Some(rule) = expr.rule()
        && let Some(variable) = rule.writes()
    {
        let own = sources.get_or_insert_with(variable, Sources::default);
        own.in_endless_repeat |= endless;
        match rule {
            Rule::Assign { from, .. } => own.assigned.extend_from_slice(from.as_slice()),
            _ => own.recorded.push(&expr.children()[0]),
        }
    }
    let endless = endless || matches!(expr, Expr::Repeat(Repeat { max: None, .. }));
    expr.children().iter().for_each(|sub| gather(sub, endless, sources));
}

/// Gives each back-reference its expression, and has the groups that it draws on keep their text.
#[inline(never)]
pub(super) fn bound(expr: &mut Expr, allowance: &mut Allowance) -> Result<(), (Cause, Variable)> {
    let (mut sources, mut met, mut covers) =
        (FxHashMap::default(), FxHashSet::default(), FxHashMap::default());
    gather(expr, false, &mut sources);
    for rule in expr.rules() {
        let Rule::Same(variable, case) = rule else { continue };
        if covers.get(&(variable, case)).is_some() {
            continue;
        }
        let (limit, chars, bytes) = (allowance.limit(), Ranges::default(), Ranges::default());
        let (sources, met) = (&sources, &mut met);
        let mut walk =
            Walk { sources, allowance, open: Vec::new(), met, grows: false, chars, bytes };
        let strings = walk.reference(variable, case, 0).map_err(|cause| (cause, variable))?;
        let characters = strings.count.saturating_mul(u64::from(strings.longest) + 1);
        if characters.saturating_mul(BYTES_PER_CHARACTER) > limit as u64 {
            return Err((Cause::ReferenceTooWide(limit), variable));
        }
        covers.insert_new((variable, case), walk.cover(strings));
    }
    visit(expr, &mut |expr| {
        let Expr::Restricted(restricted) = expr else { return };
        match &mut restricted.rule {
            Rule::Record { variable, text } => *text = met.contains(variable),
            Rule::Same(variable, case) => {
                *restricted.sub =
                    covers.get(&(*variable, *case)).expect("each has a cover").clone();
                // Raw bytes might spell a character whose other cases the expression lacks.
                if case.is_unicode() && restricted.sub.depth() > 2 {
                    *case = Case::FoldAscii;
                }
            }
            _ => {}
        }
    });
    Ok(())
}
