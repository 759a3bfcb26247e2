//! The searches that take every match at once: `findall`, `split`, `sub` and `count`.

use nerode_matcher::Slot;
use pyo3::prelude::*;
use pyo3::types::PyList;
use pyo3::{IntoPyObjectExt, intern};
use smallvec::SmallVec;

use crate::ffi::{Contents, Match, Outcome, Units, tuple_of_atoms};
use crate::hits::{Hits, Slots};
use crate::output::{Output, unfit_replacement};
use crate::pattern::{Engine, Pattern};
use crate::program::CompiledPattern;
use crate::search::{new_match, query};
use crate::simple::Simple;
use crate::standard;
use crate::template::Template;
use crate::text::{Bounds, Text};

/// The items of a list, which is then made at its full length.
type Items<'py> = SmallVec<[Bound<'py, PyAny>; 16]>;

/// The matches of one search, in turn.
trait Source {
    /// Puts the next match in the slots, if there is one.
    fn advance(&mut self, py: Python<'_>, slots: &mut [Slot]) -> PyResult<bool>;
}

impl Source for Option<Hits<'_>> {
    #[inline(always)]
    fn advance(&mut self, py: Python<'_>, slots: &mut [Slot]) -> PyResult<bool> {
        self.as_mut().map_or(Ok(false), |hits| hits.next(py, slots))
    }
}

struct SimpleHits<'a> {
    simple: &'a Simple,
    units: Units<'a>,
    at: usize,
}

impl Source for SimpleHits<'_> {
    #[inline(always)]
    fn advance(&mut self, _: Python<'_>, slots: &mut [Slot]) -> PyResult<bool> {
        let Some(found) = self.simple.find(self.units, self.at, false) else { return Ok(false) };
        (slots[0], slots[1], self.at) = (Slot::at(found.start), Slot::at(found.end), found.end);
        Ok(true)
    }
}

/// Evaluates `$body` with the `$text` of a string and the [`Source`] of its `$hits`. The body is compiled
/// once for each way of searching.
macro_rules! with_hits {
    ($program:expr, $string:expr, $bounds:expr, |$text:ident, $hits:ident| $body:expr) => {
        if let Some((ref $text, simple)) = Text::simple($string, $program, $bounds) {
            let $hits = &mut SimpleHits { simple, units: $text.units(), at: $text.pos };
            $body
        } else {
            let $text = &Text::new($string, $program.is_text(), $bounds)?;
            let $hits = &mut None;
            if let Some(query) = query($program, $text)? {
                *$hits = Some(Hits::new(query));
            }
            $body
        }
    };
}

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
    let (mut list, mut room) = (Items::new(), Slots::new());
    let slots = room.of(program.width());
    with_hits!(program, string, bounds, |text, hits| {
        while hits.advance(py, slots)? {
            let group =
                |index| text.contents.piece(string, text.range(slots, index).unwrap_or(0..0));
            list.push(match groups {
                0 | 1 => group(groups),
                _ => tuple_of_atoms(py, groups, |index| group(index + 1)),
            }?);
        }
    });
    Ok(PyList::new(py, list.drain(..))?.into_any())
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
            query(program, &text)?.map_or(Ok(0), |query| Hits::new(query).count(py))?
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
    let (mut list, mut room, mut from) = (Items::new(), Slots::new(), 0);
    let slots = room.of(program.width());
    with_hits!(program, string, Bounds::ALL, |text, hits| {
        for _ in 0..allowance(most) {
            if !hits.advance(py, slots)? {
                break;
            }
            let whole = text.range(slots, 0).unwrap_or(from..from);
            list.push(text.contents.piece(string, from..whole.start)?);
            for index in 1..=groups {
                let group =
                    text.range(slots, index).map(|range| text.contents.piece(string, range));
                list.push(group.unwrap_or_else(|| Ok(py.None().into_bound(py)))?);
            }
            from = whole.end;
        }
        list.push(text.contents.piece(string, from..text.endpos)?);
    });
    Ok(PyList::new(py, list.drain(..))?.into_any())
}

/// Gives the new string, and how many matches were replaced.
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
    let (source, mut template);
    let template = if replacement.is_callable() {
        None
    } else {
        source = Contents::of(replacement)?;
        template = Template::new(source.units());
        template.read(py, pattern.get())?;
        Some(&template)
    };
    let job =
        Substitution { pattern, program, replacement, template, string, most: allowance(most) };
    with_hits!(program, string, Bounds::ALL, |text, hits| job.run(text, hits))
}

struct Substitution<'a, 'py> {
    pattern: &'a Bound<'py, Pattern>,
    program: &'a CompiledPattern,
    /// A function, or else the source of the template.
    replacement: &'a Bound<'py, PyAny>,
    template: Option<&'a Template<'a>>,
    string: &'a Bound<'py, PyAny>,
    most: usize,
}

impl<'py> Substitution<'_, 'py> {
    #[inline(always)]
    fn run(&self, text: &Text<'_>, hits: &mut impl Source) -> PyResult<(Bound<'py, PyAny>, usize)> {
        let Substitution { pattern, program, replacement, template, string, most } = *self;
        let (py, units, mut room) = (pattern.py(), text.contents.units(), Slots::new());
        let needs_groups = template.is_none_or(|template| template.has_groups);
        let slots = room.of(if needs_groups { program.width() } else { 2 });
        if most == 0 || !hits.advance(py, slots)? {
            return Ok((text.contents.piece(string, 0..units.len())?, 0));
        }
        if template.is_some_and(|template| template.units.is_text() != units.is_text()) {
            return Err(unfit_replacement(units.is_text(), replacement));
        }
        let (mut output, mut from, mut count) = (Output::like(units), 0, 0);
        loop {
            let whole = text.range(slots, 0).unwrap_or(from..from);
            output.push(units.slice(from..whole.start))?;
            match template {
                Some(template) => template.expand(
                    &mut output,
                    #[inline(always)]
                    |index| Some(units.slice(text.range(slots, index)?)),
                )?,
                None => output.push_object(
                    &replacement.call1((new_match(pattern, string, text, slots)?,))?,
                )?,
            }
            (from, count) = (whole.end, count + 1);
            if count == most || !hits.advance(py, slots)? {
                output.push(units.slice(from..units.len()))?;
                return Ok((output.finish(py)?, count));
            }
        }
    }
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
