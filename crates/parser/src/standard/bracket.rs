//! Bracket classes, with nesting and the operators `&&`, `--` and `~~`.
//!
//! Every set operation keeps a set closed under case folding. So only what is spelled out needs to
//! be folded, and `(?i)[\w-]` never walks the hundred thousand members of `\w`.

use alloc::vec::Vec;
use core::mem;

use super::escape::Escape;
use super::reader::Reader;
use crate::allowance::NODE;
use crate::cause::{Cause, Fault};
use crate::ranges::Ranges;
use crate::row::Row;
use crate::{Dialect, unicode};

type Operator = fn(&mut Ranges, &[(u32, u32)]);

const OPERATORS: [(&str, Operator); 3] =
    [("&&", Ranges::intersect), ("--", Ranges::subtract), ("~~", Ranges::toggle)];

/// An open pair of brackets.
#[derive(Default)]
struct Level {
    start: usize,
    negated: bool,
    /// The value and the nesting of all before the last operator, and that operator.
    left: Option<(Ranges, u32, Operator)>,
    /// The characters and ranges since then, not yet folded.
    spelled: Ranges,
    /// The classes since then.
    folded: Ranges,
    items: Row,
}

impl Level {
    fn spell(&mut self, low: u32, high: u32) {
        self.spelled.add(low, high);
        self.items.add(0);
    }

    fn include(&mut self, ranges: &[(u32, u32)], nesting: u32) {
        self.folded.add_all(ranges);
        self.items.add(nesting);
    }
}

impl Reader<'_, '_> {
    /// Reads what follows `[`.
    #[inline(never)]
    pub(super) fn bracket(&mut self, start: usize) -> Result<(), Fault> {
        let (leaves, options) = (&self.builder.leaves, &self.scope.options);
        if let Some((class, len, nesting)) = leaves.recall(self.cursor.rest(), options) {
            self.cursor.at += len;
            self.builder.class(class, nesting);
            return Ok(());
        }
        let (mut ranges, nesting) = self.bracket_members(start)?;
        let (leaves, options) = (&mut self.builder.leaves, &self.scope.options);
        let class = leaves.share(options.unit(), &mut ranges);
        let class = class.map_err(|cause| self.cursor.blame(start, cause))?;
        leaves.remember(self.cursor.since(start + 1), options, &class, nesting);
        self.builder.class(class, nesting);
        Ok(())
    }

    /// Reads up to the matching `]`, and gives the members and the nesting.
    fn bracket_members(&mut self, start: usize) -> Result<(Ranges, u32), Fault> {
        let mut outer: Vec<Level> = Vec::new();
        let mut level = self.open_level(start);
        loop {
            self.skip_space();
            let at = self.cursor.at;
            self.builder.check_size(at)?;
            if self.cursor.eat("]") {
                let closed = self.close_level(&mut level);
                let (mut ranges, nesting) =
                    closed.map_err(|c| self.cursor.blame(level.start, c))?;
                let Some(parent) = outer.pop() else { return Ok((ranges, nesting)) };
                level = parent;
                level.include(ranges.sorted(), nesting);
            } else if self.cursor.eat("[") {
                if let Some(mut ranges) = self.named_class(at)? {
                    level.include(ranges.sorted(), 0);
                    continue;
                }
                outer.push(mem::replace(&mut level, self.open_level(at)));
                let fits = self.builder.check_nesting(outer.len() as u32);
                fits.map_err(|cause| cause.at(at..at + 1))?;
            } else if let Some((_, operator)) = OPERATORS.iter().find(|(s, _)| self.cursor.eat(s)) {
                let value = self.evaluate(&mut level);
                let (ranges, nesting) = value.map_err(|cause| self.cursor.blame(at, cause))?;
                level.left = Some((ranges, nesting, *operator));
            } else {
                self.member_or_range(&mut level)?;
            }
        }
    }

    /// Reads `^`, and the hyphens or the `]` that stand for themselves at the start.
    fn open_level(&mut self, start: usize) -> Level {
        let negated = self.take_spaced(|c| c == '^').is_some();
        let mut level = Level { start, negated, ..Level::default() };
        let mut leader = self.take_spaced(|c| c == '-' || c == ']');
        while let Some(c) = leader {
            level.spell(c.into(), c.into());
            leader = self.take_spaced(|next| c == '-' && next == '-');
        }
        level
    }

    /// The value and the nesting of all that `level` holds so far, which it gives up.
    fn evaluate(&mut self, level: &mut Level) -> Result<(Ranges, u32), Cause> {
        let (mut spelled, mut ranges) =
            (mem::take(&mut level.spelled), mem::take(&mut level.folded));
        let allowance = &mut self.builder.leaves.allowance;
        allowance.fold(&mut spelled, self.scope.options.case());
        ranges.add_all(spelled.sorted());
        allowance.spend(NODE + ranges.sorted().len());
        let mut nesting = level.items.end();
        if let Some((mut left, left_nesting, operator)) = level.left.take() {
            allowance.spend(4 * (left.sorted().len() + ranges.sorted().len() + NODE));
            operator(&mut left, ranges.sorted());
            (ranges, nesting) = (left, nesting.max(left_nesting) + 1);
        }
        self.builder.check_nesting(nesting + 1)?;
        Ok((ranges, nesting))
    }

    fn close_level(&mut self, level: &mut Level) -> Result<(Ranges, u32), Cause> {
        let (ranges, nesting) = self.evaluate(level)?;
        Ok((self.negate_if(level.negated, ranges)?, nesting + 1))
    }

    /// Gives a class its sign, and refuses it if it then holds a byte that is no character.
    fn negate_if(&self, negated: bool, mut ranges: Ranges) -> Result<Ranges, Cause> {
        let options = &self.scope.options;
        if negated {
            ranges.negate(options.unit());
        }
        let needs_ascii = options.utf8 && !options.unicode;
        if needs_ascii && ranges.sorted().last().is_some_and(|&(_, high)| high >= 0x80) {
            return Err(Cause::InvalidUtf8);
        }
        Ok(ranges)
    }

    /// After an inner `[`, reads `:alpha:]` or `:^alpha:]` if such a thing comes next.
    fn named_class(&mut self, start: usize) -> Result<Option<Ranges>, Fault> {
        let mut ahead = self.cursor;
        if !ahead.eat(":") {
            return Ok(None);
        }
        let negated = ahead.eat("^");
        let class = unicode::ascii_class(ahead.take_while(|c| c.is_ascii_lowercase()));
        let Some(mut ranges) = class.filter(|_| ahead.eat(":]")) else { return Ok(None) };
        self.cursor = ahead;
        unicode::fold(&mut ranges, self.scope.options.case());
        self.negate_if(negated, ranges).map(Some).map_err(|cause| ahead.blame(start, cause))
    }

    fn member_or_range(&mut self, level: &mut Level) -> Result<(), Fault> {
        let start = self.cursor.at;
        let Some(first) = self.member(level)? else { return Ok(()) };
        self.skip_space();
        let (low, high) = if self.starts_range() {
            self.cursor.eat("-");
            self.skip_space();
            let last =
                self.member(level)?.ok_or(self.cursor.blame(start, Cause::RangeEndInvalid))?;
            (self.range_end(&first), self.range_end(&last))
        } else if let Escape::Class(class) = &first {
            self.builder.leaves.allowance.spend(level.folded.add_class(class));
            level.items.add(0);
            return Ok(());
        } else {
            (self.range_end(&first), self.range_end(&first))
        };
        let cause = match (low, high) {
            (Ok(low), Ok(high)) if low <= high => {
                level.spell(low, high);
                return Ok(());
            }
            (Err(cause), _) | (_, Err(cause)) => cause,
            _ => Cause::RangeBackwards,
        };
        Err(self.cursor.blame(start, cause))
    }

    /// Reads a character or an escape. Of a quotation it adds all but the last character itself.
    fn member(&mut self, level: &mut Level) -> Result<Option<Escape>, Fault> {
        let start = self.cursor.at;
        let c = self.cursor.take().ok_or(Cause::ClassUnclosed.at(level.start..level.start + 1))?;
        if c != '\\' {
            return Ok(Some(Escape::Char(c)));
        }
        if let Some(text) = self.quotation() {
            let mut chars = text.chars();
            let last = chars.next_back();
            for c in chars {
                let value = self.range_end(&Escape::Char(c));
                let value = value.map_err(|cause| self.cursor.blame(start, cause))?;
                level.spell(value, value);
            }
            return Ok(last.map(Escape::Char));
        }
        if self.scope.options.dialect == Dialect::Perl && self.cursor.eat("K") {
            return Err(self.cursor.blame(start, Cause::AssertionInClass));
        }
        self.escape().map(Some).map_err(|cause| self.cursor.blame(start, cause))
    }

    /// Whether a `-` comes next that neither ends the class nor begins `--`.
    fn starts_range(&self) -> bool {
        let Some(mut rest) = self.cursor.rest().strip_prefix('-') else { return false };
        if self.scope.options.ignore_whitespace {
            // Like `regex`, this looks past a `#` but not past the comment that it begins.
            rest = rest.trim_start();
            rest = rest.strip_prefix('#').unwrap_or(rest).trim_start();
        }
        !rest.starts_with([']', '-'])
    }

    fn range_end(&self, member: &Escape) -> Result<u32, Cause> {
        match *member {
            Escape::Char(c) if c.is_ascii() || self.scope.options.unicode => Ok(c.into()),
            Escape::Char(_) => Err(Cause::NeedsUnicode),
            Escape::Byte(byte) => Ok(byte.into()),
            Escape::Class(_) => Err(Cause::RangeEndInvalid),
            Escape::Anchor(_) => Err(Cause::AssertionInClass),
        }
    }
}
