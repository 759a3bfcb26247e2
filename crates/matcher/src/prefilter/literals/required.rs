//! Skipping to a byte or a string that every match holds.
//!
//! A scan for one byte is two to twenty times as fast as the other prefilters. And the string that was
//! guessed to be the rarest may be common in a text that lacks another. No match starts further back from the
//! next such byte or string than its [reach](super::reach), so all starts before that can be passed.

use alloc::boxed::Box;
use alloc::vec::Vec;

use nerode_parser::{Expr, Repeat};
use nerode_runtime::CollectVec;
use nerode_simd::{ByteSet, Cell, CellTable, ClassScan, Meter, Needles, Scan};

use super::cover::flatten;
use super::reach::{Lookback, Reach};
use super::scan::Literals;

/// A byte that is guessed to be more common than this is not tried (`nerode-bench corpus`).
const COMMON: f32 = 0.01;
/// Only the text can tell which byte is rare, so this many are tried, for up to this many patterns
/// or branches.
const MOST_BYTES: usize = 4;
const MOST_PATTERNS: usize = 64;
/// Then this many strings are, or their beginnings of this many bytes.
const MOST_STRINGS: usize = 3;
const STRING_BYTES: usize = 16;
/// The scan for one stops when its false candidates have cost this many cycles, and one for each byte.
const STRING_METER: Meter = Meter { wasted: 0, limit: 256, rate: 1 };

/// The scans for what every match holds, each with how far before it a match can start.
#[derive(Debug, Default)]
pub(crate) struct Required(Box<[(Part, Lookback)]>);

#[derive(Debug)]
enum Part {
    Byte(ClassScan),
    String(Box<Needles>),
}

impl Part {
    /// A position from `from` on before which it does not occur, unless it never does.
    fn next(&self, haystack: &[u8], from: usize) -> Option<usize> {
        match self {
            Part::Byte(scan) => Some(scan.find(haystack, from)).filter(|&at| at < haystack.len()),
            Part::String(needle) => {
                match needle.scan(haystack, from..haystack.len(), &mut { STRING_METER }) {
                    Scan::Found(found) => Some(found.start),
                    Scan::Stopped(at) => Some(at),
                    Scan::Absent => None,
                }
            }
        }
    }
}

/// What a skip has learnt.
pub(crate) struct Skipped {
    /// No match starts before this.
    pub(crate) to: usize,
    /// How far it has read.
    pub(crate) reached: usize,
    /// How many parts it has tried.
    pub(crate) tries: usize,
}

impl Required {
    /// What `trees` require, beside the `literals` that are scanned for anyway.
    pub(crate) fn new(trees: &[Expr], literals: Option<&Literals>) -> Required {
        let mut left = if trees.len() <= MOST_PATTERNS { shared(trees) } else { ByteSet::EMPTY };
        let (mut parts, mut known) =
            (Vec::new(), literals.and_then(|literals| Some(literals.sole_byte()?.byte)));
        while parts.len() < MOST_BYTES {
            if let Some(byte) = known {
                left = left.intersection(&ByteSet::single(byte).complement());
            }
            known = rarest(&left);
            let Some(byte) = known else { break };
            let mut reaches = Vec::new();
            trees.iter().for_each(|tree| add_reaches(tree, byte, Reach::default(), &mut reaches));
            let lookback = Lookback::new(&reaches.iter().map(|reach| (reach, 0)).collect_vec());
            parts.push((Part::Byte(ClassScan::new(&ByteSet::single(byte))), lookback));
        }
        let mut found = if let [tree] = trees { strings(tree) } else { Vec::new() };
        // A lone string is what the literals were made of.
        if literals.is_some_and(|literals| literals.is_exact() || found.len() == 1) {
            found.clear();
        }
        nerode_runtime::sort_by(&mut found, |a, b| {
            Cell::rate_of(&a.0).total_cmp(&Cell::rate_of(&b.0))
        });
        for (cells, reach) in found.iter().take(MOST_STRINGS) {
            let needle = Box::new(Needles::new(&CellTable::default(), &[cells]));
            parts.push((Part::String(needle), Lookback::new(&[(reach, 0)])));
        }
        Required(parts.into())
    }

    /// Whether there is nothing to skip to.
    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Skips from `from` by one part after another, until that has gained `enough` for each. Gives `None` if
    /// there is no further match.
    pub(crate) fn skip(&self, haystack: &[u8], from: usize, enough: usize) -> Option<Skipped> {
        let mut skip = Skipped { to: from, reached: from, tries: 0 };
        for (part, lookback) in &self.0 {
            let next = part.next(haystack, skip.to)?;
            skip = Skipped {
                to: lookback.starts(haystack, skip.to, next).0,
                reached: skip.reached.max(next),
                tries: skip.tries + 1,
            };
            if skip.to - from >= enough * skip.tries {
                break;
            }
        }
        Some(skip)
    }

    #[inline]
    pub(crate) fn memory_usage(&self) -> usize {
        let own = |(part, lookback): &(Part, Lookback)| match part {
            Part::Byte(_) => lookback.memory_usage(),
            Part::String(needle) => {
                lookback.memory_usage() + size_of::<Needles>() + needle.memory_usage()
            }
        };
        size_of_val(&*self.0) + self.0.iter().map(own).sum::<usize>()
    }
}

/// The strings of several bytes in the sequence that `tree` is, each with what lies before it.
fn strings(tree: &Expr) -> Vec<(Vec<Cell>, Reach)> {
    let (mut parts, mut reach, mut strings) = (Vec::new(), Reach::default(), Vec::new());
    flatten(tree, &mut parts);
    for &part in parts.iter().take(MOST_PATTERNS) {
        if let Expr::Literal(bytes) = part
            && bytes.len() > 1
        {
            let cells = bytes.iter().take(STRING_BYTES).map(|&byte| Cell::byte(byte));
            strings.push((cells.collect_vec(), reach.clone()));
        }
        reach.pass(part);
    }
    strings
}

/// The rarest of `bytes`, unless all are common.
fn rarest(bytes: &ByteSet) -> Option<u8> {
    let (mut rarest, mut least) = (None, COMMON);
    for byte in bytes.iter() {
        let rate = Cell::byte(byte).rate();
        if rate < least {
            (rarest, least) = (Some(byte), rate);
        }
    }
    rarest
}

/// Some bytes that every match of `expr` holds.
fn required(expr: &Expr) -> ByteSet {
    match expr {
        Expr::Literal(bytes) => bytes.iter().copied().collect(),
        Expr::Union(branches) => shared(branches),
        Expr::Repeat(Repeat { min: 1.., .. })
        | Expr::Group(_)
        | Expr::Concat(_)
        | Expr::Restricted(_) => {
            expr.children().iter().fold(ByteSet::EMPTY, |all, part| all.union(&required(part)))
        }
        _ => ByteSet::EMPTY,
    }
}

/// Those that all `branches` require.
fn shared(branches: &[Expr]) -> ByteSet {
    let mut all = if branches.is_empty() { ByteSet::EMPTY } else { ByteSet::FULL };
    for branch in branches {
        all = all.intersection(&required(branch));
        if all.is_empty() {
            break;
        }
    }
    all
}

/// Adds the ways from the start of a match to a `byte` that `expr` requires, which begins after `reach`.
fn add_reaches(expr: &Expr, byte: u8, mut reach: Reach, reaches: &mut Vec<Reach>) {
    match expr {
        Expr::Literal(bytes) => {
            let before = bytes.split(|&other| other == byte).next().unwrap_or_default();
            reach.pass_bytes(before.iter().copied().collect(), before.len(), Some(before.len()));
        }
        Expr::Union(branches) if reaches.len() + branches.len() <= MOST_PATTERNS => {
            return branches
                .iter()
                .for_each(|branch| add_reaches(branch, byte, reach.clone(), reaches));
        }
        Expr::Union(_) => reach.pass(expr),
        _ => {
            for part in expr.children() {
                if required(part).contains(byte) {
                    return add_reaches(part, byte, reach, reaches);
                }
                reach.pass(part);
            }
        }
    }
    reaches.push(reach);
}
