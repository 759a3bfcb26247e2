//! `match`, `fullmatch` and `search`.

use nerode_matcher::Slot;
use pyo3::intern;
use pyo3::prelude::*;

use crate::ffi::{Match, Outcome};
use crate::hits::slots;
use crate::pace::{Place, Query};
use crate::pattern::{Engine, Pattern};
use crate::program::Program;
use crate::text::{Bounds, Text};
use crate::{flags, standard};

/// The search of `text`, unless its `pos` is past its `endpos`.
#[inline(always)]
pub fn query<'a>(program: &'a Program, text: &'a Text<'_>) -> PyResult<Option<Query<'a>>> {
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
    Match::create(pattern.as_any(), string, text.origin(), count, |index| text.span(slots, index))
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
    let text = Text::new(string, program.is_text(), bounds)?;
    let Some(query) = query(program, &text)? else {
        return backwards(pattern, program, place, string, bounds);
    };
    let (mut ends, mut all);
    let slots = match program.width() {
        2 => {
            ends = [Slot::NONE; 2];
            &mut ends[..]
        }
        width => {
            all = slots(width);
            &mut all[..]
        }
    };
    match query.run(py, place, slots)? {
        true => new_match(pattern, string, &text, slots),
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
    program: &Program,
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
