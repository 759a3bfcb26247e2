//! The order within each column, chosen so that few arrows cross.
//!
//! A sweep sorts each column by the mean position of its neighbours in the column before, and then
//! swaps adjacent spots while that helps. Sweeps get stuck, so a small picture is tried from many
//! shuffles, with a fixed seed.

use super::layers::{Layers, Spot};

pub(super) fn untangle(layers: &mut Layers) {
    let mut rng = fastrand::Rng::with_seed(0);
    let (spots, mut columns) = (&layers.spots, layers.columns.clone());
    let mut rows = vec![0; spots.len()];
    let mut least = usize::MAX;
    for _ in 0..(20_000 / spots.len()).clamp(1, 60) {
        columns.iter().for_each(|column| number(column, &mut rows));
        for side in [0, 1, 0, 1, 0, 1] {
            sweep(spots, &mut columns, &mut rows, side);
            let count = columns.iter().map(|column| crossings(spots, column, &rows)).sum();
            if count < least {
                (least, layers.columns) = (count, columns.clone());
            }
        }
        if least == 0 {
            return;
        }
        columns.iter_mut().for_each(|column| shuffle(column, &mut rng));
    }
}

fn number(column: &[usize], rows: &mut [usize]) {
    column.iter().enumerate().for_each(|(row, &spot)| rows[spot] = row);
}

/// Sorts each column by its links on one side: 0 sweeps rightwards, and 1 leftwards.
fn sweep(spots: &[Spot], columns: &mut [Vec<usize>], rows: &mut [usize], side: usize) {
    for step in 0..columns.len() {
        let column = &mut columns[if side == 0 { step } else { columns.len() - 1 - step }];
        let is_linked = |spot: &usize| !spots[*spot].links[side].is_empty();
        let mut linked: Vec<_> = column.iter().copied().filter(is_linked).collect();
        linked.sort_by_cached_key(|&spot| {
            let links = &spots[spot].links[side];
            1024 * links.iter().map(|link| rows[link.to]).sum::<usize>() / links.len()
        });
        column
            .iter_mut()
            .filter(|spot| is_linked(spot))
            .zip(linked)
            .for_each(|(old, new)| *old = new);
        number(column, rows);
    }
    for _ in 0..4 {
        for column in &mut *columns {
            for row in 1..column.len() {
                let (upper, lower) = (&spots[column[row - 1]], &spots[column[row]]);
                if between(lower, upper, rows) < between(upper, lower, rows) {
                    column.swap(row - 1, row);
                    rows.swap(column[row - 1], column[row]);
                }
            }
        }
    }
}

/// The crossings among the links of two spots, with `upper` on top.
fn between(upper: &Spot, lower: &Spot, rows: &[usize]) -> usize {
    let sides = upper.links.iter().zip(&lower.links);
    let pairs = sides.flat_map(|(a, b)| a.iter().flat_map(move |a| b.iter().map(move |b| (a, b))));
    pairs.filter(|(a, b)| rows[a.to] > rows[b.to]).count()
}

/// The crossings between a column and the next.
fn crossings(spots: &[Spot], column: &[usize], rows: &[usize]) -> usize {
    let (mut ends, mut count) = (Vec::new(), 0);
    for &spot in column {
        let targets = spots[spot].links[1].iter().map(|link| rows[link.to]);
        let rank = |ends: &[usize], row| ends.partition_point(|&end| end <= row);
        count += targets.clone().map(|row| ends.len() - rank(&ends, row)).sum::<usize>();
        targets.for_each(|row| ends.insert(rank(&ends, row), row));
    }
    count
}

/// Shuffles with draws of 32 bits, so that a browser gets the same picture as a 64-bit machine.
pub(super) fn shuffle<T>(items: &mut [T], rng: &mut fastrand::Rng) {
    (1..items.len()).for_each(|last| items.swap(last, rng.u32(..=last as u32) as usize));
}
