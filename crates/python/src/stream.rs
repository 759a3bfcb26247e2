//! The matches in a file object, which is read in pieces.

use std::sync::Arc;

use nerode_matcher::{Matcher, Stream};
use nerode_parser::python::{Repertoire, STAND_INS};
use pyo3::exceptions::{PyBlockingIOError, PyBufferError, PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::{PyTraverseError, PyVisit};

use crate::ffi::{Contents, Match, Origin, Outcome, UNSET, Units};
use crate::hits::Slots;
use crate::pace::is_inside_character;
use crate::pattern::Pattern;
use crate::program::{Variant, too_big};
use crate::text::{crowded, mismatch};
use crate::transcript::{Transcript, stood_for};

const DEFAULT_LIMIT: usize = 64 << 20;
/// How many bytes or characters are asked of the file at once.
const READ_SIZE: usize = 1 << 17;

/// An iterator over the matches in a file object.
#[pyclass(immutable_type, module = "nerode")]
pub struct MatchStream {
    pattern: Py<Pattern>,
    /// The file's method for reading.
    read: Py<PyAny>,
    matcher: Arc<Matcher>,
    stream: Stream,
    is_finished: bool,
    /// A byte of the input that the stream still holds, or its end, and the code points before it.
    mark: (u64, u64),
    /// How many code points have been read.
    points: u64,
}

pub fn stream<'py>(
    pattern: &Bound<'py, Pattern>,
    file: &Bound<'py, PyAny>,
    limit: Option<usize>,
) -> Outcome<'py> {
    let py = pattern.py();
    let program = pattern.get().program(py, "a stream")?;
    let variant =
        Variant::any(if program.is_text() { Repertoire::Surrogates } else { Repertoire::Ascii });
    let matcher = program.matcher(variant)?.clone();
    if matcher.advancing().is_some() {
        return Err(PyValueError::new_err(
            "a stream cannot search for a pattern that may prefer an empty match to a longer one",
        ));
    }
    if program.tree(variant).map_err(|reason| too_big(&reason))?.has_groups_in_arounds() {
        return Err(PyValueError::new_err(
            "a stream keeps only the text of a match, so a look-around cannot have a group",
        ));
    }
    // `read1` gives what a pipe has, without waiting for more.
    let read = file
        .getattr("read1")
        .or_else(|_| file.getattr("read"))
        .map_err(|_| PyTypeError::new_err("expected a file object, such as open() gives"))?;
    let stream = Stream::new(matcher.clone(), limit.unwrap_or(DEFAULT_LIMIT));
    let (pattern, read) = (pattern.clone().unbind(), read.unbind());
    let state =
        MatchStream { pattern, read, matcher, stream, is_finished: false, mark: (0, 0), points: 0 };
    Ok(Bound::new(py, state)?.into_any())
}

fn count_points(utf8: &[u8]) -> usize {
    utf8.iter().filter(|&&byte| byte & 0xC0 != 0x80).count()
}

impl MatchStream {
    fn read_more(&mut self, py: Python<'_>) -> PyResult<()> {
        py.check_signals()?;
        let piece = self.read.bind(py).call1((READ_SIZE,))?;
        if piece.is_none() {
            return Err(PyBlockingIOError::new_err("the file has nothing to read yet"));
        }
        let (contents, is_text) = (Contents::of(&piece)?, self.pattern.get().is_text);
        match contents.units() {
            units if units.is_text() != is_text => return Err(mismatch(is_text)),
            units if units.len() == 0 => {
                self.is_finished = true;
                self.stream.finish();
            }
            Units::Bytes(bytes) | Units::Ascii(bytes) => self.stream.feed(bytes),
            Units::Ucs4(codes) if codes.iter().any(|code| STAND_INS.contains(code)) => {
                return Err(crowded());
            }
            units => {
                let mut transcript = Transcript::default();
                transcript.fill(units);
                self.stream.feed(transcript.bytes());
            }
        }
        self.points += contents.units().len() as u64;
        Ok(())
    }

    fn splits_character(&self, byte: u64) -> bool {
        let (base, held) = self.stream.held();
        self.pattern.get().is_text && is_inside_character(held, (byte - base) as usize)
    }

    /// The code points before a byte of the text that is held.
    fn point_at(&mut self, byte: u64) -> u64 {
        let (base, held) = self.stream.held();
        let (mark, points) =
            if self.mark.0 < base { (base + held.len() as u64, self.points) } else { self.mark };
        let between =
            count_points(&held[(mark.min(byte) - base) as usize..(mark.max(byte) - base) as usize])
                as u64;
        self.mark = (byte, if mark <= byte { points + between } else { points - between });
        self.mark.1
    }

    /// The match from byte `start` to byte `end`. Its string is its own text.
    fn new_match<'py>(&mut self, py: Python<'py>, start: u64, end: u64) -> Outcome<'py> {
        let Pattern { is_text, groups, .. } = *self.pattern.get();
        let base = if is_text { self.point_at(start) } else { start };
        let (offset, held) = self.stream.held();
        let (start, end) = ((start - offset) as usize, (end - offset) as usize);
        let mut room = Slots::new();
        let slots = room.of(2 * (groups + 1));
        self.matcher.search(held, start).groups_of(start, end, slots);
        let bytes = &held[start..end];
        let is_narrow = !is_text || bytes.is_ascii();
        let string = match is_narrow {
            true if is_text => Units::Ascii(bytes).to_object(py),
            true => Units::Bytes(bytes).to_object(py),
            false => {
                Units::Ucs4(&Vec::from_iter(String::from_utf8_lossy(bytes).chars().map(stood_for)))
                    .to_object(py)
            }
        }?;
        let place = |at: usize| if is_narrow { at - start } else { count_points(&held[start..at]) };
        let origin = Origin { pos: 0, endpos: place(end), base, last_index: None };
        Match::create(self.pattern.bind(py).as_any(), &string, origin, groups + 1, |index| {
            let span = slots[2 * index].get().zip(slots[2 * index + 1].get());
            span.map_or(UNSET, |(start, end)| [place(start) as isize, place(end) as isize])
        })
    }
}

#[pymethods]
impl MatchStream {
    fn __iter__(this: Py<MatchStream>) -> Py<MatchStream> {
        this
    }

    fn __next__<'py>(&mut self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyAny>>> {
        let advance = |stream: &mut Stream| {
            stream.next_match().map(|hit| hit.map(|hit| (hit.start, hit.end)))
        };
        let mut next = advance(&mut self.stream);
        loop {
            match next {
                Ok(Some((start, _))) if self.splits_character(start) => {}
                Ok(Some((start, end))) => return self.new_match(py, start, end).map(Some),
                Ok(None) if self.is_finished => return Ok(None),
                Ok(None) => self.read_more(py)?,
                Err(full) => {
                    let at = if self.pattern.get().is_text {
                        self.point_at(full.offset)
                    } else {
                        full.offset
                    };
                    return Err(PyBufferError::new_err(format!(
                        "a possible match at offset {at} needs more than the stream's limit of {} bytes; \
                         raise the limit or bound the pattern's repeats",
                        full.limit
                    )));
                }
            }
            let stream = &mut self.stream;
            next = py.detach(|| advance(stream));
        }
    }

    fn __traverse__(&self, visit: PyVisit<'_>) -> Result<(), PyTraverseError> {
        visit.call(&self.pattern)?;
        visit.call(&self.read)
    }
}
