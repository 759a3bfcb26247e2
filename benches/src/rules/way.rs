//! The ways to run a rule file.

use anyhow::Result;

use super::direct;
use super::rule::{Job, Rule, job, nerode_rules, regex_rules, run};
use super::rule_file::Task;
use crate::engine::RAISED_LIMIT;

/// The minimum lengths of an atom, in bytes, that `regex-filtered` is tried with. Its default is 3.
const SHORTEST_ATOMS: [usize; 3] = [2, 3, 4];

/// A way to run a rule file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, clap::ValueEnum)]
pub enum Way {
    /// A loop of nerode's Regex
    Loop,
    /// nerode's RegexSet::matches, then each rule's own Regex
    Matches,
    /// One call on nerode's RegexSet
    Direct,
    /// A loop of the regex crate's Regex
    Regex,
    /// The regex crate's RegexSet, then each rule's own Regex
    RegexSet,
    /// The regex-filtered crate
    RegexFiltered,
    /// Hyperscan, then the regex crate
    Hyperscan,
    /// A loop of PCRE2 with its JIT compiler
    Pcre2,
}

/// A way with its options chosen.
#[derive(Clone, Copy, Debug)]
pub struct Setup {
    /// The way.
    pub way: Way,
    /// Whether Hyperscan and PCRE2 follow Unicode. The other ways always do.
    pub unicode: bool,
    /// The minimum length of an atom, for `regex-filtered`.
    pub shortest_atom: Option<usize>,
}

impl Way {
    /// nerode's own ways. The first is the reference for the counts.
    pub const OURS: &[Way] = &[Way::Loop, Way::Matches, Way::Direct];

    /// The peers that this build has.
    pub const PEERS: &[Way] = &[
        Way::Regex,
        Way::RegexSet,
        #[cfg(feature = "regex-filtered")]
        Way::RegexFiltered,
        #[cfg(feature = "hyperscan")]
        Way::Hyperscan,
        #[cfg(feature = "pcre2")]
        Way::Pcre2,
    ];

    /// The name in tables.
    pub fn label(self) -> &'static str {
        match self {
            Way::Loop => "nerode loop",
            Way::Matches => "matches",
            Way::Direct => "direct",
            Way::Regex => "regex loop",
            Way::RegexSet => "regex set",
            Way::RegexFiltered => "regex-filtered",
            Way::Hyperscan => "Hyperscan",
            Way::Pcre2 => "PCRE2 loop",
        }
    }

    /// The setups that are worth timing. Hyperscan and PCRE2 start with ASCII, which suits them best.
    pub fn setups(self) -> Vec<Setup> {
        let unicode = !matches!(self, Way::Hyperscan | Way::Pcre2);
        let setup = |shortest_atom| Setup { way: self, unicode, shortest_atom };
        match self {
            Way::RegexFiltered => SHORTEST_ATOMS.map(Some).map(setup).to_vec(),
            _ => vec![setup(None)],
        }
    }
}

impl Setup {
    /// Compiles the rules.
    pub fn prepare(self, rules: &[String], task: Task) -> Result<Job> {
        Ok(match (self.way, self.shortest_atom) {
            (Way::Loop, _) => in_a_loop(nerode_rules(rules)?, task),
            (Way::Matches, _) => {
                let (set, mut rules) = (nerode::RegexSet::new(rules)?, nerode_rules(rules)?);
                job(move |text| run(task, &mut rules, set.matches(text).iter(), text))
            }
            (Way::Direct, _) => direct::prepare(rules, task)?,
            (Way::Regex, _) => in_a_loop(regex_rules(rules)?, task),
            (Way::RegexSet, _) => {
                let mut builder = regex::RegexSetBuilder::new(rules);
                let set = builder.size_limit(RAISED_LIMIT).dfa_size_limit(RAISED_LIMIT).build()?;
                let mut rules = regex_rules(rules)?;
                job(move |text| run(task, &mut rules, set.matches(text).iter(), text))
            }
            #[cfg(feature = "regex-filtered")]
            (Way::RegexFiltered, Some(atom)) => super::filtered::prepare(rules, task, atom)?,
            #[cfg(feature = "hyperscan")]
            (Way::Hyperscan, _) => super::hyperscan::prepare(rules, task, self.unicode)?,
            #[cfg(feature = "pcre2")]
            (Way::Pcre2, _) => {
                let query = crate::suite::Query { unicode: self.unicode, ..Default::default() };
                let compile = |rule: &str| crate::engine::Pcre2::new(rule, &query);
                in_a_loop(super::rule::compile_each(rules, compile)?, task)
            }
            _ => anyhow::bail!("it is not in this build"),
        })
    }

    /// The name of the way, with the options that tell this setup from its others.
    pub fn label(self) -> String {
        let atoms = self.shortest_atom.map(|bytes| format!(", atoms of {bytes}"));
        format!("{}{}", self.way.label(), atoms.unwrap_or_default())
    }
}

fn in_a_loop(mut rules: Vec<impl Rule + 'static>, task: Task) -> Job {
    let all = 0..rules.len();
    job(move |text| run(task, &mut rules, all.clone(), text))
}

#[test]
fn every_way_counts_rules_and_spans() {
    let rules = ["(?i)(zebra)", r"a(b)|(c)", "c"].map(String::from);
    let texts = ["c ab", "-", "ZEBRA c"].map(String::from);
    // The first rules are 1, with two groups at 0..1, and 0, with two at 0..5.
    for (task, count) in [(Task::FirstRule, 2 * 4 + 2 * 11), (Task::EveryMatch, 21 + 56)] {
        for setup in Way::OURS.iter().chain(Way::PEERS).flat_map(|way| way.setups()) {
            assert_eq!(setup.prepare(&rules, task).unwrap()(&texts).unwrap(), count, "{setup:?}");
        }
    }
}
