//! A LaTeX picture, on the same layout as the SVG.

use std::io::Write;

use crate::Error;
use crate::picture::{Diagram, Point, lay_out};

pub(super) fn write(diagram: &Diagram, out: &mut impl Write) -> Result<(), Error> {
    let layout = lay_out(diagram)?;
    // TeX has no length above 16,383 pt.
    let unit = (15_000.0 / layout.size.x.max(layout.size.y)).min(0.7);
    let at = |point: Point| format!("({:.1},{:.1})", point.x, point.y);
    writeln!(out, r"% In the preamble: \usepackage{{tikz}} \usetikzlibrary{{automata}}")?;
    writeln!(out, r"\begin{{tikzpicture}}[x={unit:.3}pt, y=-{unit:.3}pt, >=stealth, semithick,")?;
    writeln!(out, r"    initial text=, every state/.style={{inner sep=0pt, align=center}}]")?;
    // TikZ draws the arrow of a start on the left. One that comes from elsewhere is drawn here.
    let mut entries = layout.entries.iter();
    for (index, (node, shape)) in diagram.nodes.iter().zip(&layout.shapes).enumerate() {
        let (width, height) = (2.0 * unit * shape.radii.x, 2.0 * unit * shape.radii.y);
        let size = if shape.radii.x == shape.radii.y {
            format!("minimum size={width:.1}pt")
        } else {
            let round = format!("rectangle, rounded corners={:.1}pt", height / 2.0);
            format!("{round}, minimum width={width:.1}pt, minimum height={height:.1}pt")
        };
        let entry = if node.start { entries.next() } else { None };
        let slanted = entry.filter(|entry| {
            entry.start.x > shape.centre.x || (entry.start.y - shape.centre.y).abs() > 1.0
        });
        if let Some(entry) = slanted {
            writeln!(out, r"  \draw[->] {} -- {};", at(entry.start), at(entry.end()))?;
        }
        let initial = if node.start && slanted.is_none() { ", initial" } else { "" };
        let accepting = if node.accepting { ", accepting" } else { "" };
        let lines: Vec<_> = node.lines().into_iter().map(escape).collect();
        let (centre, name) = (at(shape.centre), lines.join(r"\\{}"));
        writeln!(
            out,
            r"  \node[state{initial}{accepting}, {size}] (s{index}) at {centre} {{{name}}};"
        )?;
    }
    for (arrow, route) in diagram.arrows.iter().zip(&layout.routes) {
        write!(out, r"  \draw[->] {}", at(route.start))?;
        for &[first, second, end] in &route.curves {
            write!(out, " .. controls {} and {} .. {}", at(first), at(second), at(end))?;
        }
        writeln!(
            out,
            ";\n  \\node at {} {{{}}};",
            at(route.label),
            escape(diagram.caption(arrow))
        )?;
    }
    Ok(writeln!(out, r"\end{{tikzpicture}}")?)
}

/// Text for LaTeX, whose default font has other glyphs in the places of some ASCII signs.
fn escape(text: &str) -> String {
    let spell = |symbol| match symbol {
        '#' | '$' | '%' | '&' | '_' | '{' | '}' => format!(r"\{symbol}"),
        '\\' | '^' | '~' | '"' | '`' => format!(r"\texttt{{\char{}}}", u32::from(symbol)),
        '<' | '>' | '|' => format!("${symbol}$"),
        '-' | '\'' => format!("{symbol}{{}}"),
        'ε' => r"$\varepsilon$".to_owned(),
        'λ' => r"$\lambda$".to_owned(),
        'Σ' => r"$\Sigma$".to_owned(),
        '∅' => r"$\emptyset$".to_owned(),
        _ => symbol.to_string(),
    };
    text.chars().map(spell).collect()
}
