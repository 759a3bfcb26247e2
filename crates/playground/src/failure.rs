//! What went wrong, and where the page should point.

use std::ops::Range;

use serde::Serialize;

#[derive(Debug, Default, Serialize)]
pub struct Failure {
    pub message: String,
    /// Which of the page's two inputs is at fault, if either is.
    pub operand: Option<usize>,
    /// The place in it, in UTF-16 units.
    pub span: Option<[usize; 2]>,
}

impl Failure {
    pub fn new(message: impl ToString) -> Failure {
        Failure { message: message.to_string(), ..Failure::default() }
    }

    /// A fault in these bytes of an input. The page marks the place itself, so the picture of it in
    /// a parser's report is left out.
    pub fn within(text: &str, span: Option<Range<usize>>, report: &str) -> Failure {
        let units = |end| text.get(..end).unwrap_or(text).encode_utf16().count();
        Failure {
            message: report.rsplit_once("\nerror: ").map_or(report, |(_, cause)| cause).to_owned(),
            operand: Some(0),
            span: span.map(|span| [units(span.start), units(span.end)]),
        }
    }
}

impl From<nerode_automata::Error> for Failure {
    fn from(error: nerode_automata::Error) -> Failure {
        Failure::new(error)
    }
}
