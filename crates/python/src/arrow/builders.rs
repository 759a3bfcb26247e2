//! Arrays of results, built row by row.

#![allow(unsafe_code)]

use arrow_buffer::{BooleanBuffer, Buffer, NullBuffer};
use arrow_data::{ArrayData, ArrayDataBuilder};
use arrow_schema::{DataType, Field};
use pyo3::exceptions::PyOverflowError;
use pyo3::prelude::*;

fn bits(flags: &[bool]) -> BooleanBuffer {
    BooleanBuffer::collect_bool(flags.len(), |row| flags[row])
}

fn assemble(
    kind: DataType,
    valid: &[bool],
    buffers: Vec<Buffer>,
    children: Vec<ArrayData>,
) -> ArrayData {
    let nulls = valid.contains(&false).then(|| NullBuffer::new(bits(valid)));
    let parts = ArrayDataBuilder::new(kind)
        .len(valid.len())
        .nulls(nulls)
        .buffers(buffers)
        .child_data(children);
    // SAFETY: each builder here gives the buffers of its type, with an entry for each row. Text is cut
    // only between characters, and is never read as a `str` in Rust.
    unsafe { parts.build_unchecked() }
}

pub fn booleans(rows: Vec<Option<bool>>) -> ArrayData {
    let (values, valid): (Vec<_>, Vec<_>) =
        rows.into_iter().map(|row| (row == Some(true), row.is_some())).unzip();
    assemble(DataType::Boolean, &valid, vec![bits(&values).into_inner()], Vec::new())
}

pub fn integers(rows: Vec<Option<usize>>) -> ArrayData {
    let (values, valid): (Vec<_>, Vec<_>) =
        rows.into_iter().map(|row| (row.unwrap_or(0) as i64, row.is_some())).unzip();
    assemble(DataType::Int64, &valid, vec![Buffer::from_vec(values)], Vec::new())
}

pub fn record_type(fields: impl IntoIterator<Item = (String, DataType)>) -> DataType {
    DataType::Struct(fields.into_iter().map(|(name, kind)| Field::new(name, kind, true)).collect())
}

/// An array of the struct type `kind`, whose `fields` each have a row for each of `valid`.
pub fn records(kind: &DataType, valid: &[bool], fields: Vec<ArrayData>) -> ArrayData {
    assert!(fields.iter().all(|field| field.len() == valid.len()));
    assemble(kind.clone(), valid, Vec::new(), fields)
}

pub struct Strings {
    /// The strings so far. What is added here belongs to the next row.
    pub data: Vec<u8>,
    offsets: Vec<i64>,
    valid: Vec<bool>,
}

impl Strings {
    pub fn with_capacity(rows: usize) -> Strings {
        let mut offsets = Vec::with_capacity(rows + 1);
        offsets.push(0);
        Strings { data: Vec::new(), offsets, valid: Vec::with_capacity(rows) }
    }

    #[inline(always)]
    pub fn end_row(&mut self, is_valid: bool) {
        self.offsets.push(self.data.len() as i64);
        self.valid.push(is_valid);
    }

    #[inline(always)]
    pub fn push(&mut self, row: Option<&[u8]>) {
        self.data.extend_from_slice(row.unwrap_or_default());
        self.end_row(row.is_some());
    }

    /// The array, of any of the six types of strings.
    pub fn finish(self, kind: &DataType) -> PyResult<ArrayData> {
        let Strings { data, offsets, valid } = self;
        let index = match kind {
            DataType::LargeUtf8 | DataType::LargeBinary => Buffer::from_vec(offsets),
            _ if i32::try_from(data.len()).is_err() => {
                let message =
                    format!("the result is too long for {kind}; use a column of large strings");
                return Err(PyOverflowError::new_err(message));
            }
            DataType::Utf8 | DataType::Binary => {
                Buffer::from_vec(offsets.iter().map(|&end| end as i32).collect())
            }
            _ => Buffer::from_vec(
                offsets
                    .windows(2)
                    .map(|ends| view(&data, ends[0] as usize, ends[1] as usize))
                    .collect(),
            ),
        };
        Ok(assemble(kind.clone(), &valid, vec![index, Buffer::from_vec(data)], Vec::new()))
    }
}

/// The view of a string in the first buffer: its length, and then the string or its prefix and place.
#[inline(always)]
fn view(data: &[u8], start: usize, end: usize) -> u128 {
    // Numbers stay in registers, where bytes that are written apart and read together would stall.
    let field = |number: usize| u128::from(u32::from_le_bytes((number as u32).to_ne_bytes()));
    let (rest, length) = (&data[start..], end - start);
    let text = match rest.first_chunk() {
        Some(bytes) => u128::from_le_bytes(*bytes),
        None => rest.iter().rfold(0, |text, &byte| text << 8 | u128::from(byte)),
    };
    let body = match length {
        ..=12 => text & ((1 << (8 * length)) - 1),
        _ => u128::from(text as u32) | field(start) << 64,
    };
    (body << 32 | field(length)).to_le()
}
