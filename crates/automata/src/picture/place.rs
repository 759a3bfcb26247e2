//! Coordinates.
//!
//! Links are springs. Column by column, each spot goes where its springs pull it, as far as the
//! order and the room that each needs allow. The springs of short arrows stiffen as they come
//! level, which lines the states up in rows and leaves the bending to the long arrows. Those are
//! rods: a waypoint is pulled into line with the two before it and the two after, so they arch.

use super::Point;
use super::layers::{Layers, Link, Spot};

const MARGIN: f64 = 10.0;

/// How hard a long arrow tries to be short, beside its stiffness of about 1.
const TENSION: f64 = 0.2;

/// The length of the arrow that marks a start state.
pub(super) const ENTRY: f64 = 30.0;

/// Gives every spot its place, and returns the size of the picture.
pub(super) fn place(layers: &mut Layers) -> Point {
    let rounds = (2_000_000 / layers.spots.len()).clamp(10, 400);
    relax(layers, rounds, None);
    turn_captions_outwards(layers);
    for slack in [20.0, 5.0, 1.0, 0.2] {
        relax(layers, rounds, Some(slack));
    }
    let top = layers.spots.iter().map(|spot| spot.at.y - spot.above).fold(f64::MAX, f64::min);
    layers.spots.iter_mut().for_each(|spot| spot.at.y += MARGIN - top);
    let bottom = layers.spots.iter().map(|spot| spot.at.y + spot.below).fold(0.0, f64::max);
    Point { x: spread(layers), y: bottom + MARGIN }
}

fn relax(layers: &mut Layers, rounds: usize, slack: Option<f64>) {
    let count = layers.columns.len();
    for round in 0..rounds {
        for step in 0..count {
            let column = &layers.columns[if round % 2 == 0 { step } else { count - 1 - step }];
            let wishes: Vec<_> = column.iter().map(|&spot| wish(layers, spot, slack)).collect();
            settle(&mut layers.spots, column, &wishes);
        }
    }
}

/// Where a spot is pulled to, and how hard.
fn wish(layers: &Layers, index: usize, slack: Option<f64>) -> (f64, f64) {
    let (spots, spot) = (&layers.spots, &layers.spots[index]);
    let (mut sum, mut total) = (spot.at.y * 1e-3, 1e-3);
    let mut pull = |y: f64, weight: f64| (sum, total) = (sum + weight * y, total + weight);
    // The spot that an arrow comes to next on one side of a waypoint.
    let onward = |waypoint: usize, side: usize| spots[waypoint].links[side][0].to;
    let y = |spot: usize| spots[spot].at.y;
    for (side, links) in spot.links.iter().enumerate() {
        for &Link { to, short } in links {
            match slack {
                _ if index >= layers.states => pull(y(to), if short { 4.0 } else { TENSION }),
                _ if !short => pull(y(to), 0.15),
                None => pull(y(to), 4.0),
                // A short arrow is level when its states are, wherever its caption has to go.
                Some(slack) => {
                    let far = y(onward(to, side));
                    pull(far, 4.0 + 160.0 / (slack + (far - spot.at.y).abs()));
                }
            }
            if index >= layers.states && !short {
                pull(y(to), 2.0);
                if to >= layers.states {
                    pull(2.0 * y(to) - y(onward(to, side)), 1.0);
                }
            }
        }
    }
    (sum / total, total)
}

/// Puts a column as near to its wishes as it can go: isotonic regression, by pooling neighbours
/// that would overlap into blocks that move as one.
fn settle(spots: &mut [Spot], column: &[usize], wishes: &[(f64, f64)]) {
    let (mut offsets, mut depth) = (Vec::with_capacity(column.len()), 0.0);
    for &spot in column {
        offsets.push(depth + spots[spot].above);
        depth += spots[spot].above + spots[spot].below;
    }
    // The shift of each block, its weight, and its first row.
    let mut blocks: Vec<(f64, f64, usize)> = Vec::new();
    for (row, &(y, weight)) in wishes.iter().enumerate() {
        let mut block = (y - offsets[row], weight, row);
        while let Some((shift, weight, first)) = blocks.pop_if(|upper| upper.0 > block.0) {
            let total = weight + block.1;
            block = ((shift * weight + block.0 * block.1) / total, total, first);
        }
        blocks.push(block);
    }
    let mut end = column.len();
    for &(shift, _, first) in blocks.iter().rev() {
        (first..end).for_each(|row| spots[column[row]].at.y = shift + offsets[row]);
        end = first;
    }
}

/// Moves the caption of an arrow that sags to its underside.
fn turn_captions_outwards(layers: &mut Layers) {
    for chain in layers.chains.iter().filter(|chain| chain.spots.len() > 1) {
        let y = |index: usize| layers.spots[chain.spots[index]].at.y;
        if y(chain.captioned) > y(0).max(y(chain.spots.len() - 1)) + 2.0 {
            let spot = &mut layers.spots[chain.spots[chain.captioned]];
            std::mem::swap(&mut spot.above, &mut spot.below);
        }
    }
}

/// Sets the columns apart, the further the steeper the arrows between them. Returns the width.
fn spread(layers: &mut Layers) -> f64 {
    let mut x = MARGIN + ENTRY;
    for (column, &half) in layers.columns.iter().zip(&layers.half_widths) {
        let spots = || column.iter().map(|&spot| &layers.spots[spot]);
        let rise = |spot: &Spot| {
            let rises = spot.links[1].iter().map(|link| layers.spots[link.to].at.y - spot.at.y);
            rises.map(f64::abs).fold(0.0, f64::max)
        };
        let gap = (0.55 * spots().map(rise).fold(0.0, f64::max)).clamp(24.0, 400.0);
        let is_last = spots().all(|spot| spot.column + 1 == layers.columns.len());
        column.iter().for_each(|&spot| layers.spots[spot].at.x = x + half);
        x += 2.0 * half + if is_last { MARGIN } else { gap };
    }
    x
}
