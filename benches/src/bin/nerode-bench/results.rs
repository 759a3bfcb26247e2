//! The timings of one run, and the figures that follow from them.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use anyhow::{Context, Result};
use nerode_bench::engine::Engine;
use nerode_bench::timing::{duration, geometric_mean, throughput};
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
pub struct Run {
    pub processor: String,
    /// The value of `NERODE_SIMD`.
    pub simd: Option<String>,
    /// Counts that were wrong, and engines that gave an error on a benchmark that lists them.
    pub failures: Vec<String>,
    pub rows: Vec<Row>,
}

#[derive(Serialize, Deserialize)]
pub struct Row {
    pub name: String,
    pub is_compile: bool,
    pub bytes: u64,
    /// The time of each engine whose count was right.
    pub seconds: BTreeMap<Engine, f64>,
}

/// What nerode is compared with.
#[derive(Clone, Copy, PartialEq)]
pub enum Rival {
    Peer(Engine),
    /// Whichever peer is fastest on each row.
    Best,
}

/// The rows that are averaged together: a set's searches, or its compiles.
pub struct Section<'a> {
    pub title: String,
    pub rows: Vec<&'a Row>,
}

/// nerode's speed relative to one rival, over the rows that both ran.
pub struct Summary<'a> {
    pub rows: usize,
    pub mean: f64,
    pub worst: f64,
    pub worst_row: &'a str,
}

impl Run {
    pub fn on_this_machine() -> Self {
        let cpuinfo = fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
        let model = cpuinfo.lines().find_map(|line| line.strip_prefix("model name"));
        let processor = model.map_or(std::env::consts::ARCH, |m| m.trim_matches([' ', '\t', ':']));
        let simd = std::env::var("NERODE_SIMD").ok();
        Self { processor: processor.to_owned(), simd, failures: Vec::new(), rows: Vec::new() }
    }

    /// The text that [`Run::read`] reads, with a line for each row.
    pub fn to_toml(&self) -> Result<String> {
        let mut head = toml::Table::try_from(self)?;
        head.remove("rows");
        let mut text = format!("{head}rows = [\n");
        for row in &self.rows {
            text += &format!("  {},\n", toml::Value::try_from(row)?);
        }
        Ok(text + "]\n")
    }

    pub fn read(path: &Path) -> Result<Self> {
        let text =
            fs::read_to_string(path).with_context(|| format!("cannot read {}", path.display()))?;
        toml::from_str(&text).with_context(|| format!("{} is not a saved run", path.display()))
    }

    /// A set is the rows whose names have the same first part.
    pub fn sections(&self) -> Vec<Section<'_>> {
        self.sections_by(|row| row.name.split('/').next().unwrap_or_default())
    }

    pub fn sections_by(&self, set: impl Fn(&Row) -> &str) -> Vec<Section<'_>> {
        let mut sections: Vec<Section> = Vec::new();
        for row in &self.rows {
            let title =
                format!("{}, {}", set(row), if row.is_compile { "compile" } else { "search" });
            match sections.iter_mut().find(|section| section.title == title) {
                Some(section) => section.rows.push(row),
                None => sections.push(Section { title, rows: vec![row] }),
            }
        }
        sections
    }
}

impl Row {
    /// How many times as fast as the rival nerode is.
    pub fn ratio(&self, rival: Rival) -> Option<f64> {
        let peers = self.seconds.iter().filter(|&(&engine, _)| match rival {
            Rival::Peer(peer) => engine == peer,
            Rival::Best => engine.is_rival(),
        });
        let theirs = peers.map(|(_, &seconds)| seconds).reduce(f64::min)?;
        Some(theirs / self.seconds.get(&Engine::Nerode)?)
    }

    /// The engine's throughput, or its time where the text is not what takes the time.
    pub fn speed(&self, engine: Engine) -> Option<String> {
        let &seconds = self.seconds.get(&engine)?;
        let skips_the_text = self.seconds.values().any(|&s| self.bytes as f64 / s > 1e12);
        let as_time = self.is_compile || self.bytes == 0 || skips_the_text;
        Some(if as_time { duration(seconds) } else { throughput(self.bytes, seconds) })
    }

    /// The name without its set.
    pub fn short_name(&self) -> &str {
        self.name.split_once('/').map_or(&self.name, |(_, rest)| rest)
    }
}

impl Rival {
    pub fn label(self) -> &'static str {
        match self {
            Rival::Peer(peer) => peer.label(),
            Rival::Best => "best peer",
        }
    }
}

impl<'a> Section<'a> {
    /// Each peer that ran a row, and the best of them if there are several.
    pub fn rivals(&self) -> Vec<Rival> {
        let engines = self.rows.iter().flat_map(|row| row.seconds.keys().copied());
        let peers: BTreeSet<Engine> = engines.filter(|&engine| engine != Engine::Nerode).collect();
        let best = (peers.iter().filter(|peer| peer.is_rival()).count() > 1).then_some(Rival::Best);
        peers.into_iter().map(Rival::Peer).chain(best).collect()
    }

    pub fn summary(&self, rival: Rival) -> Option<Summary<'a>> {
        let ratios = self.rows.iter().filter_map(|&row| Some((row.ratio(rival)?, row)));
        let (worst, row) = ratios.clone().min_by(|a, b| a.0.total_cmp(&b.0))?;
        let mean = geometric_mean(ratios.clone().map(|(ratio, _)| ratio))?;
        Some(Summary { rows: ratios.count(), mean, worst, worst_row: row.short_name() })
    }
}

/// One section of both runs.
pub struct Pair<'a> {
    pub main: &'a Section<'a>,
    pub avx2: Option<&'a Section<'a>>,
}

impl Pair<'_> {
    /// The rival that single rows are drawn against: `regex` where it runs, else the best peer.
    pub fn baseline(&self) -> Rival {
        let rivals = self.main.rivals();
        let regex = rivals.iter().find(|&&rival| rival == Rival::Peer(Engine::Regex));
        regex.or(rivals.last()).copied().unwrap_or(Rival::Best)
    }

    /// The ratio to the baseline of the row `name` under AVX2.
    pub fn avx2_ratio(&self, name: &str) -> Option<f64> {
        self.avx2?.rows.iter().find(|row| row.name == name)?.ratio(self.baseline())
    }
}
