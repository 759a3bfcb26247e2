//! What `finditer` gives: a search that stays under way between calls.

#![allow(unsafe_code)]

use pyo3::prelude::*;
use pyo3::types::PyIterator;
use pyo3::{PyTraverseError, PyVisit};

use crate::ffi::Outcome;
use crate::hits::{Hits, Slots};
use crate::pattern::{Engine, Pattern};
use crate::search::{new_match, query};
use crate::standard;
use crate::text::{Bounds, Text};

/// A search with the text that it borrows from, which in turn borrows from the iterator's string.
struct Running {
    // The fields are dropped in this order.
    hits: Hits<'static>,
    text: Text<'static>,
    room: Slots,
}

// SAFETY: the count of the text's `Rc` is touched only under the GIL, and the rest is `Send`.
unsafe impl Send for Running {}
// SAFETY: a shared reference is never used.
unsafe impl Sync for Running {}

enum State {
    Running(Box<Running>),
    Standard(Py<PyIterator>),
    Over,
}

/// An iterator over the matches in a string.
#[pyclass(immutable_type, module = "nerode")]
pub struct MatchIterator {
    // This is dropped before what it borrows from.
    state: State,
    pattern: Py<Pattern>,
    string: Py<PyAny>,
}

pub fn finditer<'py>(
    pattern: &Bound<'py, Pattern>,
    string: &Bound<'py, PyAny>,
    bounds: Bounds,
) -> Outcome<'py> {
    let py = pattern.py();
    let state = match &pattern.get().engine {
        Engine::Linear(program) => {
            let text = Text::new(string, program.is_text(), bounds)?;
            match query(program, &text)? {
                // SAFETY: the search borrows the pattern's program, and bytes that lie in the string, in
                // its export or in its transcript, none of which move with the text. The iterator owns
                // the pattern and the string, never replaces them, and drops them last.
                Some(query) => State::Running(Box::new(unsafe {
                    let hits = std::mem::transmute::<Hits<'_>, Hits<'static>>(Hits::new(query));
                    Running {
                        hits,
                        room: Slots::new(),
                        text: std::mem::transmute::<Text<'_>, Text<'static>>(text),
                    }
                })),
                None => State::Over,
            }
        }
        Engine::Standard(known, _) => {
            let all = known.bind(py).call_method1("finditer", (string, bounds.0, bounds.1))?;
            State::Standard(all.try_iter()?.unbind())
        }
    };
    let (pattern, string) = (pattern.clone().unbind(), string.clone().unbind());
    Ok(Bound::new(py, MatchIterator { state, pattern, string })?.into_any())
}

#[pymethods]
impl MatchIterator {
    fn __iter__(this: Py<MatchIterator>) -> Py<MatchIterator> {
        this
    }

    fn __next__<'py>(this: &Bound<'py, MatchIterator>) -> PyResult<Option<Bound<'py, PyAny>>> {
        let busy = |_| {
            pyo3::exceptions::PyValueError::new_err("regular expression scanner already executing")
        };
        let (py, mut this) = (this.py(), this.try_borrow_mut().map_err(busy)?);
        let MatchIterator { state, pattern, string } = &mut *this;
        let found = match state {
            State::Running(running) => {
                let Running { hits, text, room } = &mut **running;
                let slots = room.of(2 * (pattern.get().groups + 1));
                hits.next(py, slots)?
                    .then(|| new_match(pattern.bind(py), string.bind(py), text, slots))
            }
            State::Standard(all) => all
                .bind(py)
                .clone()
                .next()
                .map(|found| standard::adopt(pattern.bind(py).as_any(), found?)),
            State::Over => None,
        };
        if found.is_none() {
            *state = State::Over;
        }
        found.transpose()
    }

    fn __traverse__(&self, visit: PyVisit<'_>) -> Result<(), PyTraverseError> {
        if let State::Standard(all) = &self.state {
            visit.call(all)?;
        }
        visit.call(&self.pattern)?;
        visit.call(&self.string)
    }
}
