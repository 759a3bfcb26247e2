//! A matcher that is the definition of matching, and no automaton.
//!
//! For a tree and a start it lists every end, most preferred first, each with the groups of the
//! most preferred way to get there. What follows a match depends only on where it ends, so the
//! other ways can be dropped, and the time stays polynomial.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use crate::judge::{Found, Judge, Span};
use crate::leaves::first_char;
use crate::{Case, Tree};

/// One way to match: where it ends, and the groups it set, a later entry overriding an earlier.
#[derive(Clone, Debug)]
struct Way {
    end: usize,
    groups: Vec<(usize, Span)>,
}

impl Way {
    fn to(end: usize) -> Way {
        Way { end, groups: Vec::new() }
    }

    fn then(&self, next: &Way) -> Way {
        Way { end: next.end, groups: [&self.groups[..], &next.groups].concat() }
    }
}

/// The naive matcher, at work on one case.
#[derive(Debug)]
pub struct Naive<'c> {
    case: &'c Case,
    known: HashMap<(*const Tree, usize), Rc<[Way]>>,
}

impl<'c> Naive<'c> {
    /// Starts on a case.
    pub fn new(case: &'c Case) -> Naive<'c> {
        Naive { case, known: HashMap::new() }
    }

    /// Whether some pattern matches the whole haystack.
    pub fn is_whole_match(&mut self) -> bool {
        self.whole().is_some()
    }

    /// The ways that `tree` matches from `at`. Its first group has the number `group`.
    fn ways(&mut self, tree: &'c Tree, group: usize, at: usize) -> Rc<[Way]> {
        if let Some(ways) = self.known.get(&(tree, at)) {
            return ways.clone();
        }
        let ways: Rc<[Way]> = first_to_each_end(self.derive(tree, group, at)).into();
        self.known.insert((tree, at), ways.clone());
        ways
    }

    fn reaches(&mut self, tree: &'c Tree, from: usize, to: usize) -> bool {
        self.ways(tree, 0, from).iter().any(|way| way.end == to)
    }

    fn derive(&mut self, tree: &'c Tree, mut group: usize, at: usize) -> Vec<Way> {
        let (before, after) = self.case.haystack.split_at(at);
        let step = |len: Option<usize>| len.map(|len| Way::to(at + len)).into_iter().collect();
        let stay = |holds: bool| step(holds.then_some(0));
        let longest_first = (at..=self.case.haystack.len()).rev();
        match tree {
            Tree::Text(text) => step(after.starts_with(text.as_bytes()).then_some(text.len())),
            Tree::Caseless(text) => step(text.chars().try_fold(0, |len, wanted| {
                let found = first_char(&after[len..])?;
                found.to_lowercase().eq(wanted.to_lowercase()).then(|| len + found.len_utf8())
            })),
            Tree::Class(class) => {
                step(first_char(after).filter(|&c| class.1(c)).map(char::len_utf8))
            }
            Tree::Byte(low, high) => {
                step(after.first().filter(|byte| (low..=high).contains(byte)).map(|_| 1))
            }
            Tree::Anchor(anchor) => stay(anchor.1(before, after)),
            Tree::Ahead(wanted, sub) => stay(self.ways(sub, 0, at).is_empty() != *wanted),
            Tree::Behind(wanted, sub) => {
                stay((0..=at).any(|from| self.reaches(sub, from, at)) == *wanted)
            }
            Tree::Group(sub) => {
                let close = |way: &Way| Way { end: way.end, groups: vec![(group, (at, way.end))] };
                self.ways(sub, group + 1, at).iter().map(|way| way.then(&close(way))).collect()
            }
            Tree::Concat(parts) => parts.iter().fold(vec![Way::to(at)], |so_far, part| {
                let mut longer = Vec::new();
                for way in &so_far {
                    longer.extend(self.ways(part, group, way.end).iter().map(|n| way.then(n)));
                }
                group += part.group_count();
                first_to_each_end(longer)
            }),
            Tree::Union(branches) => branches.iter().fold(Vec::new(), |mut ways, branch| {
                ways.extend_from_slice(&self.ways(branch, group, at));
                group += branch.group_count();
                ways
            }),
            Tree::Repeat(..) => self.go_round(tree, group, Way::to(at), 0, &mut HashSet::new()),
            Tree::And(operands) => longest_first
                .filter(|&end| operands.iter().all(|operand| self.reaches(operand, at, end)))
                .map(Way::to)
                .collect(),
            Tree::Not(sub) => longest_first
                .filter(|&end| str::from_utf8(&after[..end - at]).is_ok())
                .filter(|&end| !self.reaches(sub, at, end))
                .map(Way::to)
                .collect(),
        }
    }

    /// The ways to finish a repeat that has come `so_far` in `rounds` rounds.
    fn go_round(
        &mut self,
        repeat: &'c Tree,
        group: usize,
        so_far: Way,
        rounds: usize,
        tried: &mut HashSet<(usize, usize)>,
    ) -> Vec<Way> {
        let Tree::Repeat(min, max, greedy, sub) = repeat else { unreachable!("not a repeat") };
        let rounds = if max.is_none() { rounds.min(*min) } else { rounds };
        let mut ways = Vec::new();
        if !tried.insert((rounds, so_far.end)) {
            return ways;
        }
        if Some(rounds) != *max {
            for next in self.ways(sub, group, so_far.end).iter() {
                ways.extend(self.go_round(repeat, group, so_far.then(next), rounds + 1, tried));
            }
        }
        if rounds >= *min {
            ways.insert(if *greedy { ways.len() } else { 0 }, so_far);
        }
        ways
    }

    /// Every match that starts at `at`, most preferred first.
    fn matches(&mut self, at: usize) -> Vec<Found> {
        let mut all = Vec::new();
        for (pattern, tree) in self.case.trees.iter().enumerate() {
            for way in self.ways(tree, 1, at).iter() {
                let mut groups = vec![None; 1 + tree.group_count()];
                groups[0] = Some((at, way.end));
                way.groups.iter().for_each(|&(group, span)| groups[group] = Some(span));
                all.push(Found::new(pattern, groups));
            }
        }
        all
    }

    fn starts(&self, at: usize) -> impl Iterator<Item = usize> + use<'c> {
        let case = self.case;
        (at..=case.haystack.len()).filter(|&start| case.is_boundary(start))
    }
}

fn first_to_each_end(mut ways: Vec<Way>) -> Vec<Way> {
    if ways.len() > 1 {
        let mut ends = HashSet::new();
        ways.retain(|way| ends.insert(way.end));
    }
    ways
}

impl Judge for Naive<'_> {
    fn first(&mut self, at: usize) -> Option<Found> {
        self.starts(at).find_map(|start| self.anchored(start))
    }

    fn anchored(&mut self, at: usize) -> Option<Found> {
        let longest = self.case.longest;
        let shortfall = |found: &Found| if longest { usize::MAX - found.span().1 } else { 0 };
        self.matches(at).into_iter().min_by_key(shortfall)
    }

    fn which(&mut self, at: usize) -> Vec<usize> {
        let trees = &self.case.trees;
        let mut matches = |tree| self.starts(at).any(|start| !self.ways(tree, 1, start).is_empty());
        (0..trees.len()).filter(|&pattern| matches(&trees[pattern])).collect()
    }

    fn whole(&mut self) -> Option<Found> {
        let len = self.case.haystack.len();
        self.matches(0).into_iter().find(|found| found.span().1 == len)
    }
}
