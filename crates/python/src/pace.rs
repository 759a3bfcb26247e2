//! Searches that may take long: without the GIL, and with an eye on signals.
//!
//! The length of a text does not tell how long its search takes, since a lexer searches a long text
//! for each short token. So a search goes up in steps.
//!
//! | It is expected to read | It runs |
//! |---|---|
//! | Up to `brief` bytes | At once |
//! | Up to `patience` bytes | Without the GIL |
//! | More | In strides, between which signal handlers run |
//!
//! An anchored search tells when it passes a limit. An unanchored one is first tried on the beginning of
//! the haystack. That only picks the step: the answer always comes from the whole haystack.

use std::sync::Arc;
use std::time::{Duration, Instant};

use nerode_matcher::{Hit, Matcher, Slot, Stream};
use pyo3::prelude::*;

use crate::program::CompiledPattern;

/// How often signal handlers get their turn.
pub const INTERVAL: Duration = Duration::from_millis(40);
/// A stride is copied, and should stay in the processor's cache.
const LONGEST_STRIDE: usize = 256 << 10;

/// Takes the GIL to run signal handlers, unless the interpreter is shutting down.
pub fn check_signals() -> PyResult<()> {
    Python::try_attach(|py| py.check_signals()).unwrap_or(Ok(()))
}

/// Chooses strides that take a fraction of the [`INTERVAL`].
pub struct Pace {
    stride: usize,
    began: Instant,
    checked: Instant,
}

impl Pace {
    pub fn new(program: &CompiledPattern) -> Pace {
        let now = Instant::now();
        Pace { stride: program.patience / 64, began: now, checked: now }
    }

    /// The length of the next stride, or what a signal handler has raised. It needs no GIL.
    pub fn stride(&mut self) -> PyResult<usize> {
        let now = Instant::now();
        let is_slow = now - std::mem::replace(&mut self.began, now) > INTERVAL / 2;
        self.stride =
            if is_slow { self.stride / 2 } else { self.stride * 2 }.clamp(1, LONGEST_STRIDE);
        if now - self.checked > INTERVAL {
            check_signals()?;
            (self.checked, self.began) = (Instant::now(), Instant::now());
        }
        Ok(self.stride)
    }
}

/// The matches of a haystack in memory, found by feeding it to a stream, which is the search that can pause.
pub struct Strides {
    stream: Stream,
    pace: Pace,
    is_text: bool,
    /// Where the stream's offsets count from, and how much of the haystack it has.
    base: usize,
    fed: Option<usize>,
}

impl Strides {
    pub fn new(
        program: &CompiledPattern,
        matcher: &Arc<Matcher>,
        haystack: &[u8],
        at: usize,
    ) -> Strides {
        let mut stream = Stream::new(matcher.clone(), usize::MAX);
        let base = stream.begin_after(&haystack[..at]);
        Strides {
            stream,
            pace: Pace::new(program),
            is_text: program.is_text(),
            base,
            fed: Some(at),
        }
    }

    pub fn next(&mut self, haystack: &[u8]) -> PyResult<Option<(usize, usize)>> {
        loop {
            if let Ok(Some(hit)) = self.stream.next_match() {
                let start = self.base + hit.start as usize;
                if self.is_text && is_inside_character(haystack, start) {
                    continue;
                }
                return Ok(Some((start, self.base + hit.end as usize)));
            }
            let Some(from) = self.fed else { return Ok(None) };
            let to = haystack.len().min(from + self.pace.stride()?);
            self.stream.feed(&haystack[from..to]);
            self.fed = (to < haystack.len()).then_some(to);
            if self.fed.is_none() {
                self.stream.finish();
            }
        }
    }
}

/// A stream knows no characters, and can find an empty match at such a place.
#[inline(always)]
pub fn is_inside_character(utf8: &[u8], at: usize) -> bool {
    utf8.get(at).is_some_and(|&byte| byte & 0xC0 == 0x80)
}

/// The first position from `at` on that is not inside a character.
#[inline(always)]
pub fn boundary(program: &CompiledPattern, haystack: &[u8], mut at: usize) -> usize {
    while program.is_text() && is_inside_character(haystack, at) {
        at += 1;
    }
    at
}

/// Where a match starts that lies well within `length` bytes from `at`, if one seems to.
pub fn sighting(
    program: &CompiledPattern,
    matcher: &Matcher,
    haystack: &[u8],
    at: usize,
    length: usize,
) -> Option<usize> {
    let end = boundary(program, haystack, at + length).min(haystack.len());
    matcher.find(&haystack[..end], at).filter(|hit| hit.end + 1 < end).map(|hit| hit.start)
}

/// Where a match must lie.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Place {
    Start,
    Whole,
    Anywhere,
}

/// One search for one match.
#[derive(Clone, Copy)]
pub struct Query<'a> {
    pub program: &'a CompiledPattern,
    pub matcher: &'a Arc<Matcher>,
    pub haystack: &'a [u8],
    pub at: usize,
}

impl Query<'_> {
    /// Says whether there is a match, which is then in the slots.
    #[inline(always)]
    pub fn run(self, py: Python<'_>, place: Place, slots: &mut [Slot]) -> PyResult<bool> {
        match self.haystack.len() - self.at <= self.program.brief {
            true => Ok(self.at_once(place, slots).is_some()),
            false => self.in_steps(py, place, slots),
        }
    }

    #[inline(always)]
    fn at_once(self, place: Place, slots: &mut [Slot]) -> Option<Hit> {
        let Query { matcher, haystack, at, .. } = self;
        match place {
            Place::Start => matcher.anchored(haystack, at, slots),
            Place::Whole => matcher.whole_from(haystack, at, slots),
            Place::Anywhere => matcher.captures(haystack, at, slots),
        }
    }

    #[inline(never)]
    fn in_steps(self, py: Python<'_>, mut place: Place, slots: &mut [Slot]) -> PyResult<bool> {
        let Query { program, matcher, haystack, at } = self;
        if place == Place::Anywhere && program.is_tied_to_start {
            place = Place::Start;
        }
        let brief = match place {
            Place::Start => {
                let limit = boundary(program, haystack, at + program.brief);
                matcher.anchored_before(haystack, at, limit, slots)
            }
            Place::Whole => None,
            Place::Anywhere => sighting(program, matcher, haystack, at, program.brief)
                .map(|_| self.at_once(place, slots)),
        };
        brief.map_or_else(|| py.detach(|| self.detached(place, slots)), |hit| Ok(hit.is_some()))
    }

    fn detached(self, place: Place, slots: &mut [Slot]) -> PyResult<bool> {
        let Query { program, matcher, haystack, at } = self;
        if haystack.len() - at <= program.patience
            || place == Place::Anywhere
                && sighting(program, matcher, haystack, at, program.patience).is_some()
        {
            return Ok(self.at_once(place, slots).is_some());
        }
        if place != Place::Anywhere {
            let (mut pace, to_end) = (Pace::new(program), place == Place::Whole);
            let hit =
                matcher.anchored_in_strides(haystack, at, to_end, slots, &mut || pace.stride());
            return Ok(hit?.is_some());
        }
        let span = Strides::new(program, matcher, haystack, at).next(haystack)?;
        Ok(span
            .map(|(start, end)| matcher.search(haystack, at).groups_of(start, end, slots))
            .is_some())
    }
}
