//! Bracket classes. They do not nest, and have no operators and no named classes.

use super::escape::Escape;
use super::reader::Reader;
use crate::builder::Build;
use crate::cause::{Cause, Fault};
use crate::ranges::Ranges;

impl<B: Build> Reader<'_, B> {
    /// Reads what follows `[`.
    #[inline(never)]
    pub(super) fn bracket(&mut self, start: usize) -> Result<(), Fault> {
        let negated = self.cursor.eat("^");
        let (mut spelled, mut classes, first) =
            (Ranges::default(), Ranges::default(), self.cursor.at);
        while self.cursor.at == first || !self.cursor.eat("]") {
            let at = self.cursor.at;
            self.cursor.peek().ok_or(Cause::ClassUnclosed.at(start..start + 1))?;
            let done = self.member_or_range(&mut spelled, &mut classes);
            done.map_err(|cause| self.cursor.blame(at, cause))?;
            self.builder.check_size(at)?;
        }
        self.fold(&mut spelled);
        classes.add_all(spelled.sorted());
        self.class(classes, negated).map_err(|cause| self.cursor.blame(start, cause))
    }

    fn member_or_range(&mut self, spelled: &mut Ranges, classes: &mut Ranges) -> Result<(), Cause> {
        let first = self.member()?;
        let is_range = matches!(self.cursor.rest().as_bytes(), [b'-', next, ..] if *next != b']');
        let last = (is_range && self.cursor.eat("-")).then(|| self.member()).transpose()?;
        match (first, last) {
            (Escape::Class(mut class), None) => classes.add_all(class.sorted()),
            (Escape::Code(code), None) => self.subject.add_range(spelled, code, code),
            (Escape::Code(low), Some(Escape::Code(high))) if low <= high => {
                self.subject.add_range(spelled, low, high)
            }
            (Escape::Code(_), Some(Escape::Code(_))) => return Err(Cause::RangeBackwards),
            _ => return Err(Cause::RangeEndInvalid),
        }
        Ok(())
    }

    #[inline(never)]
    fn member(&mut self) -> Result<Escape, Cause> {
        let is_escaped = self.cursor.eat("\\");
        match self.cursor.peek() {
            Some(c) if !self.flags.options.is_one_unit(c) => Err(Cause::NeedsUnicode),
            _ if is_escaped => self.escape(),
            _ => self.cursor.take().map(|c| Escape::Code(c.into())).ok_or(Cause::ClassUnclosed),
        }
    }
}
