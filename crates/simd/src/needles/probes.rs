//! One needle: compare its rarest bytes at many positions at once.
//!
//! Two or three probes are enough when the guess at rarity is right. When it is wrong, as on DNA,
//! false candidates pile up, and the search goes on with eight.

#![allow(unsafe_code)]

use memchr::memmem::Finder;

use super::roster::Best;
use super::{Needle, Search};
use crate::vector::{Kernel, Vector, first_lanes};
use crate::{Cell, Level};

const MOST: usize = 8;

/// The filter for one needle.
#[derive(Clone, Debug)]
pub(super) struct Probes {
    /// The rarest first. Every offset is below `len`.
    probes: [Probe; MOST],
    /// Whether a search starts with two probes and not three.
    two: bool,
    needle: u32,
    len: u8,
    /// The portable form, which only a plain literal has.
    finder: Option<Box<Finder<'static>>>,
}

#[derive(Clone, Copy, Debug)]
struct Probe {
    offset: u8,
    value: u8,
    mask: u8,
}

impl Probes {
    /// The filter and its cost, unless the needle's classes are too far from being cubes.
    pub(super) fn new(needle: Needle<'_>, level: Level) -> Option<(Probes, f32)> {
        let cells = needle.cells;
        let mut finder = None;
        if level == Level::Scalar {
            let byte = |cell: &Cell| (*cell == Cell::byte(cell.value)).then_some(cell.value);
            let bytes: Vec<u8> = cells.iter().map(byte).collect::<Option<_>>()?;
            finder = Some(Box::new(Finder::new(&bytes).into_owned()));
        }
        let rate =
            |cell: &Cell| if cell.place().is_some() { cell.cube().rate() } else { cell.rate() };
        let offsets = rarest(cells, cells.iter().map(rate).collect());
        let passing = |count: usize, rate: &dyn Fn(&Cell) -> f32| -> f32 {
            offsets[..count.min(cells.len())].iter().map(|&at| rate(&cells[at])).product()
        };
        let false_rate = passing(3, &rate);
        if false_rate > 2e-4 && false_rate > 2.0 * passing(3, &|cell| cell.rate()) {
            return None;
        }
        let probe =
            |at: usize| Probe { offset: at as u8, value: cells[at].value, mask: cells[at].mask };
        let two = cells.len() <= 2 || passing(2, &rate) < 2e-5;
        let (probes, len) = (offsets.map(probe), cells.len() as u8);
        Some((Probes { probes, two, needle: needle.index, len, finder }, 0.06 + 40.0 * false_rate))
    }

    pub(super) fn describe(&self) -> String {
        match (&self.finder, self.len, self.two) {
            (Some(_), ..) => "a substring search",
            (None, 1, _) => "a probe for one byte",
            (None, _, true) => "probes on its 2 rarest bytes",
            (None, _, false) => "probes on its 3 rarest bytes",
        }
        .into()
    }

    pub(super) fn memory_usage(&self) -> usize {
        self.finder.as_ref().map_or(0, |finder| size_of::<Finder>() + finder.needle().len())
    }

    /// Zero in the lanes where the first `N` probes agree with a needle that starts there.
    ///
    /// # Safety
    ///
    /// The CPU must have the level of `V`. The needle must fit in readable memory at each of the
    /// `count <= V::LANES` positions from `start`.
    #[inline(always)]
    unsafe fn differences<V: Vector, const N: usize>(&self, start: *const u8, count: usize) -> V {
        // SAFETY: each offset lies inside the needle.
        unsafe {
            let mut differences = V::splat(0);
            for probe in &self.probes[..N] {
                let from = start.add(probe.offset.into());
                let text =
                    if count == V::LANES { V::load(from) } else { V::load_part(from, count) };
                differences =
                    differences.or(text.and(V::splat(probe.mask)).xor(V::splat(probe.value)));
            }
            differences
        }
    }
}

/// The offsets to probe, best first, repeated if the needle is short.
fn rarest(cells: &[Cell], mut rates: Vec<f32>) -> [usize; MOST] {
    let mut offsets = [0; MOST];
    for slot in 0..MOST.min(cells.len()) {
        let best = (0..cells.len()).min_by(|&a, &b| rates[a].total_cmp(&rates[b])).unwrap_or(0);
        offsets[slot..].fill(best);
        rates[best] = f32::INFINITY;
        // Neighbours tend to come together, and a byte that proves common is so at every offset.
        for (at, rate) in rates.iter_mut().enumerate() {
            let repeated = cells[at] == cells[best];
            if repeated && slot == 0 {
                *rate += 1.0;
            } else if repeated || at.abs_diff(best) == 1 {
                *rate *= 2.5;
            }
        }
    }
    offsets
}

impl Search<'_, Probes> {
    /// Searches the starts `at..end` with `N` probes. `Err` tells where they proved too few.
    ///
    /// # Safety
    ///
    /// The CPU must have the level of `V`, and the needle must fit in `hay` at `end - 1`.
    #[inline(always)]
    unsafe fn sweep<V: Vector, const N: usize>(
        &self,
        hay: &[u8],
        mut at: usize,
        end: usize,
    ) -> Result<Best, usize> {
        let (probes, text) = (self.filter, hay.as_ptr());
        // Each false candidate moves this on. It overtakes `at` if they come too thick.
        let mut debt = at;
        while at < end {
            let base;
            let mut candidates;
            // SAFETY: the caller vouches for the CPU, and every start tested is below `end`.
            unsafe {
                if end - at >= 2 * V::LANES {
                    let skew = text.addr() + usize::from(probes.probes[0].offset);
                    let mut next = at + 2 * V::LANES - (skew + at) % V::LANES;
                    let (first, second) = loop {
                        let first = probes.differences::<V, N>(text.add(at), V::LANES).zeros();
                        let second =
                            probes.differences::<V, N>(text.add(at + V::LANES), V::LANES).zeros();
                        if first | second != 0 || next + 2 * V::LANES > end {
                            break (first, second);
                        }
                        (at, next) = (next, next + 2 * V::LANES);
                    };
                    let skipped = if first == 0 { V::LANES } else { 0 };
                    (base, candidates) = (at + skipped, if first == 0 { second } else { first });
                } else {
                    let count = V::LANES.min(end - at);
                    let agreeing = probes.differences::<V, N>(text.add(at), count).zeros();
                    (base, candidates) = (at, agreeing & first_lanes(count));
                }
            }
            at = base + V::LANES;
            while candidates != 0 {
                let start = base + candidates.trailing_zeros() as usize;
                if let Some(found) = self.roster.check(probes.needle, hay, start) {
                    return Ok(found);
                }
                debt += if N == 2 { 1024 } else { 384 };
                if N < MOST && debt > start + 4096 {
                    return Err(start);
                }
                candidates &= candidates - 1;
            }
        }
        Ok(Best::NONE)
    }
}

impl Kernel for Search<'_, Probes> {
    type Output = Best;

    #[inline(always)]
    unsafe fn vector<V: Vector>(&self, hay: &[u8], from: usize) -> Best {
        let end = self.limit.min((hay.len() + 1).saturating_sub(self.filter.len.into()));
        // SAFETY: the caller vouches for the CPU, and `end` leaves room for the needle.
        unsafe {
            let mut outcome = Err(from);
            if self.filter.two {
                outcome = self.sweep::<V, 2>(hay, from, end);
            }
            if let Err(at) = outcome {
                outcome = self.sweep::<V, 3>(hay, at, end);
            }
            if let Err(at) = outcome {
                outcome = self.sweep::<V, MOST>(hay, at, end);
            }
            outcome.unwrap_or(Best::NONE)
        }
    }

    #[inline(never)]
    fn portable(&self, hay: &[u8], from: usize) -> Best {
        let Probes { needle, len, ref finder, .. } = *self.filter;
        let finder = finder.as_ref().expect("the portable level takes only plain literals");
        let text = hay.get(from..hay.len().min(self.limit + usize::from(len)));
        let found = text.and_then(|text| finder.find(text));
        found.map_or(Best::NONE, |at| Best::new(from + at, needle, len))
    }
}
