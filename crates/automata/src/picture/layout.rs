//! The choice between columns and a free placement.

use std::cell::LazyCell;

use super::diagram::Diagram;
use super::geometry::Capsule;
use super::layers::Layers;
use super::scene::Scene;
use super::stress::{self, Skeleton};
use super::{arcs, fold, order, place, ports, route};
use crate::Error;

/// Columns are kept up to this width in pixels, which a page or a slide still shows in full.
const WIDE: f64 = 900.0;

/// A cycle of this many states is worth drawing as one.
const LONG_CYCLE: usize = 6;

/// Unless a cycle holds this share of the states, the rest read better from left to right, and
/// columns are kept up to a greater width.
const RING_SHARE: f64 = 0.6;
const WIDEST: f64 = 1500.0;

/// The most states and arrows that are placed freely, which costs the square of their number.
const MOST_STATES: usize = 260;
const MOST_ARROWS: usize = 600;

/// A state has no room for more arrows than this on its outline, so a ring around it gains nothing.
const MOST_SPOKES: usize = 64;

/// A free placement is kept only if its longer side is under this share of the columns' width.
const GAIN: f64 = 0.8;

/// Gives everything in a diagram its place.
pub(crate) fn lay_out(diagram: &Diagram) -> Result<Scene, Error> {
    let mut layers = Layers::new(diagram)?;
    let columns = in_columns(diagram, &mut layers);
    let column = |state: usize| layers.spots[state].column / 2;
    let back =
        diagram.arrows.iter().map(|arrow| column(arrow.from).saturating_sub(column(arrow.to)));
    let cycle = 1 + back.max().unwrap_or(0);
    let is_ring = cycle >= LONG_CYCLE && cycle as f64 >= RING_SHARE * diagram.nodes.len() as f64;
    let is_strip = columns.size.x > if is_ring { WIDE } else { WIDEST };
    let spokes = |sink| diagram.arrows.iter().filter(|arrow| arrow.to == sink).count();
    let is_small = diagram.nodes.len() <= MOST_STATES
        && stress::sink(diagram).map_or(0, spokes) <= MOST_SPOKES
        && diagram.arrows.len() <= MOST_ARROWS;
    if !is_strip || !is_small {
        return Ok(columns);
    }
    // A crossing for every fourth state is a fair price for a picture that fits on the page.
    let allowed = LazyCell::new(|| columns.crossings() + diagram.nodes.len() / 4);
    let skeletons = [Skeleton::Cycles, Skeleton::Whole].into_iter().filter(|_| cycle >= LONG_CYCLE);
    let rings = skeletons.map(|skeleton| stress::place(diagram, skeleton));
    let free = rings.chain([fold::place(diagram, &layers)]).filter_map(|centres| {
        let scene = arcs::join(diagram, &centres)?;
        let crossings = scene.crossings();
        (scene.size.x.max(scene.size.y) < GAIN * columns.size.x
            && (crossings == 0 || crossings <= *allowed))
            .then_some((crossings, scene))
    });
    Ok(free.min_by_key(|(crossings, _)| *crossings).map_or(columns, |(_, scene)| scene))
}

fn in_columns(diagram: &Diagram, layers: &mut Layers) -> Scene {
    order::untangle(layers);
    place::place(layers);
    let states = layers.spots.iter().zip(&layers.radii);
    let shapes: Vec<_> = states.map(|(spot, &radii)| Capsule { centre: spot.at, radii }).collect();
    let route = |(arrow, chain)| route::arrow(arrow, chain, layers, &shapes);
    let routes = diagram.arrows.iter().zip(&layers.chains).map(route).collect();
    let entry = |node: usize| route::entry(&shapes[node], layers.spots[node].column);
    let entries = diagram.starts().map(entry).collect();
    let mut scene = Scene { size: Default::default(), shapes, routes, entries };
    ports::spread(diagram, &mut scene);
    scene.fit(&diagram.caption_sizes());
    scene
}
