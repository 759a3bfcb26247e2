//! The choice of a format.

use std::io::{BufWriter, Write};

use super::function::{self, Tables};
use super::{dot, jff, json, mermaid, svg, table, tikz};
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
    /// A JFLAP 7 file. It reads back. See [`Automaton::caveat`] for what JFLAP cannot read.
    Jff,
    /// The minimal DFA as a C99 function, `bool accepts(const char *text, size_t length)`.
    C,
    /// The minimal DFA as a Rust function, `pub fn accepts(text: impl AsRef<[u8]>) -> bool`.
    Rust,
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
    pub fn write(&self, format: Format, out: impl Write) -> Result<(), Error> {
        self.write_named(format, "accepts", out)
    }

    /// Like [`write`](Automaton::write), with the name for the function of [`Format::C`] and
    /// [`Format::Rust`]. The other formats have no use for it.
    ///
    /// ```
    /// use nerode_automata::{Automaton, Format};
    ///
    /// let mut source = Vec::new();
    /// Automaton::from_pattern("[0-9]+")?.write_named(Format::Rust, "is_number", &mut source)?;
    /// assert!(String::from_utf8_lossy(&source).contains("pub fn is_number("));
    /// # Ok::<(), nerode_automata::Error>(())
    /// ```
    pub fn write_named(
        &self,
        format: Format,
        name: &str,
        mut out: impl Write,
    ) -> Result<(), Error> {
        function::check_name(name)?;
        let out = &mut BufWriter::with_capacity(1 << 16, &mut out as &mut dyn Write);
        match format {
            Format::Table => table::write(self, out)?,
            Format::Json => json::write(&self.with_merged_edges(), out)?,
            Format::Dot => dot::write(&Diagram::new(self), out)?,
            Format::Svg => svg::write(&Diagram::new(self), out)?,
            Format::Mermaid => mermaid::write(&Diagram::new(self), out)?,
            Format::Tikz => tikz::write(&Diagram::new(self), out)?,
            Format::Jff => jff::write(self, out)?,
            Format::C => Tables::new(self)?.write_c(name, out)?,
            Format::Rust => Tables::new(self)?.write_rust(name, out)?,
        }
        Ok(out.flush()?)
    }

    /// A sentence on what the program that a format is meant for will miss of this automaton, if
    /// anything. JFLAP has no label for most control codes, or for a range beyond U+FFFF.
    pub fn caveat(&self, format: Format) -> Option<String> {
        (format == Format::Jff).then(|| jff::caveat(self)).flatten()
    }
}
