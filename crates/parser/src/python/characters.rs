//! Python's own idea of a word, a space and the cases of a letter.

use alloc::boxed::Box;

use nerode_runtime::OnceLock;

use crate::ranges::Ranges;
use crate::{Around, Case, Class, Expr, Side, Unit, unicode};

/// Python compares lower cases, and so takes these four for one letter. Otherwise it agrees with
/// Unicode's simple case folding.
pub(super) const CASES_OF_I: [char; 4] = ['I', 'i', 'İ', 'ı'];

/// The class `\d`, `\s` or `\w`, by its letter in lower case: `str.isdecimal`, `str.isspace`, or
/// `str.isalnum` and `_`.
pub(super) fn shorthand(letter: char, is_ascii: bool) -> &'static Class {
    static CLASSES: [OnceLock<Class>; 2] = [const { OnceLock::new() }; 2];
    let (index, definition) = match letter {
        _ if is_ascii => return unicode::perl_class(letter, Unit::Byte),
        'd' => return unicode::perl_class(letter, Unit::Char),
        's' => (0, r"[\s\x1C-\x1F]"),
        _ => (1, r"[\pL\pN_]"),
    };
    CLASSES[index].get_or_init(|| {
        unicode::lookup(definition).expect("the class is built in").into_class(Unit::Char)
    })
}

/// Completes a set that has been folded by `case`.
pub(super) fn join_cases_of_i(ranges: &mut Ranges, case: Case) {
    let members = ranges.sorted();
    let holds = |c: &char| members.iter().any(|&(low, high)| (low..=high).contains(&(*c).into()));
    if case == Case::FoldUnicode && CASES_OF_I.iter().any(holds) {
        CASES_OF_I.into_iter().for_each(|c| ranges.add(c.into(), c.into()));
    }
}

/// `\b` for the class `word`, or if `negated` `\B`, which does not hold in an empty text.
pub(super) fn boundary(word: &Class, unit: Unit, negated: bool) -> Expr {
    let test = |side, class: &Class, is_there: bool| {
        Expr::Around(Around { side, negated: !is_there, sub: Box::new(Expr::Class(class.clone())) })
    };
    let ways = [true, false].map(|behind| {
        let mut tests =
            vec![test(Side::Behind, word, behind), test(Side::Ahead, word, behind == negated)];
        if negated && !behind {
            let sides = [Side::Behind, Side::Ahead].map(|side| test(side, &Class::any(unit), true));
            tests.push(Expr::Union(sides.into()));
        }
        Expr::Concat(tests)
    });
    Expr::Union(ways.into())
}
