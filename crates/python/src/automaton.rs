//! The class `Automaton`: a regular language as a value.

use nerode_automata::{Builder, Error, ErrorKind, Format, Notation};
use pyo3::exceptions::{PyOverflowError, PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyInt, PyString, PyTuple, PyType};

use crate::compile::{compile, spell};
use crate::ffi::{Contents, Outcome};
use crate::flags;

type Inner = nerode_automata::Automaton;

/// Jupyter is given no picture of more states than this.
const MOST_STATES_SHOWN: usize = 100;

const FORMATS: [(&str, Format); 9] = [
    ("table", Format::Table),
    ("json", Format::Json),
    ("dot", Format::Dot),
    ("svg", Format::Svg),
    ("mermaid", Format::Mermaid),
    ("tikz", Format::Tikz),
    ("jff", Format::Jff),
    ("c", Format::C),
    ("rust", Format::Rust),
];

/// Runs a construction without the GIL.
fn construct<T: Send>(
    py: Python<'_>,
    work: impl FnOnce() -> Result<T, Error> + Send,
) -> PyResult<T> {
    py.detach(work).map_err(|error| match error.kind() {
        ErrorKind::TooManyStates => PyOverflowError::new_err(error.to_string()),
        _ => PyValueError::new_err(error.to_string()),
    })
}

fn derive(
    py: Python<'_>,
    work: impl FnOnce() -> Result<Inner, Error> + Send,
) -> PyResult<Automaton> {
    construct(py, work).map(Automaton)
}

/// The strings that a pattern matches as a whole.
///
/// They are over all of Unicode, or over the characters of `alphabet`. Automata combine and compare
/// as sets of strings do.
#[pyclass(frozen, immutable_type, module = "nerode")]
pub struct Automaton(Inner);

#[pymethods]
impl Automaton {
    #[new]
    #[pyo3(signature = (pattern, flags = 0, *, alphabet = None))]
    fn new(pattern: &Bound<'_, PyAny>, flags: i32, alphabet: Option<&str>) -> PyResult<Automaton> {
        let py = pattern.py();
        let is_plain = pattern.is_instance_of::<PyString>();
        let (source, given) = match is_plain {
            true => (pattern.clone(), flags),
            false => compile(pattern, flags)
                .map(|known| (known.get().source.bind(py).clone(), known.get().flags))?,
        };
        if !source.is_instance_of::<PyString>() {
            return Err(PyTypeError::new_err("an Automaton needs a string pattern"));
        }
        let letters =
            flags::LETTERS.iter().filter(|&&(_, flag)| given & flag & !flags::UNICODE != 0);
        let prefix: String = letters.map(|(letter, _)| format!("(?{letter})")).collect();
        let spelled = prefix + &spell(py, Contents::of(&source)?.units())?;
        let mut builder = Builder::new().notation(Notation::Python);
        if let Some(alphabet) = alphabet {
            builder = builder.alphabet(alphabet.chars().collect());
        }
        // A faulty pattern gets the error that `compile` gives it.
        derive(py, || builder.pattern(&spelled))
            .or_else(|error| compile(&source, given | flags::LINEAR).and(Err(error)))
    }

    /// The automaton in a transition table, a five-tuple, a JFLAP file or JSON.
    #[classmethod]
    fn loads(class: &Bound<'_, PyType>, text: &str) -> PyResult<Automaton> {
        derive(class.py(), || Builder::new().read(text.as_bytes()))
    }

    /// The automaton as "table", "json", "dot", "svg", "mermaid", "tikz", "jff", "c" or "rust".
    #[pyo3(signature = (format = "table"))]
    fn dumps(&self, py: Python<'_>, format: &str) -> PyResult<String> {
        let Some(&(_, format)) = FORMATS.iter().find(|(name, _)| *name == format) else {
            let names = FORMATS.map(|(name, _)| name).join(", ");
            return Err(PyValueError::new_err(format!(
                "unknown format '{format}'; the formats are {names}"
            )));
        };
        let mut text = Vec::new();
        construct(py, || self.0.write(format, &mut text))?;
        Ok(String::from_utf8_lossy(&text).into_owned())
    }

    /// The number of states.
    #[getter]
    fn state_count(&self) -> usize {
        self.0.state_count()
    }

    /// Whether the string is in the language. So is `string in automaton`.
    fn accepts(&self, string: &Bound<'_, PyString>) -> bool {
        // A lone surrogate is in no alphabet.
        string.to_str().is_ok_and(|text| string.py().detach(|| self.0.accepts(text)))
    }

    /// The DFA of the subset construction.
    fn determinize(&self, py: Python<'_>) -> PyResult<Automaton> {
        derive(py, || self.0.determinize())
    }

    /// The minimal complete DFA.
    fn minimize(&self, py: Python<'_>) -> PyResult<Automaton> {
        derive(py, || self.0.minimize())
    }

    /// Any number of these strings in a row.
    fn star(&self, py: Python<'_>) -> PyResult<Automaton> {
        derive(py, || self.0.star())
    }

    /// These strings read backwards.
    fn reverse(&self, py: Python<'_>) -> PyResult<Automaton> {
        derive(py, || self.0.reverse())
    }

    /// A shortest string that just one of the two accepts, or None if they are equal.
    fn shortest_difference(&self, py: Python<'_>, other: &Automaton) -> PyResult<Option<String>> {
        construct(py, || self.0.shortest_difference(&other.0))
    }

    /// The first strings of the language, shortest first.
    #[pyo3(signature = (limit = 10))]
    fn examples(&self, py: Python<'_>, limit: usize) -> PyResult<Vec<String>> {
        construct(py, || Ok(self.0.examples()?.take(limit).collect()))
    }

    /// How many strings of this length the language has.
    fn count<'py>(&self, py: Python<'py>, length: u64) -> Outcome<'py> {
        let digits = construct(py, || self.0.count(length))?.to_string();
        // `int` refuses a string of some thousand digits, and takes a `Decimal` of any size.
        py.get_type::<PyInt>().call1((py.import("decimal")?.call_method1("Decimal", (digits,))?,))
    }

    fn __contains__(&self, string: &Bound<'_, PyString>) -> bool {
        self.accepts(string)
    }

    fn __bool__(&self, py: Python<'_>) -> PyResult<bool> {
        construct(py, || Ok(self.0.examples()?.next().is_some()))
    }

    fn __or__(&self, py: Python<'_>, other: &Automaton) -> PyResult<Automaton> {
        derive(py, || self.0.union(&other.0))
    }

    fn __and__(&self, py: Python<'_>, other: &Automaton) -> PyResult<Automaton> {
        derive(py, || self.0.intersect(&other.0))
    }

    fn __sub__(&self, py: Python<'_>, other: &Automaton) -> PyResult<Automaton> {
        derive(py, || self.0.difference(&other.0))
    }

    fn __xor__(&self, py: Python<'_>, other: &Automaton) -> PyResult<Automaton> {
        derive(py, || self.0.difference(&other.0)?.union(&other.0.difference(&self.0)?))
    }

    fn __add__(&self, py: Python<'_>, other: &Automaton) -> PyResult<Automaton> {
        derive(py, || self.0.concat(&other.0))
    }

    fn __invert__(&self, py: Python<'_>) -> PyResult<Automaton> {
        derive(py, || self.0.complement())
    }

    fn __eq__(&self, py: Python<'_>, other: &Automaton) -> PyResult<bool> {
        Ok(self.shortest_difference(py, other)?.is_none())
    }

    fn __le__(&self, py: Python<'_>, other: &Automaton) -> PyResult<bool> {
        construct(py, || Ok(self.0.shortest_outside(&other.0)?.is_none()))
    }

    fn __lt__(&self, py: Python<'_>, other: &Automaton) -> PyResult<bool> {
        Ok(self.__le__(py, other)? && !other.__le__(py, self)?)
    }

    /// Equal languages begin with the same strings.
    fn __hash__(&self, py: Python<'_>) -> PyResult<isize> {
        PyTuple::new(py, self.examples(py, 4)?)?.hash()
    }

    fn __repr__(&self) -> String {
        let kind = if self.0.is_deterministic() { "DFA" } else { "NFA" };
        format!("<nerode.Automaton: {kind} of {} states>", self.0.state_count())
    }

    /// The picture for Jupyter: the minimal DFA less its dead state, if that is small enough.
    fn _repr_svg_(&self, py: Python<'_>) -> Option<String> {
        let shown = derive(py, || Ok(self.0.minimize()?.trim())).ok()?;
        (shown.state_count() <= MOST_STATES_SHOWN).then(|| shown.dumps(py, "svg").ok())?
    }

    fn __reduce__<'py>(this: &Bound<'py, Automaton>) -> PyResult<Bound<'py, PyTuple>> {
        (this.get_type().getattr("loads")?, (this.get().dumps(this.py(), "json")?,))
            .into_pyobject(this.py())
    }
}
