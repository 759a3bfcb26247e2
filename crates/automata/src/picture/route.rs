//! The curves of the arrows.
//!
//! An arrow is a cubic spline through its waypoints. It hardly overshoots them, so it stays in the
//! lane that the layout has kept for it.

use super::diagram::{Arrow, LINE_HEIGHT};
use super::geometry::{Capsule, Point, Route};
use super::layers::{Chain, Layers, Spot};

/// The radius of a state with a short name.
const NARROW: f64 = 22.0;

pub(super) fn arrow(arrow: &Arrow, chain: &Chain, layers: &Layers, shapes: &[Capsule]) -> Route {
    if arrow.from == arrow.to {
        let caption = Point { x: 0.0, y: LINE_HEIGHT / 2.0 };
        return Route::self_loop(&shapes[arrow.from], Point { x: 0.0, y: -1.0 }, caption);
    }
    let carrier = &layers.spots[chain.spots[chain.captioned]];
    let mut points = Vec::new();
    for window in chain.spots.windows(3) {
        let spot = &layers.spots[window[1]];
        if let Some(level) = level_stretch(layers, [window[0], window[1], window[2]]) {
            points.extend([-level, level].map(|x| spot.at + Point { x, y: 0.0 }));
        } else {
            points.push(spot.at);
        }
    }
    let (left, right) = (chain.spots[0], chain.spots[chain.spots.len() - 1]);
    points.insert(0, shapes[left].towards(points[0]));
    points.push(shapes[right].towards(points[points.len() - 1]));

    let at = points.partition_point(|point| point.x < carrier.at.x);
    let along = Point { x: 1.0, y: slope(&points, at) }.unit();
    let normal = along.normal() * if carrier.above > carrier.below { 1.0 } else { -1.0 };
    let distance = 2.0 + normal.reach(Point { x: carrier.half_width, y: LINE_HEIGHT / 2.0 });
    if left != arrow.from {
        points.reverse();
    }
    let curves = (1..points.len()).map(|end| curve(&points, end)).collect();
    Route { start: points[0], curves, label: carrier.at + normal * distance }
}

/// How far an arrow keeps level on each side of the middle one of three spots, where a slope would
/// cut the corner of a wide caption or of a wide state.
fn level_stretch(layers: &Layers, spots: [usize; 3]) -> Option<f64> {
    let [before, spot, after] = spots.map(|spot| &layers.spots[spot]);
    let slope = |other: &Spot| ((other.at.y - spot.at.y) / (other.at.x - spot.at.x)).abs();
    let slope = slope(before).max(slope(after));
    if !spot.column.is_multiple_of(2) {
        return Some(spot.half_width - 8.0).filter(|level| slope * level > 9.0);
    }
    let level = layers.half_widths[spot.column] - NARROW;
    let room = |state: &Spot| (state.at.y - spot.at.y).abs() - state.below;
    let mut states = layers.columns[spot.column].iter().filter(|&&other| other < layers.states);
    (level > 0.0 && states.any(|&state| slope * level > room(&layers.spots[state]) + 4.0))
        .then_some(level)
}

/// The curve that ends at a point.
fn curve(points: &[Point], end: usize) -> [Point; 3] {
    let (from, to) = (points[end - 1], points[end]);
    let handle = |at| Point { x: 1.0, y: slope(points, at) } * ((to.x - from.x) / 3.0);
    [from + handle(end - 1), to - handle(end), to]
}

/// The slope at a point: that of the parabola through it and its neighbours, but never so steep
/// that the curve would overshoot them.
fn slope(points: &[Point], at: usize) -> f64 {
    let chord = |end: usize| points[end] - points[end - 1];
    let rise = |chord: Point| chord.y / chord.x;
    if at == 0 || at + 1 == points.len() {
        let (near, inner) = (rise(chord(at.max(1))), if at == 0 { 1 } else { at - 1 });
        return near + (near - slope(points, inner)) / 2.0;
    }
    let (before, after) = (chord(at), chord(at + 1));
    let parabola = (rise(before) * after.x + rise(after) * before.x) / (before.x + after.x);
    let most = 3.0 * rise(before).abs().min(rise(after).abs());
    parabola.clamp(-most, most)
}

/// The arrow into a start state. Only in the first column is the left side sure to be free.
pub(super) fn entry(shape: &Capsule, column: usize) -> Route {
    let outwards = if column == 0 { Point { x: -1.0, y: 0.0 } } else { Point { x: -0.8, y: 0.6 } };
    Route::entry(shape, outwards)
}
