//! An automaton as circles and arrows, and where they go on the page.
//!
//! The layout is Sugiyama's, from left to right. `layers` gives each state a column, with a column
//! for captions between any two, and breaks each arrow into a waypoint for every column it crosses.
//! `order` sorts the columns so that few arrows cross, `place` finds the coordinates, and `route`
//! draws the curves. A caption takes up room as a state does, so it covers nothing.

mod geometry;
mod layers;
mod order;
mod place;
mod route;

use unicode_width::UnicodeWidthStr;

pub(crate) use geometry::{Point, Shape};
use layers::Layers;
pub(crate) use route::Route;

use crate::spelling::{caption, visible};
use crate::{Automaton, Error};

pub(crate) const FONT_SIZE: f64 = 14.0;
pub(crate) const LINE_HEIGHT: f64 = 17.0;

/// What a picture shows. All its text is visible.
pub(crate) struct Diagram {
    pub nodes: Vec<Node>,
    /// One for each pair of states that has a move, sorted.
    pub arrows: Vec<Arrow>,
    captions: Vec<String>,
}

pub(crate) struct Node {
    pub name: String,
    pub start: bool,
    pub accepting: bool,
}

pub(crate) struct Arrow {
    pub from: usize,
    pub to: usize,
    caption: usize,
}

impl Diagram {
    pub fn new(automaton: &Automaton) -> Diagram {
        let automaton = automaton.with_merged_edges();
        let node = |(state, name): (usize, &String)| Node {
            name: visible(name),
            start: automaton.is_start(state),
            accepting: automaton.accepting[state],
        };
        // ε, then each label alone and with ε.
        let labels = automaton.labels.iter().map(|set| caption(set, &automaton.alphabet));
        let labels = labels.flat_map(|text| [text.clone(), format!("ε,{text}")]);
        let pairs = automaton.edges.chunk_by(|a, b| (a.from(), a.to()) == (b.from(), b.to()));
        let arrows = pairs.map(|edges| {
            let edge = edges[edges.len() - 1];
            let caption = edge.label.map_or(0, |label| 2 * label.index() + edges.len());
            Arrow { from: edge.from(), to: edge.to(), caption }
        });
        Diagram {
            nodes: automaton.names.iter().enumerate().map(node).collect(),
            arrows: arrows.collect(),
            captions: ["ε".to_owned()].into_iter().chain(labels).collect(),
        }
    }

    pub fn caption(&self, arrow: &Arrow) -> &str {
        &self.captions[arrow.caption]
    }
}

impl Node {
    /// The name, broken after commas where it is long.
    pub fn lines(&self) -> Vec<&str> {
        let limit = (6 * self.name.len()).isqrt().max(13);
        let (mut lines, mut from, mut end) = (Vec::new(), 0, 0);
        for piece in self.name.split_inclusive(',') {
            if end > from && end + piece.len() - from > limit {
                lines.push(&self.name[from..end]);
                from = end;
            }
            end += piece.len();
        }
        lines.push(&self.name[from..]);
        lines
    }

    /// Half the width and half the height of the outline.
    fn radii(&self) -> Point {
        let lines = self.lines();
        let half = lines.iter().map(|line| text_width(line)).fold(0.0, f64::max) / 2.0;
        let more = (lines.len() - 1) as f64 * LINE_HEIGHT / 2.0;
        let y = 22.0 + more;
        let x = if lines.len() == 1 && half <= 13.0 { y } else { y.max(half + 12.0 + more / 2.0) };
        Point { x, y }
    }
}

/// A caption, cut to a length that leaves the picture readable.
pub(crate) fn shortened(caption: &str) -> String {
    match caption.char_indices().nth(40) {
        Some((end, _)) => format!("{}…", &caption[..end]),
        None => caption.to_owned(),
    }
}

/// The width of a text in a monospaced font.
fn text_width(text: &str) -> f64 {
    text.width() as f64 * 0.61 * FONT_SIZE
}

/// Where everything goes. The y axis points down.
pub(crate) struct Layout {
    pub size: Point,
    /// One for each node.
    pub shapes: Vec<Shape>,
    /// One for each arrow.
    pub routes: Vec<Route>,
    /// The arrows that mark the start states.
    pub entries: Vec<Route>,
}

impl Layout {
    pub fn new(diagram: &Diagram) -> Result<Layout, Error> {
        let mut layers = Layers::new(diagram)?;
        order::untangle(&mut layers);
        let size = place::place(&mut layers);
        let shape =
            |(node, spot): (&Node, &layers::Spot)| Shape { centre: spot.at, radii: node.radii() };
        let shapes: Vec<_> = diagram.nodes.iter().zip(&layers.spots).map(shape).collect();
        let route = |(arrow, chain)| route::arrow(arrow, chain, &layers, &shapes);
        let routes = diagram.arrows.iter().zip(&layers.chains).map(route).collect();
        let starts = (0..shapes.len()).filter(|&node| diagram.nodes[node].start);
        let entries = starts.map(|node| route::entry(&shapes[node], layers.spots[node].column));
        Ok(Layout { size, routes, entries: entries.collect(), shapes })
    }
}
