//! An error as the user sees it: a stretch of the pattern, carets under the place, cause and mend.

use alloc::string::String;
use core::fmt;
use core::ops::Range;

use unicode_width::UnicodeWidthStr;

use crate::cause::{Cause, Fault};

/// The most characters shown before the place, of the place, and after it.
const CONTEXT: usize = 36;

/// Why a pattern was refused.
///
/// ```text
/// regex parse error:
///     a{5,2}
///      ^^^^^
/// error: the repetition's minimum is above its maximum
/// help: put the smaller count first
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    span: Range<usize>,
    cause: Cause,
    message: String,
}

impl Error {
    pub(crate) fn new(pattern: &str, fault: Fault) -> Error {
        let boundary = |at| (0..=at).rfind(|&at| pattern.is_char_boundary(at)).unwrap_or(0);
        let span = boundary(fault.span.start)..boundary(fault.span.end);
        let message = format!("{}\nerror: {}", picture(pattern, &span), fault.cause.words());
        Error { span, cause: fault.cause, message }
    }

    /// Whether the cause is the size limit.
    pub fn is_too_big(&self) -> bool {
        matches!(self.cause, Cause::TooBig(_))
    }

    /// The cause alone, with no picture and no advice.
    pub fn cause(&self) -> String {
        self.cause.words().lines().next().unwrap_or_default().into()
    }

    /// The bytes of the pattern that are at fault.
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl core::error::Error for Error {}

/// The heading, the line on which `span` starts, and the carets.
fn picture(pattern: &str, span: &Range<usize>) -> String {
    let (head, tail) = pattern.split_at(span.start);
    let before = head.rsplit('\n').next().unwrap_or(head);
    let line_rest = tail.lines().next().unwrap_or(tail);
    let place = first_chars(&line_rest[..span.len().min(line_rest.len())]);
    let after = first_chars(&line_rest[place.len()..]);
    let cut_before = before.char_indices().rev().nth(CONTEXT).map(|(at, c)| at + c.len_utf8());
    let is_cut_after = place.len() + after.len() < line_rest.len();

    let column = before.chars().count() + 1;
    let position = if pattern.contains('\n') {
        format!(" on line {}, column {column}", head.matches('\n').count() + 1)
    } else if cut_before.is_some() {
        format!(" at column {column}")
    } else {
        String::new()
    };
    let before = match cut_before {
        Some(at) => format!("...{}", visible(&before[at..])),
        None => visible(before),
    };
    let (place, after) = (visible(place), visible(after));
    let dots = if is_cut_after { "..." } else { "" };
    let (indent, carets) = (" ".repeat(before.width()), "^".repeat(place.width().max(1)));
    format!("regex parse error{position}:\n    {before}{place}{after}{dots}\n    {indent}{carets}")
}

fn first_chars(text: &str) -> &str {
    text.char_indices().nth(CONTEXT).map_or(text, |(at, _)| &text[..at])
}

/// Replaces the characters that would move the cursor or command a terminal.
fn visible(text: &str) -> String {
    let picture = |c: char| match c {
        '\t' => ' ',
        '\0'..' ' => char::from_u32(u32::from('␀') + u32::from(c)).unwrap_or(c),
        _ if c.is_control() => char::REPLACEMENT_CHARACTER,
        _ => c,
    };
    text.chars().map(picture).collect()
}
