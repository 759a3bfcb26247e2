//! The matches in each row of a slice.
//!
//! Setting up a search costs more than reading a short row, so a batch of rows is searched at once.
//!
//! Rows that lie end to end are searched in place, if the pattern is never empty and asserts nothing.
//! A match that stays in its row is then the one that the row alone would give, since the row offers
//! only fewer paths. The first match that runs on into the next row ends this way of searching.
//!
//! Other rows are joined in a small buffer with a NUL after each, and searched by the pattern confined
//! to such "lines", which has the same matches. Rows that are long or hold a NUL are searched alone.

use std::ops::Range;
use std::ptr;

use memchr::{memchr, memchr_iter};
use nerode_matcher::{Matcher, Search, Slot};
use nerode_parser::python::Repertoire;
use pyo3::prelude::*;

use super::import::Chunk;
use super::parallel::Slice;
use crate::hits::{Slots, advance};
use crate::program::{CompiledPattern, Variant};

/// A batch takes rows until it has this many bytes. It stays in the second-level cache.
const BATCH_BYTES: usize = 32 << 10;
/// Rows with more bytes than this on average are searched one by one.
const LONG_ROW: usize = 1024;
/// Fewer rows than this that lie end to end are joined with those after them.
const FEWEST_IN_PLACE: usize = 16;
/// In place, matches that nobody wants must be found too, since any may run on into the next row.
/// Joining is the cheaper if there is one in fewer rows than this.
const ROWS_A_SPARE_MATCH: usize = 4;

/// A row that is not null, and its search.
pub struct Row<'r, 'h> {
    /// The slots index this, of which the row is `range`.
    pub haystack: &'h [u8],
    pub range: Range<usize>,
    scan: &'r mut Scan<'h>,
}

struct Scan<'h> {
    matcher: &'h Matcher,
    search: Search<'h, 'h>,
    slots: &'h mut [Slot],
    /// The bytes between two rows. Without any, the end of a row is the start of the next.
    gap: usize,
    /// The start of a match that is in the slots and has not been given, or `usize::MAX` if none is left.
    waiting: Option<usize>,
    /// Whether a match has left its row, so that the search now ends with that row.
    is_cut: bool,
}

impl<'h> Scan<'h> {
    #[inline(always)]
    fn new(matcher: &'h Matcher, haystack: &'h [u8], slots: &'h mut [Slot], gap: usize) -> Self {
        let search = matcher.search(haystack, 0);
        Scan { matcher, search, slots, gap, waiting: None, is_cut: false }
    }

    /// Puts the next match in the slots, and gives its start or `usize::MAX`.
    #[inline(always)]
    fn advance(&mut self) -> usize {
        let is_found = advance(&mut self.search, self.slots);
        self.slots[0].get().filter(|_| is_found).unwrap_or(usize::MAX)
    }

    /// Searches anew from `at`, as far as the end of `haystack`. Tells whether there is a match.
    #[cold]
    fn cut(&mut self, haystack: &'h [u8], at: usize) -> bool {
        (self.search, self.is_cut) = (self.matcher.search(haystack, at), true);
        self.advance() != usize::MAX
    }
}

impl Row<'_, '_> {
    /// The row's next match.
    #[inline(always)]
    pub fn next(&mut self) -> Option<&[Slot]> {
        let (scan, end) = (&mut *self.scan, self.range.end);
        let start = match scan.waiting {
            Some(start) => start,
            None => scan.advance(),
        };
        scan.waiting = (start >= end + scan.gap).then_some(start);
        if scan.waiting.is_some() {
            return None;
        }
        if scan.slots[1].get() > Some(end) && !scan.cut(&self.haystack[..end], start) {
            scan.waiting = Some(usize::MAX);
            return None;
        }
        Some(scan.slots)
    }
}

/// Calls `visit` with each row in turn. A match has `width` slots.
#[inline(always)]
pub fn each_row(
    slice: &Slice<'_>,
    program: &CompiledPattern,
    width: usize,
    mut visit: impl FnMut(Option<Row<'_, '_>>),
) -> PyResult<()> {
    let (mut room, mut buffer, mut ends) = (Slots::new(), Vec::new(), Vec::new());
    let (slots, mut rows) = (room.of(width), slice.rows.clone());
    let in_batches = is_worth_batches(slice, program);
    let mut may_stay = in_batches && !program.has_assertion && !program.may_be_empty;
    while !rows.is_empty() {
        let first = rows.start;
        let in_place = may_stay.then(|| lay_out(slice.chunk, rows.clone(), &mut ends)).flatten();
        let batch = match in_place {
            Some(text) => Some((&**program.matcher(variant(program, text))?, text, 0)),
            None if in_batches => join(slice.chunk, rows.clone(), &mut buffer, &mut ends)
                .and_then(|text| Some((program.row_matcher(variant(program, text))?, text, 1))),
            None => None,
        };
        let Some((matcher, haystack, gap)) = batch else {
            rows.start = if in_batches { first + ends.len() } else { rows.end };
            for row in (Slice { rows: first..rows.start, ..*slice }).iter(program.is_text()) {
                let Some((haystack, variant)) = row else {
                    visit(None);
                    continue;
                };
                let scan = &mut Scan::new(program.matcher(variant)?, haystack, slots, 1);
                visit(Some(Row { haystack, range: 0..haystack.len(), scan }));
            }
            continue;
        };
        let (scan, mut start, mut spare) = (&mut Scan::new(matcher, haystack, slots, gap), 0, 0);
        for &end in &ends {
            rows.start += 1;
            visit(end.map(|end| Row { haystack, range: start..end, scan }));
            let Some(end) = end else { continue };
            if gap == 0 {
                let mut rest = Row { haystack, range: start..end, scan };
                while !rest.scan.is_cut && rest.next().is_some() {
                    spare += 1;
                }
                if scan.is_cut || spare * ROWS_A_SPARE_MATCH > rows.start - first + FEWEST_IN_PLACE
                {
                    may_stay = false;
                    break;
                }
            } else if scan.waiting.is_none() && end < haystack.len() {
                scan.search.skip_to(end + gap);
            }
            start = end + gap;
        }
    }
    Ok(())
}

pub fn is_worth_batches(slice: &Slice<'_>, program: &CompiledPattern) -> bool {
    !program.is_tied_to_start && slice.rows.len() > 1 && slice.weight / slice.rows.len() < LONG_ROW
}

/// The first of `rows` where they lie, if enough of them lie end to end. Each has an entry in `ends`.
fn lay_out<'a>(
    chunk: &Chunk<'a>,
    rows: Range<usize>,
    ends: &mut Vec<Option<usize>>,
) -> Option<&'a [u8]> {
    let (memory, mut length) = (chunk.onward(rows.start)?, 0);
    ends.clear();
    for string in rows.take(BATCH_BYTES).map(|row| chunk.get(row)) {
        let bytes = string.unwrap_or_default();
        let place = memory.get(length..length + bytes.len());
        if length >= BATCH_BYTES
            || !(bytes.is_empty() || place.is_some_and(|it| ptr::eq(it, bytes)))
        {
            break;
        }
        length += bytes.len();
        ends.push(string.map(|_| length));
    }
    (ends.len() >= FEWEST_IN_PLACE).then(|| &memory[..length])
}

/// The first of `rows` with NULs between them, unless they have their own. Each has an entry in `ends`.
fn join<'b>(
    chunk: &Chunk<'_>,
    rows: Range<usize>,
    buffer: &'b mut Vec<u8>,
    ends: &mut Vec<Option<usize>>,
) -> Option<&'b [u8]> {
    buffer.clear();
    ends.clear();
    let mut strings = 0;
    for string in rows.take(BATCH_BYTES).map(|row| chunk.get(row)) {
        ends.push(string.map(|string| buffer.len() + string.len()));
        if let Some(string) = string {
            buffer.extend_from_slice(string);
            buffer.push(0);
            strings += 1;
        }
        if buffer.len() >= BATCH_BYTES {
            break;
        }
    }
    (memchr_iter(0, buffer).count() == strings).then(|| &buffer[..buffer.len().saturating_sub(1)])
}

fn variant(program: &CompiledPattern, text: &[u8]) -> Variant {
    let is_wide = program.is_text() && !(program.gains_on_ascii() && text.is_ascii());
    Variant {
        repertoire: if is_wide { Repertoire::Scalars } else { Repertoire::Ascii },
        may_end_in_line_feed: program.has_dollar && memchr(b'\n', text).is_some(),
    }
}
