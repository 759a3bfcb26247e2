//! What `Pattern.scanner` gives: each search goes on from the last match.

use pyo3::prelude::*;
use pyo3::{PyTraverseError, PyVisit};

use crate::ffi::{Match, Outcome};
use crate::hits::Slots;
use crate::pace::{Place, Query, boundary};
use crate::pattern::{Engine, Pattern};
use crate::search::{new_match, query};
use crate::standard;
use crate::text::{Bounds, Text};

/// A position in a string, from which to match or search.
#[pyclass(immutable_type, module = "nerode")]
pub struct PatternScanner {
    /// The pattern that this scans for.
    #[pyo3(get)]
    pattern: Py<Pattern>,
    /// The string, or the scanner of a pattern that is not linear.
    subject: Py<PyAny>,
    bounds: Bounds,
    /// The span of the last match, if there has been one.
    last: Option<[isize; 2]>,
    is_over: bool,
}

pub fn scanner<'py>(
    pattern: &Bound<'py, Pattern>,
    string: &Bound<'py, PyAny>,
    bounds: Bounds,
) -> Outcome<'py> {
    let py = pattern.py();
    let subject = match &pattern.get().engine {
        Engine::Linear(program) => {
            Text::new(string, program.is_text(), bounds).map(|_| string.clone())?
        }
        Engine::Standard(known, _) => {
            known.bind(py).call_method1("scanner", (string, bounds.0, bounds.1))?
        }
    };
    let (pattern, subject) = (pattern.clone().unbind(), subject.unbind());
    Ok(Bound::new(py, PatternScanner { pattern, subject, bounds, last: None, is_over: false })?
        .into_any())
}

impl PatternScanner {
    fn step<'py>(&mut self, py: Python<'py>, place: Place, name: &str) -> Outcome<'py> {
        let (pattern, subject) = (self.pattern.bind(py), self.subject.bind(py));
        let Engine::Linear(program) = &pattern.get().engine else {
            return standard::adopt(pattern.as_any(), subject.call_method0(name)?);
        };
        let Bounds(pos, endpos) = self.bounds;
        let mut text = Text::new(
            subject,
            program.is_text(),
            Bounds(self.last.map_or(pos, |last| last[1]), endpos),
        )?;
        let mut room = Slots::new();
        let slots = room.of(program.width());
        let is_found = match query(program, &text)?.filter(|_| !self.is_over) {
            None => false,
            Some(query) if self.last.is_some_and(|[start, end]| start == end) => {
                let Query { matcher, haystack, at, .. } = query;
                let further = Query { at: boundary(program, haystack, at + 1), ..query };
                matcher
                    .advancing()
                    .and_then(|longer| longer.anchored(haystack, at, slots))
                    .is_some()
                    || place == Place::Anywhere
                        && at < haystack.len()
                        && further.run(py, place, slots)?
            }
            Some(query) => query.run(py, place, slots)?,
        };
        self.is_over = !is_found;
        if self.is_over {
            return Ok(py.None().into_bound(py));
        }
        text.pos = text.pos.min(pos.max(0) as usize);
        let found = new_match(pattern, subject, &text, slots)?;
        self.last = Some(Match::cast(&found)?.spans()[0]);
        Ok(found)
    }
}

#[pymethods]
impl PatternScanner {
    /// The match that starts where the last one ended.
    fn r#match<'py>(&mut self, py: Python<'py>) -> Outcome<'py> {
        self.step(py, Place::Start, "match")
    }

    /// The next match.
    fn search<'py>(&mut self, py: Python<'py>) -> Outcome<'py> {
        self.step(py, Place::Anywhere, "search")
    }

    fn __traverse__(&self, visit: PyVisit<'_>) -> Result<(), PyTraverseError> {
        visit.call(&self.pattern)?;
        visit.call(&self.subject)
    }
}
