//! Python's own idea of a word and a space.

use alloc::boxed::Box;

use nerode_runtime::OnceLock;

use crate::{Around, Class, Expr, Side, Unit, unicode};

/// The class `\d`, `\s` or `\w`, by its letter in lower case: `str.isdecimal`, `str.isspace`, or
/// `str.isalnum` and `_`.
#[inline]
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

/// `\b` for the class `word`, or if `negated` `\B`, which holds in an empty text only if `when_empty`.
#[inline]
pub(super) fn boundary(word: &Class, unit: Unit, negated: bool, when_empty: bool) -> Expr {
    let test = |side, class: &Class, is_there: bool| {
        Expr::Around(Around { side, negated: !is_there, sub: Box::new(Expr::Class(class.clone())) })
    };
    let way = |behind| {
        let mut tests =
            vec![test(Side::Behind, word, behind), test(Side::Ahead, word, behind == negated)];
        if negated && !behind && !when_empty {
            let any = &Class::any(unit);
            tests.push(Expr::Union(vec![
                test(Side::Behind, any, true),
                test(Side::Ahead, any, true),
            ]));
        }
        Expr::Concat(tests)
    };
    Expr::Union(vec![way(true), way(false)])
}
