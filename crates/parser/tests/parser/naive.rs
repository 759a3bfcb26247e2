//! The meaning of a tree, straight from the definitions: where can a match from here end?

use std::collections::BTreeSet;

use nerode_parser::{Anchor, Class, Expr, Side, Unit};
use regex_automata::util::look::{Look, LookMatcher};

use crate::oracle::to_look;

pub fn ends(expr: &Expr, text: &[u8], at: usize) -> BTreeSet<usize> {
    let only = |end: Option<usize>| end.into_iter().collect();
    let step = |starts: &BTreeSet<usize>, sub: &Expr| -> BTreeSet<usize> {
        starts.iter().flat_map(|&start| ends(sub, text, start)).collect()
    };
    match expr {
        Expr::Empty => [at].into(),
        Expr::Literal(bytes) => only(text[at..].starts_with(bytes).then(|| at + bytes.len())),
        Expr::Class(class) => only(member_end(class, text, at)),
        Expr::Anchor(anchor) => only(holds(*anchor, text, at).then_some(at)),
        Expr::Restricted(_) => unreachable!("rules are judged by PCRE2, in the oracle crate"),
        Expr::Group(group) => ends(&group.sub, text, at),
        Expr::Concat(parts) => parts.iter().fold([at].into(), |starts, part| step(&starts, part)),
        Expr::Union(parts) => parts.iter().flat_map(|part| ends(part, text, at)).collect(),
        Expr::Intersect(parts) => {
            parts.iter().map(|part| ends(part, text, at)).reduce(|all, next| &all & &next).unwrap()
        }
        Expr::Repeat(repeat) => {
            let mut fresh = (0..repeat.min).fold([at].into(), |set, _| step(&set, &repeat.sub));
            let mut all = fresh.clone();
            for _ in repeat.min..repeat.max.unwrap_or(repeat.min + text.len() as u32) {
                fresh = &step(&fresh, &repeat.sub) - &all;
                all.extend(&fresh);
            }
            all
        }
        Expr::Around(around) => {
            let found = match around.side {
                Side::Ahead => !ends(&around.sub, text, at).is_empty(),
                Side::Behind => (0..=at).any(|start| ends(&around.sub, text, start).contains(&at)),
            };
            only((found != around.negated).then_some(at))
        }
        Expr::Complement(unit, sub) => {
            let any = Class::any(*unit);
            let all = std::iter::successors(Some(at), |&at| member_end(&any, text, at));
            &all.collect::<BTreeSet<_>>() - &ends(sub, text, at)
        }
    }
}

pub fn is_match(expr: &Expr, text: &[u8]) -> bool {
    (0..=text.len()).any(|at| !ends(expr, text, at).is_empty())
}

fn member_end(class: &Class, text: &[u8], at: usize) -> Option<usize> {
    let (value, len) = match class.unit() {
        Unit::Byte => ((*text.get(at)?).into(), 1),
        Unit::Char => {
            let c = text[at..].utf8_chunks().next()?.valid().chars().next()?;
            (c.into(), c.len_utf8())
        }
    };
    class.contains(value).then_some(at + len)
}

fn holds(anchor: Anchor, text: &[u8], at: usize) -> bool {
    let mut matcher = LookMatcher::new();
    if let Anchor::LineStart(terminator) | Anchor::LineEnd(terminator) = anchor {
        matcher.set_line_terminator(terminator);
    }
    matcher.matches(Look::from_repr(to_look(anchor).as_repr()).unwrap(), text, at)
}
