//! Columns: states in the even ones, and the waypoints of arrows in all that they cross.

use super::diagram::{Diagram, LINE_HEIGHT};
use super::geometry::{LOOP_HEIGHT, Point};
use super::ports;
use crate::{Error, ErrorKind};

/// The most states and waypoints that are laid out.
const MOST_SPOTS: usize = 200_000;

/// The share of its outline on which a state takes the arrows of one side.
const SIDE: f64 = 0.42;

/// A state or a waypoint.
#[derive(Clone, Default)]
pub(super) struct Spot {
    pub column: usize,
    pub at: Point,
    pub half_width: f64,
    /// The room it needs over and under its centre.
    pub above: f64,
    pub below: f64,
    /// The spots that it is joined to, in the column before and in the column after.
    pub links: [Vec<Link>; 2],
}

#[derive(Clone, Copy)]
pub(super) struct Link {
    pub to: usize,
    /// Whether its arrow joins states of neighbouring columns.
    pub short: bool,
}

/// The course of an arrow.
pub(super) struct Chain {
    /// From left to right, both states included. A loop has only its state.
    pub spots: Vec<usize>,
    /// The index in `spots` of the one that carries the caption.
    pub captioned: usize,
}

pub(super) struct Layers {
    /// The states, then the waypoints.
    pub spots: Vec<Spot>,
    pub states: usize,
    /// Half the width and height of each state.
    pub radii: Vec<Point>,
    /// The spots of each column, from the top.
    pub columns: Vec<Vec<usize>>,
    /// Half the width of each column.
    pub half_widths: Vec<f64>,
    /// One for each arrow.
    pub chains: Vec<Chain>,
}

impl Layers {
    pub fn new(diagram: &Diagram) -> Result<Layers, Error> {
        let mut next = vec![Vec::new(); diagram.nodes.len()];
        diagram.arrows.iter().for_each(|arrow| next[arrow.from].push(arrow.to));
        let states = 0..diagram.nodes.len();
        let roots: Vec<_> =
            states.clone().filter(|&s| diagram.nodes[s].start).chain(states).collect();
        let length = |ranks: &Vec<usize>| -> usize {
            diagram.arrows.iter().map(|arrow| ranks[arrow.from].abs_diff(ranks[arrow.to])).sum()
        };
        let backward = |ranks: &Vec<usize>| {
            diagram.arrows.iter().filter(|arrow| ranks[arrow.from] > ranks[arrow.to]).count()
        };
        let choices = [depth_first(&next, &roots), breadth_first(&next, &roots)];
        let choices = choices.iter().map(|order| ranks(diagram, order));
        let ranks =
            choices.min_by_key(|ranks| length(ranks) + 8 * backward(ranks)).unwrap_or_default();
        if ranks.len() + 2 * length(&ranks) > MOST_SPOTS {
            let cause = format!("{} states with these arrows are too many to lay out", ranks.len());
            return Err(Error::new(ErrorKind::Unwritable, cause + "; the dot format has no limit"));
        }

        let columns = vec![Vec::new(); 2 * ranks.iter().max().unwrap_or(&0) + 1];
        let half_widths = vec![0.0; columns.len()];
        let mut layers = Layers {
            spots: Vec::new(),
            states: ranks.len(),
            radii: radii(diagram, &ranks),
            columns,
            half_widths,
            chains: Vec::new(),
        };
        for (state, rank) in ranks.into_iter().enumerate() {
            let Point { x, y } = layers.radii[state];
            let room = y + 9.0;
            layers.add(Spot {
                column: 2 * rank,
                half_width: x,
                above: room,
                below: room,
                ..Spot::default()
            });
        }
        for (arrow, caption) in diagram.arrows.iter().zip(diagram.caption_sizes()) {
            layers.join(arrow.from, arrow.to, 2.0 * caption.x);
        }
        for spot in &layers.spots {
            layers.half_widths[spot.column] = spot.half_width.max(layers.half_widths[spot.column]);
        }
        Ok(layers)
    }

    fn add(&mut self, spot: Spot) -> usize {
        self.columns[spot.column].push(self.spots.len());
        self.spots.push(spot);
        self.spots.len() - 1
    }

    /// Adds the chain of an arrow whose caption has this width.
    fn join(&mut self, from: usize, to: usize, width: f64) {
        let mut ends = [from, to];
        ends.sort_by_key(|&state| self.spots[state].column);
        let [left, right] = ends.map(|state| self.spots[state].column);
        let mut spots = vec![ends[0]];
        for column in left + 1..right {
            spots.push(self.add(Spot { column, above: 8.0, below: 8.0, ..Spot::default() }));
        }
        spots.extend((from != to).then_some(ends[1]));
        for pair in spots.windows(2) {
            let short = spots.len() == 3;
            self.spots[pair[0]].links[1].push(Link { to: pair[1], short });
            self.spots[pair[1]].links[0].push(Link { to: pair[0], short });
        }
        let captioned = spots.len() / 2;
        let carrier = &mut self.spots[spots[captioned]];
        carrier.half_width = carrier.half_width.max(width / 2.0);
        carrier.above += LINE_HEIGHT + if from == to { LOOP_HEIGHT } else { 4.0 };
        self.chains.push(Chain { spots, captioned });
    }
}

/// Half the width and height of each state, with room for the arrows of its busier side.
fn radii(diagram: &Diagram, ranks: &[usize]) -> Vec<Point> {
    // The heads and the tails on the left and on the right of each state.
    let mut ends = vec![[[0; 2]; 2]; ranks.len()];
    for arrow in diagram.arrows.iter().filter(|arrow| arrow.from != arrow.to) {
        let side = usize::from(ranks[arrow.from] < ranks[arrow.to]);
        ends[arrow.to][1 - side][0] += 1;
        ends[arrow.from][side][1] += 1;
    }
    let radii = diagram.nodes.iter().zip(ends).map(|(node, sides)| {
        let [left, right] = sides.map(|[heads, tails]| ports::radius_for(heads, tails, SIDE));
        node.radii(left.max(right))
    });
    radii.collect()
}

/// Reverse postorder, in which only the arrows that close a cycle point back.
fn depth_first(next: &[Vec<usize>], roots: &[usize]) -> Vec<usize> {
    let (mut seen, mut order) = (vec![false; next.len()], Vec::new());
    for &root in roots {
        let before = order.len();
        let mut path = Vec::new();
        path.extend((!std::mem::replace(&mut seen[root], true)).then(|| (root, next[root].iter())));
        while let Some((state, targets)) = path.last_mut() {
            if let Some(&target) = targets.find(|&&target| !seen[target]) {
                seen[target] = true;
                path.push((target, next[target].iter()));
            } else {
                order.push(*state);
                path.pop();
            }
        }
        order[before..].reverse();
    }
    order
}

/// The order of distance from the start, which keeps a dense automaton narrow.
fn breadth_first(next: &[Vec<usize>], roots: &[usize]) -> Vec<usize> {
    let (mut seen, mut order) = (vec![false; next.len()], Vec::new());
    let mut is_new = |state: &usize| !std::mem::replace(&mut seen[*state], true);
    for root in roots {
        let mut done = order.len();
        order.extend(Some(*root).filter(&mut is_new));
        while let Some(&state) = order.get(done) {
            order.extend(next[state].iter().copied().filter(&mut is_new));
            done += 1;
        }
    }
    order
}

/// Puts each state one rank after the last of its neighbours that come earlier in `order`.
fn ranks(diagram: &Diagram, order: &[usize]) -> Vec<usize> {
    let mut neighbours = vec![Vec::new(); order.len()];
    for arrow in &diagram.arrows {
        neighbours[arrow.from].push(arrow.to);
        neighbours[arrow.to].push(arrow.from);
    }
    let mut ranks: Vec<Option<usize>> = vec![None; order.len()];
    for &state in order {
        let last = neighbours[state].iter().filter_map(|&other| ranks[other]).max();
        ranks[state] = Some(last.map_or(0, |rank| rank + 1));
    }
    ranks.into_iter().flatten().collect()
}
