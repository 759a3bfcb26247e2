//! Where the arrows meet each state.
//!
//! An arrow aims at the centre of its state, so two that come from nearly one side would meet the
//! outline at one point: opposite arrows would share a head, and many heads would be a blot. Here
//! the ends slide along the outline, in their order and as little as they can, until each has room.

use std::f64::consts::TAU;

use super::diagram::Diagram;
use super::geometry::{Capsule, LOOP_FOOT, Point, pool};
use super::scene::Scene;

/// The room between two ends along the outline, in pixels. A head is 7 wide. It stands further from
/// a tail than from another head, so that nobody takes it for that arrow's.
const BETWEEN_HEADS: f64 = 11.0;
const BESIDE_HEAD: f64 = 14.0;
const BETWEEN_TAILS: f64 = 5.0;

/// No state grows beyond this radius, in pixels, to make room for its arrows.
const LARGEST_RADIUS: f64 = 110.0;

/// How much harder it is to move the end of a loop or of a start's arrow, which are not redrawn.
const FIXED: f64 = 1e6;

/// The least radius at which so many heads and tails fit on a share of the outline.
pub(super) fn radius_for(heads: usize, tails: usize, share: f64) -> f64 {
    let length = heads as f64 * BETWEEN_HEADS + tails as f64 * BETWEEN_TAILS;
    (length / (share * TAU)).min(LARGEST_RADIUS)
}

#[derive(Clone, Copy)]
enum End {
    Head(usize),
    Tail(usize),
    /// A loop or the arrow of a start, and half its width.
    Fixed(f64),
}

impl End {
    fn room_before(self, next: End) -> f64 {
        let half = |end| if let End::Fixed(half) = end { half } else { 0.0 };
        match (self, next) {
            (End::Tail(_), End::Tail(_)) => BETWEEN_TAILS,
            (End::Head(_), End::Tail(_)) | (End::Tail(_), End::Head(_)) => BESIDE_HEAD,
            _ => BETWEEN_HEADS + half(self) + half(next),
        }
    }
}

pub(super) fn spread(diagram: &Diagram, scene: &mut Scene) {
    let mut ends = vec![Vec::new(); scene.shapes.len()];
    let mut add =
        |state: usize, at: Point, end| ends[state].push((scene.shapes[state].along(at), end));
    for (index, (arrow, route)) in diagram.arrows.iter().zip(&scene.routes).enumerate() {
        if arrow.from == arrow.to {
            add(arrow.from, (route.start + route.end()) * 0.5, End::Fixed(LOOP_FOOT));
        } else {
            add(arrow.from, route.start, End::Tail(index));
            add(arrow.to, route.end(), End::Head(index));
        }
    }
    diagram
        .starts()
        .zip(&scene.entries)
        .for_each(|(state, entry)| add(state, entry.end(), End::Fixed(0.0)));
    for (shape, mut ends) in scene.shapes.iter().zip(ends) {
        let places = part(&mut ends, shape.perimeter());
        for ((was, end), place) in ends.into_iter().zip(places) {
            let moved = (place - was).abs();
            match end {
                _ if moved < 0.1 => {}
                End::Tail(index) => {
                    let route = &mut scene.routes[index];
                    let [first, second, _] = &mut route.curves[0];
                    attach(shape, place, moved, [&mut route.start, first], *second);
                }
                End::Head(index) => {
                    let last = scene.routes[index].curves.last_mut();
                    let [first, second, end] = last.expect("a route has a curve");
                    attach(shape, place, moved, [end, second], *first);
                }
                End::Fixed(_) => {}
            }
        }
    }
}

/// Sorts the ends around the outline, from the widest gap on, and gives each its new place.
fn part(ends: &mut [(f64, End)], perimeter: f64) -> Vec<f64> {
    ends.sort_by(|a, b| a.0.total_cmp(&b.0));
    let count = ends.len();
    let gap = |at: usize| (ends[at].0 - ends[(at + count - 1) % count].0).rem_euclid(perimeter);
    let first = (0..count).max_by(|&a, &b| gap(a).total_cmp(&gap(b)).then(b.cmp(&a))).unwrap_or(0);
    ends[..first].iter_mut().for_each(|end| end.0 += perimeter);
    ends.rotate_left(first);
    let rooms: Vec<_> = ends.windows(2).map(|pair| pair[0].1.room_before(pair[1].1)).collect();
    let squeeze = ((perimeter - 2.0 * BESIDE_HEAD) / rooms.iter().sum::<f64>()).min(1.0);
    let weight = |end| if matches!(end, End::Fixed(_)) { FIXED } else { 1.0 };
    let wishes: Vec<_> = ends.iter().map(|&(at, end)| (at, weight(end))).collect();
    pool(&wishes, rooms.iter().map(|room| room * squeeze))
}

/// Moves the end of a curve to a place on the outline. The further it has moved, the more its
/// handle points straight out, so that the curve comes round the state and not through it.
fn attach(shape: &Capsule, place: f64, moved: f64, [end, handle]: [&mut Point; 2], far: Point) {
    let (point, outwards) = shape.at(place);
    let turn = moved / shape.radii.y;
    let length = (*handle - *end).length() * (1.0 + turn / 2.0);
    let direction = ((far - point).unit() + outwards * (0.5 + 2.5 * turn)).unit();
    (*end, *handle) = (point, point + direction * length.min((far - point).length() + moved));
}
