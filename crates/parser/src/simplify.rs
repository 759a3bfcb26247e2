//! Drops the atomic groups that cannot change a result, so that they cost nothing.
//!
//! In `\d++,` a digit that is given back is no comma, so `\d+,` has the same matches, and every fast
//! path knows that form. A repeat may also end the pattern: the match that gives back is then both
//! shorter and less preferred than one that exists. The groups left here are settled by the NFA.

use alloc::vec::Vec;
use core::mem;

use crate::{Anchor, Class, Expr, Pattern, Rule, Side, Unit, ends};

/// So many classes are compared at most. Past that, anything is taken to follow.
const MOST_CLASSES: usize = 32;

/// What can come next at some place in a pattern.
#[derive(Clone, Default)]
struct Follow {
    /// Every way on begins with a member of one of these, or reaches the end.
    first: Vec<Class>,
    /// Some way reaches the end with nothing read and nothing tested.
    ends: bool,
    /// Nothing is known.
    unknown: bool,
}

impl Follow {
    const END: Follow = Follow { first: Vec::new(), ends: true, unknown: false };
    const UNKNOWN: Follow = Follow { first: Vec::new(), ends: false, unknown: true };

    #[inline(never)]
    fn or(mut self, other: Follow) -> Follow {
        for class in &other.first {
            if self.first.last() != Some(class) {
                self.first.push(class.clone());
            }
        }
        if self.unknown || other.unknown || self.first.len() > MOST_CLASSES {
            return Follow::UNKNOWN;
        }
        Follow { ends: self.ends || other.ends, ..self }
    }

    /// What can come next just before `expr`, if this can after it.
    fn before(&self, expr: &Expr) -> Follow {
        let only = |class| Follow { first: vec![class], ..Follow::default() };
        match expr {
            Expr::Empty => self.clone(),
            Expr::Literal(bytes) => only(first_member(bytes)),
            Expr::Class(class) => only(class.clone()),
            Expr::Anchor(Anchor::TextEnd) => Follow::default(),
            Expr::Anchor(Anchor::LineEnd(byte)) => only(first_member(&[*byte])),
            Expr::Around(around) if around.side == Side::Ahead && !around.negated => {
                let inside = Follow::UNKNOWN.before(&around.sub);
                if inside.unknown { self.tested() } else { inside }
            }
            Expr::Anchor(_) | Expr::Around(_) => self.tested(),
            Expr::Repeat(repeat) if repeat.min == 0 => self.before(&repeat.sub).or(self.clone()),
            Expr::Union(branches) => {
                branches.iter().fold(Follow::default(), |all, branch| all.or(self.before(branch)))
            }
            Expr::Intersect(_) | Expr::Complement(..) => Follow::UNKNOWN,
            _ if expr.rule().is_some_and(|rule| rule.reads().is_some()) => Follow::UNKNOWN,
            Expr::Repeat(_) | Expr::Group(_) | Expr::Concat(_) | Expr::Restricted(_) => {
                expr.children().iter().rfold(self.clone(), |follow, part| follow.before(part))
            }
        }
    }

    /// The same after a test, which might hold only once something is given back.
    #[inline(never)]
    fn tested(&self) -> Follow {
        if self.ends { Follow::UNKNOWN } else { self.clone() }
    }

    fn excludes(&self, class: &Class) -> bool {
        !self.unknown && self.first.iter().all(|first| !may_meet(first, class))
    }
}

/// The first character or byte of a literal.
fn first_member(bytes: &[u8]) -> Class {
    let first = bytes.utf8_chunks().next().and_then(|chunk| chunk.valid().chars().next());
    let (unit, value) = first.map_or((Unit::Byte, bytes[0].into()), |c| (Unit::Char, c.into()));
    Class::new(unit, [(value, value)])
}

fn may_meet(left: &Class, right: &Class) -> bool {
    let overlaps = |&(low, high): &(u32, u32)| {
        let next = right.ranges().partition_point(|&(_, end)| end < low);
        right.ranges().get(next).is_some_and(|&(start, _)| start <= high)
    };
    left.unit() != right.unit() && !left.is_ascii() && !right.is_ascii()
        || left.ranges().iter().any(overlaps)
}

/// The class of which `expr` is one member.
fn one_of(expr: &Expr) -> Option<Class> {
    match expr {
        Expr::Class(class) => Some(class.clone()),
        Expr::Literal(bytes) => {
            Some(first_member(bytes)).filter(|c| c.lengths().is_some_and(|l| l.0 == bytes.len()))
        }
        Expr::Group(group) => one_of(&group.sub),
        _ => None,
    }
}

/// Whether no path through `expr` but the preferred one is of use before `follow`.
fn gives_nothing_back(expr: &Expr, follow: &Follow) -> bool {
    match expr {
        Expr::Empty | Expr::Literal(_) | Expr::Class(_) | Expr::Anchor(_) | Expr::Around(_) => true,
        Expr::Repeat(repeat) if repeat.max == Some(repeat.min) => {
            gives_nothing_back(&repeat.sub, &Follow::UNKNOWN)
        }
        Expr::Repeat(repeat) => {
            repeat.greedy && one_of(&repeat.sub).is_some_and(|class| follow.excludes(&class))
        }
        Expr::Group(_) | Expr::Concat(_) => (expr.children().iter())
            .try_rfold(follow.clone(), |follow, part| {
                gives_nothing_back(part, &follow).then(|| follow.before(part))
            })
            .is_some(),
        Expr::Union(_) => {
            let has_rules = expr.descendants().any(|inner| inner.rule().is_some());
            !has_rules && expr.max_len() == Some(expr.min_len())
        }
        Expr::Restricted(_) | Expr::Intersect(_) | Expr::Complement(..) => false,
    }
}

fn is_dollar(expr: &Expr) -> bool {
    matches!(expr, Expr::Around(around) if matches!(around.sub.children().last(), Some(Expr::Anchor(Anchor::TextEnd))))
        && *expr == ends::before_final_break(b'\n', false)
}

/// Whether `expr` is a greedy run that goes on over line feeds. It must be atomic, unless a match
/// that gives one back `is_useless`.
fn takes_line_feeds(expr: &Expr, is_useless: bool) -> bool {
    match expr {
        Expr::Group(group) => takes_line_feeds(&group.sub, is_useless),
        Expr::Restricted(atomic) if atomic.rule == Rule::Atomic => {
            takes_line_feeds(&atomic.sub, true)
        }
        Expr::Repeat(repeat) if is_useless && repeat.greedy && repeat.max.is_none() => {
            one_of(&repeat.sub).is_some_and(|class| class.contains(b'\n'.into()))
        }
        _ => false,
    }
}

/// Whether `expr` holds anything that [`simplify`] may drop.
fn may_change(expr: &Expr) -> bool {
    let is_leaf = |expr: &Expr| matches!(expr, Expr::Literal(_) | Expr::Class(_));
    expr.rule() == Some(Rule::Atomic)
        || is_dollar(expr)
        || ends::line_start_of(expr).is_some()
        || expr.children().iter().any(|sub| !is_leaf(sub) && may_change(sub))
}

fn simplify(expr: &mut Expr, follow: &Follow) {
    match expr {
        Expr::Restricted(atomic) if atomic.rule == Rule::Atomic => {
            simplify(&mut atomic.sub, &Follow::END);
            if gives_nothing_back(&atomic.sub, follow) {
                *expr = mem::replace(&mut *atomic.sub, Expr::Empty);
            }
        }
        Expr::Concat(parts) => {
            let (mut follow, mut text_follows) = (follow.clone(), false);
            for index in (0..parts.len()).rev() {
                let (before, part) = parts.split_at_mut(index);
                let part = &mut part[0];
                let is_last = follow.ends && follow.first.is_empty();
                // Perl's `^` is the plain anchor where text must follow, and so is its `$` where no
                // line feed is left.
                match (ends::line_start_of(part), before.last()) {
                    (Some(anchor), _) if text_follows => *part = Expr::Anchor(anchor),
                    (_, Some(run)) if is_dollar(part) && takes_line_feeds(run, is_last) => {
                        *part = Expr::Anchor(Anchor::TextEnd);
                    }
                    _ => simplify(part, &follow),
                }
                follow = follow.before(part);
                text_follows = text_follows || part.min_len() > 0;
            }
        }
        Expr::Repeat(repeat) if repeat.max != Some(1) => {
            let follow = follow.before(&repeat.sub).or(follow.clone());
            simplify(&mut repeat.sub, &follow);
        }
        Expr::Around(around) if around.side == Side::Ahead => {
            simplify(&mut around.sub, &Follow::END);
        }
        Expr::Around(around) => simplify(&mut around.sub, &Follow::UNKNOWN),
        _ => expr.children_mut().iter_mut().for_each(|sub| simplify(sub, follow)),
    }
}

impl Pattern {
    /// Drops what cannot change a match. Call this last: it relies on where the pattern ends.
    ///
    /// ```
    /// use nerode_parser::{Dialect, Options, parse};
    ///
    /// let options = Options { dialect: Dialect::Pcre, ..Options::default() };
    /// let mut pattern = parse(r"\d++,\w*+", &options)?;
    /// pattern.simplify();
    /// assert_eq!(pattern.expr, parse(r"\d+,\w*", &options)?.expr);
    /// # Ok::<(), nerode_parser::Error>(())
    /// ```
    pub fn simplify(&mut self) {
        if (2..=Expr::SHALLOW).contains(&self.depth) && may_change(&self.expr) {
            simplify(&mut self.expr, &Follow::END);
        }
    }
}
