//! Named classes and case folding. The Unicode tables behind them are those of `regex-syntax`.

use alloc::vec::Vec;

use nerode_runtime::{CollectVec, LazyLock, OnceLock};
use regex_syntax::hir::{self, ClassUnicode, ClassUnicodeRange, HirKind};

use crate::case::Case;
use crate::ranges::Ranges;
use crate::{Class, Unit};

/// The only characters outside ASCII that fold into it, each after its ASCII partner.
const FOLDS_INTO_ASCII: [(u8, char); 2] = [(b'k', '\u{212A}'), (b's', '\u{17F}')];

/// Python compares lower cases, and so takes these four for one letter. Otherwise it agrees with
/// Unicode's simple case folding.
pub(crate) const CASES_OF_I: [char; 4] = ['I', 'i', 'İ', 'ı'];

/// The members of a class written in the syntax of `regex-syntax`, if it is valid.
#[inline(never)]
pub(crate) fn lookup(class: &str) -> Option<Ranges> {
    Some(match regex_syntax::parse(class).ok()?.kind() {
        HirKind::Class(hir::Class::Unicode(class)) => Ranges::of(ranges_of(class).collect_vec()),
        HirKind::Literal(literal) => {
            let member = str::from_utf8(&literal.0).ok()?.chars().next()?;
            Ranges::of([(member.into(), member.into())])
        }
        _ => Ranges::default(),
    })
}

fn ranges_of(class: &ClassUnicode) -> impl Iterator<Item = (u32, u32)> {
    class.iter().map(|range| (range.start().into(), range.end().into()))
}

/// The ASCII members of the class `[:name:]`.
#[inline(never)]
pub(crate) fn ascii_class(name: &str) -> Option<Ranges> {
    let ends: &[u8] = match name {
        "alnum" => b"09AZaz",
        "alpha" => b"AZaz",
        "ascii" => b"\0\x7F",
        "blank" => b"\t\t  ",
        "cntrl" => b"\0\x1F\x7F\x7F",
        "digit" => b"09",
        "graph" => b"!~",
        "lower" => b"az",
        "print" => b" ~",
        "punct" => b"!/:@[`{~",
        "space" => b"\t\r  ",
        "upper" => b"AZ",
        "word" => b"09AZ__az",
        "xdigit" => b"09AFaf",
        _ => return None,
    };
    let mut ranges = Ranges::default();
    ends.chunks(2).for_each(|pair| ranges.add(pair[0].into(), pair[1].into()));
    Some(ranges)
}

/// The class `\d`, `\s`, `\w`, `\D`, `\S` or `\W`, by its letter. Each is computed once.
pub fn perl_class(letter: char, unit: Unit) -> &'static Class {
    static CLASSES: [[[OnceLock<Class>; 2]; 2]; 3] =
        [const { [const { [const { OnceLock::new() }; 2] }; 2] }; 3];
    let (index, escape, name) = match letter.to_ascii_lowercase() {
        'd' => (0, r"\d", "digit"),
        's' => (1, r"\s", "space"),
        _ => (2, r"\w", "word"),
    };
    let negated = letter.is_ascii_uppercase();
    CLASSES[index][unit as usize][usize::from(negated)].get_or_init(|| {
        let ranges = if unit == Unit::Char { lookup(escape) } else { ascii_class(name) };
        let mut ranges = ranges.expect("the class is built in");
        if negated {
            ranges.negate(unit);
        }
        ranges.into_class(unit)
    })
}

/// An ASCII letter in all its cases.
pub(crate) fn folded_letter(letter: u8, case: Case) -> &'static Class {
    static CLASSES: [[OnceLock<Class>; 2]; 26] = [const { [const { OnceLock::new() }; 2] }; 26];
    let letter = letter.to_ascii_lowercase();
    CLASSES[usize::from(letter - b'a')][usize::from(case == Case::FoldUnicode)].get_or_init(|| {
        let mut ranges = Ranges::of([(letter.into(), letter.into())]);
        fold(&mut ranges, case);
        ranges.into_class(Unit::Char)
    })
}

/// All the cases of `c`, if it has more than one.
#[inline(never)]
pub fn cases(c: char, case: Case) -> Option<Class> {
    if c.is_ascii_alphabetic() && matches!(case, Case::FoldAscii | Case::FoldUnicode) {
        return Some(folded_letter(c as u8, case).clone());
    }
    let alone = [(c.into(), c.into())];
    let mut ranges = Ranges::of(alone);
    fold(&mut ranges, case);
    if case == Case::SameLower {
        let lower = |code| char::from_u32(code)?.to_lowercase().next();
        for &(low, high) in core::mem::take(&mut ranges).sorted() {
            for code in low..high + 1 {
                if lower(code) == lower(c.into()) {
                    ranges.add(code, code);
                }
            }
        }
    }
    (ranges.sorted() != alone).then(|| ranges.into_class(Unit::Char))
}

/// Adds the other cases of every member. For [`Case::SameLower`] it may add more.
#[inline(never)]
pub(crate) fn fold(ranges: &mut Ranges, case: Case) {
    if case == Case::Exact {
        return;
    }
    if case == Case::SameLower {
        fold(ranges, Case::FoldUnicode);
        return join_cases_of_i(ranges);
    }
    let members = ranges.sorted().to_vec();
    if case == Case::FoldUnicode && members.last().is_some_and(|&(_, high)| high >= 0x80) {
        return fold_by_table(ranges, &members);
    }
    for (first, last) in [(b'A', b'Z'), (b'a', b'z')] {
        for &(low, high) in &members {
            let (low, high) = (low.max(first.into()), high.min(last.into()));
            if low > high {
                continue;
            }
            ranges.add(low ^ 0x20, high ^ 0x20);
            for (letter, partner) in FOLDS_INTO_ASCII {
                if case == Case::FoldUnicode && (low | 0x20..=high | 0x20).contains(&letter.into())
                {
                    ranges.add(partner.into(), partner.into());
                }
            }
        }
    }
}

/// If a set has one of the [`CASES_OF_I`], adds the others.
#[inline(never)]
pub(crate) fn join_cases_of_i(ranges: &mut Ranges) {
    let members = ranges.sorted();
    let holds = |c: &char| members.iter().any(|&(low, high)| (low..=high).contains(&(*c).into()));
    if CASES_OF_I.iter().any(holds) {
        CASES_OF_I.into_iter().for_each(|c| ranges.add(c.into(), c.into()));
    }
}

/// `regex-syntax` folds one character at a time, so a wide set goes by a list of all pairs instead.
#[inline(never)]
fn fold_by_table(ranges: &mut Ranges, members: &[(u32, u32)]) {
    static PAIRS: LazyLock<Vec<(u32, u32)>> = LazyLock::new(|| {
        let mut cased = lookup(r"\p{Changes_When_Casemapped}").expect("the class is built in");
        let mut pairs = Vec::new();
        for &(first, last) in cased.sorted() {
            for member in first..last + 1 {
                for (low, high) in ranges_of(&folded(member, member)) {
                    (low..high + 1)
                        .filter(|&other| other != member)
                        .for_each(|other| pairs.push((member, other)));
                }
            }
        }
        pairs
    });
    if members.iter().map(|(low, high)| high - low).sum::<u32>() < 1024 {
        for &(low, high) in members {
            ranges_of(&folded(low, high)).for_each(|(low, high)| ranges.add(low, high));
        }
        return;
    }
    for &(low, high) in members {
        let first = PAIRS.partition_point(|&(member, _)| member < low);
        for &(_, other) in PAIRS[first..].iter().take_while(|&&(member, _)| member <= high) {
            if !(low..=high).contains(&other) {
                ranges.add(other, other);
            }
        }
    }
}

#[inline(never)]
fn folded(low: u32, high: u32) -> ClassUnicode {
    let mut class = ClassUnicode::empty();
    if let (Some(low), Some(high)) = (char::from_u32(low), char::from_u32(high)) {
        class.push(ClassUnicodeRange::new(low, high));
    }
    class.case_fold_simple();
    class
}
