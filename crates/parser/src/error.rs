//! An error as the user sees it: a stretch of the pattern, carets under the place, cause and mend.

use alloc::string::String;
use core::fmt;
use core::ops::Range;

use unicode_width::UnicodeWidthStr;

use crate::cause::{Cause, Fault};
use crate::cursor::split_at_sign;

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

/// A setting that the advice of an [`Error`] names by a flag of `grep`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Remedy {
    /// The PCRE dialect.
    Pcre,
    /// Classes with fewer characters.
    NarrowerClasses,
}

impl Error {
    pub(crate) fn new(pattern: &str, fault: Fault) -> Error {
        let boundary = |at| (0..=at).rfind(|&at| pattern.is_char_boundary(at)).unwrap_or(0);
        let span = boundary(fault.span.start)..boundary(fault.span.end);
        let message = format!("{}\nerror: {}", picture(pattern, &span), fault.cause);
        Error { span, cause: fault.cause, message }
    }

    /// Whether the cause is the size limit.
    pub fn is_too_big(&self) -> bool {
        matches!(self.cause, Cause::TooBig(_))
    }

    /// The setting that may mend the pattern, for a command that has a flag of its own for it.
    pub fn remedy(&self) -> Option<Remedy> {
        match self.cause {
            Cause::GroupUnsupported(_) | Cause::InlineComment | Cause::EscapeOfPcre => {
                Some(Remedy::Pcre)
            }
            Cause::ReferenceTooWide(_) => Some(Remedy::NarrowerClasses),
            _ => None,
        }
    }

    /// The cause alone, with no picture and no advice.
    #[inline]
    pub fn cause(&self) -> String {
        first_line(&format!("{}", self.cause)).into()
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
    let (mut before, mut line) = (head, 1);
    while let Some((_, next)) = split_at_sign(before, "\n") {
        (before, line) = (next, line + 1);
    }
    let line_rest = first_line(tail);
    let place = first_chars(&line_rest[..span.len().min(line_rest.len())]);
    let after = first_chars(&line_rest[place.len()..]);
    let is_cut_after = place.len() + after.len() < line_rest.len();

    let column = before.chars().count() + 1;
    let cut = past_chars(before, (column - 1).saturating_sub(CONTEXT));
    let position = if line > 1 || line_rest.len() < tail.len() {
        format!(" on line {line}, column {column}")
    } else if cut > 0 {
        format!(" at column {column}")
    } else {
        String::new()
    };
    let before = format!("{}{}", if cut > 0 { "..." } else { "" }, visible(&before[cut..]));
    let (place, after) = (visible(place), visible(after));
    let dots = if is_cut_after { "..." } else { "" };
    let indent = before.width();
    let carets = format!("{:indent$}{:^<2$}", "", "", place.width().max(1));
    format!("regex parse error{position}:\n    {before}{place}{after}{dots}\n    {carets}")
}

fn first_line(text: &str) -> &str {
    split_at_sign(text, "\n").map_or(text, |(line, _)| line.strip_suffix('\r').unwrap_or(line))
}

fn first_chars(text: &str) -> &str {
    &text[..past_chars(text, CONTEXT)]
}

/// The offset in `text` after `count` characters, or after all.
#[inline(never)]
fn past_chars(text: &str, count: usize) -> usize {
    text.char_indices().nth(count).map_or(text.len(), |(at, _)| at)
}

/// Replaces the characters that would move the cursor or command a terminal.
#[inline(never)]
fn visible(text: &str) -> String {
    let picture = |c: char| match c {
        '\t' => ' ',
        '\0'..' ' => char::from_u32(u32::from('␀') + u32::from(c)).unwrap_or(c),
        _ if c.is_control() => char::REPLACEMENT_CHARACTER,
        _ => c,
    };
    let mut shown = String::new();
    text.chars().for_each(|c| shown.push(picture(c)));
    shown
}
