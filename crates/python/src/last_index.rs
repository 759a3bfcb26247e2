//! Which group closed last.
//!
//! The engine gives only spans. Outside loops, groups close in the order in which they are written.
//! In a loop the last to close ends furthest on. That leaves empty groups and those in look-around:
//! `(?:()|(a))+` and `(?:(a)|())+` have the same spans. For them the match is run again, by a
//! [`Probe`] that keeps the answer in its state.

use std::mem;

use nerode_matcher::{Config, Matcher, Slot};
use nerode_parser::{Expr, Group, Pattern, Rule, Variable};

use crate::ffi::{Span, UNSET};

/// A group that lies in no other. One that does is never the last to close.
#[derive(Clone, Copy)]
struct Outermost {
    index: usize,
    /// The number of the outermost loop around it.
    in_loop: Option<usize>,
    in_around: bool,
}

/// The outermost groups, in order.
pub struct Closing(Vec<Outermost>);

impl Closing {
    pub fn new(tree: &Expr, groups: usize) -> Closing {
        let (mut found, mut loops) = (Vec::with_capacity(groups), 0..);
        let mut pending = vec![(tree, None, false)];
        while let Some((expr, mut in_loop, mut in_around)) = pending.pop() {
            match expr {
                Expr::Group(group) => {
                    found.push(Outermost { index: group.index as usize, in_loop, in_around });
                    continue;
                }
                Expr::Repeat(repeat) if repeat.max != Some(1) => in_loop = in_loop.or(loops.next()),
                Expr::Around(_) => in_around = true,
                _ => {}
            }
            pending.extend(expr.children().iter().map(|sub| (sub, in_loop, in_around)));
        }
        found.retain(|group| group.index <= groups);
        found.sort_by_key(|group| group.index);
        Closing(found)
    }

    /// The last group to close in a match with these spans, and whether that is certain.
    pub fn last(&self, spans: &[Span]) -> (Option<usize>, bool) {
        let set = self.0.iter().rev().filter(|group| spans[group.index] != UNSET);
        let Some(written_last) = set.clone().next() else { return (None, true) };
        if written_last.in_loop.is_none() {
            return (Some(written_last.index), true);
        }
        let rivals = set.filter(|group| group.in_loop == written_last.in_loop);
        let furthest = rivals.clone().map(|group| (spans[group.index][1], group.index)).max();
        let (end, last) = furthest.unwrap_or((0, written_last.index));
        let is_doubtful = |group: &Outermost| {
            group.in_around || group.index != last && spans[group.index] == [end; 2]
        };
        (Some(last), rivals.clone().count() == 1 || !rivals.into_iter().any(is_doubtful))
    }
}

/// The pattern, with variables that spell in binary the last group to close, or the last look-around
/// with groups. Hidden groups at its end show them.
pub struct Probe {
    matcher: Matcher,
    groups: usize,
    bits: usize,
    /// For each such number from 1 on, the outermost groups that it stands for.
    places: Vec<Vec<usize>>,
}

impl Probe {
    /// Gives `None` if the pattern would pass the size limit.
    pub fn new(mut tree: Pattern, config: &Config) -> Option<Probe> {
        let groups = tree.names.len();
        let rules = tree.expr.descendants().filter_map(Expr::rule);
        let free = rules.filter_map(|rule| rule.writes().max(rule.reads())).max();
        let variable = |bit: usize| Variable(free.map_or(0, |last| last.0 + 1) + bit as u32);
        let (mut sites, mut pending) = (Vec::<&mut Expr>::new(), vec![&mut tree.expr]);
        while let Some(expr) = pending.pop() {
            match expr {
                Expr::Group(_) | Expr::Around(_) => sites.push(expr),
                _ => pending.extend(expr.children_mut()),
            }
        }
        let outermost = |site: &Expr| {
            Vec::<usize>::from_iter(Closing::new(site, groups).0.iter().map(|group| group.index))
        };
        sites.retain(|site| !outermost(site).is_empty());
        let (bits, mut places) =
            ((sites.len() + 1).next_power_of_two().ilog2() as usize, Vec::<Vec<usize>>::new());
        for site in sites {
            places.push(outermost(site));
            let digits = (0..bits).map(|bit| match places.len() >> bit & 1 {
                1 => Rule::Record { variable: variable(bit), text: false },
                _ => Rule::Assign { to: variable(bit), from: None },
            });
            let marks = digits.map(|rule| Expr::Empty.restricted(rule));
            *site =
                Expr::Concat([mem::replace(site, Expr::Empty)].into_iter().chain(marks).collect());
        }
        let shown = (0..bits).map(|bit| {
            let [set, clear] = [true, false]
                .map(|is_set| Expr::Empty.restricted(Rule::IsSet(variable(bit), is_set)));
            let hidden = Group { index: (groups + 1 + bit) as u32, sub: Box::new(set) };
            Expr::Union(vec![Expr::Group(hidden), clear])
        });
        tree.expr = Expr::Concat(
            [mem::replace(&mut tree.expr, Expr::Empty)].into_iter().chain(shown).collect(),
        );
        tree.depth += 4;
        let matcher =
            Matcher::new(vec![tree], &Config { python_iteration: true, ..*config }).ok()?;
        Some(Probe { matcher, groups, bits, places })
    }

    /// The last group to close in the match that starts at `start` and has `spans`. `is_it` tells that
    /// match by its slots from others with the same start.
    pub fn last(
        &self,
        haystack: &[u8],
        start: usize,
        spans: &[Span],
        is_it: impl Fn(&[Slot]) -> bool,
    ) -> Option<usize> {
        let slots = &mut vec![Slot::NONE; 2 * (self.groups + 1 + self.bits)];
        let advancing = self.matcher.advancing();
        let is_found = self.matcher.anchored(haystack, start, slots).is_some() && is_it(slots)
            || advancing.and_then(|it| it.anchored(haystack, start, slots)).is_some()
                && is_it(slots)
            || self.matcher.whole_from(haystack, start, slots).is_some() && is_it(slots);
        let digit =
            |bit: usize| usize::from(slots[2 * (self.groups + 1 + bit)].get().is_some()) << bit;
        let number = is_found.then(|| (0..self.bits).map(digit).sum::<usize>())?;
        let place = self.places.get(number.checked_sub(1)?)?;
        place.iter().copied().rfind(|&index| spans[index] != UNSET)
    }
}
