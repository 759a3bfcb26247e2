//! The formats that an automaton is written in. Each escapes names and symbols in its own way.

mod dot;
mod jff;
mod json;
mod mermaid;
mod svg;
mod table;
mod tikz;

use std::io::{BufWriter, Write};

pub(crate) use table::{align, heading};

use crate::picture::Diagram;
use crate::{Automaton, Error};

/// A form in which to write an automaton.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// A transition table. It reads back.
    #[default]
    Table,
    /// Versioned JSON. It reads back, in every later release too.
    Json,
    /// Graphviz source.
    Dot,
    /// A picture.
    Svg,
    /// A Mermaid flowchart.
    Mermaid,
    /// A LaTeX `tikzpicture`, for TikZ's `automata` library.
    Tikz,
    /// A JFLAP 7 file. It reads back.
    Jff,
}

impl Automaton {
    /// Writes the automaton. SVG and TikZ refuse one that is too large to lay out.
    ///
    /// ```
    /// use nerode_automata::{Automaton, Builder, Format};
    ///
    /// let number = Automaton::from_pattern(r"-?\d+")?.minimize()?;
    /// let mut file = Vec::new();
    /// number.write(Format::Json, &mut file)?;
    /// assert!(Builder::new().read(&file[..])?.accepts("-12"));
    /// # Ok::<(), nerode_automata::Error>(())
    /// ```
    pub fn write(&self, format: Format, mut out: impl Write) -> Result<(), Error> {
        let out = &mut BufWriter::with_capacity(1 << 16, &mut out as &mut dyn Write);
        match format {
            Format::Table => table::write(self, out)?,
            Format::Json => json::write(&self.with_merged_edges(), out)?,
            Format::Dot => dot::write(&Diagram::new(self), out)?,
            Format::Svg => svg::write(&Diagram::new(self), out)?,
            Format::Mermaid => mermaid::write(&Diagram::new(self), out)?,
            Format::Tikz => tikz::write(&Diagram::new(self), out)?,
            Format::Jff => jff::write(self, out)?,
        }
        Ok(out.flush()?)
    }
}

/// Text for an XML element or attribute. It must hold only characters that XML has.
fn xml(text: &str) -> String {
    let mut escaped = String::new();
    for symbol in text.chars() {
        match symbol {
            '&' => escaped += "&amp;",
            '<' => escaped += "&lt;",
            '>' => escaped += "&gt;",
            '"' => escaped += "&quot;",
            _ if crate::spelling::is_visible(symbol) => escaped.push(symbol),
            _ => escaped += &format!("&#{};", u32::from(symbol)),
        }
    }
    escaped
}
