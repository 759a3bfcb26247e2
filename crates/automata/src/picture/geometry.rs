//! Points and outlines.

use std::ops::{Add, Mul, Sub};

/// A point, or the way from one to another.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Point {
    pub x: f64,
    pub y: f64,
}

impl Point {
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
pub(crate) struct Shape {
    pub centre: Point,
    pub radii: Point,
}

impl Shape {
    /// Where an arrow from `target` meets the outline. It aims at the nearer round end.
    pub fn towards(&self, target: Point) -> Point {
        let straight = self.radii.x - self.radii.y;
        let x = (target.x - self.centre.x).clamp(-straight, straight);
        let focus = self.centre + Point { x, y: 0.0 };
        focus + (target - focus).unit() * self.radii.y
    }
}
