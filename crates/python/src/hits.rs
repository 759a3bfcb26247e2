//! Every match in a text. In a long one they are found in batches, [without the GIL](crate::pace).

use nerode_matcher::{Matches, Search, Slot};
use pyo3::prelude::*;

use crate::pace::{Query, Strides, boundary, sighting};

/// The most slots in a batch.
const BATCH: usize = 1 << 15;

/// Room for the slots of one match.
pub struct Slots {
    few: [Slot; 16],
    many: Vec<Slot>,
}

impl Slots {
    #[inline(always)]
    pub fn new() -> Slots {
        Slots { few: [Slot::NONE; 16], many: Vec::new() }
    }

    #[inline(always)]
    pub fn of(&mut self, width: usize) -> &mut [Slot] {
        self.few.get_mut(..width).unwrap_or_else(|| {
            self.many.resize(width, Slot::NONE);
            &mut self.many
        })
    }
}

pub struct Hits<'a> {
    search: Search<'a, 'a>,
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
    #[inline(always)]
    pub fn new(query: Query<'a>) -> Hits<'a> {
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
        Hits { batches, search: query.matcher.search(query.haystack, query.at) }
    }

    /// Puts the next match in the slots, if there is one. Every call must give as many.
    #[inline(always)]
    pub fn next(&mut self, py: Python<'_>, slots: &mut [Slot]) -> PyResult<bool> {
        let Some(batches) = &mut self.batches else { return Ok(advance(&mut self.search, slots)) };
        if batches.taken == batches.found.len() {
            batches.refill(py, &mut self.search, slots)?;
        }
        match (&mut *slots, &batches.found[batches.taken..]) {
            (_, []) => return Ok(false),
            ([start, end], found) => (*start, *end) = (found[0], found[1]),
            (slots, found) => slots.copy_from_slice(&found[..slots.len()]),
        }
        batches.taken += slots.len();
        Ok(true)
    }

    pub fn count(mut self, py: Python<'_>) -> PyResult<usize> {
        let Some(batches) = &mut self.batches else { return Ok(self.search.count()) };
        let Query { program, haystack, at, .. } = batches.query;
        if haystack.len() - at <= program.patience {
            return Ok(py.detach(|| self.search.count()));
        }
        let mut count = 0;
        while self.next(py, &mut [Slot::NONE; 2])? {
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
