//! Replacement templates, such as `\g<name>-\1\n`.

use std::ops::Range;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyInt;
use smallvec::SmallVec;

use crate::ffi::Units;
use crate::output::Output;
use crate::pattern::Pattern;
use crate::standard;

pub enum Piece {
    /// A stretch of the template itself.
    Text(Range<usize>),
    Code(u8),
    Group(usize),
}

pub struct Template<'a> {
    pub units: Units<'a>,
    pub pieces: SmallVec<[Piece; 8]>,
    pub has_groups: bool,
}

impl<'a> Template<'a> {
    /// A template that is yet to be [read](Template::read). It is large, and so is filled in place.
    #[inline(always)]
    pub fn new(units: Units<'a>) -> Template<'a> {
        Template { units, pieces: SmallVec::new(), has_groups: false }
    }

    #[inline(always)]
    pub fn read(&mut self, py: Python<'_>, pattern: &Pattern) -> PyResult<()> {
        let (units, mut from, mut at) = (self.units, 0, 0);
        while let Some(code) = units.get(at) {
            at += 1;
            if code == u32::from('\\') {
                let (piece, length) = escape(py, units, at, pattern)?;
                self.has_groups |= matches!(piece, Piece::Group(1..));
                self.text(from..at - 1);
                self.pieces.push(piece);
                at += length;
                from = at;
            }
        }
        self.text(from..at);
        Ok(())
    }

    #[inline(always)]
    fn text(&mut self, range: Range<usize>) {
        if !range.is_empty() {
            self.pieces.push(Piece::Text(range));
        }
    }

    /// Writes the template, with the text of each group that `group` gives.
    #[inline(always)]
    pub fn expand<'t>(
        &self,
        output: &mut Output,
        group: impl Fn(usize) -> Option<Units<'t>>,
    ) -> PyResult<()> {
        for piece in &self.pieces {
            match *piece {
                Piece::Text(ref range) => output.push(self.units.slice(range.clone()))?,
                Piece::Code(code) => output.push_code(code)?,
                Piece::Group(index) => output.push(group(index).unwrap_or(Units::Ascii(&[])))?,
            }
        }
        Ok(())
    }
}

/// What the backslash before `at` means, and how many units after it belong to it.
#[inline(never)]
fn escape(
    py: Python<'_>,
    units: Units<'_>,
    at: usize,
    pattern: &Pattern,
) -> PyResult<(Piece, usize)> {
    let digit = |index, radix| char::from_u32(units.get(at + index)?)?.to_digit(radix);
    let group =
        |number: u32| (number as usize <= pattern.groups).then_some(Piece::Group(number as usize));
    let code = |code: u32| u8::try_from(code).ok().map(Piece::Code);
    let octal: SmallVec<[u32; 3]> = (0..3).map_while(|index| digit(index, 8)).collect();
    let read = match units.get(at).map(|code| u8::try_from(code).unwrap_or(0xFF)) {
        None => None,
        Some(b'g') => named_group(py, units, at + 1, pattern)?,
        Some(first @ b'0'..=b'9') if first == b'0' || octal.len() == 3 => {
            code(octal.iter().fold(0, |value, digit| 8 * value + digit)).zip(Some(octal.len()))
        }
        Some(first @ b'1'..=b'9') => match (u32::from(first - b'0'), digit(1, 10)) {
            (tens, Some(ones)) => group(10 * tens + ones).zip(Some(2)),
            (number, None) => group(number).zip(Some(1)),
        },
        Some(b'\\') => Some((Piece::Code(b'\\'), 1)),
        Some(letter) if letter.is_ascii_alphabetic() => b"abtnvfr"
            .iter()
            .position(|&known| known == letter)
            .map(|index| (Piece::Code(7 + index as u8), 1)),
        Some(_) => Some((Piece::Text(at - 1..at + 1), 1)),
    };
    read.ok_or_else(|| {
        show_to_re(py, units, pattern)
            .err()
            .unwrap_or_else(|| PyValueError::new_err("bad template"))
    })
}

/// Reads `<name>` or `<number>` from `at` on. The length that it gives counts the `g` before.
fn named_group(
    py: Python<'_>,
    units: Units<'_>,
    at: usize,
    pattern: &Pattern,
) -> PyResult<Option<(Piece, usize)>> {
    let rest = units.slice(at..units.len());
    let close = rest.iter().position(|code| code == u32::from('>'));
    let Some(close) = close.filter(|_| rest.get(0) == Some('<'.into())) else { return Ok(None) };
    let name = rest.slice(1..close);
    let mut digits = name.iter().map(|code| char::from_u32(code)?.to_digit(10));
    let number = digits
        .try_fold(0_usize, |value, digit| value.checked_mul(10)?.checked_add(digit? as usize));
    let number = match (number, name) {
        (Some(number), _) => Some(number).filter(|_| close > 1),
        (None, name) => {
            let is_usual = name.is_text() || name.iter().all(|code| code < 0x80);
            let name = if let Units::Bytes(bytes) = name { Units::Latin1(bytes) } else { name }
                .to_object(py)?;
            let known = pattern.group_index.bind(py).get_item(&name)?;
            // Older Pythons take whatever `int` does, such as `+1`, and some of them warn.
            if known.is_none() || !is_usual {
                show_to_re(py, units, pattern)?;
            }
            Some(known.map_or_else(|| py.get_type::<PyInt>().call1((name,)), Ok)?.extract()?)
        }
    };
    Ok(number
        .filter(|&number| number <= pattern.groups)
        .map(|number| (Piece::Group(number), close + 2)))
}

/// Has `re` read the template, for the error or warning that it has to give.
#[cold]
fn show_to_re(py: Python<'_>, units: Units<'_>, pattern: &Pattern) -> PyResult<()> {
    let twin = standard::name(py, "with_groups")?.call1((pattern.groups, &pattern.group_index))?;
    standard::name(py, "re")?.call_method1("sub", (twin, units.to_object(py)?, "")).map(drop)
}
