//! JFLAP 7. It has one start state, and knows no alphabet: ours goes into an attribute.

use std::io::{self, Write};

use super::xml;
use crate::picture::{Diagram, Layout, Point};
use crate::spelling::escaped;
use crate::{Automaton, Symbols};

pub(super) fn write(automaton: &Automaton, out: &mut impl Write) -> io::Result<()> {
    let automaton = automaton.with_one_start().with_merged_edges();
    writeln!(out, r#"<?xml version="1.0" encoding="UTF-8" standalone="no"?>"#)?;
    writeln!(out, "<structure>\n\t<type>fa</type>")?;
    writeln!(out, "\t<automaton alphabet=\"{}\">", xml(&automaton.alphabet.to_string()))?;
    for (state, Point { x, y }) in places(&automaton).into_iter().enumerate() {
        let spell = |symbol| if is_xml(symbol) { symbol.into() } else { escaped(symbol, "") };
        let name = xml(&automaton.name(state).chars().map(spell).collect::<String>());
        let initial = if automaton.is_start(state) { "<initial/>" } else { "" };
        let last = if automaton.accepting[state] { "<final/>" } else { "" };
        write!(out, "\t\t<state id=\"{state}\" name=\"{name}\">")?;
        writeln!(out, "<x>{x:.1}</x><y>{y:.1}</y>{initial}{last}</state>")?;
    }
    let labels: Vec<_> = automaton.labels.iter().map(reads).collect();
    let epsilon = ["<read/>".to_owned()];
    for edge in &automaton.edges {
        for read in edge.label.map_or(&epsilon[..], |label| &labels[label.index()]) {
            let (from, to) = (edge.from(), edge.to());
            writeln!(out, "\t\t<transition><from>{from}</from><to>{to}</to>{read}</transition>")?;
        }
    }
    writeln!(out, "\t</automaton>\n</structure>")
}

/// Where the states go: as in our pictures, or on a grid if there are too many.
fn places(automaton: &Automaton) -> Vec<Point> {
    let count = automaton.state_count();
    if let Ok(layout) = Layout::new(&Diagram::new(automaton)) {
        return layout
            .shapes
            .iter()
            .map(|shape| shape.centre + Point { x: 20.0, y: 40.0 })
            .collect();
    }
    let (side, at) = (count.isqrt(), |index| 80.0 + 120.0 * index as f64);
    (0..count).map(|state| Point { x: at(state % side), y: at(state / side) }).collect()
}

/// The `<read>` elements for a set: one for each symbol, or for each long range.
fn reads(set: &Symbols) -> Vec<String> {
    let labels = set.ranges().flat_map(|range| match range.size_hint().0 {
        ..=10 if set.len() <= 64 => range.map(|symbol| (symbol, symbol)).collect(),
        _ => vec![range.into_inner()],
    });
    let label = |(low, high): (char, char)| match (is_xml(low) && is_xml(high), low == high) {
        (true, true) => low.to_string(),
        (true, false) => format!("[{low}-{high}]"),
        (false, _) => format!(r"[\x{{{:X}}}-\x{{{:X}}}]", u32::from(low), u32::from(high)),
    };
    labels.map(|range| format!("<read>{}</read>", xml(&label(range)))).collect()
}

fn is_xml(symbol: char) -> bool {
    matches!(symbol, '\t' | '\n' | '\r' | ' '..='\u{FFFD}' | '\u{10000}'..)
}
