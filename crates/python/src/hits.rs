//! Every match in a text. In a long one they are found in batches, [without the GIL](crate::pace).

use nerode_matcher::{Matches, Search, Slot};
use pyo3::prelude::*;
use smallvec::SmallVec;

use crate::pace::{Query, Strides, boundary, sighting};

/// The most slots in a batch.
const BATCH: usize = 1 << 15;

/// The slots of one match.
pub type Slots = SmallVec<[Slot; 32]>;

#[inline(always)]
pub fn slots(width: usize) -> Slots {
    match width {
        ..=32 => SmallVec::from_buf_and_len([Slot::NONE; 32], width),
        _ => SmallVec::from_elem(Slot::NONE, width),
    }
}

pub struct Hits<'a> {
    search: Search<'a, 'a>,
    slots: Slots,
    batches: Option<Box<Batches<'a>>>,
}

struct Batches<'a> {
    /// Its `at` is where the next match may start.
    query: Query<'a>,
    /// The slots of the matches, one after the other, and how many have been handed out.
    found: Vec<Slot>,
    taken: usize,
    /// How many matches the next batch may have. It grows, so that who wants one does not wait for many.
    size: usize,
    /// A match has been sighted here, so until then no search is long.
    sighted: usize,
    strides: Option<Strides>,
    is_over: bool,
}

impl<'a> Hits<'a> {
    /// The matches of `query`, each with `width` slots.
    #[inline(always)]
    pub fn new(query: Query<'a>, width: usize) -> Hits<'a> {
        let is_long = query.haystack.len() - query.at > query.program.brief;
        let batches = is_long.then(|| {
            let (found, strides) = (Vec::new(), None);
            Box::new(Batches {
                query,
                found,
                taken: 0,
                size: 1,
                sighted: 0,
                strides,
                is_over: false,
            })
        });
        Hits {
            search: query.matcher.search(query.haystack, query.at),
            slots: slots(width),
            batches,
        }
    }

    #[inline(always)]
    pub fn next(&mut self, py: Python<'_>) -> PyResult<Option<&[Slot]>> {
        let (search, slots) = (&mut self.search, &mut self.slots[..]);
        let Some(batches) = &mut self.batches else {
            return Ok(advance(search, slots).then_some(slots));
        };
        if batches.taken == batches.found.len() {
            batches.refill(py, search, slots)?;
        }
        let next = batches.found.get(batches.taken..batches.taken + slots.len());
        batches.taken += next.map_or(0, <[Slot]>::len);
        Ok(next)
    }

    pub fn count(mut self, py: Python<'_>) -> PyResult<usize> {
        let Some(batches) = &mut self.batches else { return Ok(self.search.count()) };
        let Query { program, haystack, at, .. } = batches.query;
        if haystack.len() - at <= program.patience {
            return Ok(py.detach(|| self.search.count()));
        }
        let mut count = 0;
        while self.next(py)?.is_some() {
            count += 1;
        }
        Ok(count)
    }
}

#[inline(always)]
pub fn advance(search: &mut Search<'_, '_>, slots: &mut [Slot]) -> bool {
    match slots {
        [start, end] => {
            search.next().map(|hit| [*start, *end] = [hit.start, hit.end].map(Slot::at)).is_some()
        }
        _ => search.next_captures(slots).is_some(),
    }
}

impl<'a> Batches<'a> {
    #[inline(never)]
    fn refill(
        &mut self,
        py: Python<'_>,
        search: &mut Search<'a, 'a>,
        slots: &mut [Slot],
    ) -> PyResult<()> {
        self.found.clear();
        self.taken = 0;
        if self.is_over {
            return Ok(());
        }
        py.check_signals()?;
        py.detach(|| self.fill(search, slots))?;
        self.size = (4 * self.size).min(BATCH.div_ceil(slots.len()));
        Ok(())
    }

    fn fill(&mut self, search: &mut Search<'a, 'a>, slots: &mut [Slot]) -> PyResult<()> {
        let Query { program, haystack, at: first, .. } = self.query;
        for _ in 0..self.size {
            if self.query.at >= self.sighted {
                self.look_ahead();
            }
            self.is_over = match &mut self.strides {
                None => !advance(search, slots),
                Some(strides) => strides
                    .next(haystack)?
                    .map(|(start, end)| search.groups_of(start, end, slots))
                    .is_none(),
            };
            if self.is_over {
                break;
            }
            match *slots {
                [start, end] => self.found.extend([start, end]),
                _ => self.found.extend_from_slice(slots),
            }
            self.query.at = slots[1].get().unwrap_or(0) + usize::from(slots[0] == slots[1]);
            if self.query.at - first > program.patience {
                break;
            }
        }
        Ok(())
    }

    /// Makes sure of a match within the program's patience, or else goes on in strides.
    #[cold]
    fn look_ahead(&mut self) {
        let Query { program, matcher, haystack, at } = self.query;
        self.sighted = usize::MAX;
        // A stream cannot go back to an empty match for a longer one.
        if haystack.len().saturating_sub(at) <= program.patience
            || program.is_tied_to_start
            || matcher.advancing().is_some()
        {
            return;
        }
        let half = program.patience / 2;
        let found =
            (self.size == 1).then(|| sighting(program, matcher, haystack, at, half)).flatten();
        match found.or_else(|| sighting(program, matcher, haystack, at + half, half)) {
            Some(start) => self.sighted = start + 1,
            None => {
                let at = boundary(program, haystack, at);
                self.strides = Some(Strides::new(program, matcher, haystack, at));
            }
        }
    }
}
