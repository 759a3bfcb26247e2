//! Each task as one call on a set. Both calls are made of `matches` and a rule's own `Regex`, which
//! is compiled when it is first needed.

use std::cell::OnceCell;

use anyhow::Result;
use nerode::{Captures, Match, Regex, RegexSet};

use super::rule::{Job, job, weight};
use super::rule_file::Task;

struct Direct {
    set: RegexSet,
    rules: Vec<OnceCell<Regex>>,
}

impl Direct {
    fn captures_by_priority<'h>(&self, text: &'h str) -> Option<(usize, Captures<'h>)> {
        let index = self.set.matches(text).iter().next()?;
        Some((index, self.rule(index).captures(text)?))
    }

    fn find_each<'h>(&self, text: &'h str) -> impl Iterator<Item = (usize, Match<'h>)> {
        let matched = self.set.matches(text).into_iter();
        matched.flat_map(move |i| self.rule(i).find_iter(text).map(move |found| (i, found)))
    }

    fn rule(&self, index: usize) -> &Regex {
        let compile = || Regex::new(&self.set.patterns()[index]).expect("the set took this rule");
        self.rules[index].get_or_init(compile)
    }
}

pub fn prepare(rules: &[String], task: Task) -> Result<Job> {
    let set = Direct { set: RegexSet::new(rules)?, rules: vec![OnceCell::new(); rules.len()] };
    Ok(match task {
        Task::FirstRule => job(move |text| {
            let Some((rule, groups)) = set.captures_by_priority(text) else { return Ok(0) };
            Ok(groups.iter().flatten().map(|group| weight(rule, group.start(), group.end())).sum())
        }),
        Task::EveryMatch => job(move |text| {
            Ok(set.find_each(text).map(|(rule, m)| weight(rule, m.start(), m.end())).sum())
        }),
    })
}
