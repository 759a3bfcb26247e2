//! A picture once everything has its place, and the measures by which two are compared.

use std::collections::{HashMap, HashSet};

use super::geometry::{Capsule, Point, Route};

/// The white border around a picture, in pixels.
const MARGIN: f64 = 10.0;

/// The side of the squares in which crossings are looked for, in pixels.
const TILE: f64 = 24.0;

/// Where everything goes. The y axis points down.
pub(crate) struct Scene {
    pub size: Point,
    /// One for each node.
    pub shapes: Vec<Capsule>,
    /// One for each arrow.
    pub routes: Vec<Route>,
    /// The arrows that mark the start states, in the order of those.
    pub entries: Vec<Route>,
}

impl Scene {
    /// Moves everything to the corner of the page and sets its size. `captions` has half the width
    /// and height of each route's caption.
    pub(super) fn fit(&mut self, captions: &[Point]) {
        let shapes = self.shapes.iter().map(|shape| (shape.centre, shape.radii));
        let labels = self.routes.iter().zip(captions).map(|(route, &half)| (route.label, half));
        let points = self.routes.iter().chain(&self.entries).flat_map(Route::points);
        let boxes = shapes.chain(labels).chain(points.map(|point| (point, Point::default())));
        let (low, high) = Point::bounds(boxes.flat_map(|(at, half)| [at - half, at + half]));
        let margin = Point { x: MARGIN, y: MARGIN };
        self.size = high - low + margin * 2.0;
        self.shapes.iter_mut().for_each(|shape| shape.centre = shape.centre + margin - low);
        self.routes.iter_mut().chain(&mut self.entries).for_each(|route| route.shift(margin - low));
    }

    /// How many pairs of arrows cross.
    pub(super) fn crossings(&self) -> usize {
        let mut tiles: HashMap<_, Vec<_>> = HashMap::new();
        for (index, route) in self.routes.iter().enumerate() {
            for (from, to) in route.points().zip(route.points().skip(1)) {
                let span = |a: f64, b: f64| (a.min(b) / TILE) as i64..=(a.max(b) / TILE) as i64;
                for x in span(from.x, to.x) {
                    for y in span(from.y, to.y) {
                        tiles.entry((x, y)).or_default().push((index, [from, to]));
                    }
                }
            }
        }
        let mut pairs = HashSet::new();
        for segments in tiles.values() {
            for (at, (a, p)) in segments.iter().enumerate() {
                let met = segments[..at].iter().filter(|(b, q)| a != b && meet(p, q));
                pairs.extend(met.map(|(b, _)| (a, b)));
            }
        }
        pairs.len()
    }
}

/// Whether two segments cross.
fn meet(p: &[Point], q: &[Point]) -> bool {
    let parts = |line: &[Point], ends: &[Point]| {
        let side = |end: Point| (line[1] - line[0]).normal().dot(end - line[0]);
        side(ends[0]) * side(ends[1]) < 0.0
    };
    parts(p, q) && parts(q, p)
}
