//! What is obeyed as it is written, but may not be what was meant.

use std::fmt;

/// A remark on a pattern or a file that is valid but looks like a slip. It displays as a
/// sentence for a person.
///
/// ```
/// use nerode_automata::{Automaton, NoteKind};
///
/// let automaton = Automaton::from_pattern("(0+1)*")?;
/// assert_eq!(automaton.notes()[0].kind(), NoteKind::CourseNotation);
/// # Ok::<(), nerode_automata::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Note {
    kind: NoteKind,
    text: String,
}

/// The kinds of [`Note`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum NoteKind {
    /// A pattern looks like [`Notation::Textbook`](crate::Notation::Textbook), and was not read so.
    CourseNotation,
    /// A fixed [`Builder::alphabet`](crate::Builder::alphabet) would give what was probably meant.
    AlphabetWanted,
    /// A symbol is written that the fixed alphabet lacks.
    OutsideAlphabet,
    /// What is taken as a symbol or a label looks like an operator, a list or a sign for ε.
    Lookalike,
    /// A file's states are marked in a way that looks unfinished, as when none accepts.
    Marking,
}

impl Note {
    pub(crate) fn new(kind: NoteKind, text: impl Into<String>) -> Note {
        Note { kind, text: text.into() }
    }

    /// What kind of remark this is.
    pub fn kind(&self) -> NoteKind {
        self.kind
    }
}

impl fmt::Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

/// The most notes that are kept for one pattern or file. Nobody reads more.
const MOST_NOTES: usize = 12;

/// Adds a note to a list, unless the list has it already or is full.
pub(crate) fn add(notes: &mut Vec<Note>, note: Note) {
    if notes.len() < MOST_NOTES && !notes.contains(&note) {
        notes.push(note);
    }
}
