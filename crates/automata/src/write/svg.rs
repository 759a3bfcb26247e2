//! A picture that needs no other program.
//!
//! The colours are attributes, so a page that embeds the picture can restyle it by its classes:
//! `paper`, `arrow`, `entry`, `state`, `accepting` and `caption`. States come in their own order, and
//! an arrow and its caption give the numbers of theirs in `data-from` and `data-to`.

use std::io::{self, Write};

use super::xml::xml;
use crate::Error;
use crate::picture::{
    Arrow, Capsule, Diagram, FONT_SIZE, LINE_HEIGHT, Node, Point, Route, lay_out, shortened,
};

const INK: &str = "#1f2933";
const ARROWHEAD: f64 = 9.0;

pub(super) fn write(diagram: &Diagram, out: &mut impl Write) -> Result<(), Error> {
    let layout = lay_out(diagram)?;
    let (width, height) = (layout.size.x.ceil(), layout.size.y.ceil());
    write!(out, r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" "#)?;
    write!(out, r#"viewBox="0 0 {width} {height}" font-size="{FONT_SIZE}" text-anchor="middle" "#)?;
    writeln!(out, r#"font-family="DejaVu Sans Mono, Menlo, Consolas, monospace" fill="{INK}">"#)?;
    writeln!(out, r#"<rect class="paper" width="100%" height="100%" fill="white"/>"#)?;
    let ends = |arrow: &Arrow| format!(r#"data-from="{}" data-to="{}""#, arrow.from, arrow.to);
    for (arrow, route) in diagram.arrows.iter().zip(&layout.routes) {
        write!(out, r#"<g class="arrow" {}>"#, ends(arrow))?;
        write_arrow(route, out)?;
    }
    for route in &layout.entries {
        write!(out, r#"<g class="entry">"#)?;
        write_arrow(route, out)?;
    }
    for (node, shape) in diagram.nodes.iter().zip(&layout.shapes) {
        write_state(node, shape, out)?;
    }
    for (arrow, route) in diagram.arrows.iter().zip(&layout.routes) {
        let caption = diagram.caption(arrow);
        write!(out, r##"<g class="caption" {} fill="#0b57a4" font-weight="bold">"##, ends(arrow))?;
        write!(out, "<title>{}</title>", xml(caption))?;
        write_text(&shortened(caption), route.label, out)?;
        writeln!(out, "</g>")?;
    }
    Ok(writeln!(out, "</svg>")?)
}

/// Writes the line and the head, and closes their group.
fn write_arrow(route: &Route, out: &mut impl Write) -> io::Result<()> {
    let at = |point: Point| format!("{:.1},{:.1}", point.x, point.y);
    let mut curves = route.curves.clone();
    let [_, control, end] = curves.last_mut().expect("a route has a curve");
    let (tip, along) = (*end, (*end - *control).unit());
    // The line stops at the base of the head, so that the tip stays sharp.
    (*control, *end) = (*control - along * (ARROWHEAD / 2.0), tip - along * ARROWHEAD);
    let (base, across) = (*end, along.normal() * 3.6);
    write!(out, r#"<path fill="none" stroke="{INK}" stroke-width="1.2" d="M{}"#, at(route.start))?;
    for [first, second, end] in curves {
        write!(out, " C{} {} {}", at(first), at(second), at(end))?;
    }
    writeln!(
        out,
        r#""/><polygon points="{} {} {}"/></g>"#,
        at(tip),
        at(base + across),
        at(base - across)
    )
}

fn write_state(node: &Node, shape: &Capsule, out: &mut impl Write) -> io::Result<()> {
    let class = if node.accepting { "state accepting" } else { "state" };
    write!(out, r#"<g class="{class}"><title>{}</title>"#, xml(&node.name))?;
    let fill = if node.accepting { "#e4f4e7" } else { "#f3f6fa" };
    for inset in if node.accepting { &[0.0, 4.0][..] } else { &[0.0] } {
        let (Point { x, y }, wide, high) =
            (shape.centre, shape.radii.x - inset, shape.radii.y - inset);
        if wide == high {
            write!(out, r#"<circle cx="{x:.1}" cy="{y:.1}" r="{high:.1}""#)?;
        } else {
            write!(out, r#"<rect x="{:.1}" y="{:.1}" rx="{high:.1}" "#, x - wide, y - high)?;
            write!(out, r#"width="{:.1}" height="{:.1}""#, 2.0 * wide, 2.0 * high)?;
        }
        write!(out, r#" fill="{fill}" stroke="{INK}" stroke-width="1.3"/>"#)?;
    }
    let lines = node.lines();
    for (index, line) in lines.iter().enumerate() {
        let y = (index as f64 - (lines.len() - 1) as f64 / 2.0) * LINE_HEIGHT;
        write_text(line, shape.centre + Point { x: 0.0, y }, out)?;
    }
    writeln!(out, "</g>")
}

fn write_text(text: &str, centre: Point, out: &mut impl Write) -> io::Result<()> {
    let baseline = centre.y + 0.34 * FONT_SIZE;
    write!(out, r#"<text x="{:.1}" y="{baseline:.1}">{}</text>"#, centre.x, xml(text))
}
