//! The classes that a parser has made, kept so that equal ones are made once and shared.

use alloc::borrow::ToOwned;
use alloc::boxed::Box;
use alloc::string::String;

use nerode_runtime::{HashMap, LazyLock};

use crate::allowance::{Allowance, LOOKUP, NEW_RANGE, NODE};
use crate::case::Case;
use crate::cause::Cause;
use crate::class::digest;
use crate::cursor::split_at_sign;
use crate::ranges::Ranges;
use crate::{Class, Options, Unit, unicode};

/// Bracket classes and their nesting, by their text after the `[`.
type Spellings = HashMap<Box<str>, (Class, u32)>;

#[derive(Debug, Default)]
pub(crate) struct Leaves {
    by_digest: HashMap<u64, Class>,
    by_property: HashMap<(String, Case, bool), Class>,
    by_folded_char: HashMap<char, Option<Class>>,
    /// The bracket classes seen under each setting of the flags that bear on them.
    by_spelling: HashMap<[bool; 3], Spellings>,
    pub(crate) allowance: Allowance,
}

impl Leaves {
    pub(crate) fn new(size_limit: usize) -> Leaves {
        Leaves { allowance: Allowance::new(size_limit), ..Leaves::default() }
    }

    /// The class with these members: the one made earlier, if there is one.
    #[inline(never)]
    pub(crate) fn share(&mut self, unit: Unit, ranges: &mut Ranges) -> Result<Class, Cause> {
        let ranges = ranges.sorted();
        self.allowance.spend(ranges.len());
        let unit =
            if ranges.last().is_none_or(|&(_, high)| high < 0x80) { Unit::Char } else { unit };
        let digest = digest(ranges) ^ unit as u64;
        let known = self.by_digest.get(&digest);
        if let Some(class) = known.filter(|class| class.unit() == unit && class.ranges() == ranges)
        {
            return Ok(class.clone());
        }
        self.allowance.spend(NEW_RANGE * ranges.len() + 16 * NODE);
        self.allowance.check()?;
        let class = Class::new(unit, ranges);
        self.by_digest.insert_new(digest, class.clone());
        Ok(class)
    }

    /// The bracket class that `text` starts with, its length and its nesting, if it is known.
    #[inline(never)]
    pub(crate) fn recall(&self, text: &str, options: &Options) -> Option<(Class, usize, u32)> {
        let known = self.by_spelling.get(&spelling_flags(options))?;
        let ends = text.bytes().take(128).zip(1..).filter(|&(byte, _)| byte == b']');
        ends.take(3).find_map(|(_, len)| {
            known.get(&text[..len]).map(|(class, nesting)| (class.clone(), len, *nesting))
        })
    }

    /// Notes what the bracket class `text` came to, if it may have needed a Unicode table.
    #[inline(never)]
    pub(crate) fn remember(&mut self, text: &str, options: &Options, class: &Class, nesting: u32) {
        if options.unicode && text.bytes().any(|byte| byte == b'\\' || !byte.is_ascii()) {
            self.allowance.spend(4 * NODE + text.len());
            let known =
                self.by_spelling.get_or_insert_with(spelling_flags(options), Spellings::default);
            known.insert_new(text.into(), (class.clone(), nesting));
        }
    }

    /// The class `\p{name}`, or `\P{name}` if `negated`.
    #[inline(never)]
    pub(crate) fn property(
        &mut self,
        name: &str,
        case: Case,
        negated: bool,
    ) -> Result<Class, Cause> {
        // Folding comes before negation, so the `P` undoes the `!=` and the sign moves outside.
        let differs = split_at_sign(name, "!=").is_some();
        let letter = if differs { 'P' } else { 'p' };
        self.defined(&format!(r"\{letter}{{{name}}}"), case, negated != differs)
    }

    /// The class that `definition` gives in the syntax of `regex-syntax`, or all else if `negated`.
    #[inline(never)]
    pub(crate) fn defined(
        &mut self,
        definition: &str,
        case: Case,
        negated: bool,
    ) -> Result<Class, Cause> {
        let key = (definition.to_owned(), case, negated);
        if let Some(class) = self.by_property.get(&key) {
            return Ok(class.clone());
        }
        self.allowance.spend(LOOKUP);
        let mut ranges = unicode::lookup(definition).ok_or(Cause::PropertyUnknown)?;
        self.allowance.fold(&mut ranges, case);
        if negated {
            ranges.negate(Unit::Char);
        }
        let class = self.share(Unit::Char, &mut ranges)?;
        self.by_property.insert_new(key, class.clone());
        Ok(class)
    }

    /// All the cases of `c`, if it has more than one.
    #[inline]
    pub(crate) fn cases(&mut self, c: char, case: Case) -> Option<Class> {
        match case {
            Case::Exact => None,
            _ if c.is_ascii_alphabetic() => Some(unicode::folded_letter(c as u8, case).clone()),
            Case::FoldUnicode if !c.is_ascii() => self.unicode_cases(c),
            _ => None,
        }
    }

    #[inline(never)]
    fn unicode_cases(&mut self, c: char) -> Option<Class> {
        self.by_folded_char.get_or_insert_with(c, || unicode::cases(c, Case::FoldUnicode)).clone()
    }

    /// What `.` means under `options`.
    #[inline(never)]
    pub(crate) fn dot(&mut self, options: &Options) -> Result<Class, Cause> {
        static USUAL: LazyLock<Class> =
            LazyLock::new(|| Class::new(Unit::Char, [(0, 9), (11, char::MAX.into())]));
        let terminator = options.line_terminator;
        if options.utf8 && !options.unicode {
            return Err(Cause::InvalidUtf8);
        }
        let excluded: &[u8] = match (options.dot_matches_new_line, options.crlf) {
            (true, _) => b"",
            (false, true) => b"\n\r",
            (false, false) => &[terminator],
        };
        if options.unicode && !terminator.is_ascii() && (options.utf8 || !excluded.is_ascii()) {
            return Err(Cause::TerminatorNotAscii);
        }
        if options.unicode && excluded == b"\n" {
            return Ok(USUAL.clone());
        }
        let mut ranges = Ranges::default();
        excluded.iter().for_each(|&byte| ranges.add(byte.into(), byte.into()));
        ranges.negate(options.unit());
        self.share(options.unit(), &mut ranges)
    }
}

fn spelling_flags(options: &Options) -> [bool; 3] {
    [options.unicode, options.case_insensitive, options.ignore_whitespace]
}
