//! Skipping to a byte that every match holds.
//!
//! A scan for one byte is two to twenty times as fast as the other prefilters. No match starts further
//! back from the next such byte than its [reach](super::reach), so all starts before that can be passed.

use alloc::boxed::Box;
use alloc::vec::Vec;

use nerode_parser::{Expr, Repeat};
use nerode_simd::{ByteSet, Cell, ClassScan};

use super::reach::{Lookback, Reach};

/// A byte that is guessed to be more common than this is not tried (`nerode-bench corpus`).
const COMMON: f32 = 0.01;
/// Only the text can tell which byte is rare, so this many are tried, for up to this many patterns
/// or branches.
const MOST_BYTES: usize = 4;
const MOST_PATTERNS: usize = 64;

/// The scans for some bytes that every match holds, each with how far before it a match can start.
#[derive(Debug, Default)]
pub(crate) struct RequiredBytes(Box<[(ClassScan, Lookback)]>);

/// What a skip has learnt.
pub(crate) struct Skipped {
    /// No match starts before this.
    pub(crate) to: usize,
    /// How far it has read.
    pub(crate) reached: usize,
    /// How many bytes it has tried.
    pub(crate) tries: usize,
}

impl RequiredBytes {
    pub(crate) fn new(trees: &[Expr]) -> RequiredBytes {
        let rate = |byte: &u8| Cell::byte(*byte).rate();
        let mut left = if trees.len() <= MOST_PATTERNS { shared(trees) } else { ByteSet::EMPTY };
        let rarest = || {
            let rare = left.iter().filter(|byte| rate(byte) < COMMON);
            let byte = rare.min_by(|a, b| rate(a).total_cmp(&rate(b)))?;
            left = left.intersection(&ByteSet::single(byte).complement());
            let mut reaches = Vec::new();
            trees.iter().for_each(|tree| add_reaches(tree, byte, Reach::default(), &mut reaches));
            let lookback = Lookback::new(reaches.iter().map(|reach| (reach, 0)));
            Some((ClassScan::new(&ByteSet::single(byte)), lookback))
        };
        RequiredBytes(core::iter::from_fn(rarest).take(MOST_BYTES).collect())
    }

    /// Whether there is no such byte that may be rare.
    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Skips from `from` by one byte after another, until that has gained `enough` for each. Gives `None` if there
    /// is no further match.
    pub(crate) fn skip(&self, haystack: &[u8], from: usize, enough: usize) -> Option<Skipped> {
        let mut skip = Skipped { to: from, reached: from, tries: 0 };
        for (scan, lookback) in &self.0 {
            let next = Some(scan.find(haystack, skip.to)).filter(|&next| next < haystack.len())?;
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

    pub(crate) fn memory_usage(&self) -> usize {
        let walks: usize = self.0.iter().map(|(_, lookback)| lookback.memory_usage()).sum();
        size_of_val(&*self.0) + walks
    }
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
