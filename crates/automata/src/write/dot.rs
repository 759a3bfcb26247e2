//! Graphviz source.

use std::io::{self, Write};

use crate::picture::Diagram;

pub(super) fn write(diagram: &Diagram, out: &mut impl Write) -> io::Result<()> {
    writeln!(out, "digraph automaton {{\n  rankdir=LR;\n  node [shape=circle];")?;
    for (index, node) in diagram.nodes.iter().enumerate() {
        let shape = if node.accepting { ", shape=doublecircle" } else { "" };
        let lines: Vec<_> = node.lines().into_iter().map(escape).collect();
        writeln!(out, "  s{index} [label=\"{}\"{shape}];", lines.join(r"\n"))?;
        if node.start {
            writeln!(out, "  start{index} [shape=none, label=\"\", width=0, height=0];")?;
            writeln!(out, "  start{index} -> s{index};")?;
        }
    }
    for arrow in &diagram.arrows {
        let label = escape(diagram.caption(arrow));
        writeln!(out, "  s{} -> s{} [label=\"{label}\"];", arrow.from, arrow.to)?;
    }
    writeln!(out, "}}")
}

/// Graphviz expands entities as well as backslashes.
fn escape(text: &str) -> String {
    text.replace('\\', r"\\").replace('"', "\\\"").replace('&', "&amp;")
}
