//! Placements that wind a long chain of columns onto a page.

use std::f64::consts::TAU;

use super::diagram::Diagram;
use super::geometry::Point;
use super::layers::Layers;
use super::stress;

/// The height in pixels that counts as the length of one arrow, when columns are moved.
const UNIT: f64 = 70.0;

/// A row has at least this many columns, and the rows are about this many times as wide as high.
const SHORTEST_ROW: usize = 7;
const ASPECT: f64 = 2.5;

/// The room that loops need between two rows.
const LOOP: f64 = 0.45;

/// Loops and captions face away from the origin. Rows this far above it have them all on top.
const FAR: f64 = 1000.0;

/// The centres of the states, in units of one arrow. The columns run to and fro in rows or, if they
/// all lead to a dead state, clockwise around that.
pub(super) fn place(diagram: &Diagram, layers: &Layers) -> Vec<Point> {
    let sink = stress::sink(diagram);
    let is_wound = |&spot: &usize| spot < layers.states && Some(spot) != sink;
    let states = |column: &Vec<usize>| Vec::from_iter(column.iter().copied().filter(is_wound));
    let columns: Vec<_> = layers.columns.iter().map(states).filter(|c| !c.is_empty()).collect();
    let y = |state: usize| layers.spots[state].at.y / UNIT;
    let height = |column: &Vec<usize>| y(column[column.len() - 1]) - y(column[0]);
    let tallest = columns.iter().map(height).fold(0.0, f64::max);
    let has_loop = diagram.arrows.iter().any(|arrow| arrow.from == arrow.to);
    let pitch = 1.0 + tallest + if has_loop { LOOP } else { 0.0 };

    let count = columns.len();
    let longest = ((count as f64 * pitch * ASPECT).sqrt() as usize).max(SHORTEST_ROW);
    let rows = count.div_ceil(longest).max(1);
    let length = count.div_ceil(rows);
    let mut at = vec![Point::default(); layers.states];
    for (index, column) in columns.iter().enumerate() {
        let (row, step) = (index / length, index % length);
        let x = if row.is_multiple_of(2) { step } else { length - 1 - step };
        for &state in column {
            let aside = y(state) - y(column[0]) - height(column) / 2.0;
            at[state] = if sink.is_some() {
                // Two places stay empty, to part the end from the start.
                let places = (count + 2) as f64;
                let radius = places / TAU + tallest / 2.0;
                Point::polar(TAU * (0.5 + index as f64 / places)) * (radius - aside)
            } else {
                Point {
                    x: x as f64 - (length - 1) as f64 / 2.0,
                    y: row as f64 * pitch + aside - FAR,
                }
            };
        }
    }
    at
}
