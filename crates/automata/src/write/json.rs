//! Our own JSON, a state to a line. Classes are spelt out as ranges, so that a file means the same
//! under every version of Unicode.

use std::io::{self, Write};

use crate::{Automaton, Symbols, quote};

pub(super) fn write(automaton: &Automaton, out: &mut impl Write) -> io::Result<()> {
    let labels: Vec<_> = automaton.labels.iter().map(array).collect();
    writeln!(out, "{{\n  \"version\": 1,\n  \"alphabet\": {},", array(&automaton.alphabet))?;
    writeln!(out, "  \"states\": [")?;
    for (state, name) in automaton.names.iter().enumerate() {
        let (start, accepting) = (automaton.is_start(state), automaton.accepting[state]);
        write!(out, r#"    {{"name": {}, "start": {start}, "#, quote(name))?;
        write!(out, r#""accepting": {accepting}, "transitions": ["#)?;
        for (index, edge) in automaton.edges_of(state).iter().enumerate() {
            let on = edge.label.map_or("null", |label| &labels[label.index()]);
            let comma = if index > 0 { ", " } else { "" };
            write!(out, r#"{comma}{{"on": {on}, "to": {}}}"#, quote(automaton.name(edge.to())))?;
        }
        writeln!(out, "]}}{}", if state + 1 < automaton.state_count() { "," } else { "" })?;
    }
    writeln!(out, "  ]\n}}")
}

fn array(set: &Symbols) -> String {
    let items = set.ranges().flat_map(|range| match range.size_hint().0 {
        ..=3 => range.map(String::from).collect(),
        _ => vec![format!("{}-{}", range.start(), range.end())],
    });
    format!("[{}]", items.map(|item| quote(&item)).collect::<Vec<_>>().join(", "))
}
