//! The loop over a pattern's signs, and repeats.

use core::ops::Range;

use nerode_runtime::HashSet;

use crate::Options;
use crate::builder::Builder;
use crate::cause::{Cause, Fault};
use crate::cursor::Cursor;
use crate::scopes::Scopes;

/// Whether `byte` ends a run of plain text.
fn is_sign(byte: u8) -> bool {
    matches!(byte, b'\\' | b'.' | b'+' | b'*' | b'?' | b'(' | b')' | b'|' | b'[' | b'{')
        || matches!(byte, b'^' | b'$' | b'#' | b'&' | b'~')
}

/// The flags in force, which a group restores when it closes.
#[derive(Clone, Debug)]
pub(super) struct Scope {
    pub(super) options: Options,
    /// The flag `b`: `&` and `~` are operators.
    pub(super) boolean: bool,
}

pub(super) struct Reader<'p, 'b> {
    pub(super) cursor: Cursor<'p>,
    pub(super) builder: &'b mut Builder,
    pub(super) scope: Scope,
    pub(super) saved: Scopes<Scope>,
    pub(super) names: HashSet<&'p str>,
    /// The first repeat with a `+` right after it.
    lookalike: Option<Range<usize>>,
}

/// Reads `pattern`, and gives the place of the first repeat that looks possessive.
pub(crate) fn read(
    pattern: &str,
    options: &Options,
    builder: &mut Builder,
) -> Result<Option<Range<usize>>, Fault> {
    let mut reader = Reader {
        cursor: Cursor::new(pattern),
        builder,
        scope: Scope { options: options.clone(), boolean: false },
        saved: Scopes::new(),
        lookalike: None,
        names: HashSet::default(),
    };
    loop {
        let start = reader.cursor.at;
        let Some(first) = reader.cursor.take() else { return Ok(reader.lookalike) };
        reader.step(first, start)?;
        reader.builder.check_size(start)?;
    }
}

impl Reader<'_, '_> {
    fn step(&mut self, first: char, start: usize) -> Result<(), Fault> {
        let options = &self.scope.options;
        match first {
            '\\' => self.escaped_item(start)?,
            '.' => {
                let dot = self.builder.leaves.dot(options);
                self.builder.class(dot.map_err(|cause| self.cursor.blame(start, cause))?, 0);
            }
            '+' | '*' | '?' | '{' => self.repeat(first, start)?,
            '(' => self.open(start)?,
            ')' => self.close(start)?,
            '|' => self.builder.end_branch()?,
            '[' => self.bracket(start)?,
            '^' => self.builder.anchor(options.caret()),
            '$' => self.builder.anchor(options.dollar()),
            '&' if self.scope.boolean => self.builder.end_operand(start..start + 1)?,
            '~' if self.scope.boolean => self.open_complement(start)?,
            '#' if options.ignore_whitespace => _ = self.cursor.take_while(|c| c != '\n'),
            _ => {
                self.cursor.take_text(is_sign);
                let text = self.cursor.since(start);
                if options.ignore_whitespace {
                    let mut words = Cursor::new(text);
                    while words.peek().is_some() {
                        words.take_while(char::is_whitespace);
                        self.builder.text(words.take_while(|c| !c.is_whitespace()), options.case());
                    }
                } else {
                    self.builder.text(text, options.case());
                }
            }
        }
        Ok(())
    }

    /// Under the flag `x`, skips white space and comments.
    pub(super) fn skip_space(&mut self) {
        if self.scope.options.ignore_whitespace {
            self.skip_space_and_comments();
        }
    }

    #[inline(never)]
    fn skip_space_and_comments(&mut self) {
        loop {
            self.cursor.take_while(char::is_whitespace);
            if !self.cursor.eat("#") {
                break;
            }
            self.cursor.take_while(|c| c != '\n');
        }
    }

    /// Takes the next character that the flag `x` does not skip, if it is wanted.
    pub(super) fn take_spaced(&mut self, is_wanted: impl Fn(char) -> bool) -> Option<char> {
        self.skip_space();
        self.cursor.take_if(is_wanted)
    }

    #[inline(never)]
    fn repeat(&mut self, operator: char, start: usize) -> Result<(), Fault> {
        if !self.builder.can_repeat() {
            return Err(self.cursor.blame(start, Cause::NothingToRepeat(operator)));
        }
        let (min, max) = match operator {
            '+' => (1, None),
            '*' => (0, None),
            '?' => (0, Some(1)),
            _ => self.counts().map_err(|cause| self.cursor.blame(start, cause))?,
        };
        let end = self.cursor.at;
        if self.cursor.peek() == Some('+') {
            self.lookalike.get_or_insert(start..end + 1);
        }
        if operator == '{' {
            self.skip_space();
        }
        let greedy = self.cursor.eat("?") == self.scope.options.swap_greed;
        self.builder.repeat(min, max, greedy).map_err(|cause| cause.at(start..end))
    }

    /// Reads what follows `{`.
    fn counts(&mut self) -> Result<(u32, Option<u32>), Cause> {
        let min = self.count()?;
        let max = if self.cursor.eat(",") {
            self.skip_space();
            match self.cursor.peek() {
                Some('}') => None,
                _ => Some(self.count()?.ok_or(Cause::CountMalformed)?),
            }
        } else {
            min
        };
        match (min, max, self.cursor.eat("}")) {
            (Some(min), _, true) => Ok((min, max)),
            (None, Some(_), true) => Err(Cause::CountWithoutMinimum),
            _ => Err(Cause::CountMalformed),
        }
    }

    /// Reads a number, if there is one. White space may surround it even without the flag `x`.
    #[inline(never)]
    fn count(&mut self) -> Result<Option<u32>, Cause> {
        self.cursor.take_while(char::is_whitespace);
        let mut count = None;
        while let Some(digit) = self.take_spaced(|c| c.is_ascii_digit()) {
            let tens = count.unwrap_or(0u32).checked_mul(10);
            let sum = tens.and_then(|tens| tens.checked_add(u32::from(digit) - u32::from('0')));
            count = Some(sum.ok_or(Cause::CountTooBig(u32::MAX))?);
        }
        self.cursor.take_while(char::is_whitespace);
        Ok(count)
    }
}
