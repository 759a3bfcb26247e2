//! Bracket expressions. They do not nest, a backslash is an ordinary member, and ranges run in the
//! order of code points.

use super::locale;
use super::reader::{After, Reader};
use crate::builder::Build;
use crate::cause::Cause;
use crate::cursor::split_at_sign;
use crate::ranges::Ranges;

enum Element {
    /// A character or byte, plain or as `[.a.]`. Only this kind can end a range.
    Single(u32),
    /// `[=a=]`, which no other character is equivalent to.
    Equivalent(u32),
    /// `[:alpha:]`
    Named(Ranges),
}

impl<B: Build> Reader<'_, B> {
    /// Reads what follows `[`.
    pub(super) fn bracket(&mut self) -> Result<After, Cause> {
        let negated = self.cursor.eat("^");
        let start = self.cursor.at;
        let (mut spelled, mut named) = (Ranges::default(), Ranges::default());
        let mut is_simple = true;
        while self.cursor.at == start || !self.cursor.eat("]") {
            let element_start = self.cursor.at;
            let element = self.element(&mut spelled)?;
            is_simple &= self.cursor.since(element_start).chars().count() == 1;
            match element {
                Element::Single(low) if self.starts_range() => {
                    spelled.add(low, self.range_end(low)?);
                    is_simple = false;
                }
                Element::Single(value) | Element::Equivalent(value) => spelled.add(value, value),
                Element::Named(mut ranges) => {
                    self.builder.leaves.allowance.spend(4 * ranges.sorted().len());
                    named.add_all(ranges.sorted());
                }
            }
            self.builder.leaves.allowance.check()?;
            if self.starts_range() {
                self.cursor.eat("-");
                return Err(Cause::RangeEndInvalid);
            }
        }
        let inside = self.cursor.since(start).strip_prefix(':').and_then(|s| s.strip_suffix(":]"));
        if is_simple && inside.is_some_and(|name| name.bytes().any(|byte| byte != b':')) {
            return Err(Cause::ClassNameBare);
        }
        self.builder.leaves.allowance.fold(&mut spelled, self.options.case());
        spelled.add_all(named.sorted());
        self.class(spelled, negated)
    }

    /// Adds a class, or its complement.
    pub(super) fn class(&mut self, mut ranges: Ranges, negated: bool) -> Result<After, Cause> {
        if negated {
            ranges.negate(self.options.unit());
        }
        let class = self.builder.leaves.share(self.options.unit(), &mut ranges)?;
        if self.options.utf8 && !self.options.unicode && !class.is_ascii() {
            return Err(Cause::InvalidUtf8);
        }
        self.builder.class(class, 0);
        Ok(After::Item)
    }

    fn starts_range(&self) -> bool {
        matches!(self.cursor.rest().as_bytes(), [b'-', next, ..] if *next != b']')
    }

    /// Reads `-` and the end of the range that starts at `low`.
    fn range_end(&mut self, low: u32) -> Result<u32, Cause> {
        self.cursor.eat("-");
        if self.cursor.peek().is_some_and(|c| !self.options.is_one_unit(c)) {
            self.cursor.take();
            return Err(Cause::NeedsUnicode);
        }
        match self.element(&mut Ranges::default())? {
            Element::Single(high) if low <= high => Ok(high),
            Element::Single(_) => Err(Cause::RangeBackwards),
            _ => Err(Cause::RangeEndInvalid),
        }
    }

    /// Reads an element. In the C locale a character is several: all but the last go to `spelled`.
    fn element(&mut self, spelled: &mut Ranges) -> Result<Element, Cause> {
        for (opener, closer) in [("[:", ":]"), ("[.", ".]"), ("[=", "=]")] {
            if self.cursor.eat(opener) {
                let (name, _) =
                    split_at_sign(self.cursor.rest(), closer).ok_or(Cause::ClassUnclosed)?;
                self.cursor.at += name.len() + closer.len();
                return match opener {
                    "[:" => self.named(name).map(Element::Named),
                    "[." => self.collating(name).map(Element::Single),
                    _ => self.collating(name).map(Element::Equivalent),
                };
            }
        }
        let start = self.cursor.at;
        let c = self.cursor.take().ok_or(Cause::ClassUnclosed)?;
        match self.cursor.since(start).as_bytes() {
            [leading @ .., last] if !self.options.is_one_unit(c) => {
                leading.iter().for_each(|&byte| spelled.add(byte.into(), byte.into()));
                Ok(Element::Single((*last).into()))
            }
            _ => Ok(Element::Single(c.into())),
        }
    }

    fn named(&self, name: &str) -> Result<Ranges, Cause> {
        let is_any_letter = self.options.case_insensitive && matches!(name, "upper" | "lower");
        let name = if is_any_letter { "alpha" } else { name };
        locale::named(name, self.options.unit()).ok_or(Cause::ClassNameUnknown)
    }

    fn collating(&self, name: &str) -> Result<u32, Cause> {
        let c = name.parse::<char>().ok().filter(|&c| self.options.is_one_unit(c));
        c.map(u32::from).ok_or(Cause::CollatingElementUnknown)
    }
}
