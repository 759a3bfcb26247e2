//! From a string and flags to a `Pattern`, by way of the cache.

use std::ffi::CString;
use std::fmt::Write;

use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyBytes, PyDict, PyString};

use crate::ffi::{Contents, GilCell, Units, attached};
use crate::pattern::{Engine, Pattern, short_repr};
use crate::program::{CompiledPattern, python_is_at_least};
use crate::{flags, standard, transcript};

/// As in `re`.
const MOST_CACHED: usize = 512;
const RECENT_PLACES: usize = 256;
/// From this many bytes of pattern on, other threads run while it is compiled.
const LONG_PATTERN: usize = 1000;

/// The patterns by type, source and flags, oldest first.
static CACHE: PyOnceLock<Py<PyDict>> = PyOnceLock::new();
/// Some of them again, placed by the address of their source: most are constants, found without a hash.
static RECENT: GilCell<[Option<Recent>; RECENT_PLACES]> =
    GilCell::new([const { None }; RECENT_PLACES]);

struct Recent {
    source: Py<PyAny>,
    flags: i32,
    pattern: Py<Pattern>,
}

impl Recent {
    fn release(self, py: Python<'_>) {
        self.source.drop_ref(py);
        self.pattern.drop_ref(py);
    }
}

/// `re.compile`.
#[inline(always)]
pub fn compile<'py>(source: &Bound<'py, PyAny>, given: i32) -> PyResult<Bound<'py, Pattern>> {
    let (py, address) = (source.py(), source.as_ptr().addr() >> 4);
    let place = (address ^ address >> 8 ^ given as usize) % RECENT_PLACES;
    match &RECENT.borrow(py)[place] {
        Some(recent) if recent.source.is(source) && recent.flags == given => {
            return Ok(recent.pattern.bind(py).clone());
        }
        _ => {}
    }
    by_value(source, given, place)
}

#[inline(never)]
fn by_value<'py>(
    source: &Bound<'py, PyAny>,
    given: i32,
    place: usize,
) -> PyResult<Bound<'py, Pattern>> {
    let py = source.py();
    if !source.is_instance_of::<PyString>() && !source.is_instance_of::<PyBytes>() {
        return compiled(source, given);
    }
    let cache = CACHE.get_or_init(py, || PyDict::new(py).unbind()).bind(py);
    let key = (source.get_type(), source, given).into_pyobject(py)?;
    let pattern = match cache.get_item(&key)? {
        Some(pattern) => pattern.cast_into()?,
        None => {
            let pattern = attached(py, || build(source, given))?;
            if given & flags::DEBUG != 0 {
                return Ok(pattern);
            }
            if let Some((oldest, _)) =
                (cache.len() >= MOST_CACHED).then(|| cache.iter().next()).flatten()
            {
                cache.call_method1("pop", (oldest, py.None()))?;
            }
            cache.set_item(key, &pattern)?;
            pattern
        }
    };
    let recent =
        Recent { source: source.clone().unbind(), flags: given, pattern: pattern.clone().unbind() };
    let evicted = RECENT.borrow(py)[place].replace(recent);
    evicted.into_iter().for_each(|recent| recent.release(py));
    Ok(pattern)
}

/// Takes a pattern that nerode or `re` has compiled.
fn compiled<'py>(pattern: &Bound<'py, PyAny>, given: i32) -> PyResult<Bound<'py, Pattern>> {
    let own = pattern.cast::<Pattern>().ok();
    if own.is_none()
        && !pattern.is_instance(&standard::name(pattern.py(), "re")?.getattr("Pattern")?)?
    {
        return Err(PyTypeError::new_err("first argument must be string or compiled pattern"));
    }
    match (own, given) {
        (Some(own), 0) => Ok(own.clone()),
        (None, 0) => compile(&pattern.getattr("pattern")?, pattern.getattr("flags")?.extract()?),
        _ => Err(PyValueError::new_err("cannot process flags argument with a compiled pattern")),
    }
}

fn build<'py>(source: &Bound<'py, PyAny>, given: i32) -> PyResult<Bound<'py, Pattern>> {
    let (py, is_text) = (source.py(), source.is_instance_of::<PyString>());
    let spelled = spell(py, Contents::of(source)?.units())?;
    let is_doubtful = is_doubtful(&spelled, given);
    let program = match spelled.len() {
        _ if given & flags::LOCALE != 0 => {
            Err("the flag LOCALE makes it depend on the locale".to_owned())
        }
        ..LONG_PATTERN => CompiledPattern::new(spelled, is_text, given),
        _ => py.detach(|| CompiledPattern::new(spelled, is_text, given)),
    };
    let group_index = PyDict::new(py);
    let (engine, all, groups) = match program {
        Ok(program) => {
            let all = given | program.own_flags;
            if is_doubtful || all & flags::UNICODE != 0 && (!is_text || all & flags::ASCII != 0) {
                standard::compile(source, given)?;
            }
            for (name, number) in program.names.iter().zip(1..) {
                name.iter().try_for_each(|name| {
                    group_index.set_item(PyString::intern(py, name), number)
                })?;
            }
            let (implied, groups) = (is_text && all & flags::ASCII == 0, program.names.len());
            (
                Engine::Linear(Box::new(program)),
                if implied { all | flags::UNICODE } else { all },
                groups,
            )
        }
        Err(reason) => {
            let known = standard::compile(source, given)?;
            complain(source, given, &reason)?;
            group_index.call_method1("update", (known.getattr("groupindex")?,))?;
            let all = known.getattr("flags")?.extract::<i32>()? | given & flags::LINEAR;
            let groups = known.getattr("groups")?.extract()?;
            (Engine::Standard(known.unbind(), reason), all, groups)
        }
    };
    let names = group_index
        .iter()
        .map(|(name, number)| Ok((name.cast_into()?.unbind(), number.extract()?)));
    let (names, group_index) = (names.collect::<PyResult<_>>()?, group_index.unbind());
    let source = source.clone().unbind();
    Bound::new(py, Pattern { source, is_text, flags: all, groups, group_index, names, engine })
}

/// Warns that a pattern is not linear, or refuses it.
fn complain(source: &Bound<'_, PyAny>, given: i32, reason: &str) -> PyResult<()> {
    let (py, shown) = (source.py(), short_repr(source, 200)?);
    if given & flags::LINEAR != 0 {
        return Err(standard::non_linear_error(
            source,
            &format!("{shown} cannot run in linear time: {reason}"),
        ));
    }
    let message =
        CString::new(format!("{shown} is left to the standard re, which may backtrack: {reason}"))?;
    PyErr::warn(py, &standard::name(py, "NonLinearWarning")?, &message, 1)
}

/// Whether `re` may refuse or warn of a pattern that the parser takes, as it does a look-behind of
/// varying length. Such a pattern is shown to it.
fn is_doubtful(source: &str, given: i32) -> bool {
    let has_any = |signs: &[&str]| signs.iter().any(|sign| source.contains(sign));
    given & (flags::TEMPLATE | flags::DEBUG) != 0
        || has_any(&["(?<", "(?(", r"\z", "[[", "--", "&&", "~~", "||"])
        || !source.is_ascii() && has_any(&["(?P"])
        || !python_is_at_least((3, 11)) && has_any(&["(?>", "*+", "++", "?+", "}+"])
        || source.as_bytes().windows(10).any(|digits| digits.iter().all(u8::is_ascii_digit))
}

/// A pattern as the parser takes it: bytes as Latin-1, and surrogates and `\N{name}` by their numbers.
pub fn spell(py: Python<'_>, units: Units<'_>) -> PyResult<String> {
    let (mut spelled, mut codes) = (String::with_capacity(units.len()), units.iter().enumerate());
    let mut is_escaped = false;
    while let Some((index, mut code)) = codes.next() {
        let mut c = char::from_u32(code);
        if is_escaped
            && c == Some('N')
            && let Some((named, length)) = named_character(py, units.slice(index + 1..units.len()))?
        {
            (code, c) = (named, None);
            codes.nth(length - 1);
        }
        match c {
            Some(c) => spelled.push(c),
            None => _ = write!(spelled, "{}U{code:08X}", if is_escaped { "" } else { r"\" }),
        }
        is_escaped = !is_escaped && c == Some('\\');
    }
    Ok(spelled)
}

/// The character that a `{name}` at the start of `units` stands for, and the length of that.
fn named_character(py: Python<'_>, units: Units<'_>) -> PyResult<Option<(u32, usize)>> {
    const LONGEST_NAME: usize = 256;
    let close = units.iter().take(LONGEST_NAME).position(|code| code == u32::from('}'));
    let Some(close) = close.filter(|_| units.is_text() && units.get(0) == Some('{'.into())) else {
        return Ok(None);
    };
    let found =
        py.import("unicodedata")?.call_method1("lookup", (units.slice(1..close).to_object(py)?,));
    Ok(found.and_then(|found| found.extract::<char>()).ok().map(|c| (c.into(), close + 1)))
}

/// Clear the caches of patterns and of searched strings.
#[pyfunction]
pub fn purge(py: Python<'_>) -> PyResult<()> {
    let recent = std::mem::replace(&mut *RECENT.borrow(py), [const { None }; RECENT_PLACES]);
    recent.into_iter().flatten().for_each(|recent| recent.release(py));
    CACHE.get(py).inspect(|cache| cache.bind(py).clear());
    transcript::cache::purge(py);
    standard::name(py, "re")?.call_method0("purge").map(drop)
}
