//! Coordinates.
//!
//! Links are springs. Column by column, each spot goes where its springs pull it, as far as the
//! order and the room that each needs allow. The springs of short arrows stiffen as they come
//! level, which lines the states up in rows and leaves the bending to the long arrows. Those are
//! rods: a waypoint is pulled into line with the two before it and the two after, so they arch.

use super::geometry::pool;
use super::layers::{Layers, Link, Spot};

/// How hard a long arrow tries to be short, beside its stiffness of about 1.
const TENSION: f64 = 0.2;

/// So many arrows on one side of a state need room to fan in.
const CROWD: usize = 6;

/// Gives every spot its place.
pub(super) fn place(layers: &mut Layers) {
    let rounds = (2_000_000 / layers.spots.len()).clamp(10, 400);
    relax(layers, rounds, None);
    turn_captions_outwards(layers);
    for slack in [20.0, 5.0, 1.0, 0.2] {
        relax(layers, rounds, Some(slack));
    }
    centre_crowded_ends(layers);
    spread(layers);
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

/// Puts a column as near to its wishes as it can go.
fn settle(spots: &mut [Spot], column: &[usize], wishes: &[(f64, f64)]) {
    let rooms = column.windows(2).map(|pair| spots[pair[0]].below + spots[pair[1]].above);
    column.iter().zip(pool(wishes, rooms)).for_each(|(&spot, y)| spots[spot].at.y = y);
}

/// Puts a state where a crowd of arrows ends, such as the dead state, opposite their middle, so that
/// they fan in from above and below alike. As a spring, that pull would tilt the whole picture.
fn centre_crowded_ends(layers: &mut Layers) {
    for column in &layers.columns {
        let wish = |&index: &usize| match &layers.spots[index].links {
            [crowd, none] if crowd.len() >= CROWD && none.is_empty() => {
                let sum: f64 = crowd.iter().map(|link| layers.spots[link.to].at.y).sum();
                (sum / crowd.len() as f64, 1e-6)
            }
            _ => (layers.spots[index].at.y, 1.0),
        };
        let wishes: Vec<_> = column.iter().map(wish).collect();
        settle(&mut layers.spots, column, &wishes);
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

/// Sets the columns apart, the further the steeper the arrows between them.
fn spread(layers: &mut Layers) {
    let mut x = 0.0;
    for (column, &half) in layers.columns.iter().zip(&layers.half_widths) {
        let spots = || column.iter().map(|&spot| &layers.spots[spot]);
        let rise = |spot: &Spot| {
            let rises = spot.links[1].iter().map(|link| layers.spots[link.to].at.y - spot.at.y);
            rises.map(f64::abs).fold(0.0, f64::max)
        };
        let crowd = |spot: &Spot| {
            let counts = spot.links[1].iter().map(|link| layers.spots[link.to].links[0].len());
            let most = counts.fold(spot.links[1].len(), usize::max);
            if most >= CROWD { 5.0 * most as f64 } else { 0.0 }
        };
        let wanted = spots().map(|spot| (0.55 * rise(spot)).max(crowd(spot)));
        let gap = wanted.fold(0.0, f64::max).clamp(24.0, 400.0);
        column.iter().for_each(|&spot| layers.spots[spot].at.x = x + half);
        x += 2.0 * half + gap;
    }
}
