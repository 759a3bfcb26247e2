//! Perl's extended classes, `(?[ \p{L} & ![a-z] ])`.
//!
//! `!` binds tightest, then `&`, then `+`, `|`, `-` and `^` from left to right.

use alloc::vec::Vec;

use super::bracket::posix_name;
use super::escape::Escape;
use super::reader::Reader;
use crate::allowance::NODE;
use crate::builder::Build;
use crate::cause::{Cause, Fault};
use crate::ranges::Ranges;

/// An operator that waits for its right operand.
enum Pending {
    Parenthesis,
    Not,
    Binary(Ranges, char),
}

impl<B: Build> Reader<'_, B> {
    /// Reads what follows `(?[`.
    #[inline(never)]
    pub(super) fn set_expression(&mut self, start: usize) -> Result<(), Fault> {
        let mut pending = Vec::new();
        let mut value: Option<Ranges> = None;
        loop {
            self.skip_in_class(true);
            let at = self.cursor.at;
            self.builder.check_size(at)?;
            let c = self.cursor.take().ok_or(Cause::ClassUnclosed.at(start..start + 3))?;
            value = match (c, value) {
                ('\n'..='\r', value) => value,
                ('(' | '!', None) => {
                    self.builder.leaves.allowance.spend(NODE);
                    pending.push(if c == '(' { Pending::Parenthesis } else { Pending::Not });
                    None
                }
                ('[' | '\\', None) => Some(self.operand(c, at)?),
                ('&' | '+' | '|' | '-' | '^', Some(right)) => {
                    let left = self.reduce(&mut pending, right, c == '&');
                    pending.push(Pending::Binary(left, c));
                    None
                }
                (')' | ']', Some(right)) => {
                    let whole = self.reduce(&mut pending, right, false);
                    match pending.pop() {
                        Some(_) if c == ')' => Some(whole),
                        None if c == ']' && self.cursor.eat(")") => {
                            let class = self.class_of(whole, false);
                            self.builder.class(class.map_err(|c| self.cursor.blame(start, c))?, 1);
                            return Ok(());
                        }
                        _ => return Err(self.cursor.blame(at, Cause::SetMalformed)),
                    }
                }
                _ => return Err(self.cursor.blame(at, Cause::SetMalformed)),
            };
        }
    }

    /// Reads the class or the escape that begins with `first`.
    #[inline(never)]
    fn operand(&mut self, first: char, at: usize) -> Result<Ranges, Fault> {
        let member = match first {
            '\\' => self.escape(),
            _ => match posix_name(&mut self.cursor) {
                Some((sign, name)) => self.named_class(sign, name).map(Escape::Class),
                None => Ok(Escape::Class(self.bracket_class(at, true)?)),
            },
        };
        let ranges = member.and_then(|member| match member {
            Escape::Class(class) => Ok(Ranges::of(class.ranges())),
            single => self.value(&single).map(|value| {
                let mut ranges = Ranges::of([(value, value)]);
                self.builder.leaves.allowance.fold(&mut ranges, self.flags.options.case());
                ranges
            }),
        });
        let mut ranges = ranges.map_err(|cause| self.cursor.blame(at, cause))?;
        self.builder.leaves.allowance.spend(NODE + 8 * ranges.sorted().len());
        Ok(ranges)
    }

    /// Applies the operators since the last parenthesis, or `only_tight` ones, to `right`.
    #[inline(never)]
    fn reduce(
        &mut self,
        pending: &mut Vec<Pending>,
        mut right: Ranges,
        only_tight: bool,
    ) -> Ranges {
        while let Some(operator) = pending.pop_if(|operator| match operator {
            Pending::Parenthesis => false,
            Pending::Not => true,
            Pending::Binary(_, sign) => *sign == '&' || !only_tight,
        }) {
            if let Pending::Binary(mut left, sign) = operator {
                match sign {
                    '&' => left.intersect(right.sorted()),
                    '-' => left.subtract(right.sorted()),
                    '^' => left.toggle(right.sorted()),
                    _ => left.add_all(right.sorted()),
                }
                right = left;
            } else {
                right.negate(self.flags.options.unit());
            }
            self.builder.leaves.allowance.spend(4 * right.sorted().len());
        }
        right
    }
}
