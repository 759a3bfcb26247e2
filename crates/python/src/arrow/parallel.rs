//! A column cut into slices, which threads take one after another.

use std::num::NonZero;
use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::thread;
use std::time::Instant;

use arrow_data::ArrayData;
use nerode_parser::python::Repertoire;
use pyo3::prelude::*;

use super::import::Chunk;
use crate::pace::{INTERVAL, check_signals};
use crate::program::Variant;

/// About how many bytes a slice has. They stay in the processor's cache.
const SLICE_BYTES: usize = 1 << 20;
/// A thread is started for no fewer bytes than this.
const BYTES_PER_THREAD: usize = 64 << 10;

/// Some rows of one chunk.
pub struct Slice<'a> {
    pub chunk: &'a Chunk<'a>,
    pub rows: Range<usize>,
    /// About how many bytes they have.
    pub weight: usize,
}

impl<'a> Slice<'a> {
    /// Each row that is not null, with its kind of text.
    #[inline(always)]
    pub fn iter(
        &self,
        is_text: bool,
    ) -> impl Iterator<Item = Option<(&'a [u8], Variant)>> + use<'a> {
        let chunk = self.chunk;
        let is_ascii =
            !is_text || chunk.contiguous(self.rows.clone()).is_some_and(<[u8]>::is_ascii);
        self.rows.clone().map(move |row| {
            let string = chunk.get(row)?;
            let repertoire =
                if is_ascii || string.is_ascii() { Repertoire::Ascii } else { Repertoire::Scalars };
            Some((string, Variant::of(repertoire, string)))
        })
    }
}

/// The results of `kernel` for each slice, in order. The GIL is released meanwhile.
pub fn map(
    py: Python<'_>,
    chunks: &[Chunk<'_>],
    threads: Option<NonZero<usize>>,
    kernel: &(dyn Fn(&Slice<'_>) -> PyResult<ArrayData> + Sync),
) -> PyResult<Vec<ArrayData>> {
    let weights: Vec<usize> = chunks.iter().map(Chunk::weight).collect();
    let total: usize = weights.iter().sum();
    let threads = match total / BYTES_PER_THREAD {
        0 | 1 => 1,
        most => threads
            .or_else(|| thread::available_parallelism().ok())
            .map_or(1, NonZero::get)
            .min(most),
    };
    let slice_bytes = (total / threads + 1).min(SLICE_BYTES);
    let mut slices = Vec::new();
    for (chunk, weight) in chunks.iter().zip(weights).filter(|(chunk, _)| chunk.rows > 0) {
        let rows = chunk.rows.div_ceil(weight.div_ceil(slice_bytes).max(1));
        let cut = |first: usize| Slice {
            chunk,
            rows: first..chunk.rows.min(first + rows),
            weight: weight.min(slice_bytes),
        };
        slices.extend((0..chunk.rows).step_by(rows).map(cut));
    }
    let next = AtomicUsize::new(0);
    let work = |is_caller: bool| {
        let (mut done, mut checked) = (Vec::new(), Instant::now());
        loop {
            let index = next.fetch_add(1, Relaxed);
            let Some(slice) = slices.get(index) else { return done };
            let mut result = kernel(slice);
            if is_caller && checked.elapsed() > INTERVAL {
                result = check_signals().and(result);
                checked = Instant::now();
            }
            if result.is_err() {
                next.store(slices.len(), Relaxed);
            }
            done.push((index, result));
        }
    };
    let mut done = py.detach(|| {
        thread::scope(|scope| {
            // Where no more threads can be had, the caller does more itself.
            let spawn = |_| thread::Builder::new().spawn_scoped(scope, || work(false)).ok();
            let others: Vec<_> = (1..threads).map_while(spawn).collect();
            let mut done = work(true);
            for other in others {
                done.extend(other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
            }
            done
        })
    });
    done.sort_by_key(|&(index, _)| index);
    done.into_iter().map(|(_, result)| result).collect()
}
