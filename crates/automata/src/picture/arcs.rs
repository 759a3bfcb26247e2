//! Arrows and captions for states that were placed freely.
//!
//! Nothing has kept room for them, so each tries a few shapes and places in turn and takes the
//! first that covers nothing. If one finds none, the states move further apart.

use std::f64::consts::{PI, TAU};

use super::diagram::{Arrow, Diagram};
use super::geometry::{Capsule, Point, Route};
use super::ports;
use super::scene::Scene;

/// The lengths that are tried for the part of an arrow between two states, in pixels.
const SPANS: [f64; 4] = [38.0, 60.0, 90.0, 130.0];

/// The bends that are tried: how far the middle of an arrow stands off, as a share of its length.
const BENDS: [f64; 9] = [0.0, 0.12, -0.12, 0.22, -0.22, 0.35, -0.35, 0.5, -0.5];

/// How far each of two opposite arrows bends at least, in pixels.
const APART: f64 = 13.0;

/// The places that are tried for a caption, as shares of its arrow.
const PLACES: [f64; 7] = [0.5, 0.38, 0.62, 0.26, 0.74, 0.15, 0.85];

/// The white space that a state keeps around itself, and that a caption does, in pixels.
const AROUND_STATE: f64 = 7.0;
const AROUND_CAPTION: f64 = 2.0;

/// The picture with the states at these centres, scaled until nothing covers anything.
pub(super) fn join(diagram: &Diagram, centres: &[Point]) -> Option<Scene> {
    let mut ends = vec![[0; 2]; centres.len()];
    for arrow in &diagram.arrows {
        ends[arrow.to][0] += 1;
        ends[arrow.from][1] += 1;
    }
    let widest = diagram.nodes.iter().map(|node| node.radii(0.0).x).fold(0.0, f64::max);
    SPANS.into_iter().find_map(|span| {
        let shape = |state: usize| Capsule {
            centre: centres[state] * (2.0 * widest + span),
            radii: diagram.nodes[state].radii(ports::radius_for(
                ends[state][0],
                ends[state][1],
                0.7,
            )),
        };
        scene(diagram, (0..centres.len()).map(shape).collect())
    })
}

fn scene(diagram: &Diagram, shapes: Vec<Capsule>) -> Option<Scene> {
    let is_crowded = |(at, shape): (usize, &Capsule)| {
        shapes[..at].iter().any(|other| other.gap(shape.towards(other.centre)) < 3.0 * AROUND_STATE)
    };
    if shapes.iter().enumerate().any(is_crowded) {
        return None;
    }
    // The directions in which something leaves each state.
    let mut taken = vec![Vec::new(); shapes.len()];
    let mut routes = Vec::new();
    for arrow in &diagram.arrows {
        let route = if arrow.from == arrow.to { None } else { Some(arc(diagram, arrow, &shapes)?) };
        for (state, end) in route.iter().flat_map(|r| [(arrow.from, r.start), (arrow.to, r.end())])
        {
            taken[state].push((end - shapes[state].centre).angle());
        }
        routes.push(route);
    }
    let entries = diagram
        .starts()
        .map(|state| Route::entry(&shapes[state], free_direction(&mut taken[state], PI)));
    let entries: Vec<_> = entries.collect();
    let captions = diagram.caption_sizes();
    let routes =
        routes.into_iter().zip(&diagram.arrows).zip(&captions).map(|((route, arrow), &half)| {
            let shape = &shapes[arrow.from];
            let wish = if shape.centre.length() < shape.radii.y {
                -PI / 2.0
            } else {
                shape.centre.angle()
            };
            route.unwrap_or_else(|| {
                Route::self_loop(shape, free_direction(&mut taken[arrow.from], wish), half)
            })
        });
    let mut scene = Scene { size: Point::default(), routes: routes.collect(), shapes, entries };
    ports::spread(diagram, &mut scene);
    caption(diagram, &mut scene, &captions)?;
    scene.fit(&captions);
    Some(scene)
}

/// The straightest arrow between two states that passes no other.
fn arc(diagram: &Diagram, arrow: &Arrow, shapes: &[Capsule]) -> Option<Route> {
    let (from, to) = (&shapes[arrow.from], &shapes[arrow.to]);
    let way = to.centre - from.centre;
    let has_opposite = diagram.arrows.iter().any(|a| (a.from, a.to) == (arrow.to, arrow.from));
    let bends = BENDS.into_iter().filter(|&bend| !has_opposite || bend >= 0.0);
    let routes = bends.map(|bend| {
        let rise = bend * way.length() + if has_opposite { APART } else { 0.0 };
        let apex = from.centre + way * 0.5 + way.unit().normal() * (2.0 * rise);
        let (start, end) = (from.towards(apex), to.towards(apex));
        let apex = if rise == 0.0 { (start + end) * 0.5 } else { apex };
        let handle = |end: Point| end + (apex - end) * (2.0 / 3.0);
        Route { start, curves: vec![[handle(start), handle(end), end]], label: apex }
    });
    routes.into_iter().find(|route| {
        let mut others =
            (0..shapes.len()).filter(|&state| state != arrow.from && state != arrow.to);
        let points: Vec<_> = route.points().collect();
        others.all(|state| points.iter().all(|&point| shapes[state].gap(point) > AROUND_STATE))
    })
}

/// Takes the direction nearest to a wish that has a quarter turn free around it, or else the freest.
fn free_direction(taken: &mut Vec<f64>, wish: f64) -> Point {
    let room = |angle: f64| {
        let apart = |other: &f64| ((angle - other + PI).rem_euclid(TAU) - PI).abs();
        taken.iter().map(apart).fold(0.3 * PI, f64::min)
    };
    let turns =
        (0..=24).flat_map(|step| [step, -step]).map(|step| wish + f64::from(step) * PI / 24.0);
    let best = turns.fold(wish, |best, angle| if room(angle) > room(best) { angle } else { best });
    taken.push(best);
    Point::polar(best)
}

/// Puts each caption beside its arrow, by choice on the side to which the arrow bends, or else on
/// the side away from the middle of the picture.
fn caption(diagram: &Diagram, scene: &mut Scene, halves: &[Point]) -> Option<()> {
    let lines: Vec<Vec<_>> =
        scene.routes.iter().chain(&scene.entries).map(|route| route.points().collect()).collect();
    let mut placed: Vec<(Point, Point)> = Vec::new();
    let is_loop = |index: &usize| diagram.arrows[*index].from == diagram.arrows[*index].to;
    let (loops, arcs): (Vec<_>, Vec<_>) = (0..halves.len()).partition(is_loop);
    for index in loops.into_iter().chain(arcs) {
        let (line, half) = (&lines[index], halves[index]);
        let padded = half + Point { x: AROUND_CAPTION, y: 0.0 };
        let is_free = |&at: &Point| {
            let covers = |point: Point, other: Point| {
                (point.x - at.x).abs() < padded.x + other.x
                    && (point.y - at.y).abs() < padded.y + other.y
            };
            scene
                .shapes
                .iter()
                .all(|shape| shape.gap(shape.centre.clamped(at - padded, at + padded)) > 0.0)
                && !placed.iter().any(|&(point, other)| covers(point, other))
                && !lines.iter().flatten().any(|&point| covers(point, Point::default()))
        };
        let (middle, chord) = (line[line.len() / 2], (line[0] + line[line.len() - 1]) * 0.5);
        let outwards =
            if (middle - chord).length() > APART / 3.0 { middle - chord } else { middle };
        let beside = |share: f64, side: f64| {
            let at = ((line.len() - 1) as f64 * share) as usize;
            let normal = (line[at + 1] - line[at]).unit().normal();
            let normal = normal * side.copysign(side * normal.dot(outwards));
            line[at]
                + (line[at + 1] - line[at]) * 0.5
                + normal * (normal.reach(padded) + AROUND_CAPTION)
        };
        let spots = PLACES.into_iter().flat_map(|share| [beside(share, 1.0), beside(share, -1.0)]);
        let own = is_loop(&index).then_some(scene.routes[index].label);
        let spot = own.into_iter().chain(spots).find(is_free)?;
        scene.routes[index].label = spot;
        placed.push((spot, half));
    }
    Some(())
}
