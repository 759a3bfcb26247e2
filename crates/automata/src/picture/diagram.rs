//! What a picture shows, and how large its texts are.

use unicode_width::UnicodeWidthStr;

use super::geometry::Point;
use crate::Automaton;
use crate::spelling::{caption, visible};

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

    /// Half the width and half the height of each arrow's caption.
    pub(super) fn caption_sizes(&self) -> Vec<Point> {
        let width = |arrow| text_width(&shortened(self.caption(arrow)));
        self.arrows.iter().map(|arrow| Point { x: width(arrow), y: LINE_HEIGHT } * 0.5).collect()
    }

    pub fn starts(&self) -> impl Iterator<Item = usize> + '_ {
        (0..self.nodes.len()).filter(|&node| self.nodes[node].start)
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

    /// Half the width and half the height of the outline, if its arrows need the radius `least`.
    pub(super) fn radii(&self, least: f64) -> Point {
        let lines = self.lines();
        let half = lines.iter().map(|line| text_width(line)).fold(0.0, f64::max) / 2.0;
        let more = (lines.len() - 1) as f64 * LINE_HEIGHT / 2.0;
        let y = least.max(22.0 + more);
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
