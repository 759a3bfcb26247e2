//! Characters and classes, fitted to the flags and to the [subject](super::Subject).

use super::reader::{After, Reader};
use super::subject::Repertoire;
use crate::builder::Build;
use crate::cause::Cause;
use crate::ranges::Ranges;
use crate::unicode::{CASES_OF_I, join_cases_of_i};
use crate::{Case, Unit};

impl<B: Build> Reader<'_, B> {
    /// Whether a pattern over characters will search only ASCII.
    pub(super) fn is_for_ascii(&self) -> bool {
        self.flags.options.unicode && self.subject.repertoire == Repertoire::Ascii
    }

    /// What the classes of the tree hold.
    pub(super) fn unit(&self) -> Unit {
        if self.is_for_ascii() { Unit::Byte } else { self.flags.options.unit() }
    }

    #[inline(never)]
    pub(super) fn text(&mut self, text: &str) -> Result<After, Cause> {
        match self.flags.case() {
            _ if !self.flags.options.unicode => self.builder.bytes(text, &self.flags.options),
            _ if self.is_for_ascii() && text.is_ascii() => {
                self.builder.bytes(text, &crate::Options { unicode: false, ..self.flags.options });
            }
            case if case != Case::FoldUnicode && self.subject.repertoire == Repertoire::Scalars => {
                self.builder.text(text, case);
            }
            _ => text.chars().try_for_each(|c| self.code(c.into()))?,
        }
        Ok(After::Item)
    }

    /// Adds a code point, which may be a surrogate.
    #[inline(never)]
    pub(super) fn code(&mut self, code: u32) -> Result<(), Cause> {
        let case = self.flags.case();
        match char::from_u32(code).filter(char::is_ascii) {
            Some(c) if self.is_for_ascii() && case != Case::Exact => {
                self.builder.char(c, Case::FoldAscii);
            }
            Some(c) if case != Case::FoldUnicode || !CASES_OF_I.contains(&c) => {
                self.builder.char(c, case);
            }
            _ => {
                let mut cases = Ranges::default();
                self.subject.add_range(&mut cases, code, code);
                self.fold(&mut cases);
                match *cases.sorted() {
                    [(low, high)] if low == high && !self.is_for_ascii() => {
                        char::from_u32(low).inspect(|&c| self.builder.char(c, Case::Exact));
                    }
                    _ => self.class(cases, false)?,
                }
            }
        }
        self.builder.leaves.allowance.check()
    }

    /// Adds the other cases of every member. A letter that Python does not know yet is no case of any.
    #[inline(never)]
    pub(super) fn fold(&mut self, ranges: &mut Ranges) {
        let (case, allowance) = (self.flags.case(), &mut self.builder.leaves.allowance);
        if case != Case::FoldUnicode {
            return allowance.fold(ranges, case);
        }
        let mut cases = Ranges::of(ranges.sorted());
        allowance.fold(ranges, case);
        if let Some(assigned) = self.subject.tables.map(|tables| tables.assigned.ranges()) {
            let is_assigned = |&(low, high): &(u32, u32)| {
                let around = assigned.get(assigned.partition_point(|&(_, end)| end < low));
                around.is_some_and(|&(start, end)| start <= low && high <= end)
            };
            if !ranges.sorted().iter().all(is_assigned) {
                allowance.spend(assigned.len());
                *ranges = Ranges::of(cases.sorted());
                cases.intersect(assigned);
                allowance.fold(&mut cases, case);
                cases.intersect(assigned);
                ranges.add_all(cases.sorted());
            }
        }
        join_cases_of_i(ranges);
    }

    /// Adds a class, or its complement.
    #[inline(never)]
    pub(super) fn class(&mut self, mut ranges: Ranges, negated: bool) -> Result<(), Cause> {
        if negated {
            ranges.negate(self.flags.options.unit());
        }
        if self.is_for_ascii() {
            // The bytes beyond ASCII cannot occur. With them, `[^,]` is still all but one byte.
            let is_open = ranges.sorted().last().is_some_and(|&(_, high)| high == char::MAX.into());
            ranges.intersect(&[(0, 0x7F)]);
            ranges.add_all(is_open.then_some((0x80, 0xFF)).as_slice());
        }
        let unit = self.unit();
        let class = self.builder.leaves.share(unit, &mut ranges)?;
        self.builder.class(class, 0);
        Ok(())
    }

    pub(super) fn dot(&mut self) -> Result<After, Cause> {
        let dot = self.builder.leaves.dot(&self.flags.options)?;
        match self.is_for_ascii() {
            true => self.class(Ranges::of(dot.ranges()), false)?,
            false => self.builder.class(dot, 0),
        }
        Ok(After::Item)
    }
}
