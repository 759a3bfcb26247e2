//! A compiled pattern whose `.` treats CR as users expect.
//!
//! The CR of a CRLF is no character of its line, so `.` must not find one in a blank line. A CR
//! inside a line is a character like any other, and `start.*end` must get past it. A test for that
//! at every `.` would slow all searches, so the rare line with such a CR is searched with a second
//! compilation of the pattern.

use std::sync::OnceLock;

use nerode::bytes::{Regex, RegexBuilder};

pub struct Pattern {
    usual: Regex,
    /// The same with a `.` that matches CR, compiled when it is first needed.
    past_cr: Option<(RegexBuilder, OnceLock<Option<Regex>>)>,
}

impl Pattern {
    /// `dot_stops_at_cr` says that the pattern may hold a `.`, and is confined to CRLF lines.
    pub fn new(mut builder: RegexBuilder, dot_stops_at_cr: bool) -> Result<Pattern, nerode::Error> {
        let usual = builder.build()?;
        builder.dot_matches_new_line(true);
        Ok(Pattern { usual, past_cr: dot_stops_at_cr.then(|| (builder, OnceLock::new())) })
    }

    /// The regex that is right for all the lines of `text`, if one is.
    pub fn for_lines(&self, text: &[u8]) -> Option<&Regex> {
        (self.past_cr.is_none() || !has_inner_cr(text)).then_some(&self.usual)
    }

    /// The regex for `line`.
    pub fn for_line(&self, line: &[u8]) -> &Regex {
        let past_cr = self.past_cr.as_ref().filter(|_| has_inner_cr(line));
        past_cr
            .and_then(|(builder, regex)| regex.get_or_init(|| builder.build().ok()).as_ref())
            .unwrap_or(&self.usual)
    }
}

/// Whether a CR in `text` is followed by anything but LF.
fn has_inner_cr(text: &[u8]) -> bool {
    memchr::memchr(b'\r', text).is_some_and(|first| {
        // With no early exit, the loop is compiled to vector code.
        let pairs = text[first..].iter().zip(&text[first + 1..]);
        pairs.fold(false, |found, (&byte, &next)| found | ((byte == b'\r') & (next != b'\n')))
    })
}
