//! Points, outlines and curves.

use std::f64::consts::{FRAC_PI_2, PI, TAU};
use std::ops::{Add, Mul, Sub};

/// How far a loop rises above its state, and half the distance between its ends, in pixels.
pub(super) const LOOP_HEIGHT: f64 = 27.0;
pub(super) const LOOP_FOOT: f64 = 10.0;

/// The length of the arrow that marks a start state, in pixels.
pub(super) const ENTRY: f64 = 30.0;

/// The distance between the points that stand for a curve, in pixels. No caption is narrower.
const GRAIN: f64 = 8.0;

/// A point, or the way from one to another.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Point {
    pub x: f64,
    pub y: f64,
}

impl Point {
    /// The unit vector at an angle, clockwise from "right".
    pub(super) fn polar(angle: f64) -> Point {
        Point { x: angle.cos(), y: angle.sin() }
    }

    /// The top left and bottom right corners of the box around some points.
    pub(super) fn bounds(points: impl Iterator<Item = Point>) -> (Point, Point) {
        let far = Point { x: f64::MAX, y: f64::MAX };
        points.fold((far, far * -1.0), |(low, high), Point { x, y }| {
            (
                Point { x: low.x.min(x), y: low.y.min(y) },
                Point { x: high.x.max(x), y: high.y.max(y) },
            )
        })
    }

    pub(super) fn angle(self) -> f64 {
        self.y.atan2(self.x)
    }

    pub(super) fn dot(self, other: Point) -> f64 {
        self.x * other.x + self.y * other.y
    }

    /// The nearest point in the box with these corners.
    pub(super) fn clamped(self, low: Point, high: Point) -> Point {
        Point { x: self.x.clamp(low.x, high.x), y: self.y.clamp(low.y, high.y) }
    }

    /// How far a box of this half size reaches from its centre along this unit vector.
    pub(super) fn reach(self, half: Point) -> f64 {
        self.x.abs() * half.x + self.y.abs() * half.y
    }

    pub fn length(self) -> f64 {
        (self.x * self.x + self.y * self.y).sqrt()
    }

    pub fn unit(self) -> Point {
        self * (1.0 / self.length().max(1e-9))
    }

    /// A quarter turn, which takes "right" to "up".
    pub fn normal(self) -> Point {
        Point { x: self.y, y: -self.x }
    }
}

impl Add for Point {
    type Output = Point;

    fn add(self, other: Point) -> Point {
        Point { x: self.x + other.x, y: self.y + other.y }
    }
}

impl Sub for Point {
    type Output = Point;

    fn sub(self, other: Point) -> Point {
        Point { x: self.x - other.x, y: self.y - other.y }
    }
}

impl Mul<f64> for Point {
    type Output = Point;

    fn mul(self, factor: f64) -> Point {
        Point { x: self.x * factor, y: self.y * factor }
    }
}

/// The outline of a state: a circle, drawn out sideways if the name needs it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Capsule {
    pub centre: Point,
    pub radii: Point,
}

impl Capsule {
    /// Where an arrow from `target` meets the outline. It aims at the nearer round end.
    pub fn towards(&self, target: Point) -> Point {
        let focus = self.focus(target);
        focus + (target - focus).unit() * self.radii.y
    }

    /// How far a point lies outside the outline.
    pub(super) fn gap(&self, point: Point) -> f64 {
        (point - self.focus(point)).length() - self.radii.y
    }

    pub(super) fn perimeter(&self) -> f64 {
        TAU * self.radii.y + 4.0 * self.straight()
    }

    /// How far along the outline a point of it is, clockwise from the middle of the top.
    pub(super) fn along(&self, point: Point) -> f64 {
        let (focus, straight) = (self.focus(point), self.straight());
        let (x, angle) =
            (focus.x - self.centre.x, ((point - focus).angle() + FRAC_PI_2).rem_euclid(TAU));
        let level = match (point.y < self.centre.y, x > 0.0 || angle > 0.0 && angle < PI) {
            (true, true) => x,
            (true, false) if angle > PI => 4.0 * straight + x,
            (true, false) => self.perimeter() + x,
            (false, _) => 2.0 * straight - x,
        };
        (level + angle * self.radii.y).rem_euclid(self.perimeter())
    }

    /// The inverse of [`along`](Capsule::along): the point, and the way out from it.
    pub(super) fn at(&self, along: f64) -> (Point, Point) {
        let (straight, half) = (self.straight(), self.perimeter() / 2.0);
        let along = along.rem_euclid(2.0 * half);
        // The left half is the right one, turned round.
        let (along, side) = if along < half { (along, 1.0) } else { (along - half, -1.0) };
        let angle = ((along - straight) / self.radii.y).clamp(0.0, PI);
        let x = along.min(straight).min(half - along);
        let outwards = Point::polar(angle - FRAC_PI_2) * side;
        (self.centre + Point { x: x * side, y: 0.0 } + outwards * self.radii.y, outwards)
    }

    /// Half the length of the straight part.
    fn straight(&self) -> f64 {
        self.radii.x - self.radii.y
    }

    /// The nearest point of the line that joins the centres of the round ends.
    fn focus(&self, point: Point) -> Point {
        let half = Point { x: self.straight(), y: 0.0 };
        point.clamped(self.centre - half, self.centre + half)
    }

    /// The point of the outline from which this unit vector leads straight out.
    fn facing(&self, outwards: Point) -> Point {
        let side = if outwards.x.abs() < 1e-6 { 0.0 } else { outwards.x.signum() };
        self.centre + Point { x: side * self.straight(), y: 0.0 } + outwards * self.radii.y
    }
}

/// An arrow on the page.
pub(crate) struct Route {
    pub start: Point,
    /// Cubic Bézier curves: two control points and the end.
    pub curves: Vec<[Point; 3]>,
    /// The centre of the caption.
    pub label: Point,
}

impl Route {
    /// A loop on one side of a state, with a caption of this half size beyond it.
    pub(super) fn self_loop(shape: &Capsule, outwards: Point, caption: Point) -> Route {
        let (top, across) = (shape.facing(outwards), outwards.normal());
        let foot = |side: f64| shape.towards(top + across * (side * LOOP_FOOT));
        let control =
            |side: f64| top + across * (side * 24.0) + outwards * (LOOP_HEIGHT * 4.0 / 3.0);
        Route {
            start: foot(1.0),
            curves: vec![[control(1.0), control(-1.0), foot(-1.0)]],
            label: top + outwards * (LOOP_HEIGHT + outwards.reach(caption) + 3.0),
        }
    }

    /// The arrow into a start state.
    pub(super) fn entry(shape: &Capsule, outwards: Point) -> Route {
        let at = |part: f64| shape.facing(outwards) + outwards * (ENTRY * part);
        Route { start: at(1.0), curves: vec![[at(0.8), at(0.5), at(0.0)]], label: at(1.0) }
    }

    pub fn end(&self) -> Point {
        self.curves.last().map_or(self.start, |curve| curve[2])
    }

    /// Points along the arrow, from its start to its end.
    pub(super) fn points(&self) -> impl Iterator<Item = Point> + '_ {
        let starts = [self.start].into_iter().chain(self.curves.iter().map(|curve| curve[2]));
        let curves = starts.zip(&self.curves).flat_map(|(a, &[b, c, d])| {
            let length = (b - a).length() + (c - b).length() + (d - c).length();
            let steps = (length / GRAIN).clamp(4.0, 200.0) as u32;
            (1..=steps).map(move |step| {
                let (t, u) =
                    (f64::from(step) / f64::from(steps), 1.0 - f64::from(step) / f64::from(steps));
                a * (u * u * u) + b * (3.0 * u * u * t) + c * (3.0 * u * t * t) + d * (t * t * t)
            })
        });
        [self.start].into_iter().chain(curves)
    }

    pub(super) fn shift(&mut self, by: Point) {
        let points = self.curves.iter_mut().flatten().chain([&mut self.start, &mut self.label]);
        points.for_each(|point| *point = *point + by);
    }
}

/// Puts things in a row as near to their wishes as they can go, with the given room between each and
/// the next. A wish is a place and a weight.
///
/// This is isotonic regression: neighbours that would overlap are pooled into a block that moves as
/// one.
pub(super) fn pool(wishes: &[(f64, f64)], rooms: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut places = Vec::with_capacity(wishes.len());
    places.push(0.0);
    rooms.for_each(|room| places.push(places[places.len() - 1] + room));
    places.truncate(wishes.len());
    // The shift of each block, its weight, and its first row.
    let mut blocks: Vec<(f64, f64, usize)> = Vec::new();
    for (row, &(wish, weight)) in wishes.iter().enumerate() {
        let mut block = (wish - places[row], weight, row);
        while let Some((shift, weight, first)) = blocks.pop_if(|upper| upper.0 > block.0) {
            let total = weight + block.1;
            block = ((shift * weight + block.0 * block.1) / total, total, first);
        }
        blocks.push(block);
    }
    let mut end = wishes.len();
    for &(shift, _, first) in blocks.iter().rev() {
        places[first..end].iter_mut().for_each(|place| *place += shift);
        end = first;
    }
    places
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_place_on_an_outline_reads_back() {
        for x in [22.0, 60.0] {
            let shape = Capsule { centre: Point { x: 5.0, y: -7.0 }, radii: Point { x, y: 22.0 } };
            for along in (1..100).map(|step| shape.perimeter() * f64::from(step) / 100.0) {
                let (point, _) = shape.at(along);
                assert!(shape.gap(point).abs() < 1e-6 && (shape.along(point) - along).abs() < 1e-6);
            }
        }
    }
}
