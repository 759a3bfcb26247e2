//! The arguments of `rules`, and the section that they ask for.

use std::time::Duration;

use anyhow::{Result, ensure};
use nerode_bench::rules::{Sources, Way, generated};
use nerode_bench::timing::parse_seconds;

use super::{growth, mixes, startup, table};

/// The time for a row of a table, as in `compare`.
const ROW_TIME: Duration = Duration::from_secs(2);
/// The time for a mix, of which there are hundreds.
const MIX_TIME: Duration = Duration::from_millis(30);

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    sources: Sources,
    /// The peers, separated by commas [default: all in this build]
    #[arg(short, long, value_delimiter = ',')]
    peers: Vec<Way>,
    /// Only these ways, nerode's own included. One alone suits a profiler
    #[arg(short, long, value_name = "WAYS", value_delimiter = ',', conflicts_with_all = ["peers", "mixes"])]
    only: Vec<Way>,
    /// Seconds for each row, shared among its ways [default: 2, or 0.03 for a mix]
    #[arg(short, long, value_parser = parse_seconds)]
    time: Option<Duration>,
    /// Instead, time so many random subsets and mixes of the rules against a loop, the worst first
    #[arg(long, value_name = "COUNT", group = "section", conflicts_with = "peers")]
    mixes: Option<u64>,
    /// The number of the first mix. Each later mix has the next one
    #[arg(long, value_name = "NUMBER", default_value_t = 0, requires = "mixes")]
    first_mix: u64,
    /// Instead, time building and searching with 1,000 and 10,000 generated rules
    #[arg(long, group = "section")]
    growth: bool,
    /// Instead, time building a classifier and running it on 100 lines
    #[arg(long, group = "section")]
    startup: bool,
}

impl Arguments {
    /// The ways that were asked for, where `ours` and `peers` are the section's defaults.
    fn ways(&self, ours: &[Way], peers: &[Way]) -> Result<Vec<Way>> {
        let is_built = |way: &Way| Way::OURS.contains(way) || Way::PEERS.contains(way);
        if let Some(way) = self.peers.iter().chain(&self.only).find(|way| !is_built(way)) {
            anyhow::bail!("{} is not in this build: build with its feature", way.label());
        }
        let peers = if self.peers.is_empty() { peers } else { &self.peers };
        let mut ways =
            if self.only.is_empty() { [ours, peers].concat() } else { self.only.clone() };
        ways.retain(is_built);
        ways.sort();
        ways.dedup();
        Ok(ways)
    }
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let (sources, time) = (&arguments.sources, arguments.time.unwrap_or(ROW_TIME));
    let failures = if let Some(count) = arguments.mixes {
        let numbers = (0..count).map(|i| arguments.first_mix.wrapping_add(i));
        mixes::run(&sources.load()?, numbers, arguments.time.unwrap_or(MIX_TIME))
    } else if arguments.growth {
        let mut failures = Vec::new();
        for (new_words, words) in [(true, "words of their own"), (false, "the words of the text")] {
            println!("The further rules have {words}.");
            let mut files = generated::growth(sources.seed, new_words);
            files.iter_mut().for_each(|file| sources.cut(file));
            failures.extend(growth::run(&files, &arguments.ways(Way::OURS, &[])?, time)?);
        }
        failures
    } else if arguments.startup {
        let ways = arguments.ways(&[Way::Direct], &[Way::RegexFiltered])?;
        startup::run(&sources.load()?, &ways, time)
    } else {
        table::run(&sources.load()?, &arguments.ways(Way::OURS, Way::PEERS)?, time)
    };
    ensure!(failures.is_empty(), "{} failed:\n{}", failures.len(), failures.join("\n"));
    Ok(())
}
