//! The lines of a block of a file that have a match, as `nerode grep` selects them.

use std::ops::Range;

use arrow_schema::DataType;
use memchr::{memchr, memchr_iter, memrchr};
use nerode_matcher::{Config, Matcher};
use nerode_parser::Options;
use pyo3::prelude::*;

use super::builders::{Strings, integers, record_type, records};
use super::export::Column;
use super::kernels::group_text;
use crate::ffi::{Contents, Units};
use crate::hits::Slots;
use crate::pattern::Pattern;
use crate::program::{CompiledPattern, Variant, too_big};
use crate::text::mismatch;

/// Searches blocks of whole lines for one pattern.
#[pyclass(frozen, immutable_type, module = "nerode._nerode")]
pub struct LineSearcher {
    /// Its `.` stops at every CR, so that it does not take the one that ends a line.
    usual: Matcher,
    /// The same with a `.` that passes CR, for lines that have one inside.
    past_cr: Matcher,
    is_text: bool,
    width: usize,
    named: Vec<usize>,
    strings: DataType,
    kind: DataType,
}

fn within_lines(program: &CompiledPattern, passes_cr: bool) -> PyResult<Matcher> {
    let dot_matches_new_line = passes_cr || program.options.dot_matches_new_line;
    let options = Options { crlf: true, dot_matches_new_line, ..program.options };
    let mut tree = program
        .parse(&options, Variant::any(program.widest()))
        .map_err(|reason| too_big(&reason))?;
    tree.confine_to_lines(b'\n', true);
    tree.simplify();
    Matcher::new(vec![tree], &Config { utf8: false, ..Config::default() })
        .map_err(|error| too_big(&error.to_string()))
}

fn has_inner_cr(text: &[u8]) -> bool {
    let Some(first) = memchr(b'\r', text) else { return false };
    // A fold has no early exit, so this becomes vector code.
    let is_inner = |pair: &[u8]| u8::from(pair[0] == b'\r') & u8::from(pair[1] != b'\n');
    text[first..].windows(2).fold(0, |any, pair| any | is_inner(pair)) != 0
}

impl LineSearcher {
    /// The lines that have a match, without their line feeds.
    fn select(&self, block: &[u8]) -> Vec<Range<usize>> {
        let end_of_line =
            |at: usize| memchr(b'\n', &block[at..]).map_or(block.len(), |length| at + length);
        let (mut lines, mut start, is_usual) = (Vec::new(), 0, !has_inner_cr(block));
        while start < block.len() {
            if is_usual {
                // No match holds a line feed, so any end of one lies in the line that has it.
                let Some(end) = self.usual.earliest_end(block, start) else { break };
                start += memrchr(b'\n', &block[start..end]).map_or(0, |last| last + 1);
            }
            let line = start..end_of_line(start);
            start = line.end + 1;
            if line.start < block.len()
                && (is_usual
                    || self.matcher_for(&block[line.clone()]).is_match(&block[line.clone()], 0))
            {
                lines.push(line);
            }
        }
        lines
    }

    fn matcher_for(&self, line: &[u8]) -> &Matcher {
        if has_inner_cr(line) { &self.past_cr } else { &self.usual }
    }

    /// Text that is not UTF-8 gets replacement characters.
    fn push(&self, strings: &mut Strings, text: Option<&[u8]>) {
        match text {
            Some(text) if self.is_text && !text.is_ascii() => {
                strings.push(Some(String::from_utf8_lossy(text).as_bytes()))
            }
            _ => strings.push(text),
        }
    }

    fn rows(
        &self,
        block: &[u8],
        lines_before: usize,
        bytes_before: usize,
    ) -> PyResult<(usize, Column)> {
        let lines = self.select(block);
        let mut fields: Vec<_> =
            (0..=self.named.len()).map(|_| Strings::with_capacity(lines.len())).collect();
        let (mut numbers, mut counted, mut feeds) = (Vec::new(), 0, lines_before);
        let mut room = Slots::new();
        let slots = room.of(self.width);
        for range in &lines {
            feeds += memchr_iter(b'\n', &block[counted..range.start]).count();
            counted = range.start;
            numbers.push(Some(feeds + 1));
            let line = &block[range.clone()];
            self.push(&mut fields[0], Some(line));
            let is_found =
                !self.named.is_empty() && self.matcher_for(line).captures(line, 0, slots).is_some();
            for (field, &index) in fields[1..].iter_mut().zip(&self.named) {
                self.push(field, group_text(line, slots, index).filter(|_| is_found));
            }
        }
        feeds += memchr_iter(b'\n', &block[counted..]).count();
        let mut arrays = vec![
            integers(numbers),
            integers(lines.iter().map(|line| Some(bytes_before + line.start)).collect()),
        ];
        for field in fields {
            arrays.push(field.finish(&self.strings)?);
        }
        let chunks = vec![records(&self.kind, &vec![true; lines.len()], arrays)];
        Ok((feeds, Column { kind: self.kind.clone(), chunks }))
    }
}

#[pymethods]
impl LineSearcher {
    #[new]
    fn new(py: Python<'_>, pattern: &Pattern) -> PyResult<LineSearcher> {
        let program = pattern.program(py, "a search of files")?;
        let strings = if pattern.is_text { DataType::LargeUtf8 } else { DataType::LargeBinary };
        let fixed = [
            ("line_number", DataType::Int64),
            ("byte_offset", DataType::Int64),
            ("line", strings.clone()),
        ];
        let groups = pattern.names.iter().map(|(name, _)| (name.to_string(), strings.clone()));
        Ok(LineSearcher {
            usual: within_lines(program, false)?,
            past_cr: within_lines(program, true)?,
            is_text: pattern.is_text,
            width: program.width(),
            named: pattern.names.iter().map(|&(_, index)| index).collect(),
            kind: record_type(
                fixed.map(|(name, kind)| (name.to_owned(), kind)).into_iter().chain(groups),
            ),
            strings,
        })
    }

    /// Searches `block`, which follows so many lines and bytes. Gives the
    /// number of line feeds up to its end, and a row for each line that has a match.
    fn search(
        &self,
        py: Python<'_>,
        block: &Bound<'_, PyAny>,
        lines_before: usize,
        bytes_before: usize,
    ) -> PyResult<(usize, Column)> {
        let contents = Contents::of(block)?;
        let Units::Bytes(block) = contents.units() else { return Err(mismatch(false)) };
        py.detach(|| self.rows(block, lines_before, bytes_before))
    }

    /// The number of line feeds in `block`.
    fn count_lines(&self, py: Python<'_>, block: &Bound<'_, PyAny>) -> PyResult<usize> {
        let contents = Contents::of(block)?;
        let Units::Bytes(block) = contents.units() else { return Err(mismatch(false)) };
        Ok(py.detach(|| memchr_iter(b'\n', block).count()))
    }
}
