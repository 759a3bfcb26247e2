//! Two ways to answer a look-around.
//!
//! A *probe* runs the body's DFA from the position until it matches or dies. A *sweep* runs it
//! unanchored from the far side of the text, and notes every position where the look-around holds.
//! That takes one pass and a bit for each byte, however often it is asked.
//!
//! In a stream the text is *open*: more may follow, and an answer that could depend on it is unknown.
//! The body surely matches if a path through it needs no unknown answer and ends in the text, and may
//! match if one is alive at the end or needs such an answer. Probes and sweeps both decide it so, and
//! therefore an answer once given never becomes unknown again.

use alloc::boxed::Box;
use alloc::vec::Vec;

use nerode_dfa::{Lazy, Oracle, Spec, Start, Stop, Until};
use nerode_nfa::{Answer, Preference};
use nerode_parser::Side;

use super::automata::{Automata, Body};
use super::backward;

/// How many bytes a sweep runs past the position asked about, so that it is seldom resumed.
const STRIDE: usize = 512;
/// More look-arounds than this share the table space of this many.
const FULL_TABLES: usize = 32;
/// The words of a sweep's bits that outlive their haystack. They serve 256 KiB of text, so searches
/// of lines and of a stream's pieces allocate nothing.
const KEPT_WORDS: usize = 4096;

/// A position that a look-around is asked about.
#[derive(Clone, Copy)]
pub(crate) struct Site<'h> {
    pub(crate) haystack: &'h [u8],
    pub(crate) at: usize,
    /// Whether more text may follow the haystack.
    pub(crate) open: bool,
}

/// The DFAs of one look-around.
pub(crate) struct LookTables {
    spec: Spec,
    probe: Lazy,
    /// The sweeps for where the body surely matches and, in open text, for where it may.
    sure: Option<Box<Lazy>>,
    possible: Option<Box<Lazy>>,
    frontier: Option<Box<Lazy>>,
}

/// What the sweeps of one look-around have found in a haystack.
#[derive(Default)]
pub(crate) struct Swept {
    sure: Sweep,
    possible: Sweep,
}

#[derive(Default)]
struct Sweep {
    /// A bit for each position, set where the body matches. It is empty until the sweep begins.
    bits: Vec<u64>,
    ended: bool,
}

/// The answer that lets no thread pass on a guess.
fn withheld(answer: Answer) -> Answer {
    if answer == Answer::Unknown { Answer::Withheld } else { answer }
}

/// The DFA in `place`, which is made on first use.
fn made(place: &mut Option<Box<Lazy>>, spec: impl FnOnce() -> Spec) -> &mut Lazy {
    place.get_or_insert_with(|| Box::new(Lazy::new(spec())))
}

impl LookTables {
    pub(crate) fn new(automata: &Automata, body: &Body) -> LookTables {
        let mut spec = Spec { lenient: true, ..automata.spec(&body.nfa, Preference::All) };
        spec.limit /= automata.bodies.len().div_ceil(FULL_TABLES);
        let probe = Lazy::new(Spec { backward: body.side == Side::Behind, ..spec.clone() });
        LookTables { spec, probe, sure: None, possible: None, frontier: None }
    }

    /// Answers by a probe, and tells how many bytes that read.
    #[inline]
    pub(crate) fn probe(
        &mut self,
        body: &Body,
        site: Site<'_>,
        oracle: Oracle<'_>,
    ) -> (Answer, usize) {
        let mut doubted = false;
        let strict = &mut |around, at| {
            let answer = oracle(around, at);
            doubted |= answer == Answer::Unknown;
            withheld(answer)
        };
        let (answer, read) = self.walk(body, site, strict);
        if answer != Answer::No || !doubted {
            return (answer, read);
        }
        // No path matches that needs no unknown answer, but one may that needs some.
        let (lenient, more) = self.walk(body, site, oracle);
        (if lenient == Answer::No { Answer::No } else { Answer::Unknown }, read + more)
    }

    #[inline(always)]
    fn walk(&mut self, body: &Body, site: Site<'_>, oracle: Oracle<'_>) -> (Answer, usize) {
        let (dfa, Site { haystack, at, open }) = (&mut self.probe, site);
        let (bound, open) =
            if body.side == Side::Ahead { (haystack.len(), open) } else { (0, false) };
        dfa.begin(haystack, at, Start::Anchored);
        let waits = match open {
            true => dfa.run(haystack, bound, Until::NextMatch, oracle) == Stop::Bound,
            false => false,
        };
        if !open || waits && body.self_contained {
            dfa.finish(haystack, bound, Until::NextMatch, oracle);
        }
        let answer = match dfa.mark() {
            Some(_) => Answer::Yes,
            None if waits => Answer::Unknown,
            None => Answer::No,
        };
        (answer, dfa.at().abs_diff(at))
    }

    /// Answers by sweeps, which run backwards for a look-ahead.
    #[inline(never)]
    pub(crate) fn sweep(
        &mut self,
        body: &Body,
        swept: &mut Swept,
        site: Site<'_>,
        oracle: Oracle<'_>,
    ) -> Answer {
        let (Site { haystack, at, open }, backward) = (site, body.side == Side::Ahead);
        let spec = || Spec { backward, ..self.spec.clone() };
        let origin = if backward { haystack.len() } else { 0 };
        let mut sure_origin = origin;
        if backward && open && !body.self_contained {
            if at == haystack.len() {
                return Answer::Unknown;
            }
            sure_origin -= self.spec.alphabet.read_back(haystack, origin).1;
        }
        let closed = Site { open: false, ..site };
        let sure = made(&mut self.sure, spec);
        swept.sure.prepare(sure, haystack, sure_origin, Start::Unanchored);
        let strict = &mut |around, at| withheld(oracle(around, at));
        let answer = swept.sure.answer(sure, backward, closed, strict);
        if answer == Answer::Yes || !open {
            return answer;
        }
        let possible = made(&mut self.possible, spec);
        let start = if backward { Start::EverywhereUnanchored } else { Start::Unanchored };
        swept.possible.prepare(possible, haystack, origin, start);
        match swept.possible.answer(possible, backward, closed, oracle) {
            Answer::No => Answer::No,
            _ => Answer::Unknown,
        }
    }

    /// Answers an unbounded look-behind in a stream, by one sweep that stands in for the text that
    /// is dropped. It cannot begin again, so it waits at the open end and at an unknown answer.
    #[inline(never)]
    pub(crate) fn sweep_stream(
        &mut self,
        swept: &mut Swept,
        site: Site<'_>,
        oracle: Oracle<'_>,
    ) -> Answer {
        let dfa = made(&mut self.sure, || Spec { lenient: false, ..self.spec.clone() });
        swept.sure.prepare(dfa, site.haystack, 0, Start::Unanchored);
        swept.sure.answer(dfa, false, site, oracle)
    }

    /// How far that sweep has come.
    pub(crate) fn stream_position(&self) -> usize {
        self.sure.as_ref().map_or(0, |dfa| dfa.at())
    }

    /// Renumbers its positions after the haystack has lost its first `count` bytes, a multiple of 64.
    #[inline]
    pub(crate) fn shift_stream(&mut self, swept: &mut Swept, count: usize) {
        if let Some(dfa) = &mut self.sure {
            dfa.shift(count);
            let bits = &mut swept.sure.bits;
            bits.drain(..count / 64);
            bits.shrink_to(KEPT_WORDS.max(2 * bits.len()));
        }
    }

    /// The first position from which the body may read as far as `reach`.
    #[inline]
    pub(crate) fn frontier(&mut self, haystack: &[u8], reach: usize) -> usize {
        let dfa = made(&mut self.frontier, || Spec { backward: true, ..self.spec.clone() });
        backward::frontier(dfa, haystack, 0, reach, &mut |_, _| Answer::Unknown)
    }

    #[inline]
    pub(crate) fn dfas(&self) -> impl Iterator<Item = &Lazy> {
        let others = [&self.sure, &self.possible, &self.frontier];
        others.into_iter().filter_map(Option::as_deref).chain([&self.probe])
    }
}

impl Swept {
    /// Forgets the haystack, and gives back the memory that a long one took.
    #[inline]
    pub(crate) fn clear(&mut self) {
        for sweep in [&mut self.sure, &mut self.possible] {
            sweep.bits.clear();
            sweep.bits.shrink_to(KEPT_WORDS);
        }
    }

    /// The bytes of heap in use.
    #[inline]
    pub(crate) fn memory_usage(&self) -> usize {
        size_of::<u64>() * (self.sure.bits.capacity() + self.possible.bits.capacity())
    }
}

impl Sweep {
    /// Makes room for the haystack's bits, and begins at `origin` if the haystack is new.
    fn prepare(&mut self, dfa: &mut Lazy, haystack: &[u8], origin: usize, start: Start) {
        if self.bits.is_empty() {
            self.ended = false;
            dfa.begin(haystack, origin, start);
        }
        self.bits.resize(haystack.len() / 64 + 1, 0);
    }

    /// Sweeps past the site, and reads its bit. In open text it does not read the edge.
    fn answer(
        &mut self,
        dfa: &mut Lazy,
        backward: bool,
        site: Site<'_>,
        oracle: Oracle<'_>,
    ) -> Answer {
        let Site { haystack, at, open } = site;
        let (goal, edge) = match backward {
            true => (at.saturating_sub(STRIDE), 0),
            false => (haystack.len().min(at + STRIDE), haystack.len()),
        };
        let mut stuck = false;
        while !self.ended && if backward { dfa.at() >= at } else { dfa.at() <= at } {
            if stuck || open && dfa.at() == edge {
                return Answer::Unknown;
            }
            if dfa.at() == edge {
                stuck = dfa.finish(haystack, edge, Until::NextMatch, oracle) == Stop::Undecided;
                self.ended = !stuck;
            } else {
                stuck = dfa.run(haystack, goal, Until::NextMatch, oracle) == Stop::Undecided;
            }
            if let Some(mark) = dfa.mark() {
                self.bits[mark / 64] |= 1 << (mark % 64);
            }
        }
        if self.bits[at / 64] >> (at % 64) & 1 == 1 { Answer::Yes } else { Answer::No }
    }
}
