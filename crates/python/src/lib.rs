//! The native half of the Python package. `docs/python.md` is its manual.
//!
//! | Files | Their job |
//! |---|---|
//! | `calls`, `set`, `stream`, `automaton`, `arrow/` | What Python can call |
//! | `search`, `bulk`, `iterator`, `scanner`, `matched`, `template`, `output` | The searches of `re` and their results |
//! | `compile`, `pattern`, `standard` | Patterns, and the standard `re` for those that are not regular |
//! | `hits`, `pace` | Long searches: the GIL and signals |
//! | `program`, `shape`, `simple`, `last_index` | A pattern as matchers, one for each kind of text |
//! | `text`, `transcript/` | A `str` as UTF-8, and offsets in code points |
//! | `ffi/` | CPython's C interface |

mod arrow;
mod automaton;
mod bulk;
mod calls;
mod compile;
mod ffi;
mod flags;
mod hits;
mod iterator;
mod last_index;
mod matched;
mod output;
mod pace;
mod pattern;
mod program;
mod scanner;
mod search;
mod set;
mod shape;
mod simple;
mod standard;
mod stream;
mod template;
mod text;
mod transcript;

use pyo3::prelude::*;

use crate::program::{HOST, Host};

/// The native half of nerode.
#[pymodule(gil_used = true)]
fn _nerode(module: &Bound<'_, PyModule>) -> PyResult<()> {
    let py = module.py();
    let unicode: String = py.import("unicodedata")?.getattr("unidata_version")?.extract()?;
    let unicode_version =
        unicode.rsplit_once('.').map_or(&unicode[..], |(version, _)| version).to_owned();
    let version = (py.version_info().major, py.version_info().minor);
    HOST.get_or_init(|| Host { version, unicode_version });

    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add("LINEAR", flags::LINEAR)?;
    module.add("Match", matched::define(py)?)?;
    module.add_class::<pattern::Pattern>()?;
    module.add_class::<scanner::PatternScanner>()?;
    module.add_class::<set::PatternSet>()?;
    module.add_class::<automaton::Automaton>()?;
    module.add_function(wrap_pyfunction!(compile::purge, module)?)?;
    let (methods, functions) = calls::all();
    ffi::add_methods(&py.get_type::<pattern::Pattern>(), methods)?;
    ffi::add_functions(module, functions)?;
    arrow::add_to(module)
}
