//! Searching input that arrives in pieces.
//!
//! A match is final once no thread that could change it is alive at the end of the buffer. When much
//! new text has arrived, one backward walk finds the [frontier](crate::frontier): no thread that
//! starts before it reaches the end. Up to there the ordinary search runs, with all its scans. From
//! there the [careful](crate::seek) walk takes over, which can pause at the end and resume.
//!
//! Text is searched again, or moved, only after as much new text has arrived, so the whole is
//! linear however the input is cut.

use std::sync::Arc;
use std::{fmt, io};

use nerode_dfa::{Start, Stop};
use nerode_nfa::unfinished_char;
use nerode_parser::Unit;

use crate::cache::Cache;
use crate::cursor::{Cursor, Glance, Span};
use crate::engine::runs::RunsState;
use crate::hunt::{Hunt, SPAN};
use crate::plan::Plan;
use crate::{Hit, Matcher, Tuning};

/// How much is asked of a reader at once. It stays in the processor's cache while it is searched.
const READ_SIZE: usize = 128 << 10;
/// Less new text than this is not worth finding the frontier, or moving the buffer.
const BATCH: usize = 256;
/// A look-ahead that has left this much text undecided is asked again only when that has doubled.
const PROMPT: usize = 1024;

/// A match in a stream.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct StreamHit<'s> {
    /// The pattern's place in its set.
    pub pattern: usize,
    /// Where the match starts, counted from the start of the stream.
    pub start: u64,
    /// Where it ends.
    pub end: u64,
    /// The bytes that matched.
    pub bytes: &'s [u8],
}

/// More text could still matter than a stream may hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Overflow {
    /// The stream's limit in bytes.
    pub limit: usize,
    /// Where the undecided text starts.
    pub offset: u64,
}

#[derive(Clone, Copy)]
enum Phase {
    /// The ordinary search is right for matches that start before the frontier.
    Fast { frontier: usize },
    /// A careful walk is to begin at the cursor.
    Ready,
    /// A careful walk is under way, to go on when the text is this long.
    Walking { resume: usize },
}

/// A search of input that is pushed in.
pub struct Stream {
    matcher: Arc<Matcher>,
    cache: Box<Cache>,
    cursor: Cursor,
    runs: RunsState,
    phase: Phase,
    /// The input from offset `base` on is `buffer[..filled]`. The first `searched` bytes of it have
    /// been shown to the search.
    buffer: Vec<u8>,
    base: u64,
    filled: usize,
    searched: usize,
    /// How much was left after the last trimming.
    kept: usize,
    margin: usize,
    limit: usize,
    finished: bool,
    open: bool,
}

impl Stream {
    /// Begins a stream that holds at most `limit` bytes of undecided text between pieces.
    pub fn new(matcher: Arc<Matcher>, limit: usize) -> Stream {
        let mut cache = Box::new(Cache::new(&matcher));
        cache.probes.set_open(true);
        Stream {
            margin: cache.probes.stream(&matcher),
            cursor: Cursor::new(&matcher, &[], 0),
            matcher,
            cache,
            runs: RunsState::default(),
            phase: Phase::Ready,
            buffer: Vec::new(),
            base: 0,
            filled: 0,
            searched: 0,
            kept: 0,
            limit,
            finished: false,
            open: true,
        }
    }

    /// Adds a piece of input.
    ///
    /// # Panics
    ///
    /// If the stream is finished.
    pub fn feed(&mut self, chunk: &[u8]) {
        assert!(!self.finished, "the stream is finished");
        self.buffer.truncate(self.filled);
        self.buffer.extend_from_slice(chunk);
        self.filled += chunk.len();
    }

    /// Adds what one read gives, and says how much that was.
    ///
    /// # Panics
    ///
    /// If the stream is finished.
    pub fn fill(&mut self, reader: &mut impl io::Read) -> io::Result<usize> {
        assert!(!self.finished, "the stream is finished");
        // A short input should not pay for clearing a large buffer.
        let seen = usize::try_from(self.base).unwrap_or(READ_SIZE).saturating_add(self.filled);
        let end = self.filled + seen.clamp(READ_SIZE / 16, READ_SIZE);
        self.buffer.resize(self.buffer.len().max(end), 0);
        let count = reader.read(&mut self.buffer[self.filled..end])?;
        self.filled = end.min(self.filled + count);
        Ok(count)
    }

    /// Says that no more input will come.
    pub fn finish(&mut self) {
        self.finished = true;
    }

    /// The next match that is final. `None` asks for more input, or ends a finished stream.
    #[inline]
    pub fn next_match(&mut self) -> Result<Option<StreamHit<'_>>, Overflow> {
        let listed = match self.phase {
            Phase::Fast { frontier } if self.runs.listed_end() < frontier => {
                self.cursor.take_listed(&mut self.runs)
            }
            _ => None,
        };
        let span = listed.unwrap_or_else(|| self.next_span());
        let Some(Hit { pattern, start, end }) = self.cursor.hit(span) else {
            return if self.open { self.trim().map(|()| None) } else { Ok(None) };
        };
        let (bytes, start, end) = (&self.buffer[start..end], start as u64, end as u64);
        Ok(Some(StreamHit { pattern, start: self.base + start, end: self.base + end, bytes }))
    }

    /// How many bytes the stream's DFAs have read.
    pub fn steps(&self) -> usize {
        self.cache.steps()
    }

    fn next_span(&mut self) -> Span {
        loop {
            let phase = self.phase;
            let (span, last) = match phase {
                Phase::Fast { frontier } => (self.search_fast(frontier), !self.open),
                _ if self.admit() => continue,
                _ => {
                    let hit = self.search_carefully();
                    (self.cursor.span(hit), true)
                }
            };
            let text = &self.buffer[..self.searched];
            if if span.is_none() {
                last
            } else {
                self.cursor.pass(&self.matcher, text, span.start, span.end)
            } {
                return span;
            }
        }
    }

    /// Shows the search what has arrived. Says whether the ordinary search is to run.
    fn admit(&mut self) -> bool {
        let mut length = self.filled;
        if !self.finished && self.matcher.alphabet.unit() == Unit::Char {
            length = unfinished_char(&self.buffer[..length]).map_or(length, |(start, _)| start);
        }
        if length == self.searched && !self.finished {
            return false;
        }
        let (text, from) = (&self.buffer[..length], self.cursor.from);
        let new = length - std::mem::replace(&mut self.searched, length);
        self.open = !self.finished;
        self.cache.probes.set_open(self.open);
        self.cache.probes.reset();
        let batch = if self.matcher.config.tuning == Tuning::Eager { 1 } else { BATCH };
        if self.open && (new < batch || new < length / 2) {
            return false;
        }
        self.cache.reset();
        self.runs = RunsState::default();
        self.cursor.window_end = 0;
        let mut end = usize::MAX;
        if self.open {
            let horizon = self.cache.probes.horizon(text);
            end = Hunt { matcher: &self.matcher, cache: &mut self.cache, haystack: text }
                .frontier(from, horizon);
        }
        self.phase = Phase::Fast { frontier: end };
        true
    }

    #[inline(always)]
    fn search_fast(&mut self, frontier: usize) -> Span {
        let (matcher, haystack, from) =
            (&*self.matcher, &self.buffer[..self.searched], self.cursor.from);
        let plan = match matcher.plan(haystack.len()) {
            // Simulation would take the start of the buffer for that of the text.
            Plan::Reference => &Plan::Tables,
            plan => plan,
        };
        if from < frontier {
            let span =
                match self.cursor.glance(matcher, plan, &mut self.runs, haystack) {
                    Glance::Sure(span) => span,
                    Glance::Perhaps => Hunt { matcher, cache: &mut self.cache, haystack }
                        .next::<SPAN>(plan, &mut self.cursor, &mut []),
                };
            if span.start < frontier {
                return span;
            }
        }
        self.cursor.from = from.max(frontier);
        self.cache.forward.forget_failed();
        self.phase = if self.open { Phase::Ready } else { self.phase };
        Span::NONE
    }

    /// Walks on until a match is final or the text runs out.
    fn search_carefully(&mut self) -> Option<Hit> {
        let haystack = &self.buffer[..self.searched];
        let mut hunt = Hunt { matcher: &self.matcher, cache: &mut self.cache, haystack };
        match self.phase {
            Phase::Walking { resume } if haystack.len() < resume && haystack.len() < self.limit => {
                return None;
            }
            Phase::Walking { .. } => {}
            _ if self.cursor.from > haystack.len() => return None,
            _ => {
                self.cursor.from = hunt.seek_origin(self.cursor.from);
                hunt.cache.forward.begin(haystack, self.cursor.from, Start::Seeking);
            }
        }
        let stop = loop {
            match hunt.walk_forward::<SPAN>(usize::MAX, true) {
                Stop::Thrashing => {}
                stop => break stop,
            }
        };
        let forward = &mut hunt.cache.forward;
        if !(stop == Stop::Over || stop == Stop::Bound && forward.end_if_certain()) {
            let undecided = haystack.len() - forward.at();
            let resume = haystack.len() + if undecided < PROMPT { 0 } else { undecided };
            self.phase = Phase::Walking { resume };
            return None;
        }
        self.phase = Phase::Ready;
        hunt.conclude::<SPAN>(self.cursor.from)
    }

    /// Drops the text that cannot matter, if the buffer has grown enough to repay that.
    fn trim(&mut self) -> Result<(), Overflow> {
        if self.filled <= self.limit && self.filled < 2 * self.kept + BATCH {
            return Ok(());
        }
        let haystack = &self.buffer[..self.searched];
        let mut hunt = Hunt { matcher: &self.matcher, cache: &mut self.cache, haystack };
        if let Phase::Walking { .. } = self.phase {
            let (from, at) = (self.cursor.from, hunt.cache.forward.at());
            let found = hunt.cache.forward.mark().map(|end| hunt.start_of(from, end));
            let alive = hunt.frontier(from, at);
            self.cursor.from = found.map_or(alive, |start| start.min(alive));
        }
        let needed = self.cache.probes.catch_up(haystack, self.cursor.from.min(haystack.len()));
        let count = needed.saturating_sub(self.margin) / 64 * 64;
        self.buffer.copy_within(count..self.filled, 0);
        // One large piece must not fix the size of the buffer for good.
        let ample = 2 * (self.filled + READ_SIZE);
        if self.buffer.capacity() / 2 > ample {
            self.buffer.truncate(self.filled);
            self.buffer.shrink_to(ample);
        }
        self.base += count as u64;
        self.filled -= count;
        self.searched -= count;
        self.kept = self.filled;
        self.cursor.from -= count;
        self.cursor.last_end = self
            .cursor
            .last_end
            .checked_sub(count)
            .filter(|&end| end <= self.searched)
            .unwrap_or(usize::MAX);
        self.cache.forward.shift(count);
        self.cache.probes.shift(count);
        if let Phase::Walking { resume } = &mut self.phase {
            *resume -= count;
        }
        if self.searched - (needed - count) > self.limit {
            return Err(Overflow {
                limit: self.limit,
                offset: self.base + (needed - count) as u64,
            });
        }
        Ok(())
    }
}

impl fmt::Debug for Stream {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let read = self.base + self.filled as u64;
        f.debug_struct("Stream").field("read", &read).finish_non_exhaustive()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_room_of_one_large_piece_is_given_back() {
        let pattern = nerode_parser::parse("needle", &Default::default()).unwrap();
        let matcher = Matcher::new(vec![pattern], &Default::default()).unwrap();
        let mut stream = Stream::new(Arc::new(matcher), 100);
        for size in [32 * READ_SIZE, 1000] {
            stream.feed(&vec![b'.'; size]);
            assert_eq!(stream.next_match(), Ok(None));
        }
        assert!(stream.buffer.capacity() < 4 * READ_SIZE);
    }
}
