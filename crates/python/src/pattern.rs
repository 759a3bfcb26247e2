//! The class `Pattern`: what it holds, and the methods that do not search.

use pyo3::exceptions::PyIndexError;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyInt, PyString};
use pyo3::{PyTraverseError, PyVisit, intern};

use crate::flags;
use crate::program::{CompiledPattern, Reason};
use crate::standard;

/// What searches for a pattern.
pub enum Engine {
    Linear(Box<CompiledPattern>),
    /// A pattern of the standard `re`, and why it has to be.
    Standard(Py<PyAny>, Reason),
}

/// A compiled regular expression.
#[pyclass(frozen, weakref, generic, immutable_type, module = "nerode")]
pub struct Pattern {
    pub source: Py<PyAny>,
    pub is_text: bool,
    /// The flags, with those that the pattern sets for itself.
    #[pyo3(get)]
    pub flags: i32,
    /// The number of capture groups.
    #[pyo3(get)]
    pub groups: usize,
    /// The numbers of the named groups, by name, and the same as pairs.
    pub group_index: Py<PyDict>,
    pub names: Vec<(Py<PyString>, usize)>,
    pub engine: Engine,
}

impl Pattern {
    /// The program, for a `purpose` that the standard `re` cannot serve.
    pub fn program(&self, py: Python<'_>, purpose: &str) -> PyResult<&CompiledPattern> {
        match &self.engine {
            Engine::Linear(program) => Ok(program),
            Engine::Standard(_, reason) => {
                let message =
                    format!("{purpose} needs a pattern that runs in linear time, but {reason}");
                Err(standard::non_linear_error(self.source.bind(py), &message))
            }
        }
    }

    /// The number of the group that `key` names or numbers.
    #[inline(always)]
    pub fn group_number(&self, key: &Bound<'_, PyAny>) -> PyResult<usize> {
        let number = match key.cast_exact::<PyInt>() {
            Ok(number) => number.extract::<isize>().ok(),
            Err(_) => self.look_up(key)?,
        };
        let number = number.and_then(|number| usize::try_from(number).ok());
        number
            .filter(|&number| number <= self.groups)
            .ok_or_else(|| PyIndexError::new_err("no such group"))
    }

    #[inline(never)]
    fn look_up(&self, key: &Bound<'_, PyAny>) -> PyResult<Option<isize>> {
        let py = key.py();
        if !key.is_exact_instance_of::<PyString>()
            && key.get_type().hasattr(intern!(py, "__index__"))?
        {
            return Ok(key.call_method0(intern!(py, "__index__"))?.extract().ok());
        }
        if self.names.is_empty() {
            return Ok(None);
        }
        self.group_index.bind(py).get_item(key)?.map(|number| number.extract()).transpose()
    }
}

/// The first `most` characters of an object's `repr`.
pub fn short_repr(object: &Bound<'_, PyAny>, most: usize) -> PyResult<String> {
    Ok(object.repr()?.to_string_lossy().chars().take(most).collect())
}

#[pymethods]
impl Pattern {
    /// The string that was compiled.
    #[getter]
    fn pattern(&self, py: Python<'_>) -> Py<PyAny> {
        self.source.clone_ref(py)
    }

    /// The numbers of the named groups, by name.
    #[getter]
    fn groupindex<'py>(&self, py: Python<'py>) -> Bound<'py, PyAny> {
        match self.names.is_empty() {
            true => PyDict::new(py).into_any(),
            false => pyo3::types::PyMappingProxy::new(py, self.group_index.bind(py).as_mapping())
                .into_any(),
        }
    }

    /// Whether searches take linear time. If not, the standard `re` runs them.
    #[getter]
    fn is_linear(&self) -> bool {
        matches!(self.engine, Engine::Linear(_))
    }

    fn __repr__(&self, py: Python<'_>) -> PyResult<String> {
        let shown = if self.is_text { self.flags & !flags::UNICODE } else { self.flags };
        let source = short_repr(self.source.bind(py), 200)?;
        Ok(match shown {
            0 => format!("re.compile({source})"),
            _ => format!("re.compile({source}, {})", flags::spell(shown)),
        })
    }

    fn __eq__(&self, other: &Bound<'_, Pattern>) -> PyResult<bool> {
        let (py, other) = (other.py(), other.get());
        Ok((self.flags, self.is_text) == (other.flags, other.is_text)
            && self.source.bind(py).eq(&other.source)?)
    }

    fn __hash__(&self, py: Python<'_>) -> PyResult<isize> {
        Ok(self.source.bind(py).hash()? ^ self.flags as isize)
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, pyo3::types::PyTuple>> {
        (py.import("nerode")?.getattr("compile")?, (&self.source, self.flags)).into_pyobject(py)
    }

    fn __copy__(this: Py<Pattern>) -> Py<Pattern> {
        this
    }

    #[pyo3(signature = (_memo, /))]
    fn __deepcopy__(this: Py<Pattern>, _memo: &Bound<'_, PyAny>) -> Py<Pattern> {
        this
    }

    fn __traverse__(&self, visit: PyVisit<'_>) -> Result<(), PyTraverseError> {
        if let Engine::Standard(pattern, _) = &self.engine {
            visit.call(pattern)?;
        }
        visit.call(&self.source)
    }
}
