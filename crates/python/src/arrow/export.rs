//! A column of results, which other libraries read in place.

#![allow(unsafe_code)]

use std::ffi::{c_char, c_int};

use arrow_data::ArrayData;
use arrow_data::ffi::FFI_ArrowArray;
use arrow_data::transform::MutableArrayData;
use arrow_schema::ffi::FFI_ArrowSchema;
use arrow_schema::{DataType, Field};
use pyo3::exceptions::{PyOverflowError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyCapsule;

use super::import::ArrayStream;

type Capsule<'py> = Bound<'py, PyCapsule>;

/// A column that any library with Arrow's PyCapsule interface can take.
#[pyclass(frozen, immutable_type, module = "nerode.arrow")]
#[derive(Clone)]
pub struct Column {
    pub kind: DataType,
    pub chunks: Vec<ArrayData>,
}

impl Column {
    fn schema(&self) -> PyResult<FFI_ArrowSchema> {
        let field = Field::new("", self.kind.clone(), true);
        FFI_ArrowSchema::try_from(field).map_err(|error| PyValueError::new_err(error.to_string()))
    }

    /// The chunks as one array.
    fn joined(&self) -> PyResult<ArrayData> {
        match &self.chunks[..] {
            [] => Ok(ArrayData::new_empty(&self.kind)),
            [chunk] => Ok(chunk.clone()),
            chunks => {
                let mut all = MutableArrayData::new(chunks.iter().collect(), false, self.__len__());
                for (index, chunk) in chunks.iter().enumerate() {
                    all.try_extend(index, 0, chunk.len())
                        .map_err(|error| PyOverflowError::new_err(error.to_string()))?;
                }
                Ok(all.freeze())
            }
        }
    }
}

#[pymethods]
impl Column {
    fn __len__(&self) -> usize {
        self.chunks.iter().map(ArrayData::len).sum()
    }

    fn __repr__(&self) -> String {
        format!("<nerode.arrow.Column of {} rows of {}>", self.__len__(), self.kind)
    }

    fn __arrow_c_schema__<'py>(&self, py: Python<'py>) -> PyResult<Capsule<'py>> {
        PyCapsule::new_with_value(py, self.schema()?, c"arrow_schema")
    }

    #[pyo3(signature = (requested_schema = None))]
    fn __arrow_c_array__<'py>(
        &self,
        py: Python<'py>,
        requested_schema: Option<&Bound<'py, PyAny>>,
    ) -> PyResult<(Capsule<'py>, Capsule<'py>)> {
        // The protocol lets a producer ignore the request.
        _ = requested_schema;
        let array = FFI_ArrowArray::new(&self.joined()?);
        Ok((self.__arrow_c_schema__(py)?, PyCapsule::new_with_value(py, array, c"arrow_array")?))
    }

    #[pyo3(signature = (requested_schema = None))]
    fn __arrow_c_stream__<'py>(
        &self,
        py: Python<'py>,
        requested_schema: Option<&Bound<'py, PyAny>>,
    ) -> PyResult<Capsule<'py>> {
        _ = requested_schema;
        let mut rest = self.clone();
        rest.chunks.reverse();
        let stream = OwnStream(ArrayStream {
            get_schema: Some(get_schema),
            get_next: Some(get_next),
            get_last_error: Some(get_last_error),
            release: Some(release),
            private_data: Box::into_raw(Box::new(rest)).cast(),
        });
        PyCapsule::new_with_value(py, stream, c"arrow_array_stream")
    }
}

/// A stream whose private data is a boxed [`Column`] with the chunks that are left, the next one last.
#[repr(transparent)]
struct OwnStream(ArrayStream);

// SAFETY: it owns a `Column`, which is `Send`.
unsafe impl Send for OwnStream {}

impl Drop for OwnStream {
    fn drop(&mut self) {
        if let Some(release) = self.0.release {
            // SAFETY: no consumer has moved the stream out, or this would be marked as released.
            unsafe { release(&mut self.0) };
        }
    }
}

unsafe extern "C" fn get_schema(stream: *mut ArrayStream, out: *mut FFI_ArrowSchema) -> c_int {
    const EINVAL: c_int = 22;
    // SAFETY: the consumer gives a live `OwnStream`, and room for a schema.
    unsafe { (*(*stream).private_data.cast::<Column>()).schema().map(|schema| out.write(schema)) }
        .map_or(EINVAL, |()| 0)
}

unsafe extern "C" fn get_next(stream: *mut ArrayStream, out: *mut FFI_ArrowArray) -> c_int {
    // SAFETY: the consumer gives a live `OwnStream`, from one thread at a time, and room for an array.
    unsafe {
        let next = (*(*stream).private_data.cast::<Column>()).chunks.pop();
        out.write(next.as_ref().map_or_else(FFI_ArrowArray::empty, FFI_ArrowArray::new));
    }
    0
}

unsafe extern "C" fn get_last_error(_: *mut ArrayStream) -> *const c_char {
    std::ptr::null()
}

unsafe extern "C" fn release(stream: *mut ArrayStream) {
    // SAFETY: the consumer gives a live `OwnStream`, once.
    unsafe {
        drop(Box::from_raw((*stream).private_data.cast::<Column>()));
        (*stream).release = None;
    }
}
