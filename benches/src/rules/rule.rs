//! One rule in any engine, and the loop that runs whichever rules a filter has left.
//!
//! The count of a job is a sum over the index of each rule that matched and the ends of each span,
//! so ways agree only if they find the same rules in the same places.

use anyhow::Result;

use super::rule_file::Task;
use crate::engine::RAISED_LIMIT;

/// Does a task on each of some texts, and gives the count.
pub type Job = Box<dyn FnMut(&[String]) -> Result<usize>>;

/// The job that calls `count` on each text.
pub fn job(mut count: impl FnMut(&str) -> Result<usize> + 'static) -> Job {
    Box::new(move |texts| texts.iter().map(|text| count(text)).sum())
}

/// What a match, or a group of one, adds to the count.
pub fn weight(rule: usize, start: usize, end: usize) -> usize {
    1 + rule + start + 2 * end
}

/// A compiled rule, with what it can reuse between searches.
pub trait Rule {
    /// The weight of the first match's groups, if there is a match. `index` is the rule's own.
    fn first(&mut self, index: usize, text: &str) -> Result<Option<usize>>;

    /// The weight of all matches.
    fn all(&mut self, index: usize, text: &str) -> Result<usize>;
}

/// Does the task with the `candidates` among the rules, which come in ascending order.
pub fn run(
    task: Task,
    rules: &mut [impl Rule],
    candidates: impl IntoIterator<Item = usize>,
    text: &str,
) -> Result<usize> {
    let mut candidates = candidates.into_iter();
    match task {
        Task::FirstRule => {
            candidates.find_map(|i| rules[i].first(i, text).transpose()).unwrap_or(Ok(0))
        }
        Task::EveryMatch => candidates.map(|i| rules[i].all(i, text)).sum(),
    }
}

macro_rules! rule {
    ($name:ident, $library:ident) => {
        pub struct $name {
            regex: $library::Regex,
            locations: $library::CaptureLocations,
        }

        impl From<$library::Regex> for $name {
            fn from(regex: $library::Regex) -> Self {
                Self { locations: regex.capture_locations(), regex }
            }
        }

        impl Rule for $name {
            fn first(&mut self, index: usize, text: &str) -> Result<Option<usize>> {
                let found = self.regex.captures_read(&mut self.locations, text);
                Ok(found.map(|_| groups_weight!(index, self.locations)))
            }

            fn all(&mut self, index: usize, text: &str) -> Result<usize> {
                Ok(self.regex.find_iter(text).map(|m| weight(index, m.start(), m.end())).sum())
            }
        }
    };
}

/// The weight of the groups in the `CaptureLocations` of nerode or `regex`.
macro_rules! groups_weight {
    ($index:expr, $locations:expr) => {{
        let spans = (0..$locations.len()).filter_map(|group| $locations.get(group));
        spans.map(|(start, end)| $crate::rules::rule::weight($index, start, end)).sum()
    }};
}
#[cfg(feature = "regex-filtered")]
pub(super) use groups_weight;

rule!(NerodeRule, nerode);
rule!(RegexRule, regex);

/// Compiles each rule. An error says which one was refused.
pub fn compile_each<R>(rules: &[String], compile: impl Fn(&str) -> Result<R>) -> Result<Vec<R>> {
    let compile =
        |(i, rule): (usize, &String)| compile(rule).map_err(|e| e.context(format!("rule {i}")));
    rules.iter().enumerate().map(compile).collect()
}

pub fn nerode_rules(rules: &[String]) -> Result<Vec<NerodeRule>> {
    compile_each(rules, |rule| Ok(nerode::Regex::new(rule)?.into()))
}

pub fn regex_rules(rules: &[String]) -> Result<Vec<RegexRule>> {
    compile_each(rules, |rule| {
        Ok(regex::RegexBuilder::new(rule).size_limit(RAISED_LIMIT).build()?.into())
    })
}

#[cfg(feature = "pcre2")]
impl Rule for crate::engine::Pcre2 {
    fn first(&mut self, index: usize, text: &str) -> Result<Option<usize>> {
        let groups = self.first_groups(text.as_bytes())?;
        Ok(groups.map(|spans| spans.map(|(start, end)| weight(index, start, end)).sum()))
    }

    fn all(&mut self, index: usize, text: &str) -> Result<usize> {
        crate::engine::Searcher::sum(self, text.as_bytes(), |start, end| weight(index, start, end))
    }
}
