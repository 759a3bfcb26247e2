//! JFLAP 7, written so that JFLAP accepts the same strings.
//!
//! | JFLAP 7.1 | So |
//! |---|---|
//! | Has one start state, and knows no alphabet | A new start joins several. Σ goes into an attribute |
//! | Takes any label that holds `[` for a range | The bracket itself is the range `[[-[]` |
//! | Follows no ε-move after a range | A range leads also to where those ε-moves would |
//! | Counts a range in UTF-16 units | No range spans the surrogates, or lies beyond them |
//! | Reads XML 1.0, which lacks most control codes | They get no label |
//!
//! The moves that get no label go into `<beyond>` elements, which JFLAP passes over and we read.
//! So JFLAP never accepts a string wrongly, and [`caveat`] says which ones it rejects wrongly.

use std::io::{self, Write};

use super::xml::{is_xml, xml};
use crate::closure::Closure;
use crate::picture::{Diagram, Point, lay_out};
use crate::spelling::escaped;
use crate::{Automaton, Symbols};

/// A range of up to this many symbols is spelt out, if its set has at most [`SMALL_SET`]. Only
/// JFLAP's simulator knows ranges; its conversions take one for a symbol.
const SHORT_RANGE: usize = 10;
const SMALL_SET: usize = 64;

/// The most symbols beyond U+FFFF that one move lists, a label for each.
const MOST_LISTED: usize = 256;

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
    write_moves(&automaton, out)?;
    writeln!(out, "\t</automaton>\n</structure>")
}

fn write_moves(automaton: &Automaton, out: &mut impl Write) -> io::Result<()> {
    let labels: Vec<_> = automaton.labels.iter().map(Labels::new).collect();
    let mut closure = Closure::new(automaton);
    let matters = |&state: &usize| {
        automaton.accepting[state] || automaton.edges_of(state).iter().any(|e| e.label.is_some())
    };
    for edge in &automaton.edges {
        let from = edge.from();
        let mut transition = |to: usize, read: &str| {
            writeln!(out, "\t\t<transition><from>{from}</from><to>{to}</to>{read}</transition>")
        };
        let Some(labels) = edge.label.map(|label| &labels[label.index()]) else {
            transition(edge.to(), "<read/>")?;
            continue;
        };
        labels.singles.iter().try_for_each(|read| transition(edge.to(), read))?;
        if !labels.ranges.is_empty() {
            for to in
                closure.of([edge.to()]).into_iter().filter(|to| *to == edge.to() || matters(to))
            {
                labels.ranges.iter().try_for_each(|read| transition(to, read))?;
            }
        }
        if !labels.beyond.is_empty() {
            write!(out, "\t\t<beyond><source>{from}</source><target>{}</target>", edge.to())?;
            writeln!(out, "<class>{}</class></beyond>", xml(&by_number(&labels.beyond)))?;
        }
    }
    Ok(())
}

/// Says which strings JFLAP will reject although the automaton accepts them, if there are any.
pub(super) fn caveat(automaton: &Automaton) -> Option<String> {
    let useful = automaton.with_merged_edges().trim();
    let lost = useful.labels.iter().map(|set| Labels::new(set).beyond);
    let lost = lost.fold(Symbols::default(), |all, set| all.union(&set));
    let kinds = [
        lost.ranges().any(|range| *range.start() < ' ').then_some("a control code"),
        lost.ranges().any(|range| *range.end() > ' ').then_some("a character beyond U+FFFD"),
    ];
    let kinds = kinds.into_iter().flatten().collect::<Vec<_>>().join(" or ");
    (!lost.is_empty()).then(|| {
        format!("JFLAP has no label for some of these moves, so it will reject strings that hold {kinds}")
    })
}

/// A class whose members are given by number, so that it means the same under any Unicode.
fn by_number(set: &Symbols) -> String {
    let ends = set.ranges().map(|range| [*range.start(), *range.end()].map(u32::from));
    format!(
        "[{}]",
        String::from_iter(ends.map(|[low, high]| format!(r"\x{{{low:X}}}-\x{{{high:X}}}")))
    )
}

/// Where the states go: as in our pictures, or on a grid if there are too many.
fn places(automaton: &Automaton) -> Vec<Point> {
    let count = automaton.state_count();
    if let Ok(layout) = lay_out(&Diagram::new(automaton)) {
        return layout
            .shapes
            .iter()
            .map(|shape| shape.centre + Point { x: 20.0, y: 40.0 })
            .collect();
    }
    let (side, at) = (count.isqrt(), |index| 80.0 + 120.0 * index as f64);
    (0..count).map(|state| Point { x: at(state % side), y: at(state / side) }).collect()
}

/// The `<read>` elements for a set, and its members that have none.
struct Labels {
    singles: Vec<String>,
    ranges: Vec<String>,
    beyond: Symbols,
}

impl Labels {
    fn new(set: &Symbols) -> Labels {
        let astral = set.intersection(&['\u{10000}'..=char::MAX].into_iter().collect());
        let listed = if astral.len() <= MOST_LISTED { astral } else { Symbols::default() };
        let mut singles: Vec<char> = Vec::new();
        let (mut ranges, mut beyond) = (Vec::new(), set.minus(&listed));
        for stretch in ['\t'..='\n', '\r'..='\r', ' '..='\u{D7FF}', '\u{E000}'..='\u{FFFD}'] {
            let part = set.intersection(&[stretch].into_iter().collect());
            beyond = beyond.minus(&part);
            for range in part.ranges() {
                let length = range.size_hint().0;
                if length <= 2 || (length <= SHORT_RANGE && set.len() <= SMALL_SET) {
                    ranges.extend(range.contains(&'[').then(|| "[[-[]".to_owned()));
                    singles.extend(range.filter(|&symbol| symbol != '['));
                } else {
                    ranges.push(format!("[{}-{}]", range.start(), range.end()));
                }
            }
        }
        let read = |label: String| format!("<read>{}</read>", xml(&label));
        Labels {
            singles: singles
                .into_iter()
                .chain(listed.chars())
                .map(String::from)
                .map(read)
                .collect(),
            ranges: ranges.into_iter().map(read).collect(),
            beyond,
        }
    }
}
