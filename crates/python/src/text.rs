//! The string or buffer that is being searched, as the engine sees it and as Python does.

use std::ops::Range;
use std::rc::Rc;

use nerode_matcher::Slot;
use nerode_parser::python::Repertoire;
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;

use crate::ffi::{Contents, Origin, Span, UNSET, Units};
use crate::program::{CompiledPattern, Variant};
use crate::simple::Simple;
use crate::transcript::{Transcript, cache};

/// The arguments `pos` and `endpos`, before they are fitted to a string.
#[derive(Clone, Copy)]
pub struct Bounds(pub isize, pub isize);

impl Bounds {
    pub const ALL: Bounds = Bounds(0, isize::MAX);

    #[inline(always)]
    pub fn of([pos, endpos]: [Option<&Bound<'_, PyAny>>; 2]) -> PyResult<Bounds> {
        let pos = pos.map_or(Ok(0), |pos| pos.extract())?;
        Ok(Bounds(pos, endpos.map_or(Ok(isize::MAX), |endpos| endpos.extract())?))
    }

    #[inline(always)]
    fn fit(self, length: usize) -> (usize, usize) {
        ((self.0.max(0) as usize).min(length), (self.1.max(0) as usize).min(length))
    }
}

pub struct Text<'a> {
    pub contents: Contents<'a>,
    transcript: Option<Rc<Transcript>>,
    pub pos: usize,
    pub endpos: usize,
    /// The same in bytes of the haystack. It may run backwards.
    start: usize,
    end: usize,
}

impl<'a> Text<'a> {
    /// The part of `object` within `bounds`, for a pattern that `is_text` or is bytes.
    #[inline(always)]
    pub fn new(object: &'a Bound<'_, PyAny>, is_text: bool, bounds: Bounds) -> PyResult<Text<'a>> {
        let contents = Contents::of(object)?;
        let units = contents.units();
        if units.is_text() != is_text {
            return Err(mismatch(is_text));
        }
        let (pos, endpos) = bounds.fit(units.len());
        let transcript = match units {
            Units::Bytes(_) | Units::Ascii(_) => None,
            _ => Some(cache::of(object, units)?),
        };
        let [start, end] = match &transcript {
            None => [pos, endpos],
            Some(transcript) => [pos, endpos].map(|point| match point {
                0 => 0,
                _ if point == units.len() => transcript.bytes().len(),
                _ => transcript.byte_at(point),
            }),
        };
        Ok(Text { contents, transcript, pos, endpos, start, end })
    }

    /// The same for ASCII and `bytes`, which are their own haystacks. A search that is compiled for this
    /// case apart has nothing to keep in memory or to drop.
    #[inline(always)]
    pub fn plain(object: &'a Bound<'_, PyAny>, is_text: bool, bounds: Bounds) -> Option<Text<'a>> {
        let contents = Contents::plain(object, is_text)?;
        let (pos, endpos) = bounds.fit(contents.units().len());
        Some(Text { contents, transcript: None, pos, endpos, start: pos, end: endpos })
    }

    /// The same without a haystack, if the program can search the string as it is.
    #[inline(always)]
    pub fn simple<'p>(
        object: &'a Bound<'_, PyAny>,
        program: &'p CompiledPattern,
        bounds: Bounds,
    ) -> Option<(Text<'a>, &'p Simple)> {
        let contents = Contents::plain(object, program.is_text())
            .or_else(|| Contents::wide(object).filter(|_| program.is_text()))?;
        let simple = program.simple(contents.units())?;
        let (pos, endpos) = bounds.fit(contents.units().len());
        (pos <= endpos)
            .then_some((Text { contents, transcript: None, pos, endpos, start: 0, end: 0 }, simple))
    }

    /// The code points or bytes up to `endpos`.
    #[inline(always)]
    pub fn units(&self) -> Units<'_> {
        self.contents.units().slice(0..self.endpos)
    }

    /// The bytes up to `endpos`.
    #[inline(always)]
    pub fn haystack(&self) -> &[u8] {
        match (self.contents.units(), &self.transcript) {
            (Units::Bytes(bytes) | Units::Ascii(bytes), _) => &bytes[..self.end],
            (_, transcript) => transcript.as_ref().map_or(&[], |utf8| &utf8.bytes()[..self.end]),
        }
    }

    /// Where the search starts in the haystack, unless `pos` is past `endpos`.
    #[inline(always)]
    pub fn start(&self) -> Option<usize> {
        (self.start <= self.end).then_some(self.start)
    }

    #[inline(always)]
    pub fn variant(&self) -> Variant {
        let repertoire = self.transcript.as_ref().map_or(Repertoire::Ascii, |utf8| utf8.repertoire);
        Variant::of(repertoire, self.haystack())
    }

    /// Refuses the one kind of text that has no faithful transcript, if `program` could tell.
    #[inline(always)]
    pub fn check(&self, program: &CompiledPattern) -> PyResult<()> {
        if self.is_crowded() && program.minds_stand_ins() { Err(crowded()) } else { Ok(()) }
    }

    #[inline(always)]
    pub fn is_crowded(&self) -> bool {
        self.transcript.as_ref().is_some_and(|transcript| transcript.is_crowded)
    }

    /// The span of group `index` in Python's offsets.
    #[inline(always)]
    pub fn span(&self, slots: &[Slot], index: usize) -> Span {
        self.range(slots, index).map_or(UNSET, |range| [range.start as isize, range.end as isize])
    }

    #[inline(always)]
    pub fn range(&self, slots: &[Slot], index: usize) -> Option<Range<usize>> {
        let (start, end) = (slots[2 * index].get()?, slots[2 * index + 1].get()?);
        Some(match &self.transcript {
            None => start..end,
            Some(transcript) => transcript.point_at(start)..transcript.point_at(end),
        })
    }

    #[inline(always)]
    pub fn origin(&self) -> Origin {
        Origin { pos: self.pos, endpos: self.endpos, base: 0, last_index: None }
    }
}

#[cold]
pub fn mismatch(pattern_is_text: bool) -> PyErr {
    PyTypeError::new_err(match pattern_is_text {
        true => "cannot use a string pattern on a bytes-like object",
        false => "cannot use a bytes pattern on a string-like object",
    })
}

#[cold]
pub fn crowded() -> PyErr {
    PyValueError::new_err(
        "this search cannot tell the text's unassigned code points from U+DF000 on from lone surrogates",
    )
}
