//! `match`, `fullmatch` and `search`.

use nerode_matcher::Slot;
use pyo3::intern;
use pyo3::prelude::*;

use crate::ffi::{Match, Outcome};
use crate::hits::Slots;
use crate::pace::{Place, Query};
use crate::pattern::{Engine, Pattern};
use crate::program::CompiledPattern;
use crate::text::{Bounds, Text};
use crate::{flags, standard};

/// The search of `text`, unless its `pos` is past its `endpos`.
#[inline(always)]
pub fn query<'a>(program: &'a CompiledPattern, text: &'a Text<'_>) -> PyResult<Option<Query<'a>>> {
    text.check(program)?;
    let (matcher, haystack) = (program.matcher(text.variant())?, text.haystack());
    Ok(text.start().map(|at| Query { program, matcher, haystack, at }))
}

/// The match that `slots` describe in `text`, which is the text of `string`.
#[inline(always)]
pub fn new_match<'py>(
    pattern: &Bound<'py, Pattern>,
    string: &Bound<'py, PyAny>,
    text: &Text<'_>,
    slots: &[Slot],
) -> Outcome<'py> {
    let count = pattern.get().groups + 1;
    Match::create(
        pattern.as_any(),
        string,
        text.origin(),
        count,
        #[inline(always)]
        |index| text.span(slots, index),
    )
}

#[inline(always)]
pub fn find<'py>(
    pattern: &Bound<'py, Pattern>,
    place: Place,
    string: &Bound<'py, PyAny>,
    bounds: Bounds,
) -> Outcome<'py> {
    let py = pattern.py();
    let program = match &pattern.get().engine {
        Engine::Linear(program) => program,
        Engine::Standard(known, _) => return by_re(pattern, known.bind(py), place, string, bounds),
    };
    if let Some((text, simple)) = Text::simple(string, program, bounds) {
        let found = simple.find(text.units(), text.pos, place != Place::Anywhere);
        return match found.filter(|found| place != Place::Whole || found.end == text.endpos) {
            Some(found) => {
                new_match(pattern, string, &text, &[found.start, found.end].map(Slot::at))
            }
            None => Ok(py.None().into_bound(py)),
        };
    }
    match Text::plain(string, program.is_text(), bounds) {
        Some(text) => find_in(pattern, program, place, string, &text),
        None => find_in_any(pattern, program, place, string, bounds),
    }
}

#[inline(never)]
fn find_in_any<'py>(
    pattern: &Bound<'py, Pattern>,
    program: &CompiledPattern,
    place: Place,
    string: &Bound<'py, PyAny>,
    bounds: Bounds,
) -> Outcome<'py> {
    find_in(pattern, program, place, string, &Text::new(string, program.is_text(), bounds)?)
}

#[inline(always)]
fn find_in<'py>(
    pattern: &Bound<'py, Pattern>,
    program: &CompiledPattern,
    place: Place,
    string: &Bound<'py, PyAny>,
    text: &Text<'_>,
) -> Outcome<'py> {
    let (py, mut room) = (pattern.py(), Slots::new());
    let Some(query) = query(program, text)? else {
        return backwards(
            pattern,
            program,
            place,
            string,
            Bounds(text.pos as isize, text.endpos as isize),
        );
    };
    let slots = room.of(program.width());
    match query.run(py, place, slots)? {
        true => new_match(pattern, string, text, slots),
        false => Ok(py.None().into_bound(py)),
    }
}

#[inline(never)]
fn by_re<'py>(
    pattern: &Bound<'py, Pattern>,
    known: &Bound<'py, PyAny>,
    place: Place,
    string: &Bound<'py, PyAny>,
    Bounds(pos, endpos): Bounds,
) -> Outcome<'py> {
    let name = match place {
        Place::Start => intern!(pattern.py(), "match"),
        Place::Whole => intern!(pattern.py(), "fullmatch"),
        Place::Anywhere => intern!(pattern.py(), "search"),
    };
    standard::adopt(pattern.as_any(), known.call_method1(name, (string, pos, endpos))?)
}

/// With `pos` past `endpos` there should be no match. But `re` lets some patterns match the empty
/// string there, as its compiler happens to spell them, so it is asked. It reads no text for that.
#[cold]
fn backwards<'py>(
    pattern: &Bound<'py, Pattern>,
    program: &CompiledPattern,
    place: Place,
    string: &Bound<'py, PyAny>,
    bounds: Bounds,
) -> Outcome<'py> {
    let (py, Pattern { source, flags: all, .. }) = (pattern.py(), pattern.get());
    if place != Place::Start || !program.may_be_empty || all & flags::LINEAR != 0 {
        return Ok(py.None().into_bound(py));
    }
    by_re(
        pattern,
        &standard::compile(source.bind(py), *all & !flags::DEBUG)?,
        place,
        string,
        bounds,
    )
}
