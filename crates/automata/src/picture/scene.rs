//! A picture once everything has its place, and the measures by which two are compared.

use super::geometry::{Capsule, Point, Route};

/// The white border around a picture, in pixels.
const MARGIN: f64 = 10.0;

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
        let lines: Vec<Vec<_>> = self.routes.iter().map(|route| route.points().collect()).collect();
        let bounds: Vec<_> = lines.iter().map(|line| Point::bounds(line.iter().copied())).collect();
        let pairs = (0..lines.len()).flat_map(|a| (0..a).map(move |b| (a, b)));
        let is_before =
            |a: usize, b: usize| bounds[a].1.x < bounds[b].0.x || bounds[a].1.y < bounds[b].0.y;
        let cross = |&(a, b): &(usize, usize)| {
            !is_before(a, b)
                && !is_before(b, a)
                && lines[a].windows(2).any(|p| lines[b].windows(2).any(|q| meet(p, q)))
        };
        pairs.filter(cross).count()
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
