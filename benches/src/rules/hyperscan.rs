//! Hyperscan names the rules that may match, and `regex` finds their spans and groups.
//!
//! A rule that Hyperscan refuses is given to it again in prefilter mode, where it may report too
//! much. One that it refuses even so is a candidate on every text.

use anyhow::Result;
use hyperscan::{
    BlockDatabase, Builder, Error, HsError, Matching, Pattern, PatternFlags, Patterns,
};

use super::rule::{Job, job, regex_rules, run};
use super::rule_file::Task;

pub fn prepare(rules: &[String], task: Task, unicode: bool) -> Result<Job> {
    let (database, refused) = compile(rules, unicode)?;
    let (scratch, mut rules) = (database.alloc_scratch()?, regex_rules(rules)?);
    let mut candidates = Vec::new();
    Ok(job(move |text| {
        candidates.clone_from(&refused);
        database.scan(text, &scratch, |rule, _, _, _| {
            candidates.push(rule as usize);
            Matching::Continue
        })?;
        candidates.sort_unstable();
        run(task, &mut rules, candidates.iter().copied(), text)
    }))
}

/// The database, and the rules that are not in it.
fn compile(rules: &[String], unicode: bool) -> Result<(BlockDatabase, Vec<usize>)> {
    let mut flags = PatternFlags::SINGLEMATCH | PatternFlags::ALLOWEMPTY;
    flags.set(PatternFlags::UTF8 | PatternFlags::UCP, unicode);
    let (mut patterns, mut refused) = (Patterns(Vec::new()), Vec::new());
    for (index, rule) in rules.iter().enumerate() {
        let mut pattern = Pattern { id: Some(index), ..Pattern::with_flags(rule.as_str(), flags)? };
        // This finds most refusals at far less cost than a failed build of the whole database.
        pattern.flags.set(PatternFlags::PREFILTER, pattern.info().is_err());
        patterns.0.push(pattern);
    }
    loop {
        let error = match patterns.build() {
            Ok(database) => return Ok((database, refused)),
            Err(error) => error,
        };
        let Error::Hyperscan(HsError::CompileError(cause)) = &error else {
            return Err(error.into());
        };
        let Some(at) = cause.expression() else { return Err(error.into()) };
        if patterns.0[at].flags.contains(PatternFlags::PREFILTER) {
            refused.extend(patterns.0.remove(at).id);
        } else {
            patterns.0[at].flags |= PatternFlags::PREFILTER;
        }
    }
}
