//! What is done to each row of a column.

use std::num::NonZero;

use arrow_data::ArrayData;
use arrow_schema::DataType;
use nerode_matcher::Slot;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use super::builders::{Strings, booleans, integers, record_type, records};
use super::export::Column;
use super::import::{Input, is_text};
use super::parallel::{self, Slice};
use super::scan::{each_row, is_worth_batches};
use crate::bulk::allowance;
use crate::ffi::Contents;
use crate::output::unfit_replacement;
use crate::pattern::Pattern;
use crate::program::{CompiledPattern, Variant};
use crate::set::PatternSet;
use crate::template::{Piece, Template};
use crate::text::mismatch;

type Threads = Option<isize>;

/// A column, and the threads that are to search it.
struct Job<'py> {
    py: Python<'py>,
    input: Input,
    threads: Option<NonZero<usize>>,
}

impl<'py> Job<'py> {
    /// Takes a column for patterns over text, over bytes, or for no pattern at all.
    fn new(
        column: &Bound<'py, PyAny>,
        over_text: Option<bool>,
        threads: Threads,
    ) -> PyResult<Job<'py>> {
        let count = |count: isize| {
            let refusal =
                || PyValueError::new_err(format!("threads must be at least 1, not {count}"));
            NonZero::new(count.max(0) as usize).ok_or_else(refusal)
        };
        let (threads, input) = (threads.map(count).transpose()?, Input::new(column)?);
        match is_text(&input.kind).zip(over_text) {
            Some((column, pattern)) if column != pattern => Err(mismatch(pattern)),
            _ => Ok(Job { py: column.py(), input, threads }),
        }
    }

    /// The type of strings that are made of the column's.
    fn string_type(&self, program: &CompiledPattern) -> DataType {
        match self.input.kind {
            DataType::Null if program.is_text() => DataType::Utf8,
            DataType::Null => DataType::Binary,
            ref kind => kind.clone(),
        }
    }

    fn run(
        &self,
        kind: &DataType,
        kernel: impl Fn(&Slice<'_>) -> PyResult<ArrayData> + Sync,
    ) -> PyResult<Column> {
        let chunks = parallel::map(self.py, &self.input.chunks(), self.threads, &kernel)?;
        Ok(Column { kind: kind.clone(), chunks })
    }
}

#[pyfunction]
pub fn column_contains(
    column: &Bound<'_, PyAny>,
    pattern: &Pattern,
    threads: Threads,
) -> PyResult<Column> {
    let program = pattern.program(column.py(), "a column")?;
    Job::new(column, Some(pattern.is_text), threads)?.run(&DataType::Boolean, |slice| {
        let mut found = Vec::with_capacity(slice.rows.len());
        if is_worth_batches(slice, program) {
            each_row(slice, program, 2, |row| found.push(row.map(|mut row| row.next().is_some())))?;
        } else {
            for row in slice.iter(program.is_text()) {
                found.push(match row {
                    Some((string, variant)) => Some(program.matcher(variant)?.is_match(string, 0)),
                    None => None,
                });
            }
        }
        Ok(booleans(found))
    })
}

#[pyfunction]
pub fn column_count(
    column: &Bound<'_, PyAny>,
    pattern: &Pattern,
    threads: Threads,
) -> PyResult<Column> {
    let program = pattern.program(column.py(), "a column")?;
    Job::new(column, Some(pattern.is_text), threads)?.run(&DataType::Int64, |slice| {
        let mut counts = Vec::with_capacity(slice.rows.len());
        each_row(slice, program, 2, |row| {
            counts.push(row.map(|mut row| std::iter::from_fn(|| row.next().map(drop)).count()));
        })?;
        Ok(integers(counts))
    })
}

/// The text of group `index` in `string`.
#[inline(always)]
pub fn group_text<'a>(string: &'a [u8], slots: &[Slot], index: usize) -> Option<&'a [u8]> {
    Some(&string[slots[2 * index].get()?..slots[2 * index + 1].get()?])
}

/// The column of one group, or with no `group` a struct of them all.
#[pyfunction]
pub fn column_extract(
    column: &Bound<'_, PyAny>,
    pattern: &Pattern,
    group: Option<&Bound<'_, PyAny>>,
    threads: Threads,
) -> PyResult<Column> {
    let program = pattern.program(column.py(), "a column")?;
    let wanted = match group {
        Some(key) => pattern.group_number(key).map(|index| index..=index)?,
        None if pattern.groups == 0 => {
            return Err(PyValueError::new_err(
                "the pattern has no groups; for the whole match, ask for group 0",
            ));
        }
        None => 1..=pattern.groups,
    };
    let (job, is_struct) = (Job::new(column, Some(pattern.is_text), threads)?, group.is_none());
    let strings = job.string_type(program);
    let name = |index: usize| {
        program.names[index - 1].as_deref().map_or_else(|| index.to_string(), str::to_owned)
    };
    let kind = match is_struct {
        true => record_type(wanted.clone().map(|index| (name(index), strings.clone()))),
        false => strings.clone(),
    };
    job.run(&kind, |slice| {
        let mut fields: Vec<_> =
            wanted.clone().map(|_| Strings::with_capacity(slice.rows.len())).collect();
        let mut valid = Vec::with_capacity(slice.rows.len());
        each_row(
            slice,
            program,
            if *wanted.end() == 0 { 2 } else { program.width() },
            |mut row| {
                let found = row.as_mut().and_then(|row| Some((row.haystack, row.next()?)));
                valid.push(found.is_some());
                for (field, index) in fields.iter_mut().zip(*wanted.start()..) {
                    field.push(
                        found.and_then(|(haystack, slots)| group_text(haystack, slots, index)),
                    );
                }
            },
        )?;
        let mut fields =
            fields.into_iter().map(|field| field.finish(&strings)).collect::<PyResult<Vec<_>>>()?;
        Ok(if is_struct { records(&kind, &valid, fields) } else { fields.remove(0) })
    })
}

/// A template as bytes: each stretch of text, and the group that follows it.
fn encode(template: &Template<'_>) -> PyResult<Vec<(Vec<u8>, Option<usize>)>> {
    let (mut parts, mut text) = (Vec::new(), Vec::new());
    for piece in &template.pieces {
        let codes = match *piece {
            Piece::Text(ref range) => template.units.slice(range.clone()).iter().collect(),
            Piece::Code(code) => vec![code.into()],
            Piece::Group(index) => {
                parts.push((std::mem::take(&mut text), Some(index)));
                continue;
            }
        };
        for code in codes {
            match char::from_u32(code) {
                _ if !template.units.is_text() => text.push(code as u8),
                Some(c) => text.extend(c.encode_utf8(&mut [0; 4]).bytes()),
                None => return Err(PyValueError::new_err("a column cannot hold a lone surrogate")),
            }
        }
    }
    parts.extend((!text.is_empty()).then_some((text, None)));
    Ok(parts)
}

#[pyfunction]
pub fn column_replace(
    column: &Bound<'_, PyAny>,
    pattern: &Pattern,
    replacement: &Bound<'_, PyAny>,
    count: isize,
    threads: Threads,
) -> PyResult<Column> {
    let program = pattern.program(column.py(), "a column")?;
    let source =
        Contents::of(replacement).ok().filter(|source| source.units().is_text() == pattern.is_text);
    let source = source.ok_or_else(|| unfit_replacement(pattern.is_text, replacement))?;
    let mut template = Template::new(source.units());
    template.read(column.py(), pattern)?;
    let (parts, width) =
        (encode(&template)?, if template.has_groups { program.width() } else { 2 });
    let job = Job::new(column, Some(pattern.is_text), threads)?;
    let kind = job.string_type(program);
    job.run(&kind, |slice| {
        let mut output = Strings::with_capacity(slice.rows.len());
        output.data.reserve(slice.weight);
        each_row(slice, program, width, |row| {
            let Some(mut row) = row else { return output.end_row(false) };
            let (haystack, mut from) = (row.haystack, row.range.start);
            for _ in 0..allowance(count) {
                let Some(slots) = row.next() else { break };
                output.data.extend_from_slice(&haystack[from..slots[0].get().unwrap_or(from)]);
                for (text, group) in &parts {
                    match text[..] {
                        [byte] => output.data.push(byte),
                        _ => output.data.extend_from_slice(text),
                    }
                    if let Some(text) = group.and_then(|index| group_text(haystack, slots, index)) {
                        output.data.extend_from_slice(text);
                    }
                }
                from = slots[1].get().unwrap_or(from);
            }
            output.data.extend_from_slice(&haystack[from..row.range.end]);
            output.end_row(true);
        })?;
        output.finish(&kind)
    })
}

#[pyfunction]
pub fn column_first_rule(
    column: &Bound<'_, PyAny>,
    set: &PatternSet,
    threads: Threads,
) -> PyResult<Column> {
    let programs =
        set.patterns.iter().map(|pattern| pattern.get().program(column.py(), "a column"));
    let programs: Vec<&CompiledPattern> = programs.collect::<PyResult<_>>()?;
    let over_text = programs.first().map(|program| program.is_text());
    let first = |(string, variant): (&[u8], Variant)| {
        if let Some(matcher) = set.matcher(variant).filter(|_| !programs.is_empty()) {
            return Ok(matcher.by_priority(string, &mut []).map(|hit| hit.pattern));
        }
        for (index, program) in programs.iter().enumerate() {
            if program.matcher(variant)?.is_match(string, 0) {
                return Ok(Some(index));
            }
        }
        Ok(None)
    };
    Job::new(column, over_text, threads)?.run(&DataType::Int64, |slice| {
        let rules = slice.iter(over_text == Some(true)).map(|row| row.map_or(Ok(None), first));
        Ok(integers(rules.collect::<PyResult<Vec<_>>>()?))
    })
}
