//! The search of a stream: the ordinary one up to the frontier, and a walk that can pause beyond it.

use alloc::boxed::Box;
use alloc::sync::Arc;
use core::fmt;
use core::ops::Deref;

use nerode_dfa::{Start, Stop, Until};
use nerode_nfa::unfinished_char;
use nerode_parser::Unit;

use super::buffer::Buffer;
use super::lookaround;
use crate::api::Matcher;
use crate::cache::{Cache, DfaKind};
use crate::engine::backward;
use crate::engine::forward::{self, NO_LIMIT};
use crate::engine::runs::RunsState;
use crate::hit::{Hit, Span};
use crate::strategy::cursor::{Cursor, Goal};
use crate::strategy::iteration::Finish;
use crate::strategy::searcher::Searcher;
use crate::strategy::{costs, search, unanchored};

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
    Ordinary { frontier: usize },
    /// An unanchored walk is to begin at the cursor.
    Ready,
    /// The same once there is more text than this, which has no match. For a large set the walk is dear.
    Idle { length: usize },
    /// It is under way, to go on when the text is this long.
    Walking { resume: usize },
}

/// A search of input that is pushed in, by a matcher that it holds through an `M`.
pub struct Stream<M = Arc<Matcher>> {
    matcher: M,
    cache: Box<Cache>,
    cursor: Cursor,
    runs: RunsState,
    phase: Phase,
    buffer: Buffer,
    /// How many of its bytes have been shown to the search.
    shown: usize,
    /// How many were left after the last trimming.
    kept: usize,
    /// How many must be kept before the first that a match can start with.
    margin: usize,
    limit: usize,
    finished: bool,
}

impl<M: Deref<Target = Matcher>> Stream<M> {
    /// Begins a stream that holds at most `limit` bytes of undecided text between pieces.
    pub fn new(matcher: M, limit: usize) -> Stream<M> {
        let automata = &matcher.strategy.automata;
        let mut cache = Box::new(Cache::new(automata));
        Stream {
            margin: lookaround::prepare(automata, &mut cache),
            cursor: Cursor::new(&[], 0, automata.semantics.utf8),
            matcher,
            cache,
            runs: RunsState::default(),
            phase: Phase::Ready,
            buffer: Buffer::default(),
            shown: 0,
            kept: 0,
            limit,
            finished: false,
        }
    }

    /// Gives a new stream the text `before` the place where it is to begin. Offsets then count from the
    /// position in that text which this returns. Every look-behind must be bounded.
    pub fn begin_after(&mut self, before: &[u8]) -> usize {
        let kept = before.len().min(self.margin);
        self.buffer.push(&before[before.len() - kept..]);
        self.cursor.from = kept;
        before.len() - kept
    }

    /// The text that is still held, which has the last match with its context, and its offset.
    pub fn held(&self) -> (u64, &[u8]) {
        (self.buffer.offset(0), self.buffer.bytes())
    }

    /// Adds a piece of input.
    ///
    /// # Panics
    ///
    /// If the stream is finished.
    pub fn feed(&mut self, chunk: &[u8]) {
        assert!(!self.finished, "the stream is finished");
        self.buffer.push(chunk);
    }

    /// Adds what `read` writes to the room that it is lent, and says how much that was.
    ///
    /// # Panics
    ///
    /// If the stream is finished.
    pub fn fill<E>(
        &mut self,
        read: impl FnOnce(&mut [u8]) -> Result<usize, E>,
    ) -> Result<usize, E> {
        assert!(!self.finished, "the stream is finished");
        let states = self.matcher.strategy.automata.nfa.states().len();
        self.buffer.fill(costs::LARGEST_READ.min(states * costs::READ_BYTES_PER_STATE), read)
    }

    /// Says that no more input will come.
    pub fn finish(&mut self) {
        self.finished = true;
    }

    /// The next match that is final. `None` asks for more input, or ends a finished stream.
    #[inline]
    pub fn next_match(&mut self) -> Result<Option<StreamHit<'_>>, Overflow> {
        let listed = match self.phase {
            Phase::Ordinary { frontier } if self.runs.listed_end() < frontier => {
                self.cursor.take_listed(&mut self.runs)
            }
            _ => None,
        };
        let span = listed.unwrap_or_else(|| self.next_span());
        let Some(Hit { pattern, start, end }) = self.cursor.hit(span) else {
            return if self.cache.known.open { self.trim().map(|()| None) } else { Ok(None) };
        };
        let bytes = &self.buffer.bytes()[start..end];
        Ok(Some(StreamHit {
            pattern,
            start: self.buffer.offset(start),
            end: self.buffer.offset(end),
            bytes,
        }))
    }

    /// As [`Matcher::steps`], with the stream's tables.
    pub fn steps(&self) -> usize {
        self.matcher.steps_beside(self.cache.tables.walked())
    }

    /// The search of what has been shown to it, with its cursor and its runs.
    #[inline(always)]
    fn parts(&mut self) -> (Searcher<'_>, &mut Cursor, &mut RunsState) {
        let (strategy, haystack) = (&self.matcher.strategy, &self.buffer.bytes()[..self.shown]);
        (Searcher::growing(strategy, &mut self.cache, haystack), &mut self.cursor, &mut self.runs)
    }

    #[inline(never)]
    fn next_span(&mut self) -> Span {
        loop {
            let phase = self.phase;
            let (span, last) = match phase {
                Phase::Ordinary { frontier } => {
                    (self.search_up_to(frontier), !self.cache.known.open)
                }
                _ if self.admit() => continue,
                _ => {
                    let hit = self.walk_on();
                    (self.cursor.span(hit), true)
                }
            };
            if self.matcher.has_adjacent_empty {
                self.cursor.last_end = usize::MAX;
                self.runs.keep_adjacent_empty();
            }
            let (Searcher { strategy, haystack, .. }, cursor, _) = self.parts();
            let utf8 = strategy.automata.semantics.utf8;
            if if span.is_none() { last } else { cursor.pass(haystack, span, utf8) } {
                return span;
            }
        }
    }

    /// Shows the search what has arrived. Says whether the ordinary search is to run.
    fn admit(&mut self) -> bool {
        let (strategy, open, bytes) = (&self.matcher.strategy, !self.finished, self.buffer.bytes());
        let mut length = bytes.len();
        if open && strategy.automata.alphabet.unit() == Unit::Char {
            length = unfinished_char(bytes).map_or(length, |(start, _)| start);
        }
        let new = length - core::mem::replace(&mut self.shown, length);
        if new == 0 && open {
            return false;
        }
        self.cache.known.open = open;
        self.cache.known.clear_looks();
        if open && !strategy.searches_again(new, length) {
            return false;
        }
        let (mut searcher, cursor, runs) = self.parts();
        searcher.cache.end_haystack();
        *runs = RunsState::default();
        cursor.forget_candidates();
        let mut end = usize::MAX;
        if open {
            let horizon = lookaround::horizon(&mut searcher);
            end = frontier(&mut searcher, cursor.from, horizon);
        }
        self.phase = Phase::Ordinary { frontier: end };
        true
    }

    /// The ordinary search, for a match that starts before `frontier`.
    #[inline(always)]
    fn search_up_to(&mut self, frontier: usize) -> Span {
        let Stream { ref matcher, ref mut cache, ref mut cursor, ref mut runs, .. } = *self;
        let (strategy, haystack, from) =
            (&matcher.strategy, &self.buffer.bytes()[..self.shown], cursor.from);
        let mut next = Phase::Ready;
        if from < frontier {
            let plan = strategy.plan_for_stream(haystack.len());
            let span = search::try_without_dfa(strategy, plan, Goal::Span, haystack, cursor, runs)
                .unwrap_or_else(|| {
                    matcher.finish(
                        &mut Searcher::growing(strategy, cache, haystack),
                        plan,
                        Goal::Span,
                        cursor,
                        None,
                        &mut [],
                    )
                });
            if span.start < frontier {
                return span;
            } else if span.is_none() {
                next = Phase::Idle { length: haystack.len() };
            }
        }
        cursor.from = from.max(frontier);
        self.cache.tables.forget_failed();
        if self.cache.known.open {
            self.phase = next;
        }
        Span::NONE
    }

    /// Walks on until a match is final or the text runs out.
    fn walk_on(&mut self) -> Option<Hit> {
        let (phase, limit) = (self.phase, self.limit);
        let (mut searcher, cursor, _) = self.parts();
        let (haystack, length) = (searcher.haystack, searcher.haystack.len());
        match phase {
            Phase::Walking { resume } if length < resume && length < limit => return None,
            Phase::Walking { .. } => {}
            Phase::Idle { length: seen } if length == seen => return None,
            _ if cursor.from > length => return None,
            _ => {
                cursor.from = searcher.origin(cursor.from);
                searcher.dfa(DfaKind::Forward).begin(haystack, cursor.from, Start::Unanchored);
            }
        }
        // No other engine can pause, so the DFA goes on however many states it makes.
        let undecided = loop {
            let (dfa, mut oracle) = searcher.walker(DfaKind::Forward);
            match forward::run_unanchored(dfa, haystack, NO_LIMIT, length, Until::Over, &mut oracle)
            {
                Stop::Grown => {}
                Stop::Over => break None,
                Stop::Bound if dfa.end_if_certain() => break None,
                _ => break Some(length - dfa.at()),
            }
        };
        let hit = undecided.is_none().then(|| unanchored::conclude(&mut searcher, cursor.from));
        self.phase = match undecided {
            None => Phase::Ready,
            Some(..costs::PROMPT_BYTES) => Phase::Walking { resume: length },
            Some(undecided) => Phase::Walking { resume: length + undecided },
        };
        hit?
    }

    /// Drops the text that cannot matter, if the buffer has grown enough to repay that.
    fn trim(&mut self) -> Result<(), Overflow> {
        let held = self.buffer.bytes().len();
        if held <= self.limit && held < 2 * self.kept + costs::STREAM_BATCH {
            return Ok(());
        }
        let needed = self.first_needed();
        // The bits of a sweep move by whole words.
        let count = needed.saturating_sub(self.margin) / 64 * 64;
        self.buffer.drop_front(count);
        (self.shown, self.kept) = (self.shown - count, held - count);
        self.cursor.from -= count;
        let last_end = self.cursor.last_end.checked_sub(count);
        self.cursor.last_end = last_end.filter(|&end| end <= self.shown).unwrap_or(usize::MAX);
        self.parts().0.dfa(DfaKind::Forward).shift(count);
        lookaround::shift(&mut self.cache, count);
        if let Phase::Walking { resume: length } | Phase::Idle { length } = &mut self.phase {
            *length -= count;
        }
        match needed - count {
            first if self.shown - first > self.limit => {
                Err(Overflow { limit: self.limit, offset: self.buffer.offset(first) })
            }
            _ => Ok(()),
        }
    }

    /// The first position that a match can still start at, or that a look-behind has yet to read.
    fn first_needed(&mut self) -> usize {
        let walking = matches!(self.phase, Phase::Walking { .. });
        let (mut searcher, cursor, _) = self.parts();
        if walking {
            let dfa = searcher.dfa(DfaKind::Forward);
            let (from, at, mark) = (cursor.from, dfa.at(), dfa.mark());
            let found = mark.map(|end| unanchored::start_of(&mut searcher, from, end));
            let alive = frontier(&mut searcher, from, at);
            cursor.from = found.map_or(alive, |start| start.min(alive));
        }
        let at = cursor.from.min(searcher.haystack.len());
        lookaround::catch_up(&mut searcher, at)
    }
}

/// The [frontier](backward::frontier) of the patterns.
#[inline]
fn frontier(searcher: &mut Searcher<'_>, floor: usize, reach: usize) -> usize {
    let haystack = searcher.haystack;
    let (dfa, mut oracle) = searcher.walker(DfaKind::Frontier);
    backward::frontier(dfa, haystack, floor, reach, &mut oracle)
}

impl<M> fmt::Debug for Stream<M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let read = self.buffer.offset(self.buffer.bytes().len());
        f.debug_struct("Stream").field("read", &read).finish_non_exhaustive()
    }
}
