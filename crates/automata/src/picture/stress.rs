//! A free placement, in which states lie about as far apart as the arrows between them are many.
//!
//! That makes a ring of a cycle, with any tail leading up to it. The stress is lowered by
//! stochastic gradient descent (Zheng, Pawar and Goodman, 2018), with a fixed seed.
//!
//! A dead state is one step from every other, and would crumple the ring. So it is left out, and
//! put in the middle afterwards.

use std::collections::VecDeque;
use std::f64::consts::TAU;

use super::diagram::Diagram;
use super::geometry::Point;
use super::order::shuffle;

/// A state with no way out and at least this many ways in is placed last.
const CROWD: usize = 5;

/// The rounds of descent, and the size of the last round's step. With fewer, a ring has dents.
const ROUNDS: usize = 120;
const LAST_STEP: f64 = 0.003;

/// The arrows that distances are measured along.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Skeleton {
    /// Those of a depth-first search, and the longest one back to each state. The others become
    /// chords.
    Cycles,
    Whole,
}

/// The centres of the states, in units of one arrow. The start is on the left, and a cycle runs
/// clockwise.
pub(super) fn place(diagram: &Diagram, skeleton: Skeleton) -> Vec<Point> {
    let count = diagram.nodes.len();
    let (mut next, sink) = (vec![Vec::new(); count], sink(diagram));
    for arrow in diagram.arrows.iter().filter(|a| a.from != a.to && Some(a.to) != sink) {
        next[arrow.from].push(arrow.to);
    }
    let roots = diagram.starts().chain(0..count).filter(|&state| Some(state) != sink);
    let (order, mut links) = search(&next, roots);
    if skeleton == Skeleton::Whole {
        links =
            order.iter().flat_map(|&from| next[from].iter().map(move |&to| (from, to))).collect();
    }
    let mut at = vec![Point::default(); count];
    for (turn, &state) in order.iter().enumerate() {
        at[state] =
            Point::polar(TAU * turn as f64 / order.len() as f64) * (order.len() as f64 / TAU);
    }
    descend(&mut at, distances(count, &order, &links));

    let mean =
        order.iter().fold(Point::default(), |sum, &s| sum + at[s]) * (1.0 / order.len() as f64);
    let left = (at[order[0]] - mean).unit();
    let turning: f64 = links.iter().map(|&(a, b)| (at[b] - mean).normal().dot(at[a] - mean)).sum();
    let up = left.normal() * if turning > 0.0 { 1.0 } else { -1.0 };
    let turned = |point: &Point| Point { x: -left.dot(*point - mean), y: up.dot(*point - mean) };
    let mut at: Vec<_> = at.iter().map(turned).collect();
    if let Some(sink) = sink {
        at[sink] = clearing(&Vec::from_iter(order.iter().map(|&state| at[state])));
    }
    at
}

/// The state with no way out that has the most ways in, if those are a crowd.
pub(super) fn sink(diagram: &Diagram) -> Option<usize> {
    let count = diagram.nodes.len();
    let (mut has_way_out, mut ways_in) = (vec![false; count], vec![0; count]);
    for arrow in diagram.arrows.iter().filter(|arrow| arrow.from != arrow.to) {
        has_way_out[arrow.from] = true;
        ways_in[arrow.to] += 1;
    }
    let is_sink = |&state: &usize| !has_way_out[state] && ways_in[state] >= CROWD;
    (0..count).filter(is_sink).max_by_key(|&state| ways_in[state])
}

/// The states in depth-first order, and the links of [`Skeleton::Cycles`].
fn search(
    next: &[Vec<usize>],
    roots: impl Iterator<Item = usize>,
) -> (Vec<usize>, Vec<(usize, usize)>) {
    let (mut order, mut links, mut seen) = (Vec::new(), Vec::new(), vec![false; next.len()]);
    // For each state, the depth and the source of the longest arrow back to it.
    let mut back: Vec<Option<(usize, usize)>> = vec![None; next.len()];
    for root in roots {
        if std::mem::replace(&mut seen[root], true) {
            continue;
        }
        order.push(root);
        let mut path = vec![(root, next[root].iter())];
        while let Some((state, targets)) = path.last_mut() {
            let (state, Some(&to)) = (*state, targets.next()) else {
                path.pop();
                continue;
            };
            if !std::mem::replace(&mut seen[to], true) {
                order.push(to);
                links.push((state, to));
                path.push((to, next[to].iter()));
            } else if path.iter().any(|&(ancestor, _)| ancestor == to) {
                back[to] = back[to].max(Some((path.len(), state)));
            } else {
                links.push((state, to));
            }
        }
    }
    links.extend((0..).zip(back).filter_map(|(to, back)| Some((back?.1, to))));
    (order, links)
}

/// Each pair of the states, and how many links part them. Pieces with no link between them are held
/// apart.
fn distances(count: usize, states: &[usize], links: &[(usize, usize)]) -> Vec<(usize, usize, f64)> {
    let mut neighbours = vec![Vec::new(); count];
    for &(a, b) in links {
        neighbours[a].push(b);
        neighbours[b].push(a);
    }
    let mut pairs = Vec::new();
    for (turn, &from) in states.iter().enumerate() {
        let (mut steps, mut queue) = (vec![None; count], VecDeque::from([(from, 0.0)]));
        while let Some((state, distance)) = queue.pop_front() {
            if steps[state].is_none() {
                steps[state] = Some(distance);
                queue.extend(neighbours[state].iter().map(|&other| (other, distance + 1.0)));
            }
        }
        let apart = 1.0 + steps.iter().flatten().copied().fold(1.0, f64::max);
        pairs.extend(states[..turn].iter().map(|&to| (from, to, steps[to].unwrap_or(apart))));
    }
    pairs
}

/// Moves each pair in turn towards its distance, by ever smaller steps.
fn descend(at: &mut [Point], mut pairs: Vec<(usize, usize, f64)>) {
    let mut rng = fastrand::Rng::with_seed(0);
    let first_step = pairs.iter().map(|pair| pair.2 * pair.2).fold(1.0, f64::max);
    for round in 0..ROUNDS {
        let step = first_step * (LAST_STEP / first_step).powf(round as f64 / (ROUNDS - 1) as f64);
        shuffle(&mut pairs, &mut rng);
        for &(a, b, distance) in &pairs {
            let (way, share) = (at[b] - at[a], (step / (distance * distance)).min(1.0));
            let pull = way.unit() * (share * (way.length() - distance) / 2.0);
            (at[a], at[b]) = (at[a] + pull, at[b] - pull);
        }
    }
}

/// A spot near the middle of the states that is far from each of them.
fn clearing(states: &[Point]) -> Point {
    let (low, high) = Point::bounds(states.iter().copied());
    let along =
        |step: i32, low: f64, high: f64| low - 2.0 + (high - low + 4.0) * f64::from(step) / 60.0;
    let grid = (0..=60).flat_map(|x| (0..=60).map(move |y| (x, y)));
    let spots = grid.map(|(x, y)| Point { x: along(x, low.x, high.x), y: along(y, low.y, high.y) });
    let cost = |spot: Point| {
        let distances = states.iter().map(|&state| (state - spot).length());
        let (nearest, sum) =
            distances.fold((f64::MAX, 0.0), |(least, sum), d| (d.min(least), sum + d));
        sum / states.len() as f64 + 2.0 / nearest
    };
    spots.min_by(|&a, &b| cost(a).total_cmp(&cost(b))).unwrap_or_default()
}
