//! The standard `re`. It runs the patterns that are not regular, and words every error and warning
//! about a pattern or a template, so that those are right for the Python at hand.
//!
//! It is called from here and not from Python code, whose frames would take the blame for its warnings.

use pyo3::intern;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;

use crate::ffi::{Match, Origin, Outcome, Span};
use crate::flags;

/// A name from `nerode._standard`, which is imported at the first need.
pub fn name<'py>(py: Python<'py>, name: &str) -> Outcome<'py> {
    static MODULE: PyOnceLock<Py<PyModule>> = PyOnceLock::new();
    // The package imports the module when it is asked for one of the names that need it.
    let import =
        || py.import("nerode")?.getattr("error").and_then(|_| py.import("nerode._standard"));
    MODULE.get_or_try_init(py, || import().map(Bound::unbind))?.bind(py).getattr(name)
}

pub fn compile<'py>(source: &Bound<'py, PyAny>, given: i32) -> Outcome<'py> {
    name(source.py(), "re")?.call_method1("compile", (source, given & !flags::LINEAR))
}

pub fn non_linear_error(source: &Bound<'_, PyAny>, message: &str) -> PyErr {
    let error =
        name(source.py(), "NonLinearError").and_then(|class| class.call1((message, source)));
    error.map_or_else(|error| error, PyErr::from_value)
}

/// What a search of `re` has `found`, as a match of nerode's `pattern`.
pub fn adopt<'py>(pattern: &Bound<'py, PyAny>, found: Bound<'py, PyAny>) -> Outcome<'py> {
    if found.is_none() {
        return Ok(found);
    }
    let py = found.py();
    let spans: Vec<Span> = found.getattr(intern!(py, "regs"))?.extract()?;
    let last_index: Option<u32> = found.getattr(intern!(py, "lastindex"))?.extract()?;
    let origin = Origin {
        pos: found.getattr(intern!(py, "pos"))?.extract()?,
        endpos: found.getattr(intern!(py, "endpos"))?.extract()?,
        base: 0,
        last_index: Some(last_index.unwrap_or(0)),
    };
    let string = found.getattr(intern!(py, "string"))?;
    Match::create(pattern, &string, origin, spans.len(), |index| spans[index])
}
