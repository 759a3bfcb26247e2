//! Running a property, and shrinking a case that breaks it until a person can read it.

use std::panic::{AssertUnwindSafe, catch_unwind};

use crate::check::Verdict;
use crate::{Case, Dice, Tree};

/// Unoptimised judges are this many times slower, so they are given as many times fewer cases.
const SLOWDOWN: u64 = 20;

/// Checks the cases of the [`seeds`].
///
/// # Panics
///
/// With the shrunk case, if one fails.
pub fn run(count: u64, draw: impl Fn(&mut Dice) -> Case, check: impl Fn(&Case) -> Verdict) {
    seeds(count).for_each(|seed| hold(draw(&mut Dice::seeded(seed)), &check));
}

/// `count` seeds if `NERODE_THOROUGH` is set, and else the first few of them. For a longer run,
/// `NERODE_SEEDS=FROM..TO` names others.
///
/// # Panics
///
/// If that is no range.
pub fn seeds(count: u64) -> std::ops::Range<u64> {
    let count = if nerode_runtime::is_thorough() { count } else { count.div_ceil(SLOWDOWN) };
    std::env::var("NERODE_SEEDS").map_or(0..count, |text| {
        let bounds =
            text.split_once("..").and_then(|(a, b)| Some(a.parse().ok()?..b.parse().ok()?));
        bounds.expect("NERODE_SEEDS should be a range such as 1000..9000")
    })
}

/// Checks one case.
///
/// # Panics
///
/// With the shrunk case, if it fails.
pub fn hold(mut case: Case, check: impl Fn(&Case) -> Verdict) {
    let fault_in = |case: &Case| {
        catch_unwind(AssertUnwindSafe(|| check(case))).unwrap_or(Err("a panic".into())).err()
    };
    let Some(mut fault) = fault_in(&case) else { return };
    let failing = |case: Case| fault_in(&case).map(|fault| (case, fault));
    while let Some(smaller) = { simpler_cases(&case).find_map(failing) } {
        (case, fault) = smaller;
    }
    panic!("{case}\n{fault}");
}

fn simpler_cases(case: &Case) -> impl Iterator<Item = Case> + use<> {
    let fewer = (0..case.trees.len())
        .filter(|_| case.trees.len() > 1)
        .map(|i| [&case.trees[..i], &case.trees[i + 1..]].concat());
    let simpler = case.trees.iter().enumerate().flat_map(|(i, tree)| {
        simpler_trees(tree)
            .into_iter()
            .map(move |tree| [&case.trees[..i], &[tree], &case.trees[i + 1..]].concat())
    });
    let by_pattern: Vec<_> =
        fewer.chain(simpler).map(|trees| Case { trees, ..case.clone() }).collect();

    let (case, len) = (case.clone(), case.haystack.len());
    let widths = std::iter::successors(Some(len), |width| Some(width / 2));
    let gaps = widths.take_while(move |&width| width > len / 128).flat_map(move |width| {
        (0..len).step_by(width).map(move |start| start..len.min(start + width))
    });
    let by_haystack = gaps.filter_map(move |gap| {
        let mut case = case.clone();
        case.haystack.drain(gap);
        (!case.utf8 || str::from_utf8(&case.haystack).is_ok()).then_some(case)
    });
    by_pattern.into_iter().chain(by_haystack)
}

fn simpler_trees(tree: &Tree) -> Vec<Tree> {
    let mut simpler = tree.children().to_vec();
    for (i, child) in tree.children().iter().enumerate() {
        let mut copy = tree.clone();
        if let Tree::Concat(parts) | Tree::Union(parts) | Tree::And(parts) = &mut copy
            && parts.len() > 2
        {
            parts.remove(i);
            simpler.push(copy);
        }
        simpler.extend(simpler_trees(child).into_iter().map(|child| {
            let mut copy = tree.clone();
            copy.children_mut()[i] = child;
            copy
        }));
    }
    simpler
}
