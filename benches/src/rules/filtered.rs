//! `regex-filtered`, which runs only the rules whose literals, or atoms, are in the text. It offers
//! no way to raise the size limit of `regex`.

use anyhow::Result;
use regex_filtered::Builder;

use super::rule::{Job, groups_weight, job, weight};
use super::rule_file::Task;

pub fn prepare(rules: &[String], task: Task, shortest_atom: usize) -> Result<Job> {
    let set = Builder::new_atom_len(shortest_atom).push_all(rules)?.build()?;
    let mut locations = vec![None; rules.len()];
    Ok(match task {
        Task::FirstRule => job(move |text| {
            let Some((rule, regex)) = set.matching(text).next() else { return Ok(0) };
            let locations = locations[rule].get_or_insert_with(|| regex.capture_locations());
            Ok(regex.captures_read(locations, text).map_or(0, |_| groups_weight!(rule, locations)))
        }),
        Task::EveryMatch => job(move |text| {
            let weights = set.matching(text).flat_map(|(rule, regex)| {
                regex.find_iter(text).map(move |found| weight(rule, found.start(), found.end()))
            });
            Ok(weights.sum())
        }),
    })
}
