//! The capture groups of the pattern being read, and the places that mention one.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::ops::Range;

use crate::Expr;
use crate::case::Case;
use crate::cause::Cause;
use crate::cursor::decimal;

/// How a pattern names a group.
#[derive(Clone, Debug)]
pub(crate) enum Target {
    Number(u32),
    Name(Box<str>),
}

/// What is asked of a group.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Purpose {
    /// Its text again.
    Reference(Case),
    /// Its pattern again.
    Call,
    /// That it has matched, or that it has not.
    Condition(bool),
}

/// A mention of a group, which may come later in the pattern.
#[derive(Debug)]
pub(crate) struct Mention {
    pub(crate) target: Target,
    pub(crate) purpose: Purpose,
    pub(crate) span: Range<usize>,
}

#[derive(Debug, Default)]
pub(crate) struct Captures {
    /// The name, if any, of each group from 1 on.
    pub(crate) names: Vec<Option<Box<str>>>,
    /// The number of the group opened last. `(?|…)` sets it back at each branch.
    pub(crate) count: u32,
    pub(crate) mentions: Vec<Mention>,
    /// What `{0}` and `(?(DEFINE)…)` took out of the tree. Its groups can still be called.
    pub(crate) unused: Vec<Expr>,
    /// Where the first group inside a look-around opens.
    pub(crate) in_around: Option<Range<usize>>,
}

impl Captures {
    /// Gives the next group its number.
    pub(crate) fn open(&mut self, name: Option<&str>) -> Result<u32, Cause> {
        match (self.names.get_mut(self.count as usize), name) {
            (None, _) => self.names.push(name.map(Box::from)),
            (Some(Some(known)), Some(name)) if **known != *name => return Err(Cause::NamesDiffer),
            (Some(known), Some(name)) => *known = Some(name.into()),
            (Some(_), None) => {}
        }
        self.count += 1;
        Ok(self.count)
    }

    /// The group that `text` names: `name`, `2`, or counting from here, `-1` or `+1`.
    pub(crate) fn target(&self, text: &str) -> Result<Target, Cause> {
        let digits = text.strip_prefix(['+', '-']).unwrap_or(text);
        if !digits.starts_with(|c: char| c.is_ascii_digit()) {
            let is_name = text.starts_with(|c: char| c.is_alphabetic() || c == '_');
            return is_name.then(|| Target::Name(text.into())).ok_or(Cause::MentionMalformed);
        }
        let number = decimal(digits).and_then(|number| match text.as_bytes()[0] {
            b'+' | b'-' if number == 0 => None,
            b'+' => self.count.checked_add(number),
            b'-' => self.count.checked_sub(number - 1).filter(|&group| group > 0),
            _ => Some(number),
        });
        number.map(Target::Number).ok_or(Cause::GroupUnknown)
    }
}

impl Drop for Captures {
    fn drop(&mut self) {
        self.unused.drain(..).for_each(Expr::dismantle);
    }
}
