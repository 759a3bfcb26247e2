//! The memory of strings and buffers, read in place.

use std::ops::Range;
use std::slice::from_raw_parts;

use pyo3::exceptions::PyTypeError;
use pyo3::ffi;
use pyo3::prelude::*;
use pyo3::types::string::PyStringData;
use pyo3::types::{PyBytes, PyString};

use super::call::Outcome;

/// Bytes, or code points in one of the widths that CPython stores them in.
#[derive(Clone, Copy)]
pub enum Units<'a> {
    Bytes(&'a [u8]),
    Ascii(&'a [u8]),
    Latin1(&'a [u8]),
    Ucs2(&'a [u16]),
    Ucs4(&'a [u32]),
}

impl<'a> Units<'a> {
    #[inline(always)]
    pub fn len(self) -> usize {
        match self {
            Units::Bytes(units) | Units::Ascii(units) | Units::Latin1(units) => units.len(),
            Units::Ucs2(units) => units.len(),
            Units::Ucs4(units) => units.len(),
        }
    }

    #[inline(always)]
    pub fn is_text(self) -> bool {
        !matches!(self, Units::Bytes(_))
    }

    #[inline(always)]
    pub fn get(self, index: usize) -> Option<u32> {
        match self {
            Units::Bytes(units) | Units::Ascii(units) | Units::Latin1(units) => {
                units.get(index).map(|&unit| unit.into())
            }
            Units::Ucs2(units) => units.get(index).map(|&unit| unit.into()),
            Units::Ucs4(units) => units.get(index).copied(),
        }
    }

    pub fn iter(self) -> impl Iterator<Item = u32> + use<'a> {
        (0..).map_while(move |index| self.get(index))
    }

    #[inline(always)]
    pub fn slice(self, range: Range<usize>) -> Units<'a> {
        match self {
            Units::Bytes(units) => Units::Bytes(&units[range]),
            Units::Ascii(units) => Units::Ascii(&units[range]),
            Units::Latin1(units) => Units::Latin1(&units[range]),
            Units::Ucs2(units) => Units::Ucs2(&units[range]),
            Units::Ucs4(units) => Units::Ucs4(&units[range]),
        }
    }

    /// A new `bytes` or `str`.
    #[inline(always)]
    pub fn to_object(self, py: Python<'_>) -> Outcome<'_> {
        let length = self.len() as ffi::Py_ssize_t;
        // SAFETY: each pointer is to `length` units of the kind that goes with it.
        // `Ascii` holds only what came from ASCII strings.
        unsafe {
            let of_kind = |kind: u32, data| ffi::PyUnicode_FromKindAndData(kind as _, data, length);
            let object = match self {
                Units::Bytes(units) => {
                    ffi::PyBytes_FromStringAndSize(units.as_ptr().cast(), length)
                }
                Units::Ascii(&[unit]) => ffi::PyUnicode_FromOrdinal(unit.into()),
                Units::Ascii(units) => new_string(units, 0x7F),
                Units::Ucs2(units) if units.iter().any(|&unit| unit > 0xFF) => {
                    new_string(units, 0xFFFF)
                }
                Units::Latin1(units) => of_kind(ffi::PyUnicode_1BYTE_KIND, units.as_ptr().cast()),
                Units::Ucs2(units) => of_kind(ffi::PyUnicode_2BYTE_KIND, units.as_ptr().cast()),
                Units::Ucs4(units) => of_kind(ffi::PyUnicode_4BYTE_KIND, units.as_ptr().cast()),
            };
            Bound::from_owned_ptr_or_err(py, object)
        }
    }
}

/// # Safety
///
/// The GIL is held, and `top` is the last code point of the narrowest kind of string that can hold the
/// units, whose width is that of `U`.
#[inline(always)]
unsafe fn new_string<U>(units: &[U], top: u32) -> *mut ffi::PyObject {
    // SAFETY: such a string has room for the units.
    unsafe {
        let object = ffi::PyUnicode_New(units.len() as _, top);
        if !object.is_null() {
            ffi::PyUnicode_DATA(object)
                .cast::<U>()
                .copy_from_nonoverlapping(units.as_ptr(), units.len());
        }
        object
    }
}

/// An export of a buffer, during which its owner cannot move or free the memory.
struct Export(ffi::Py_buffer);

impl Drop for Export {
    fn drop(&mut self) {
        // SAFETY: the view was filled by `PyObject_GetBuffer`, and is released once. It is not `Send`, and its
        // owners are dropped under the GIL.
        unsafe { ffi::PyBuffer_Release(&mut self.0) };
    }
}

/// What a `str` or a bytes-like object holds.
pub struct Contents<'a> {
    units: Units<'a>,
    _export: Option<Box<Export>>,
}

impl<'a> Contents<'a> {
    /// Those of an ASCII `str` if `is_text`, and else of `bytes`, but not of a subclass.
    #[inline(always)]
    pub fn plain(object: &'a Bound<'_, PyAny>, is_text: bool) -> Option<Contents<'a>> {
        let units = match is_text {
            true => Units::Ascii(ascii(object.cast_exact().ok()?)?),
            false => Units::Bytes(object.cast_exact::<PyBytes>().ok()?.as_bytes()),
        };
        Some(Contents { units, _export: None })
    }

    #[inline(always)]
    pub fn of(object: &'a Bound<'_, PyAny>) -> PyResult<Contents<'a>> {
        let Ok(string) = object.cast::<PyString>() else { return Contents::of_bytes(object) };
        let units =
            ascii(string).map_or_else(|| code_points(string), |units| Ok(Units::Ascii(units)))?;
        Ok(Contents { units, _export: None })
    }

    /// Those of any `str`, taken to be beyond ASCII.
    #[inline(always)]
    pub fn wide(object: &'a Bound<'_, PyAny>) -> Option<Contents<'a>> {
        Some(Contents { units: code_points(object.cast().ok()?).ok()?, _export: None })
    }

    #[inline]
    fn of_bytes(object: &'a Bound<'_, PyAny>) -> PyResult<Contents<'a>> {
        match object.cast::<PyBytes>() {
            Ok(bytes) => Ok(Contents { units: Units::Bytes(bytes.as_bytes()), _export: None }),
            Err(_) => Contents::of_buffer(object),
        }
    }

    #[inline(never)]
    fn of_buffer(object: &'a Bound<'_, PyAny>) -> PyResult<Contents<'a>> {
        let mut view = Box::new(std::mem::MaybeUninit::<Export>::zeroed());
        // SAFETY: a simple view is `len` bytes in a row, which stay until it is released. Whoever writes
        // to them meanwhile gets wrong matches: every index into them is still checked.
        unsafe {
            if ffi::PyObject_GetBuffer(
                object.as_ptr(),
                &raw mut (*view.as_mut_ptr()).0,
                ffi::PyBUF_SIMPLE,
            ) != 0
            {
                ffi::PyErr_Clear();
                let name = object.get_type().name()?;
                let message = format!("expected string or bytes-like object, got '{name}'");
                return Err(PyTypeError::new_err(message));
            }
            let export = view.assume_init();
            let bytes = match export.0.len {
                0 => &[],
                length => from_raw_parts(export.0.buf.cast::<u8>(), length as usize),
            };
            Ok(Contents { units: Units::Bytes(bytes), _export: Some(export) })
        }
    }

    #[inline(always)]
    pub fn units(&self) -> Units<'_> {
        self.units
    }

    /// `object[range]` as a plain `str` or `bytes`, where these are the contents of `object`.
    #[inline(always)]
    pub fn piece<'py>(&self, object: &Bound<'py, PyAny>, range: Range<usize>) -> Outcome<'py> {
        if range.len() == self.units.len() && is_atom(object) {
            return Ok(object.clone());
        }
        self.units.slice(range).to_object(object.py())
    }
}

/// Whether an object is exactly a `str` or `bytes`, and so refers to no other.
#[inline(always)]
pub(super) fn is_atom(object: &Bound<'_, PyAny>) -> bool {
    object.is_exact_instance_of::<PyString>() || object.is_exact_instance_of::<PyBytes>()
}

#[inline(always)]
fn code_points<'a>(string: &'a Bound<'_, PyString>) -> PyResult<Units<'a>> {
    // SAFETY: this reads the string's own header, as CPython lays it out. A string that has more than
    // one owner never changes.
    Ok(match unsafe { string.data() }? {
        PyStringData::Ucs1(units) => Units::Latin1(units),
        PyStringData::Ucs2(units) => Units::Ucs2(units),
        PyStringData::Ucs4(units) => Units::Ucs4(units),
    })
}

/// The bytes of a string, if it is ASCII.
///
/// CPython keeps that as a flag, which not every version lets PyO3 read. But a compact ASCII string
/// has a shorter header than any other, and that tells it as quickly. An instance of a subclass is not
/// compact, and passes for Latin-1.
#[inline(always)]
fn ascii<'a>(string: &'a Bound<'_, PyString>) -> Option<&'a [u8]> {
    let object = string.as_ptr();
    // SAFETY: the object is a string, and one with the short header has a byte for each code point.
    unsafe {
        let data = ffi::PyUnicode_DATA(object);
        let is_ascii = data.addr() == object.addr() + size_of::<ffi::PyASCIIObject>();
        is_ascii.then(|| from_raw_parts(data.cast(), ffi::PyUnicode_GET_LENGTH(object) as usize))
    }
}

pub fn reference_count(object: &Py<PyAny>, _: Python<'_>) -> isize {
    // SAFETY: the object is live, and the GIL is held.
    unsafe { ffi::Py_REFCNT(object.as_ptr()) }
}

/// A tuple of strings, numbers and `None`, which the garbage collector then need not visit.
#[inline(always)]
pub fn tuple_of_atoms<'py>(
    py: Python<'py>,
    length: usize,
    mut item: impl FnMut(usize) -> Outcome<'py>,
) -> Outcome<'py> {
    // SAFETY: the tuple is new, so each of its places is set once. One that is dropped half filled
    // skips its empty places, and as it is untracked no other code can come upon it before that.
    unsafe {
        let tuple = Bound::from_owned_ptr_or_err(py, ffi::PyTuple_New(length as _))?;
        if length > 0 {
            ffi::PyObject_GC_UnTrack(tuple.as_ptr().cast());
        }
        for index in 0..length {
            ffi::PyTuple_SET_ITEM(tuple.as_ptr(), index as _, item(index)?.into_ptr());
        }
        Ok(tuple)
    }
}
