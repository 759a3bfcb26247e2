//! Each task as one call on a set.

use anyhow::Result;
use nerode::RegexSet;

use super::rule::{Job, job, weight};
use super::rule_file::Task;

pub fn prepare(rules: &[String], task: Task) -> Result<Job> {
    let set = RegexSet::new(rules)?;
    Ok(match task {
        Task::FirstRule => job(move |text| {
            let Some((rule, groups)) = set.captures_by_priority(text) else { return Ok(0) };
            Ok(groups.iter().flatten().map(|group| weight(rule, group.start(), group.end())).sum())
        }),
        Task::EveryMatch => job(move |text| {
            Ok(set.find_each(text).map(|m| weight(m.pattern(), m.start(), m.end())).sum())
        }),
    })
}
