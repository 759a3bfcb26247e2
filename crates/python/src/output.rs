//! A `str` or `bytes` that is being put together.

use pyo3::exceptions::{PyMemoryError, PyTypeError};
use pyo3::prelude::*;

use crate::ffi::{Contents, Outcome, Units};

/// The units so far, in the width of the widest piece.
enum Store {
    Narrow(Vec<u8>),
    Ucs2(Vec<u16>),
    Ucs4(Vec<u32>),
}

pub struct Output {
    store: Store,
    is_text: bool,
    is_ascii: bool,
}

#[inline(always)]
fn append<T: From<U>, U: Copy>(store: &mut Vec<T>, units: &[U]) -> PyResult<()> {
    store.try_reserve(units.len()).map_err(|_| PyMemoryError::new_err(()))?;
    store.extend(units.iter().map(|&unit| T::from(unit)));
    Ok(())
}

/// The same for units of the store's own width, which are copied as they are.
#[inline(always)]
fn copy<T: Copy>(store: &mut Vec<T>, units: &[T]) -> PyResult<()> {
    store.try_reserve(units.len()).map_err(|_| PyMemoryError::new_err(()))?;
    match units {
        &[unit] => store.push(unit),
        _ => store.extend_from_slice(units),
    }
    Ok(())
}

impl Output {
    /// Makes room for something like `model`.
    #[inline(always)]
    pub fn like(model: Units<'_>) -> Output {
        let room = model.len() + 32;
        let store = match model {
            Units::Ucs2(_) => Store::Ucs2(Vec::with_capacity(room)),
            Units::Ucs4(_) => Store::Ucs4(Vec::with_capacity(room)),
            _ => Store::Narrow(Vec::with_capacity(room)),
        };
        Output { store, is_text: model.is_text(), is_ascii: true }
    }

    #[inline(always)]
    pub fn push(&mut self, units: Units<'_>) -> PyResult<()> {
        match (&mut self.store, units) {
            (Store::Narrow(store), Units::Bytes(units) | Units::Ascii(units)) => copy(store, units),
            (Store::Ucs2(store), Units::Ucs2(units)) => copy(store, units),
            (Store::Ucs2(store), Units::Ascii(units)) => append(store, units),
            _ => self.push_other(units),
        }
    }

    fn push_other(&mut self, units: Units<'_>) -> PyResult<()> {
        self.is_ascii = false;
        self.store = match (&mut self.store, units) {
            (store, Units::Bytes(units) | Units::Ascii(units) | Units::Latin1(units)) => {
                return match store {
                    Store::Narrow(store) => append(store, units),
                    Store::Ucs2(store) => append(store, units),
                    Store::Ucs4(store) => append(store, units),
                };
            }
            (Store::Ucs2(store), Units::Ucs2(units)) => return append(store, units),
            (Store::Ucs4(store), Units::Ucs2(units)) => return append(store, units),
            (Store::Ucs4(store), Units::Ucs4(units)) => return append(store, units),
            (Store::Narrow(store), _) => {
                Store::Ucs2(store.iter().map(|&unit| unit.into()).collect())
            }
            (Store::Ucs2(store), _) => Store::Ucs4(store.iter().map(|&unit| unit.into()).collect()),
        };
        self.push_other(units)
    }

    /// Adds the character or byte that an escape stands for.
    pub fn push_code(&mut self, code: u8) -> PyResult<()> {
        let units = &[code];
        self.push(if code.is_ascii() { Units::Ascii(units) } else { Units::Latin1(units) })
    }

    /// Adds what a caller has given as a replacement. As in `re`, `None` is nothing.
    pub fn push_object(&mut self, object: &Bound<'_, PyAny>) -> PyResult<()> {
        match Contents::of(object) {
            Ok(contents) if contents.units().is_text() == self.is_text => {
                self.push(contents.units())
            }
            _ if object.is_none() => Ok(()),
            _ => Err(unfit_replacement(self.is_text, object)),
        }
    }

    #[inline(always)]
    pub fn finish(self, py: Python<'_>) -> Outcome<'_> {
        match &self.store {
            Store::Narrow(units) if !self.is_text => Units::Bytes(units),
            Store::Narrow(units) if self.is_ascii => Units::Ascii(units),
            Store::Narrow(units) => Units::Latin1(units),
            Store::Ucs2(units) => Units::Ucs2(units),
            Store::Ucs4(units) => Units::Ucs4(units),
        }
        .to_object(py)
    }
}

#[cold]
pub fn unfit_replacement(is_text: bool, object: &Bound<'_, PyAny>) -> PyErr {
    let wanted = if is_text { "str instance" } else { "a bytes-like object" };
    let found = object.get_type().name().map(|name| name.to_string()).unwrap_or_default();
    PyTypeError::new_err(format!("replacement: expected {wanted}, {found} found"))
}
