//! A column that another library holds, read in place.

#![allow(unsafe_code)]

use std::ffi::{CStr, c_char, c_int, c_void};
use std::ops::Range;

use arrow_data::ffi::FFI_ArrowArray;
use arrow_schema::DataType;
use arrow_schema::ffi::FFI_ArrowSchema;
use pyo3::exceptions::{PyOSError, PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyCapsule;

/// `ArrowArrayStream` of Arrow's C stream interface.
#[repr(C)]
pub struct ArrayStream {
    pub get_schema: Option<unsafe extern "C" fn(*mut ArrayStream, *mut FFI_ArrowSchema) -> c_int>,
    pub get_next: Option<unsafe extern "C" fn(*mut ArrayStream, *mut FFI_ArrowArray) -> c_int>,
    pub get_last_error: Option<unsafe extern "C" fn(*mut ArrayStream) -> *const c_char>,
    pub release: Option<unsafe extern "C" fn(*mut ArrayStream)>,
    pub private_data: *mut c_void,
}

/// The chunks of a column. They are released when this is dropped.
pub struct Input {
    /// The type of the strings, and that of the keys if the strings are in a dictionary.
    pub kind: DataType,
    keys: Option<DataType>,
    arrays: Vec<FFI_ArrowArray>,
}

impl Input {
    pub fn new(column: &Bound<'_, PyAny>) -> PyResult<Input> {
        let (declared, arrays) = if let Some(export) = column.getattr_opt("__arrow_c_array__")? {
            let (schema, array): (Bound<'_, PyCapsule>, Bound<'_, PyCapsule>) =
                export.call0()?.extract()?;
            let (schema, array) = (
                schema.pointer_checked(Some(c"arrow_schema"))?,
                array.pointer_checked(Some(c"arrow_array"))?,
            );
            // SAFETY: capsules of these names hold these structures, and a consumer may move out of them.
            unsafe {
                (
                    FFI_ArrowSchema::from_raw(schema.as_ptr().cast()),
                    vec![FFI_ArrowArray::from_raw(array.as_ptr().cast())],
                )
            }
        } else if let Some(export) = column.getattr_opt("__arrow_c_stream__")? {
            read_stream(export.call0()?.cast()?)?
        } else {
            let name = column.get_type().name()?;
            return Err(PyTypeError::new_err(format!("expected an Arrow column, got '{name}'")));
        };
        if declared.release().is_none() || arrays.iter().any(FFI_ArrowArray::is_released) {
            return Err(PyValueError::new_err("the column's capsule has been used already"));
        }
        let (kind, keys) = match DataType::try_from(&declared)
            .map_err(|error| PyTypeError::new_err(error.to_string()))?
        {
            DataType::Dictionary(keys, values) => (*values, Some(*keys)),
            kind => (kind, None),
        };
        match is_text(&kind).is_some() || kind == DataType::Null {
            true => Ok(Input { kind, keys, arrays }),
            false => Err(PyTypeError::new_err(format!(
                "expected a column of strings, got one of {kind}"
            ))),
        }
    }

    pub fn chunks(&self) -> Vec<Chunk<'_>> {
        // SAFETY: the producer promises arrays that are laid out as its schema says.
        self.arrays
            .iter()
            .map(|array| unsafe { Chunk::new(array, &self.kind, self.keys.as_ref()) })
            .collect()
    }
}

/// Whether a type of strings is of text, and not of bytes.
pub fn is_text(kind: &DataType) -> Option<bool> {
    match kind {
        DataType::Utf8 | DataType::LargeUtf8 | DataType::Utf8View => Some(true),
        DataType::Binary | DataType::LargeBinary | DataType::BinaryView => Some(false),
        _ => None,
    }
}

fn read_stream(capsule: &Bound<'_, PyCapsule>) -> PyResult<(FFI_ArrowSchema, Vec<FFI_ArrowArray>)> {
    let stream =
        capsule.pointer_checked(Some(c"arrow_array_stream"))?.as_ptr().cast::<ArrayStream>();
    // SAFETY: a capsule of this name holds a stream, which it releases itself. The callbacks of a stream
    // that is not released fill in the structures that they are given.
    unsafe {
        let ArrayStream {
            get_schema: Some(get_schema),
            get_next: Some(get_next),
            get_last_error,
            release: Some(_),
            ..
        } = *stream
        else {
            return Err(PyValueError::new_err("the column's capsule has been used already"));
        };
        let check = |code| {
            if code == 0 {
                return Ok(());
            }
            let message =
                get_last_error.map(|get| get(stream)).filter(|message| !message.is_null());
            let message =
                message.map_or(c"the column could not be read", |message| CStr::from_ptr(message));
            Err(PyOSError::new_err((code, message.to_string_lossy().into_owned())))
        };
        let (mut schema, mut arrays) = (FFI_ArrowSchema::empty(), Vec::new());
        check(get_schema(stream, &mut schema))?;
        loop {
            let mut array = FFI_ArrowArray::empty();
            check(get_next(stream, &mut array))?;
            if array.is_released() {
                return Ok((schema, arrays));
            }
            arrays.push(array);
        }
    }
}

enum Values<'a> {
    Null,
    Small(&'a [[u8; 4]], &'a [u8]),
    Large(&'a [[u8; 8]], &'a [u8]),
    Views(&'a [[u8; 16]], Vec<&'a [u8]>),
    /// Keys of so many bytes each.
    Dictionary(&'a [u8], usize, Box<Chunk<'a>>),
}

/// One array of a column.
pub struct Chunk<'a> {
    pub rows: usize,
    /// The bits that say which rows are not null, and the bit of the first row.
    validity: Option<(&'a [u8], usize)>,
    values: Values<'a>,
}

impl<'a> Chunk<'a> {
    /// # Safety
    ///
    /// `array` has strings of the type `kind`, or else `keys` into a dictionary of them.
    unsafe fn new(
        array: &'a FFI_ArrowArray,
        kind: &DataType,
        keys: Option<&DataType>,
    ) -> Chunk<'a> {
        let (rows, first) = (array.len(), array.offset());
        let buffer = |index: usize, length: usize| match array.buffer(index) {
            start if start.is_null() => &[][..],
            // SAFETY: each length below is the one that the format gives this buffer.
            start => unsafe { std::slice::from_raw_parts(start, length) },
        };
        let items = |size: usize, count: usize| &buffer(1, size * (first + count))[size * first..];
        if rows == 0 || keys.is_none() && *kind == DataType::Null {
            return Chunk { rows, validity: None, values: Values::Null };
        }
        let values = match (keys.and_then(DataType::primitive_width).zip(array.dictionary()), kind)
        {
            (Some((size, strings)), _) => {
                // SAFETY: the caller's promise.
                Values::Dictionary(
                    items(size, rows),
                    size,
                    Box::new(unsafe { Chunk::new(strings, kind, None) }),
                )
            }
            (None, DataType::Utf8 | DataType::Binary) => {
                let offsets = items(4, rows + 1).as_chunks().0;
                Values::Small(offsets, buffer(2, u32::from_ne_bytes(offsets[rows]) as usize))
            }
            (None, DataType::LargeUtf8 | DataType::LargeBinary) => {
                let offsets = items(8, rows + 1).as_chunks().0;
                Values::Large(offsets, buffer(2, u64::from_ne_bytes(offsets[rows]) as usize))
            }
            (None, _) => {
                let last = array.num_buffers() - 1;
                let lengths = buffer(last, 8 * (last - 2)).as_chunks().0.iter();
                let data = lengths
                    .zip(2..)
                    .map(|(length, index)| buffer(index, u64::from_ne_bytes(*length) as usize));
                Values::Views(items(16, rows).as_chunks().0, data.collect())
            }
        };
        let bits = Some(buffer(0, (first + rows).div_ceil(8)));
        let validity = bits.filter(|bits| !bits.is_empty() && array.null_count_opt() != Some(0));
        Chunk { rows, validity: validity.map(|bits| (bits, first)), values }
    }

    /// The string in a row, unless that is null.
    #[inline(always)]
    pub fn get(&self, row: usize) -> Option<&'a [u8]> {
        if self
            .validity
            .is_some_and(|(bits, first)| bits[(first + row) / 8] >> ((first + row) % 8) & 1 == 0)
        {
            return None;
        }
        let small = |bytes: [u8; 4]| u32::from_ne_bytes(bytes) as usize;
        let large = |bytes: [u8; 8]| u64::from_ne_bytes(bytes) as usize;
        match &self.values {
            Values::Null => None,
            Values::Small(offsets, data) => {
                Some(&data[small(offsets[row])..small(offsets[row + 1])])
            }
            Values::Large(offsets, data) => {
                Some(&data[large(offsets[row])..large(offsets[row + 1])])
            }
            Values::Views(views, data) => {
                let (view, fields) = (&views[row], views[row].as_chunks().0);
                Some(match small(fields[0]) {
                    length @ ..=12 => &view[4..4 + length],
                    length => &data[small(fields[2])][small(fields[3])..][..length],
                })
            }
            Values::Dictionary(keys, size, strings) => strings.by_key(&keys[row * size..][..*size]),
        }
    }

    #[inline(never)]
    fn by_key(&self, key: &[u8]) -> Option<&'a [u8]> {
        let push = |row: usize, byte: &u8| row << 8 | usize::from(*byte);
        self.get(if cfg!(target_endian = "big") {
            key.iter().fold(0, push)
        } else {
            key.iter().rfold(0, push)
        })
    }

    /// About how many bytes the strings have.
    pub fn weight(&self) -> usize {
        let step = self.rows / 64 + 1;
        step * (0..self.rows)
            .step_by(step)
            .map(|row| 8 + self.get(row).map_or(0, <[u8]>::len))
            .sum::<usize>()
    }

    /// The memory from the start of a row to the end of its buffer, if that may hold later rows.
    pub fn onward(&self, row: usize) -> Option<&'a [u8]> {
        let start = self.get(row)?.as_ptr().addr();
        let data = match &self.values {
            Values::Small(_, data) | Values::Large(_, data) => data,
            Values::Views(views, data) => {
                let field = |index: usize| u32::from_ne_bytes(views[row].as_chunks().0[index]);
                data.get(field(2) as usize).filter(|_| field(0) > 12)?
            }
            _ => return None,
        };
        Some(&data[start - data.as_ptr().addr()..])
    }

    /// The memory that has the strings of `rows` one after another, if they lie so.
    pub fn contiguous(&self, rows: Range<usize>) -> Option<&'a [u8]> {
        let bounds = [rows.start, rows.end];
        let (data, [start, end]) = match self.values {
            Values::Small(offsets, data) => {
                (data, bounds.map(|row| u32::from_ne_bytes(offsets[row]) as usize))
            }
            Values::Large(offsets, data) => {
                (data, bounds.map(|row| u64::from_ne_bytes(offsets[row]) as usize))
            }
            _ => return None,
        };
        Some(&data[start..end])
    }
}
