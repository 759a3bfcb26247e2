//! The class `Match`.

use std::ops::Range;

use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::PyTuple;

use crate::ffi::{
    Arguments, Contents, Getter, Match, Method, Outcome, Span, UNSET, tuple_of_atoms,
};
use crate::output::{Output, unfit_replacement};
use crate::pattern::{Engine, Pattern, short_repr};
use crate::template::Template;
use crate::text::{Bounds, Text};

#[inline(always)]
fn pattern<'a, 'py>(found: Match<'a, 'py>) -> PyResult<Borrowed<'a, 'py, Pattern>> {
    Ok(found.pattern().cast_exact::<Pattern>()?)
}

/// The part of a span that lies in the string. A buffer may have shrunk since the search.
#[inline(always)]
fn within([start, end]: Span, contents: &Contents<'_>) -> Option<Range<usize>> {
    let end = usize::try_from(end).ok()?.min(contents.units().len());
    Some((start as usize).min(end)..end)
}

/// The texts of the groups of a match.
struct Groups<'a, 'py> {
    string: &'a Bound<'py, PyAny>,
    contents: Contents<'a>,
    spans: &'a [Span],
}

impl<'a, 'py> Groups<'a, 'py> {
    #[inline(always)]
    fn with<R>(
        found: Match<'_, 'py>,
        read: impl FnOnce(&Groups<'_, 'py>) -> PyResult<R>,
    ) -> PyResult<R> {
        let string = found.string();
        read(&Groups { string: &string, contents: Contents::of(&string)?, spans: found.spans() })
    }

    #[inline(always)]
    fn get(&self, index: usize, default: Option<&Bound<'py, PyAny>>) -> Outcome<'py> {
        let py = self.string.py();
        match within(self.spans[index], &self.contents) {
            Some(range) => self.contents.piece(self.string, range),
            None => Ok(default.map_or_else(|| py.None().into_bound(py), Bound::clone)),
        }
    }
}

#[inline(always)]
fn item<'py>(found: Match<'_, 'py>, key: &Bound<'py, PyAny>) -> Outcome<'py> {
    let index = pattern(found)?.get().group_number(key)?;
    Groups::with(found, |groups| groups.get(index, None))
}

fn group<'py>(this: &Bound<'py, PyAny>, arguments: Arguments<'_, 'py>) -> Outcome<'py> {
    let found = Match::cast(this)?;
    match arguments.all("group")? {
        [] => Groups::with(found, |groups| groups.get(0, None)),
        [key] => item(found, key),
        keys => tuple_of_atoms(this.py(), keys.len(), |index| item(found, &keys[index])),
    }
}

fn groups<'py>(this: &Bound<'py, PyAny>, arguments: Arguments<'_, 'py>) -> Outcome<'py> {
    let ([], [default]) = arguments.bind("groups", [], ["default"])?;
    Groups::with(Match::cast(this)?, |groups| {
        let (py, count) = (this.py(), groups.spans.len() - 1);
        if default.is_none() {
            return tuple_of_atoms(py, count, |index| groups.get(index + 1, None));
        }
        let texts = (1..=count).map(|index| groups.get(index, default));
        Ok(PyTuple::new(py, texts.collect::<PyResult<Vec<_>>>()?)?.into_any())
    })
}

fn groupdict<'py>(this: &Bound<'py, PyAny>, arguments: Arguments<'_, 'py>) -> Outcome<'py> {
    let (([], [default]), found) =
        (arguments.bind("groupdict", [], ["default"])?, Match::cast(this)?);
    let pattern = pattern(found)?;
    // A copy has its keys in place, and never has to grow.
    let texts = pattern.get().group_index.bind(this.py()).copy()?;
    Groups::with(found, |groups| {
        pattern
            .get()
            .names
            .iter()
            .try_for_each(|(name, index)| texts.set_item(name, groups.get(*index, default)?))
    })?;
    Ok(texts.into_any())
}

/// A span as Python shows it.
#[inline(always)]
fn shown(found: Match<'_, '_>, span: Span) -> [i64; 2] {
    let base = if span == UNSET { 0 } else { found.origin().base as i64 };
    span.map(|place| place as i64 + base)
}

#[inline(always)]
fn chosen_span(
    this: &Bound<'_, PyAny>,
    arguments: Arguments<'_, '_>,
    name: &str,
) -> PyResult<[i64; 2]> {
    let found = Match::cast(this)?;
    let index = match arguments.all(name)? {
        [] => 0,
        [key] => pattern(found)?.get().group_number(key)?,
        all => {
            return Err(PyTypeError::new_err(format!(
                "{name} expected at most 1 argument, got {}",
                all.len()
            )));
        }
    };
    Ok(shown(found, found.spans()[index]))
}

#[inline(always)]
fn pair(py: Python<'_>, span: [i64; 2]) -> Outcome<'_> {
    tuple_of_atoms(py, 2, |index| span[index].into_bound_py_any(py))
}

fn expand<'py>(this: &Bound<'py, PyAny>, arguments: Arguments<'_, 'py>) -> Outcome<'py> {
    let (([source], []), found) = (arguments.bind("expand", ["template"], [])?, Match::cast(this)?);
    let (contents, pattern) = (Contents::of(source)?, pattern(found)?);
    let mut template = Template::new(contents.units());
    template.read(this.py(), pattern.get())?;
    if contents.units().is_text() != pattern.get().is_text {
        return Err(unfit_replacement(pattern.get().is_text, source));
    }
    let mut output = Output::like(contents.units());
    Groups::with(found, |Groups { contents, spans, .. }| {
        template.expand(&mut output, |index| {
            Some(contents.units().slice(within(spans[index], contents)?))
        })
    })?;
    output.finish(this.py())
}

fn last_index(found: Match<'_, '_>) -> PyResult<Option<usize>> {
    let (pattern, origin, spans) = (pattern(found)?, found.origin(), found.spans());
    let (Engine::Linear(program), None) = (&pattern.get().engine, origin.last_index) else {
        return Ok(origin.last_index.filter(|&index| index > 0).map(|index| index as usize));
    };
    let (likely, is_certain) = program.closing().last(spans);
    if is_certain {
        return Ok(likely);
    }
    let string = found.string();
    let text = Text::new(&string, program.is_text(), Bounds(spans[0][0], origin.endpos as isize))?;
    let probed = text.start().zip(program.probe(text.variant())).and_then(|(start, probe)| {
        probe.last(text.haystack(), start, spans, |slots| text.span(slots, 0) == spans[0])
    });
    Ok(probed.or(likely))
}

fn last_group<'py>(found: Match<'_, 'py>) -> Outcome<'py> {
    let (last, pattern) = (last_index(found)?, pattern(found)?);
    let name = pattern.get().names.iter().find(|(_, index)| Some(*index) == last);
    name.map(|(name, _)| name).into_bound_py_any(found.py())
}

fn repr<'py>(found: Match<'_, 'py>) -> Outcome<'py> {
    let text = short_repr(&Groups::with(found, |groups| groups.get(0, None))?, 50)?;
    let [start, end] = shown(found, found.spans()[0]);
    format!("<nerode.Match object; span=({start}, {end}), match={text}>")
        .into_bound_py_any(found.py())
}

pub fn define(py: Python<'_>) -> Outcome<'_> {
    let methods = vec![
        Method::new(c"group", c"group($self, /, *groups)\n--\n\nThe text of a group, or a tuple for several. By default the whole match.", group),
        Method::new(c"groups", c"groups($self, /, default=None)\n--\n\nThe texts of all groups from 1 on.", groups),
        Method::new(c"groupdict", c"groupdict($self, /, default=None)\n--\n\nThe texts of the named groups, by name.", groupdict),
        Method::new(c"start", c"start($self, group=0, /)\n--\n\nWhere a group starts, or -1.", |this, arguments| {
            chosen_span(this, arguments, "start")?[0].into_bound_py_any(this.py())
        }),
        Method::new(c"end", c"end($self, group=0, /)\n--\n\nWhere a group ends, or -1.", |this, arguments| {
            chosen_span(this, arguments, "end")?[1].into_bound_py_any(this.py())
        }),
        Method::new(c"span", c"span($self, group=0, /)\n--\n\nWhere a group starts and ends.", |this, arguments| {
            pair(this.py(), chosen_span(this, arguments, "span")?)
        }),
        Method::new(c"expand", c"expand($self, /, template)\n--\n\nThe template, filled in as by sub().", expand),
        Method::new(c"__copy__", c"__copy__($self, /)\n--\n\n", |this, _| Ok(this.clone())),
        Method::new(c"__deepcopy__", c"__deepcopy__($self, memo, /)\n--\n\n", |this, _| Ok(this.clone())),
        Method::new(c"__reduce__", c"__reduce__($self, /)\n--\n\n", |_, _| {
            Err(PyTypeError::new_err("cannot pickle 'nerode.Match' object"))
        }),
    ];
    let getters = vec![
        Getter::new(c"string", c"The string that was searched.", |found| {
            Ok(found.string().to_owned())
        }),
        Getter::new(c"re", c"The pattern that matched.", |found| Ok(found.pattern().to_owned())),
        Getter::new(c"pos", c"Where the search started.", |found| {
            (found.origin().base + found.origin().pos as u64).into_bound_py_any(found.py())
        }),
        Getter::new(c"endpos", c"Where the search took the string to end.", |found| {
            (found.origin().base + found.origin().endpos as u64).into_bound_py_any(found.py())
        }),
        Getter::new(c"lastindex", c"The number of the group that closed last.", |found| {
            last_index(found)?.into_bound_py_any(found.py())
        }),
        Getter::new(c"lastgroup", c"The name of the group that closed last.", last_group),
        Getter::new(c"regs", c"The spans of all groups.", |found| {
            let (py, spans) = (found.py(), found.spans());
            tuple_of_atoms(py, spans.len(), |index| pair(py, shown(found, spans[index])))
        }),
    ];
    Match::define(py, methods, getters, repr, item)
}
