//! The searches as methods of `Pattern`, and as functions of the module.

use std::ffi::CString;

use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyDeprecationWarning;
use pyo3::prelude::*;

use crate::bulk::{count, findall, split, substitute};
use crate::compile::compile;
use crate::ffi::{Arguments, Method, Outcome};
use crate::iterator::finditer;
use crate::pace::Place;
use crate::pattern::Pattern;
use crate::program::python_is_at_least;
use crate::scanner::scanner;
use crate::search::find;
use crate::stream::stream;
use crate::text::Bounds;

type Object<'py> = Bound<'py, PyAny>;

fn match_start<'py>(
    pattern: &Bound<'py, Pattern>,
    string: &Object<'py>,
    bounds: Bounds,
) -> Outcome<'py> {
    find(pattern, Place::Start, string, bounds)
}

fn fullmatch<'py>(
    pattern: &Bound<'py, Pattern>,
    string: &Object<'py>,
    bounds: Bounds,
) -> Outcome<'py> {
    find(pattern, Place::Whole, string, bounds)
}

fn search<'py>(
    pattern: &Bound<'py, Pattern>,
    string: &Object<'py>,
    bounds: Bounds,
) -> Outcome<'py> {
    find(pattern, Place::Anywhere, string, bounds)
}

#[inline(always)]
fn number(value: Option<&Object<'_>>) -> PyResult<isize> {
    value.map_or(Ok(0), |value| value.extract())
}

#[inline(always)]
fn compiled<'py>(
    source: &Object<'py>,
    flags: Option<&Object<'py>>,
) -> PyResult<Bound<'py, Pattern>> {
    compile(source, flags.map_or(Ok(0), |flags| flags.extract())?)
}

/// Python 3.13 warns if the parameter `name`, which has `before` others before it, is given by position.
#[inline(always)]
fn prefer_keyword(arguments: Arguments<'_, '_>, before: usize, name: &str) -> PyResult<()> {
    match arguments.positional.get(before) {
        Some(value) if python_is_at_least((3, 13)) => {
            let message = CString::new(format!("'{name}' is passed as positional argument"))?;
            PyErr::warn(value.py(), &value.py().get_type::<PyDeprecationWarning>(), &message, 1)
        }
        _ => Ok(()),
    }
}

fn sub_method<'py>(
    name: &str,
    this: &Object<'py>,
    arguments: Arguments<'_, 'py>,
) -> PyResult<(Object<'py>, usize)> {
    let ([replacement, string], [most]) = arguments.bind(name, ["repl", "string"], ["count"])?;
    substitute(this.cast_exact()?, replacement, string, number(most)?)
}

fn sub_function<'py>(name: &str, arguments: Arguments<'_, 'py>) -> PyResult<(Object<'py>, usize)> {
    let ([source, replacement, string], [most, flags]) =
        arguments.bind(name, ["pattern", "repl", "string"], ["count", "flags"])?;
    prefer_keyword(arguments, 3, "count")?;
    substitute(&compiled(source, flags)?, replacement, string, number(most)?)
}

/// A C string that is put together when compiling.
macro_rules! c_string {
    ($($part:expr),+) => {
        const {
            match std::ffi::CStr::from_bytes_with_nul(concat!($($part),+, "\0").as_bytes()) {
                Ok(string) => string,
                Err(_) => panic!("the string has a NUL"),
            }
        }
    };
}

/// A method or a function, from its name, its parameters, its documentation and its body.
macro_rules! define {
    ($name:literal, $parameters:literal, $doc:literal, $body:expr) => {
        Method::new(c_string!($name), c_string!($name, "(", $parameters, ")\n--\n\n", $doc), $body)
    };
}

/// The method and the function for a search that takes a string and its bounds.
macro_rules! bounded {
    ($name:literal, $search:ident, $doc:literal) => {
        (
            define!(
                $name,
                "$self, /, string, pos=0, endpos=sys.maxsize",
                $doc,
                |this, arguments| {
                    let ([string], bounds) =
                        arguments.bind($name, ["string"], ["pos", "endpos"])?;
                    $search(this.cast_exact()?, string, Bounds::of(bounds)?)
                }
            ),
            define!($name, "pattern, string, flags=0", $doc, |_, arguments| {
                let ([source, string], [flags]) =
                    arguments.bind($name, ["pattern", "string"], ["flags"])?;
                $search(&compiled(source, flags)?, string, Bounds::ALL)
            }),
        )
    };
}

/// The same for a substitution, whose result `$give` makes of the new string and the count.
macro_rules! substitution {
    ($name:literal, $give:expr, $doc:literal) => {
        (
            define!($name, "$self, /, repl, string, count=0", $doc, |this, arguments| {
                sub_method($name, this, arguments).map($give)?.into_bound_py_any(this.py())
            }),
            define!($name, "pattern, repl, string, count=0, flags=0", $doc, |module, arguments| {
                sub_function($name, arguments).map($give)?.into_bound_py_any(module.py())
            }),
        )
    };
}

/// The methods of `Pattern`, and the functions of the module.
pub fn all() -> (Vec<Method>, Vec<Method>) {
    let pairs = [
        bounded!("match", match_start, "The match at the start of the string, or None."),
        bounded!("fullmatch", fullmatch, "The match of the whole string, or None."),
        bounded!("search", search, "The first match, or None."),
        bounded!("findall", findall, "A list of the text of each match, or of its groups."),
        bounded!("finditer", finditer, "An iterator over the matches."),
        bounded!("count", count, "The number of matches. No object is built for them."),
        substitution!(
            "sub",
            |(string, _)| string,
            "The string with its matches replaced, by a template or a function."
        ),
        substitution!("subn", |both| both, "What sub() gives, and the number of replacements."),
        (
            define!(
                "split",
                "$self, /, string, maxsplit=0",
                "The texts between the matches, and those of the groups.",
                |this, arguments| {
                    let ([string], [most]) = arguments.bind("split", ["string"], ["maxsplit"])?;
                    split(this.cast_exact()?, string, number(most)?)
                }
            ),
            define!(
                "split",
                "pattern, string, maxsplit=0, flags=0",
                "The texts between the matches, and those of the groups.",
                |_, arguments| {
                    let ([source, string], [most, flags]) =
                        arguments.bind("split", ["pattern", "string"], ["maxsplit", "flags"])?;
                    prefer_keyword(arguments, 2, "maxsplit")?;
                    split(&compiled(source, flags)?, string, number(most)?)
                }
            ),
        ),
    ];
    let (mut methods, mut functions): (Vec<_>, Vec<_>) = pairs.into_iter().unzip();
    methods.push(
        bounded!(
            "scanner",
            scanner,
            "An object whose match() and search() go on from the last match."
        )
        .0,
    );
    methods.push(define!("stream", "$self, /, file, limit=67108864", "An iterator over the matches in a file object, holding at most limit bytes of undecided text.", |this, arguments| {
        let ([file], [limit]) = arguments.bind("stream", ["file"], ["limit"])?;
        stream(this.cast_exact()?, file, limit.map(|limit| limit.extract()).transpose()?)
    }));
    functions.push(define!(
        "compile",
        "pattern, flags=0",
        "The Pattern for a string.",
        |_, arguments| {
            let ([source], [flags]) = arguments.bind("compile", ["pattern"], ["flags"])?;
            Ok(compiled(source, flags)?.into_any())
        }
    ));
    (methods, functions)
}
