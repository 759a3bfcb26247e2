//! The curves of the arrows.
//!
//! An arrow is a monotone cubic through its waypoints. It never overshoots one, so it stays in the
//! lane that the layout has kept for it.

use super::layers::{Chain, LOOP_HEIGHT, Layers};
use super::place::ENTRY;
use super::{Arrow, LINE_HEIGHT, Point, Shape};

/// A caption wider than twice this gets a level stretch of its arrow.
const NARROW: f64 = 14.0;

/// An arrow on the page.
pub(crate) struct Route {
    pub start: Point,
    /// Cubic Bézier curves: two control points and the end.
    pub curves: Vec<[Point; 3]>,
    /// The centre of the caption.
    pub label: Point,
}

pub(super) fn arrow(arrow: &Arrow, chain: &Chain, layers: &Layers, shapes: &[Shape]) -> Route {
    if arrow.from == arrow.to {
        return self_loop(&shapes[arrow.from]);
    }
    let carrier = &layers.spots[chain.spots[chain.captioned]];
    let mut points = Vec::new();
    for &index in &chain.spots[1..chain.spots.len() - 1] {
        let spot = &layers.spots[index];
        // Beside a wide state or under a wide caption, a slope would cut the corner.
        let is_caption = index == chain.spots[chain.captioned];
        let level =
            if is_caption && spot.half_width > NARROW { spot.half_width - 8.0 } else { 0.0 };
        let level = level.max(clearance(layers, spot.column));
        points.push(spot.at - Point { x: level, y: 0.0 });
        points.extend((level > 0.0).then_some(spot.at + Point { x: level, y: 0.0 }));
    }
    let (left, right) = (chain.spots[0], chain.spots[chain.spots.len() - 1]);
    points.insert(0, shapes[left].towards(points[0]));
    points.push(shapes[right].towards(points[points.len() - 1]));

    let at = points.partition_point(|point| point.x < carrier.at.x);
    let along = Point { x: 1.0, y: slope(&points, at) }.unit();
    let normal = along.normal() * if carrier.above > carrier.below { 1.0 } else { -1.0 };
    let distance = 2.0 + normal.x.abs() * carrier.half_width + normal.y.abs() * LINE_HEIGHT / 2.0;
    if left != arrow.from {
        points.reverse();
    }
    let curves = (1..points.len()).map(|end| curve(&points, end)).collect();
    Route { start: points[0], curves, label: carrier.at + normal * distance }
}

/// How far an arrow keeps level on each side of the middle of a column of states.
fn clearance(layers: &Layers, column: usize) -> f64 {
    if column.is_multiple_of(2) { layers.half_widths[column] - 22.0 } else { 0.0 }
}

/// The curve that ends at a point.
fn curve(points: &[Point], end: usize) -> [Point; 3] {
    let (from, to) = (points[end - 1], points[end]);
    let handle = |at| Point { x: 1.0, y: slope(points, at) } * ((to.x - from.x) / 3.0);
    [from + handle(end - 1), to - handle(end), to]
}

/// The slope at a point: the harmonic mean of those on its two sides, and level at a turn.
fn slope(points: &[Point], at: usize) -> f64 {
    let chord =
        |end: usize| (points[end].y - points[end - 1].y) / (points[end].x - points[end - 1].x);
    if at == 0 || at + 1 == points.len() {
        return chord(at.max(1));
    }
    let (before, after) = (chord(at), chord(at + 1));
    if before * after > 0.0 { 2.0 * before * after / (before + after) } else { 0.0 }
}

fn self_loop(shape: &Shape) -> Route {
    let top = shape.centre - Point { x: 0.0, y: shape.radii.y };
    let foot = |x| shape.towards(top + Point { x, y: 0.0 });
    let control = |x| top + Point { x, y: -LOOP_HEIGHT * 4.0 / 3.0 };
    Route {
        start: foot(-10.0),
        curves: vec![[control(-24.0), control(24.0), foot(10.0)]],
        label: top - Point { x: 0.0, y: LOOP_HEIGHT + LINE_HEIGHT / 2.0 + 1.0 },
    }
}

/// The arrow into a start state. Only in the first column is the left side sure to be free.
pub(super) fn entry(shape: &Shape, column: usize) -> Route {
    let outwards = if column == 0 { Point { x: -1.0, y: 0.0 } } else { Point { x: -0.8, y: 0.6 } };
    let round_end = shape.centre - Point { x: shape.radii.x - shape.radii.y, y: 0.0 };
    let at = |part: f64| round_end + outwards * (shape.radii.y + ENTRY * part);
    Route { start: at(1.0), curves: vec![[at(0.8), at(0.5), at(0.0)]], label: at(1.0) }
}
