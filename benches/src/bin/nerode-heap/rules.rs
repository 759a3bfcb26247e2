//! The heap that a warm set of rules holds beside `regex-filtered`, and how the heap that building
//! takes grows with ten times the rules.

use anyhow::{Context, Result, ensure};
use nerode::RegexSet;
use nerode_bench::rules::{RuleFile, Setup, Sources, Way, generated};
use nerode_bench::timing::rounded;

use crate::allocator::freed_by_dropping;
use crate::cost::Cost;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    sources: Sources,
    /// Instead, measure building 1,000 and 10,000 generated rules
    #[arg(long)]
    growth: bool,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    if arguments.growth {
        return growth(arguments.sources.seed);
    }
    println!("The heap held after one pass over the text. A ratio is nerode's over the peer's.");
    let peers = Way::PEERS.iter().filter(|&&way| way == Way::RegexFiltered);
    let peers: Vec<Setup> = peers.flat_map(|way| way.setups()).collect();
    for file in arguments.sources.load()? {
        let name = &file.name;
        let (ours, counted) = warm(Way::Direct.setups()[0], &file).context(name.clone())?;
        println!("\n{name}\n  {:28} {}", "nerode", megabytes(ours));
        for &peer in &peers {
            let label = peer.label();
            match warm(peer, &file) {
                Ok((theirs, count)) => {
                    ensure!(counted == count, "{name}: nerode counted {counted}, {label} {count}");
                    println!("  {label:28} {} {:>7}", megabytes(theirs), ratio(ours, theirs));
                }
                Err(error) => println!("  {label:28} {error:#}"),
            }
        }
    }
    Ok(())
}

/// The bytes held after one pass, and its count.
fn warm(setup: Setup, file: &RuleFile) -> Result<(usize, usize)> {
    let mut job = setup.prepare(&file.rules, file.task)?;
    let count = job(&file.texts)?;
    Ok((freed_by_dropping(job), count))
}

fn growth(seed: u64) -> Result<()> {
    let files = generated::growth(seed, false);
    let build = |file: &RuleFile| {
        let (set, cost) = Cost::of(|| RegexSet::new(&file.rules));
        set.map(|set| [cost.bytes, freed_by_dropping(set)])
    };
    let (small, large) = (build(&files[0])?, build(&files[1])?);
    println!("{:20} {:>11} {:>11}  growth", "", files[0].name, files[1].name);
    for (i, label) in ["peak while building", "held once built"].iter().enumerate() {
        let growth = ratio(large[i], small[i]);
        println!("{label:20} {} {} {growth:>7}", megabytes(small[i]), megabytes(large[i]));
    }
    Ok(())
}

fn megabytes(bytes: usize) -> String {
    format!("{:>8} MB", rounded(bytes as f64 / 1e6))
}

fn ratio(bytes: usize, other: usize) -> String {
    rounded(bytes as f64 / other as f64)
}
