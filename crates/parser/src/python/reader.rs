//! The loop over a pattern's signs, text and repeats.

use alloc::string::String;

use nerode_runtime::HashMap;

use super::subject::Subject;
use crate::builder::{Build, Builder};
use crate::cause::{Cause, Fault};
use crate::cursor::{Cursor, count};
use crate::scopes::Scopes;
use crate::{Anchor, Case, Dialect, Error, Options, Pattern, ends};

/// The flags in force, which a group restores when it closes.
#[derive(Clone, Debug)]
pub(super) struct Flags {
    /// Here `unicode` says only that the pattern is over characters.
    pub(super) options: Options,
    /// `a`: classes and cases know only ASCII.
    pub(super) ascii: bool,
}

impl Flags {
    pub(super) fn case(&self) -> Case {
        Options { unicode: !self.ascii, ..self.options }.case()
    }
}

/// What came last, which decides whether a repeat or global flags may follow.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum After {
    PatternStart,
    /// An anchor, or the start of a branch.
    NothingRepeatable,
    Repeat,
    Item,
}

pub(super) struct Reader<'p, B> {
    pub(super) cursor: Cursor<'p>,
    pub(super) builder: B,
    pub(super) flags: Flags,
    pub(super) saved: Scopes<Flags>,
    /// The number of each named group so far.
    pub(super) names: HashMap<&'p str, u32>,
    pub(super) after: After,
    pub(super) subject: Subject,
    /// The letters of the flags that the pattern has set for the whole of itself.
    pub(super) global: String,
}

/// Parses `pattern` for the texts of `subject`. Also gives the letters of the flags that it begins with.
///
/// ```
/// use nerode_parser::python::{Repertoire, Subject};
/// use nerode_parser::{Options, python};
///
/// let subject = Subject { repertoire: Repertoire::Ascii, ..Subject::default() };
/// let (pattern, flags) = python::parse(r"(?m)\d", &Options::default(), subject)?;
/// assert_eq!(pattern, nerode_parser::parse("[0-9]", &Options::default())?);
/// assert_eq!(flags, "m");
/// # Ok::<(), nerode_parser::Error>(())
/// ```
#[inline]
pub fn parse(
    pattern: &str,
    options: &Options,
    subject: Subject,
) -> Result<(Pattern, String), Error> {
    let options = Options { dialect: Dialect::Python, ..*options };
    let mut builder = Builder::new(&options);
    let parsed = read(pattern, &options, subject, &mut builder)
        .and_then(|flags| Ok((builder.finish(pattern.len())?, flags)));
    builder.clear();
    parsed.map_err(|fault| Error::new(pattern, fault))
}

pub(crate) fn read(
    pattern: &str,
    options: &Options,
    subject: Subject,
    builder: impl Build,
) -> Result<String, Fault> {
    let unicode = options.unicode || options.utf8;
    let mut reader = Reader {
        cursor: Cursor::new(pattern),
        builder,
        flags: Flags { options: Options { unicode, ..*options }, ascii: !options.unicode },
        saved: Scopes::new(),
        names: HashMap::default(),
        after: After::PatternStart,
        subject,
        global: String::new(),
    };
    loop {
        let start = reader.cursor.at;
        let Some(first) = reader.cursor.take() else { return Ok(reader.global) };
        reader.after = reader.step(first, start)?;
        reader.builder.check_size(start)?;
    }
}

impl<B: Build> Reader<'_, B> {
    fn step(&mut self, first: char, start: usize) -> Result<After, Fault> {
        let options = &self.flags.options;
        let after = match first {
            '(' => return self.open(start),
            ')' => return self.close(start).map(|()| After::Item),
            '|' => return self.builder.end_branch().map(|()| After::NothingRepeatable),
            '[' => return self.bracket(start).map(|()| After::Item),
            '\\' => self.escaped_item(start),
            '*' => self.repeat(first, 0, None),
            '+' => self.repeat(first, 1, None),
            '?' => self.repeat(first, 0, Some(1)),
            '{' => self.counts().and_then(|counts| match counts {
                Some((min, max)) => self.repeat(first, min, max),
                None => self.text("{"),
            }),
            '.' => self.dot(),
            '^' | '$' => {
                match (first, options.multi_line) {
                    ('^', _) => self.builder.anchor(options.caret()),
                    (_, true) => self.builder.anchor(options.dollar()),
                    _ if self.subject.lacks_final_line_feed => self.builder.anchor(Anchor::TextEnd),
                    _ => self
                        .builder
                        .assertion(ends::before_final_break(options.line_terminator, options.crlf)),
                }
                Ok(After::NothingRepeatable)
            }
            ' ' | '\t'..='\r' if options.ignore_whitespace => Ok(self.after),
            '#' if options.ignore_whitespace => self.skip_past('\n').map(|_| self.after),
            _ => {
                if !options.ignore_whitespace {
                    self.cursor.take_text(|byte| br"\.+*?()|[{^$".contains(&byte));
                }
                self.text(self.cursor.since(start))
            }
        };
        after.map_err(|cause| self.cursor.blame(start, cause))
    }

    /// Skips a comment, in which a backslash hides even the `end`. Says whether that was found.
    pub(super) fn skip_past(&mut self, end: char) -> Result<bool, Cause> {
        loop {
            match self.cursor.take() {
                Some('\\') => _ = self.cursor.take().ok_or(Cause::TrailingBackslash)?,
                Some(c) if c != end => {}
                found => return Ok(found.is_some()),
            }
        }
    }

    /// Reads what follows `{`, if it is a count. Any other brace is text.
    fn counts(&mut self) -> Result<Option<(u32, Option<u32>)>, Cause> {
        let mut ahead = self.cursor;
        let min = ahead.take_while(|c| c.is_ascii_digit());
        let has_comma = ahead.eat(",");
        let max = if has_comma { ahead.take_while(|c| c.is_ascii_digit()) } else { min };
        if !ahead.eat("}") || !has_comma && min.is_empty() {
            return Ok(None);
        }
        self.cursor = ahead;
        Ok(Some((count(min)?.unwrap_or(0), count(max)?)))
    }

    #[inline(never)]
    fn repeat(&mut self, sign: char, min: u32, max: Option<u32>) -> Result<After, Cause> {
        match self.after {
            After::Item if self.cursor.eat("+") => {
                self.builder.repeat(min, max, true)?;
                self.builder.make_atomic()?;
            }
            After::Item => {
                let greedy = self.cursor.eat("?") == self.flags.options.swap_greed;
                self.builder.repeat(min, max, greedy)?;
            }
            After::Repeat => return Err(Cause::RepeatRepeated),
            _ => return Err(Cause::NothingToRepeat(sign)),
        }
        Ok(After::Repeat)
    }
}
