//! The named classes: of the C locale for bytes, and of a GNU UTF-8 locale for characters.

use nerode_runtime::OnceLock;

use crate::ranges::Ranges;
use crate::{Class, Unit, unicode};

/// Each class by Unicode properties. Digits of other scripts count as letters, and no-break spaces
/// as punctuation.
const DEFINITIONS: [(&str, &str); 12] = [
    ("alnum", r"[\p{Alphabetic}\d]"),
    ("alpha", r"[\p{Alphabetic}\d--0-9]"),
    ("blank", r"[\t\p{Zs}--\xA0\u2007\u202F]"),
    ("cntrl", r"[\p{Cc}\u2028\u2029]"),
    ("digit", r"[0-9]"),
    ("graph", r"[^\p{Cn}\p{Cc}[\s--\xA0\u2007\u202F]]"),
    ("lower", r"[\p{Lowercase}\u01C5\u01C8\u01CB\u01F2]"),
    ("print", r"[^\p{Cn}\p{Cc}\u2028\u2029]"),
    ("punct", r"[^\p{Cn}\p{Cc}[\s--\xA0\u2007\u202F]\p{Alphabetic}\d]"),
    ("space", r"[\s--\x85\xA0\u2007\u202F]"),
    ("upper", r"[\p{Uppercase}\p{Lt}]"),
    ("xdigit", r"[0-9A-Fa-f]"),
];

/// The members of `[:name:]`.
#[inline]
pub(super) fn named(name: &str, unit: Unit) -> Option<Ranges> {
    static CLASSES: [OnceLock<Class>; DEFINITIONS.len()] = [const { OnceLock::new() }; _];
    let index = DEFINITIONS.iter().position(|(known, _)| *known == name)?;
    if unit == Unit::Byte {
        return unicode::ascii_class(name);
    }
    let class = CLASSES[index].get_or_init(|| {
        unicode::lookup(DEFINITIONS[index].1).expect("the class is built in").into_class(unit)
    });
    Some(Ranges::of(class.ranges()))
}

/// The members of `\s` or `\w`.
#[inline]
pub(super) fn shorthand(letter: char, unit: Unit) -> Ranges {
    let name = if letter == 's' { "space" } else { "alnum" };
    let mut ranges = named(name, unit).expect("the class is built in");
    if letter == 'w' {
        ranges.add('_'.into(), '_'.into());
    }
    ranges
}
