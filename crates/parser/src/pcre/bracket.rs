//! Bracket classes. They do not nest, and have no operators.

use super::escape::Escape;
use super::reader::{Reader, is_blank};
use crate::builder::Build;
use crate::cause::{Cause, Fault};
use crate::cursor::Cursor;
use crate::ranges::Ranges;
use crate::{Boundary, Class, Options, unicode};

/// The members of an open class.
#[derive(Default)]
struct Members {
    /// The characters and ranges, not yet folded.
    spelled: Ranges,
    /// The classes.
    folded: Ranges,
    last: Last,
}

/// What came last in a class, which decides what a hyphen means.
#[derive(Clone, Copy, Default)]
enum Last {
    #[default]
    Nothing,
    Single(u32),
    Class,
    /// A character and a hyphen.
    RangeStart(u32),
    /// A class and a hyphen, which only the end of the brackets may follow.
    ClassAndHyphen,
}

impl Members {
    fn single(&mut self, value: u32) -> Result<(), Cause> {
        let (low, last) = match self.last {
            Last::RangeStart(low) if low > value => return Err(Cause::RangeBackwards),
            Last::RangeStart(low) => (low, Last::Nothing),
            Last::ClassAndHyphen => return Err(Cause::RangeEndInvalid),
            _ => (value, Last::Single(value)),
        };
        self.spelled.add(low, value);
        self.last = last;
        Ok(())
    }

    fn hyphen(&mut self) -> Result<(), Cause> {
        self.last = match self.last {
            Last::Single(low) => Last::RangeStart(low),
            Last::Class => Last::ClassAndHyphen,
            _ => return self.single('-'.into()),
        };
        Ok(())
    }

    fn is_after_hyphen(&self) -> bool {
        matches!(self.last, Last::RangeStart(_) | Last::ClassAndHyphen)
    }
}

/// If `ahead` is at what follows the `[` of `[:name:]`, `[.name.]` or `[=name=]`, takes that and
/// gives the sign and the name.
#[inline]
pub(super) fn posix_name<'p>(cursor: &mut Cursor<'p>) -> Option<(char, &'p str)> {
    let mut ahead = *cursor;
    let sign = ahead.take_if(|c| matches!(c, ':' | '.' | '='))?;
    let start = ahead.at;
    loop {
        let name = ahead.since(start);
        match ahead.take()? {
            '\\' => _ = ahead.take_if(|c| c == ']' || c == '\\'),
            ']' => return None,
            '[' if ahead.peek() == Some(sign) => return None,
            c if c == sign && ahead.eat("]") => {
                *cursor = ahead;
                return Some((sign, name));
            }
            _ => {}
        }
    }
}

impl<B: Build> Reader<'_, B> {
    /// Reads what follows `[`.
    #[inline(never)]
    pub(super) fn bracket(&mut self, start: usize) -> Result<(), Fault> {
        for (rest, kind) in [("[:<:]]", Boundary::Start), ("[:>:]]", Boundary::End)] {
            if self.cursor.eat(rest) {
                // To PCRE2 these are `\b(?=\w)` and `\b(?<=\w)`, so a repeat leaves the `\b`.
                self.builder.anchor(self.flags.boundary(Boundary::Either));
                self.builder.anchor(self.flags.boundary(kind));
                return Ok(());
            }
        }
        if let Some((sign, _)) = posix_name(&mut self.cursor) {
            let cause = if sign == ':' { Cause::ClassNameBare } else { COLLATING };
            return Err(self.cursor.blame(start, cause));
        }
        let options =
            Options { ignore_whitespace: self.flags.spaced_brackets, ..self.flags.options };
        let is_usual = self.flags.ascii == [false; 3];
        let known = self.builder.leaves.recall(self.cursor.rest(), &options).filter(|_| is_usual);
        let class = match known {
            Some((class, len, _)) => {
                self.cursor.at += len;
                class
            }
            None => {
                let class = self.bracket_class(start, self.flags.spaced_brackets)?;
                if is_usual {
                    self.builder.leaves.remember(self.cursor.since(start + 1), &options, &class, 1);
                }
                class
            }
        };
        self.builder.class(class, 1);
        Ok(())
    }

    /// Reads up to the `]` of the class that opened at `start`. If `spaced`, blanks are skipped.
    #[inline(never)]
    pub(super) fn bracket_class(&mut self, start: usize, spaced: bool) -> Result<Class, Fault> {
        self.skip_in_class(spaced);
        let negated = self.cursor.eat("^");
        self.skip_in_class(spaced);
        let (mut members, first) = (Members::default(), self.cursor.at);
        let mut range_start = first;
        while self.cursor.at == first || !self.cursor.eat("]") {
            if !members.is_after_hyphen() && self.cursor.peek() != Some('-') {
                range_start = self.cursor.at;
            }
            let c = self.cursor.take().ok_or(Cause::ClassUnclosed.at(start..start + 1))?;
            self.member(c, &mut members).map_err(|cause| self.cursor.blame(range_start, cause))?;
            self.builder.check_size(self.cursor.at)?;
            self.skip_in_class(spaced);
        }
        if members.is_after_hyphen() {
            members.spelled.add('-'.into(), '-'.into());
        }
        self.builder.leaves.allowance.fold(&mut members.spelled, self.flags.options.case());
        members.folded.add_all(members.spelled.sorted());
        self.class_of(members.folded, negated).map_err(|cause| self.cursor.blame(start, cause))
    }

    #[inline(never)]
    pub(super) fn skip_in_class(&mut self, spaced: bool) {
        let cursor = &mut self.cursor;
        while cursor.eat(r"\E")
            || cursor.eat(r"\Q\E")
            || cursor.take_if(|c| spaced && is_blank(c)).is_some()
        {}
    }

    /// Reads the member that begins with `c`.
    #[inline(never)]
    fn member(&mut self, c: char, members: &mut Members) -> Result<(), Cause> {
        let class = match c {
            '-' => return members.hyphen(),
            '[' => match posix_name(&mut self.cursor) {
                Some((sign, name)) => self.named_class(sign, name)?,
                None => return self.written(c, members),
            },
            '\\' if self.cursor.eat("Q") => {
                let text = self.cursor.take_quotation();
                return text.chars().try_for_each(|c| self.written(c, members));
            }
            '\\' if self.cursor.peek().is_some_and(|c| !c.is_ascii()) => return Ok(()),
            '\\' => match self.escape()? {
                Escape::Class(class) => class,
                single => return members.single(self.value(&single)?),
            },
            _ => return self.written(c, members),
        };
        if members.is_after_hyphen() {
            return Err(Cause::RangeEndInvalid);
        }
        self.builder.leaves.allowance.spend(members.folded.add_class(&class));
        members.last = Last::Class;
        Ok(())
    }

    /// Adds a character that stands for itself.
    fn written(&self, c: char, members: &mut Members) -> Result<(), Cause> {
        if self.is_bytewise() {
            return self.flags.options.bytes_of(c).try_for_each(|b| members.single(b.into()));
        }
        members.single(self.value(&Escape::Char(c))?)
    }

    /// The number of a character or a byte as a member of a class.
    pub(super) fn value(&self, single: &Escape) -> Result<u32, Cause> {
        match *single {
            Escape::Char(c) if c.is_ascii() || self.flags.options.unicode => Ok(c.into()),
            Escape::Byte(byte) => Ok(byte.into()),
            _ => Err(Cause::NeedsUnicode),
        }
    }

    #[inline(never)]
    pub(super) fn named_class(&mut self, sign: char, name: &str) -> Result<Class, Cause> {
        if sign != ':' {
            return Err(COLLATING);
        }
        let (name, negated) = name.strip_prefix('^').map_or((name, false), |name| (name, true));
        let mut ranges = unicode::ascii_class(name).ok_or(Cause::ClassNameUnknown)?;
        unicode::fold(&mut ranges, self.flags.options.case());
        self.class_of(ranges, negated)
    }
}

const COLLATING: Cause = Cause::Unsupported("a collating element or equivalence class");
