//! The searches that take every match at once: `findall`, `split`, `sub` and `count`.

use pyo3::prelude::*;
use pyo3::types::PyList;
use pyo3::{IntoPyObjectExt, intern};

use crate::ffi::{Contents, Match, Outcome, tuple_of_atoms};
use crate::hits::Hits;
use crate::output::{Output, unfit_replacement};
use crate::pattern::{Engine, Pattern};
use crate::search::{new_match, query};
use crate::standard;
use crate::template::Template;
use crate::text::{Bounds, Text};

pub fn findall<'py>(
    pattern: &Bound<'py, Pattern>,
    string: &Bound<'py, PyAny>,
    bounds: Bounds,
) -> Outcome<'py> {
    let (py, groups) = (pattern.py(), pattern.get().groups);
    let program = match &pattern.get().engine {
        Engine::Linear(program) => program,
        Engine::Standard(known, _) => {
            return known
                .bind(py)
                .call_method1(intern!(py, "findall"), (string, bounds.0, bounds.1));
        }
    };
    let (text, list) = (Text::new(string, program.is_text(), bounds)?, PyList::empty(py));
    if let Some(query) = query(program, &text)? {
        let mut hits = Hits::new(query, program.width());
        while let Some(slots) = hits.next(py)? {
            let group =
                |index| text.contents.piece(string, text.range(slots, index).unwrap_or(0..0));
            list.append(match groups {
                0 | 1 => group(groups),
                _ => tuple_of_atoms(py, groups, |index| group(index + 1)),
            }?)?;
        }
    }
    Ok(list.into_any())
}

pub fn count<'py>(
    pattern: &Bound<'py, Pattern>,
    string: &Bound<'py, PyAny>,
    bounds: Bounds,
) -> Outcome<'py> {
    let py = pattern.py();
    match &pattern.get().engine {
        Engine::Linear(program) => {
            let text = Text::new(string, program.is_text(), bounds)?;
            query(program, &text)?.map_or(Ok(0), |query| Hits::new(query, 2).count(py))?
        }
        Engine::Standard(known, _) => {
            let all = known.bind(py).call_method1("finditer", (string, bounds.0, bounds.1))?;
            all.try_iter()?.try_fold(0, |count, found| found.map(|_| count + 1))?
        }
    }
    .into_bound_py_any(py)
}

/// The most matches that an argument `count` or `maxsplit` allows.
#[inline(always)]
pub fn allowance(count: isize) -> usize {
    if count == 0 { usize::MAX } else { count.max(0) as usize }
}

pub fn split<'py>(
    pattern: &Bound<'py, Pattern>,
    string: &Bound<'py, PyAny>,
    most: isize,
) -> Outcome<'py> {
    let (py, groups) = (pattern.py(), pattern.get().groups);
    let program = match &pattern.get().engine {
        Engine::Linear(program) => program,
        Engine::Standard(known, _) => {
            return known.bind(py).call_method1(intern!(py, "split"), (string, most));
        }
    };
    let (text, list) = (Text::new(string, program.is_text(), Bounds::ALL)?, PyList::empty(py));
    let (piece, mut from) = (|range| text.contents.piece(string, range), 0);
    if let Some(query) = query(program, &text)? {
        let mut hits = Hits::new(query, program.width());
        for _ in 0..allowance(most) {
            let Some(slots) = hits.next(py)? else { break };
            let whole = text.range(slots, 0).unwrap_or(from..from);
            list.append(piece(from..whole.start)?)?;
            for index in 1..=groups {
                list.append(text.range(slots, index).map(piece).transpose()?)?;
            }
            from = whole.end;
        }
    }
    list.append(piece(from..text.endpos)?)?;
    Ok(list.into_any())
}

/// Gives the new string, and how many matches were replaced.
#[inline(always)]
pub fn substitute<'py>(
    pattern: &Bound<'py, Pattern>,
    replacement: &Bound<'py, PyAny>,
    string: &Bound<'py, PyAny>,
    most: isize,
) -> PyResult<(Bound<'py, PyAny>, usize)> {
    let py = pattern.py();
    let program = match &pattern.get().engine {
        Engine::Linear(program) => program,
        Engine::Standard(known, _) => {
            return substitute_by_re(pattern, known.bind(py), replacement, string, most);
        }
    };
    let source = (!replacement.is_callable()).then(|| Contents::of(replacement)).transpose()?;
    let template = source
        .as_ref()
        .map(|source| Template::new(py, source.units(), pattern.get()))
        .transpose()?;
    let text = Text::new(string, program.is_text(), Bounds::ALL)?;
    let units = text.contents.units();
    let (mut output, mut from, mut count) = (None, 0, 0);
    if let Some(query) = query(program, &text)? {
        let needs_groups = template.as_ref().is_none_or(|template| template.has_groups);
        let mut hits = Hits::new(query, if needs_groups { program.width() } else { 2 });
        while count < allowance(most)
            && let Some(slots) = hits.next(py)?
        {
            let output = output.get_or_insert_with(|| Output::like(units));
            let whole = text.range(slots, 0).unwrap_or(from..from);
            output.push(units.slice(from..whole.start))?;
            match &template {
                Some(template) if template.units.is_text() != units.is_text() => {
                    return Err(unfit_replacement(units.is_text(), replacement));
                }
                Some(template) => {
                    template.expand(output, |index| Some(units.slice(text.range(slots, index)?)))?
                }
                None => output.push_object(
                    &replacement.call1((new_match(pattern, string, &text, slots)?,))?,
                )?,
            }
            (from, count) = (whole.end, count + 1);
        }
    }
    let Some(mut output) = output else {
        return Ok((text.contents.piece(string, 0..units.len())?, 0));
    };
    output.push(units.slice(from..units.len()))?;
    Ok((output.finish(py)?, count))
}

#[inline(never)]
fn substitute_by_re<'py>(
    pattern: &Bound<'py, Pattern>,
    known: &Bound<'py, PyAny>,
    replacement: &Bound<'py, PyAny>,
    string: &Bound<'py, PyAny>,
    most: isize,
) -> PyResult<(Bound<'py, PyAny>, usize)> {
    let py = pattern.py();
    if !replacement.is_callable() {
        return known.call_method1(intern!(py, "subn"), (replacement, string, most))?.extract();
    }
    let all = known.call_method1(intern!(py, "finditer"), (string,))?;
    let contents = Contents::of(string)?;
    let (units, mut from, mut count) = (contents.units(), 0, 0);
    let mut output = Output::like(units);
    for found in all.try_iter()?.take(allowance(most)) {
        let found = standard::adopt(pattern.as_any(), found?)?;
        let [start, end] = Match::cast(&found)?.spans()[0];
        output.push(units.slice(from..start as usize))?;
        output.push_object(&replacement.call1((found,))?)?;
        (from, count) = (end as usize, count + 1);
    }
    output.push(units.slice(from..units.len()))?;
    Ok((output.finish(py)?, count))
}
