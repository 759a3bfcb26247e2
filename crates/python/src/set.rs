//! The class `PatternSet`: many patterns, searched in one pass.

use std::sync::OnceLock;

use nerode_matcher::{Matcher, Matches};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyString, PyTuple};

use crate::compile::compile;
use crate::hits::Slots;
use crate::iterator::finditer;
use crate::pace::Place;
use crate::pattern::{Engine, Pattern};
use crate::program::{CompiledPattern, Variant};
use crate::search::{find, new_match};
use crate::text::{Bounds, Text};

/// A search of up to this many bytes keeps the GIL.
const BRIEF_BYTES: usize = 4 << 10;
/// In a longer text each pattern is searched alone, which can be interrupted.
const UNWATCHED_BYTES: usize = 16 << 20;

/// The number of a pattern, and its match.
type Found<'py> = (usize, Bound<'py, PyAny>);

/// Patterns that are searched together, such as the rules of a rule file.
///
/// Each is a string, which takes the flags, or a compiled pattern, which keeps its own.
#[pyclass(frozen, generic, immutable_type, sequence, module = "nerode")]
pub struct PatternSet {
    pub patterns: Vec<Py<Pattern>>,
    /// The numbers of the linear patterns, which share a matcher, and of the others.
    joint: Vec<usize>,
    apart: Vec<usize>,
    has_dollar: bool,
    /// The most slots of any pattern.
    width: usize,
    /// `None` if the patterns together pass the size limit.
    matchers: [OnceLock<Option<Matcher>>; Variant::COUNT],
}

/// The search of one text by the shared matcher.
struct Pass<'a> {
    text: Text<'a>,
    matcher: &'a Matcher,
}

impl Pass<'_> {
    fn run<R: Send>(&self, py: Python<'_>, search: impl FnOnce(&Matcher, &[u8]) -> R + Send) -> R {
        match (self.matcher, self.text.haystack()) {
            (matcher, haystack) if haystack.len() <= BRIEF_BYTES => search(matcher, haystack),
            (matcher, haystack) => py.detach(|| search(matcher, haystack)),
        }
    }
}

impl PatternSet {
    fn programs(&self) -> impl Iterator<Item = &CompiledPattern> {
        self.patterns.iter().filter_map(|pattern| match &pattern.get().engine {
            Engine::Linear(program) => Some(&**program),
            Engine::Standard(..) => None,
        })
    }

    /// The matcher of the linear patterns.
    #[inline]
    pub fn matcher(&self, variant: Variant) -> Option<&Matcher> {
        let build = || {
            let trees = self.programs().map(|program| program.tree(variant));
            Matcher::new(trees.collect::<Result<_, _>>().ok()?, &variant.config()).ok()
        };
        self.matchers[variant.index(self.has_dollar)].get_or_init(build).as_ref()
    }

    /// The shared search of `string` if there can be one, and the patterns that it leaves.
    fn plan<'a>(
        &'a self,
        string: &'a Bound<'_, PyAny>,
    ) -> PyResult<(Option<Pass<'a>>, Vec<usize>)> {
        if let Some(first) = self.programs().next() {
            let text = Text::new(string, first.is_text(), Bounds::ALL)?;
            if text.haystack().len() <= UNWATCHED_BYTES
                && !text.is_crowded()
                && let Some(matcher) = self.matcher(text.variant())
            {
                return Ok((Some(Pass { text, matcher }), self.apart.clone()));
            }
        }
        Ok((None, (0..self.patterns.len()).collect()))
    }

    fn search_alone<'py>(
        &self,
        index: usize,
        string: &Bound<'py, PyAny>,
    ) -> PyResult<Option<Found<'py>>> {
        let found =
            find(self.patterns[index].bind(string.py()), Place::Anywhere, string, Bounds::ALL)?;
        Ok((!found.is_none()).then_some((index, found)))
    }

    fn first_alone<'py>(
        &self,
        indices: impl IntoIterator<Item = usize>,
        string: &Bound<'py, PyAny>,
    ) -> PyResult<Option<Found<'py>>> {
        indices
            .into_iter()
            .find_map(|index| self.search_alone(index, string).transpose())
            .transpose()
    }
}

#[pymethods]
impl PatternSet {
    #[new]
    #[pyo3(signature = (patterns, flags = 0))]
    fn new(patterns: &Bound<'_, PyAny>, flags: i32) -> PyResult<PatternSet> {
        if patterns.is_instance_of::<PyString>() || patterns.is_instance_of::<PyBytes>() {
            return Err(PyTypeError::new_err("expected an iterable of patterns, not one pattern"));
        }
        let compile_one = |(index, source): (usize, PyResult<Bound<'_, PyAny>>)| {
            let source = source?;
            let is_plain =
                source.is_instance_of::<PyString>() || source.is_instance_of::<PyBytes>();
            let pattern =
                compile(&source, if is_plain { flags } else { 0 }).inspect_err(|error| {
                    // Python 3.10 has no notes.
                    _ = error
                        .value(source.py())
                        .call_method1("add_note", (format!("in pattern {index} of the set"),));
                })?;
            if flags & crate::flags::LINEAR != 0 {
                pattern.get().program(source.py(), "the flag LINEAR")?;
            }
            Ok(pattern.unbind())
        };
        let patterns: Vec<Py<Pattern>> =
            patterns.try_iter()?.enumerate().map(compile_one).collect::<PyResult<_>>()?;
        if patterns.windows(2).any(|pair| pair[0].get().is_text != pair[1].get().is_text) {
            return Err(PyTypeError::new_err("a set cannot have both string and bytes patterns"));
        }
        let (joint, apart) = (0..patterns.len())
            .partition(|&index| matches!(patterns[index].get().engine, Engine::Linear(_)));
        let mut set = PatternSet {
            patterns,
            joint,
            apart,
            has_dollar: false,
            width: 2,
            matchers: Default::default(),
        };
        let has_dollar = set.programs().any(|program| program.has_dollar);
        set.has_dollar = has_dollar;
        set.width = set.programs().map(CompiledPattern::width).max().unwrap_or(2);
        Ok(set)
    }

    /// The compiled patterns.
    #[getter]
    fn patterns<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        PyTuple::new(py, &self.patterns)
    }

    /// Whether every pattern runs in linear time.
    #[getter]
    fn is_linear(&self) -> bool {
        self.apart.is_empty()
    }

    /// Whether any pattern matches anywhere in the string.
    fn is_match(&self, string: &Bound<'_, PyAny>) -> PyResult<bool> {
        let (pass, alone) = self.plan(string)?;
        Ok(pass.is_some_and(|pass| {
            pass.run(string.py(), |matcher, haystack| matcher.is_match(haystack, 0))
        }) || self.first_alone(alone, string)?.is_some())
    }

    /// The numbers of the patterns that match anywhere in the string, in order.
    fn matches(&self, string: &Bound<'_, PyAny>) -> PyResult<Vec<usize>> {
        let ((pass, alone), mut numbers) = (self.plan(string)?, Vec::new());
        if let Some(pass) = pass {
            pass.run(string.py(), |matcher, haystack| {
                matcher.which(haystack, 0, &mut |place| numbers.push(self.joint[place]));
            });
        }
        for index in alone {
            numbers.extend(self.search_alone(index, string)?.map(|_| index));
        }
        numbers.sort_unstable();
        Ok(numbers)
    }

    /// The number of the first pattern that matches anywhere, with its first match, or None.
    fn find_by_priority<'py>(&self, string: &Bound<'py, PyAny>) -> PyResult<Option<Found<'py>>> {
        let (py, (pass, alone), mut best) = (string.py(), self.plan(string)?, None);
        if let Some(pass) = pass {
            let mut room = Slots::new();
            let slots = room.of(self.width);
            if let Some(hit) =
                pass.run(py, |matcher, haystack| matcher.by_priority(haystack, slots))
            {
                let index = self.joint[hit.pattern];
                best = Some((
                    index,
                    new_match(self.patterns[index].bind(py), string, &pass.text, slots)?,
                ));
            }
        }
        let earlier = alone
            .into_iter()
            .take_while(|&index| best.as_ref().is_none_or(|(best, _)| index < *best));
        Ok(self.first_alone(earlier, string)?.or(best))
    }

    /// Every match of every pattern with that pattern's number, as finditer() on each in turn gives them.
    fn find_each<'py>(&self, string: &Bound<'py, PyAny>) -> PyResult<Vec<Found<'py>>> {
        let (py, (pass, mut alone), mut all) = (string.py(), self.plan(string)?, Vec::new());
        if let Some(pass) = pass {
            let (places, found) = pass.run(py, |matcher, haystack| {
                let mut each = matcher.each(haystack);
                let mut room = Slots::new();
                let slots = room.of(self.width);
                let (mut places, mut found) = (Vec::new(), Vec::new());
                while let Some(hit) = each.next_captures(slots) {
                    places.push(hit.pattern);
                    found.extend_from_slice(slots);
                }
                (places, found)
            });
            for (place, slots) in places.into_iter().zip(found.chunks(self.width)) {
                let (index, pattern) =
                    (self.joint[place], self.patterns[self.joint[place]].bind(py));
                // A set does not have Python's rule for empty matches.
                if !pattern.get().program(py, "a set")?.may_be_empty {
                    all.push((index, new_match(pattern, string, &pass.text, slots)?));
                } else if alone.last() != Some(&index) {
                    alone.push(index);
                }
            }
        }
        for index in alone {
            for found in finditer(self.patterns[index].bind(py), string, Bounds::ALL)?.try_iter()? {
                all.push((index, found?));
            }
        }
        all.sort_by_key(|&(index, _)| index);
        Ok(all)
    }

    fn __len__(&self) -> usize {
        self.patterns.len()
    }

    fn __repr__(&self) -> String {
        format!("<nerode.PatternSet of {} patterns>", self.patterns.len())
    }

    fn __reduce__<'py>(this: &Bound<'py, PatternSet>) -> PyResult<Bound<'py, PyTuple>> {
        (this.get_type(), (this.get().patterns(this.py())?,)).into_pyobject(this.py())
    }
}
