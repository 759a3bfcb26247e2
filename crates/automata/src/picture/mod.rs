//! An automaton as circles and arrows, and where they go on the page.
//!
//! The usual layout is Sugiyama's, from left to right. `layers` gives each state a column, with a
//! column for captions between any two, and breaks each arrow into a waypoint for every column it
//! crosses. `order` sorts the columns so that few arrows cross, `place` finds the coordinates, and
//! `route` draws the curves. A caption takes up room as a state does, so it covers nothing.
//!
//! Columns make a strip of a long cycle or chain. Then `stress` places the states freely or `fold`
//! winds the columns up, `arcs` joins the states, and `layout` keeps the best picture. In all of
//! them, `ports` parts the ends of the arrows that would meet at one point of a state.

mod arcs;
mod diagram;
mod fold;
mod geometry;
mod layers;
mod layout;
mod order;
mod place;
mod ports;
mod route;
mod scene;
mod stress;

pub(crate) use diagram::{Arrow, Diagram, FONT_SIZE, LINE_HEIGHT, Node, shortened};
pub(crate) use geometry::{Capsule, Point, Route};
pub(crate) use layout::lay_out;
