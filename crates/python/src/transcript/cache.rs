//! The transcripts of the strings that were searched last.
//!
//! Without them a loop of `match(text, pos)` would encode the whole text for each token. An entry owns
//! its string, so that no other can take its address. It goes when it is the only owner, which is
//! checked whenever an entry is added and whenever the garbage collector runs. A full collection drops
//! them all, since a cycle may be all that holds a string.

use std::rc::Rc;

use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;

use super::Transcript;
use crate::ffi::{GilCell, Units, reference_count};

/// A string of up to this many code points is encoded anew for each search.
const SHORT: usize = 200;
/// From this many on, other threads run while it is encoded.
const LONG: usize = 1 << 18;
const MOST_ENTRIES: usize = 32;

struct Entry {
    string: Py<PyAny>,
    transcript: Rc<Transcript>,
    /// Its length, less that of all strings added since it was last used. The least credit goes first,
    /// so a long text is encoded again only after as much other text has been.
    credit: isize,
}

static ENTRIES: GilCell<Vec<Entry>> = GilCell::new(Vec::new());
/// The last transcript of a short string, for its memory.
static SPARE: GilCell<Option<Rc<Transcript>>> = GilCell::new(None);

/// The transcript of `string`, which holds `units`.
#[inline]
pub fn of(string: &Bound<'_, PyAny>, units: Units<'_>) -> PyResult<Rc<Transcript>> {
    if units.len() <= SHORT {
        let mut spare = SPARE.borrow(string.py());
        let shared = spare.take().filter(|shared| Rc::strong_count(shared) == 1);
        let shared = spare.insert(shared.unwrap_or_default());
        Rc::get_mut(shared).expect("it has one owner").fill(units);
        return Ok(shared.clone());
    }
    if let Some(entry) =
        ENTRIES.borrow(string.py()).iter_mut().find(|entry| entry.string.is(string))
    {
        entry.credit = units.len() as isize;
        return Ok(entry.transcript.clone());
    }
    add(string, units)
}

#[inline(never)]
fn add(string: &Bound<'_, PyAny>, units: Units<'_>) -> PyResult<Rc<Transcript>> {
    static CALLBACK: PyOnceLock<()> = PyOnceLock::new();
    let (py, credit) = (string.py(), units.len() as isize);
    CALLBACK.get_or_try_init(py, || {
        let callbacks = py.import("gc")?.getattr("callbacks")?;
        callbacks.call_method1("append", (wrap_pyfunction!(release_strings, py)?,)).map(drop)
    })?;
    remove(py, |entry| reference_count(&entry.string, py) == 1);
    let mut transcript = Transcript::default();
    match units.len() {
        ..LONG => transcript.fill(units),
        _ => py.detach(|| transcript.fill(units)),
    }
    let transcript = Rc::new(transcript);
    let mut entries = ENTRIES.borrow(py);
    entries.iter_mut().for_each(|entry| entry.credit = entry.credit.saturating_sub(credit));
    let poorest = (0..entries.len()).min_by_key(|&index| entries[index].credit);
    let evicted =
        poorest.filter(|_| entries.len() >= MOST_ENTRIES).map(|index| entries.remove(index));
    entries.push(Entry { string: string.clone().unbind(), transcript: transcript.clone(), credit });
    drop(entries);
    evicted.into_iter().for_each(|entry| entry.string.drop_ref(py));
    Ok(transcript)
}

fn remove(py: Python<'_>, goes: impl Fn(&Entry) -> bool) {
    let gone: Vec<Entry> = ENTRIES.borrow(py).extract_if(.., |entry| goes(entry)).collect();
    gone.into_iter().for_each(|entry| entry.string.drop_ref(py));
}

/// Lets go of the strings that only nerode still holds.
#[pyfunction]
fn release_strings(phase: &Bound<'_, PyAny>, info: &Bound<'_, PyAny>) -> PyResult<()> {
    let py = phase.py();
    let is_full = info.get_item(pyo3::intern!(py, "generation"))?.eq(2)?;
    remove(py, |entry| is_full || reference_count(&entry.string, py) == 1);
    Ok(())
}

pub fn purge(py: Python<'_>) {
    remove(py, |_| true);
}
