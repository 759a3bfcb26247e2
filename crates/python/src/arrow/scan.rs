//! The matches in each row of a slice.
//!
//! Setting up a search costs more than reading a short row. So the rows are laid end to end in a small
//! buffer with a NUL after each, and searched at once by the pattern confined to such "lines", which
//! has the same matches. Rows that are long or hold a NUL are searched where they lie.

use std::ops::Range;

use memchr::{memchr, memchr_iter};
use nerode_matcher::{Search, Slot};
use nerode_parser::python::Repertoire;
use pyo3::prelude::*;

use super::parallel::Slice;
use crate::hits::{Slots, advance};
use crate::program::{Program, Variant};

/// The buffer takes rows until it has this many bytes. It stays in the second-level cache.
const BUFFER_BYTES: usize = 32 << 10;
/// Rows with more bytes than this on average are searched one by one.
const LONG_ROW: usize = 1024;

/// A row that is not null, and its search.
pub struct Row<'r, 'h> {
    /// The slots index this, of which the row is `range`.
    pub haystack: &'h [u8],
    pub range: Range<usize>,
    scan: &'r mut Scan<'h>,
}

struct Scan<'h> {
    search: Search<'h, 'h>,
    slots: &'h mut [Slot],
    /// The start of a match that is in the slots and has not been given, or `usize::MAX` if none is left.
    waiting: Option<usize>,
}

impl Row<'_, '_> {
    /// The row's next match.
    #[inline(always)]
    pub fn next(&mut self) -> Option<&[Slot]> {
        let Scan { search, slots, waiting } = &mut *self.scan;
        let start = waiting.take().or_else(|| advance(search, slots).then(|| slots[0].get())?);
        let start = start.unwrap_or(usize::MAX);
        *waiting = (start > self.range.end).then_some(start);
        waiting.is_none().then_some(slots)
    }
}

/// Calls `visit` with each row in turn. A match has `width` slots.
#[inline(always)]
pub fn each_row(
    slice: &Slice<'_>,
    program: &Program,
    width: usize,
    mut visit: impl FnMut(Option<Row<'_, '_>>),
) -> PyResult<()> {
    let (mut room, mut buffer, mut ends) = (Slots::new(), Vec::new(), Vec::new());
    let (slots, mut rows) = (room.of(width), slice.rows.clone());
    let joins = is_worth_joining(slice, program);
    while !rows.is_empty() {
        let first = rows.start;
        buffer.clear();
        ends.clear();
        let mut strings = 0;
        while joins && buffer.len() < BUFFER_BYTES && ends.len() < BUFFER_BYTES {
            let Some(string) = rows.next().map(|row| slice.chunk.get(row)) else { break };
            ends.push(string.map(|string| buffer.len() + string.len()));
            if let Some(string) = string {
                buffer.extend_from_slice(string);
                buffer.push(0);
                strings += 1;
            }
        }
        let is_joined = joins && memchr_iter(0, &buffer).count() == strings;
        let Some(matcher) =
            is_joined.then(|| program.row_matcher(variant(program, &buffer))).flatten()
        else {
            let end = if joins { rows.start } else { rows.end };
            rows.start = end;
            for row in (Slice { rows: first..end, ..*slice }).iter(program.is_text()) {
                let Some((haystack, variant)) = row else {
                    visit(None);
                    continue;
                };
                let search = program.matcher(variant)?.search(haystack, 0);
                let scan = &mut Scan { search, slots, waiting: None };
                visit(Some(Row { haystack, range: 0..haystack.len(), scan }));
            }
            continue;
        };
        let haystack = &buffer[..buffer.len().saturating_sub(1)];
        let (scan, mut start) =
            (&mut Scan { search: matcher.search(haystack, 0), slots, waiting: None }, 0);
        for &end in &ends {
            if scan.waiting.is_none() {
                scan.search.skip_to(start);
            }
            visit(end.map(|end| Row {
                haystack,
                range: std::mem::replace(&mut start, end + 1)..end,
                scan,
            }));
        }
    }
    Ok(())
}

pub fn is_worth_joining(slice: &Slice<'_>, program: &Program) -> bool {
    !program.is_tied_to_start && slice.rows.len() > 1 && slice.weight / slice.rows.len() < LONG_ROW
}

fn variant(program: &Program, buffer: &[u8]) -> Variant {
    let is_wide = program.is_text() && !buffer.is_ascii();
    Variant {
        repertoire: if is_wide { Repertoire::Scalars } else { Repertoire::Ascii },
        may_end_in_line_feed: program.has_dollar && memchr(b'\n', buffer).is_some(),
    }
}
