//! A Mermaid flowchart. Mermaid's state diagrams have no double circle.

use std::io::{self, Write};

use crate::picture::Diagram;

pub(super) fn write(diagram: &Diagram, out: &mut impl Write) -> io::Result<()> {
    writeln!(out, "flowchart LR")?;
    for (index, node) in diagram.nodes.iter().enumerate() {
        let (open, close) = if node.accepting { ("(((", ")))") } else { ("((", "))") };
        let lines: Vec<_> = node.lines().into_iter().map(escape).collect();
        writeln!(out, "  s{index}{open}\"{}\"{close}", lines.join("<br>"))?;
        if node.start {
            writeln!(out, "  start{index}[\" \"] --> s{index}")?;
            writeln!(out, "  style start{index} fill:none,stroke:none")?;
        }
    }
    for arrow in &diagram.arrows {
        let label = escape(diagram.caption(arrow));
        writeln!(out, "  s{} -->|\"{label}\"| s{}", arrow.from, arrow.to)?;
    }
    Ok(())
}

/// A label is read as Markdown and as HTML, so its punctuation is written as entities. So is a
/// space, since the parser takes any line that holds `direction LR` for that statement.
fn escape(text: &str) -> String {
    let spell = |(at, symbol): (usize, char)| match symbol {
        ',' | '{' | '}' | '\'' => symbol.to_string(),
        '-' if at > 0 => symbol.to_string(),
        _ if symbol.is_ascii_alphanumeric() => symbol.to_string(),
        // Mermaid marks entities for itself by pairs of signs that begin with these.
        'ﬂ' | '¶' => format!("{symbol}<wbr>"),
        _ if !symbol.is_ascii() => symbol.to_string(),
        _ => format!("#{};", u32::from(symbol)),
    };
    if text.is_empty() { " ".to_owned() } else { text.char_indices().map(spell).collect() }
}
