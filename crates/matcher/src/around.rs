//! Answering look-arounds.
//!
//! The quick way is a *probe*: run the body's DFA from the position until it matches or dies. But
//! `a(?=.*z)` on `aaa…` would probe to the end from every `a`. So probes are counted, and once they
//! have cost as much as one pass over the text, that pass is made: a *sweep* of the body's DFA from
//! the far side, seeking, which marks every position where the look-around holds. Each look-around
//! thus costs a few passes at most, and a bit for each byte.
//!
//! In a stream the text is *open*: more may follow, and an answer that could depend on it is unknown.
//! The body surely matches if a path through it needs no unknown answer and ends in the text, and may
//! match if one is alive at the end or needs such an answer. Probes and sweeps both decide it so, and
//! therefore an answer once given never becomes unknown again.

use nerode_dfa::{Lazy, Oracle, Recipe, Start, Stop};
use nerode_nfa::{Answer, AroundId, Preference, State};
use nerode_parser::Side;

use crate::frontier::frontier;
use crate::{Matcher, Tuning};

/// What a probe costs beside the bytes it reads.
const PROBE_COST: usize = 4;
/// What probes may cost on even the shortest text.
const ALLOWANCE: usize = 256;
/// How far a sweep runs past the position asked about.
const STRIDE: usize = 512;
/// More look-arounds than this share the cache space of this many.
const FULL_CACHES: usize = 32;

/// How many words of marks are kept however short the next haystack is.
const KEPT_WORDS: usize = 1 << 16;

/// The state of every look-around of a pattern, for one haystack.
pub(crate) struct Probes {
    probes: Vec<Probe>,
    open: bool,
}

struct Probe {
    side: Side,
    recipe: Recipe,
    probe: Lazy,
    spent: usize,
    sweeps_at_once: bool,
    /// An unbounded look-behind in a stream: its sweep stands in for the text that is dropped.
    lasting: bool,
    /// Whether the body can match without a look at what follows it.
    self_contained: bool,
    /// The sweeps for where the body surely matches and, in open text, for where it may.
    sure: Option<Box<Sweep>>,
    possible: Option<Box<Sweep>>,
    frontier: Option<Box<Lazy>>,
}

struct Sweep {
    dfa: Lazy,
    begun: bool,
    ended: bool,
    /// A bit for each position passed, set where the body matches.
    marks: Vec<u64>,
}

impl Probes {
    pub(crate) fn new(matcher: &Matcher) -> Probes {
        let probes = matcher.bodies.iter().map(|body| {
            let mut recipe = Recipe { lenient: true, ..matcher.recipe(&body.nfa, Preference::All) };
            recipe.limit /= matcher.bodies.len().div_ceil(FULL_CACHES);
            let looks_on = |state| matches!(state, &State::Peek(Side::Ahead, ..) | State::Ask(..));
            Probe {
                side: body.side,
                probe: Lazy::new(Recipe { backward: body.side == Side::Behind, ..recipe.clone() }),
                recipe,
                spent: 0,
                sweeps_at_once: matcher.config.tuning == Tuning::CarefulOnly,
                lasting: false,
                self_contained: !body.nfa.states().iter().any(looks_on),
                sure: None,
                possible: None,
                frontier: None,
            }
        });
        Probes { probes: probes.collect(), open: false }
    }

    /// Forgets the haystack.
    #[inline(always)]
    pub(crate) fn reset(&mut self) {
        for probe in self.probes.iter_mut().filter(|probe| !probe.lasting) {
            probe.spent = 0;
            for sweep in [&mut probe.sure, &mut probe.possible].into_iter().flatten() {
                sweep.begun = false;
            }
        }
    }

    /// Says whether more text may follow the haystack.
    pub(crate) fn set_open(&mut self, open: bool) {
        self.open = open;
    }

    /// Whether the body of `around` matches at `at`.
    pub(crate) fn answer(&mut self, haystack: &[u8], around: AroundId, at: usize) -> Answer {
        answer(&mut self.probes, self.open, haystack, around, at)
    }

    /// Prepares for a stream. Gives how many bytes must be kept before any position asked about.
    pub(crate) fn stream(&mut self, matcher: &Matcher) -> usize {
        // Every walk looks at one character beyond its ends.
        const CONTEXT: usize = 8;
        let mut margin = CONTEXT;
        for (probe, body) in self.probes.iter_mut().zip(&matcher.bodies) {
            match (body.side, body.max_len) {
                (Side::Ahead, _) => {}
                (Side::Behind, Some(length)) => margin += length + CONTEXT,
                (Side::Behind, None) => probe.lasting = true,
            }
        }
        margin
    }

    /// No answer before this position depends on text after the open haystack.
    pub(crate) fn horizon(&mut self, haystack: &[u8]) -> usize {
        let ahead = self.probes.iter_mut().filter(|probe| probe.side == Side::Ahead);
        ahead.fold(haystack.len(), |horizon, probe| probe.frontier(haystack, horizon))
    }

    /// Brings the lasting sweeps up to `at`, and gives the position that they have all reached.
    pub(crate) fn catch_up(&mut self, haystack: &[u8], at: usize) -> usize {
        (0..self.probes.len()).fold(at, |reached, index| {
            if !self.probes[index].lasting {
                return reached;
            }
            self.answer(haystack, AroundId(index as u32), at);
            self.probes[index].sure.as_ref().map_or(0, |sweep| sweep.dfa.at()).min(reached)
        })
    }

    /// Renumbers positions after the haystack has lost its first `count` bytes, a multiple of 64.
    pub(crate) fn shift(&mut self, count: usize) {
        self.reset();
        let lasting = self.probes.iter_mut().filter(|probe| probe.lasting);
        for sweep in lasting.filter_map(|probe| probe.sure.as_mut()) {
            sweep.dfa.shift(count);
            sweep.marks.drain(..count / 64);
        }
    }

    pub(crate) fn dfas(&self) -> impl Iterator<Item = &Lazy> {
        self.probes.iter().flat_map(|probe| {
            let sweeps = probe.sweeps().map(|sweep| &sweep.dfa);
            sweeps.chain([&probe.probe]).chain(probe.frontier.as_deref())
        })
    }

    /// The bytes of heap in use beside the DFAs.
    pub(crate) fn memory_usage(&self) -> usize {
        let sweeps = self.probes.iter().flat_map(Probe::sweeps);
        sweeps.map(|sweep| 8 * sweep.marks.capacity()).sum()
    }
}

fn answer(
    probes: &mut [Probe],
    open: bool,
    haystack: &[u8],
    around: AroundId,
    at: usize,
) -> Answer {
    let (inner, rest) = probes.split_at_mut(around.index());
    let oracle = &mut |around, at| answer(inner, open, haystack, around, at);
    let probe = &mut rest[0];
    let probing = probe.spent < haystack.len() + ALLOWANCE && !probe.sweeps_at_once;
    match probe.side {
        Side::Ahead if probing => probe.probe::<false>(haystack, at, open, oracle),
        Side::Ahead => probe.sweep::<true>(haystack, at, open, oracle),
        Side::Behind if probe.lasting => probe.sweep_lasting(haystack, at, open, oracle),
        Side::Behind if probing => probe.probe::<true>(haystack, at, false, oracle),
        Side::Behind => probe.sweep::<false>(haystack, at, open, oracle),
    }
}

/// The answer that lets no thread pass on a guess.
fn withheld(answer: Answer) -> Answer {
    if answer == Answer::Unknown { Answer::Withheld } else { answer }
}

impl Probe {
    fn sweeps(&self) -> impl Iterator<Item = &Sweep> {
        self.sure.as_deref().into_iter().chain(self.possible.as_deref())
    }

    #[inline(never)]
    fn probe<const BACK: bool>(
        &mut self,
        text: &[u8],
        at: usize,
        open: bool,
        oracle: Oracle<'_>,
    ) -> Answer {
        let mut doubted = false;
        let strict = &mut |around, at| {
            let answer = oracle(around, at);
            doubted |= answer == Answer::Unknown;
            withheld(answer)
        };
        match self.walk::<BACK>(text, at, open, strict) {
            Answer::No if doubted => self.doubt::<BACK>(text, at, open, oracle),
            answer => answer,
        }
    }

    /// The answer where no path matches that needs no unknown answer.
    #[cold]
    fn doubt<const BACK: bool>(
        &mut self,
        text: &[u8],
        at: usize,
        open: bool,
        oracle: Oracle<'_>,
    ) -> Answer {
        match self.walk::<BACK>(text, at, open, oracle) {
            Answer::No => Answer::No,
            _ => Answer::Unknown,
        }
    }

    #[inline(always)]
    fn walk<const BACK: bool>(
        &mut self,
        text: &[u8],
        at: usize,
        open: bool,
        oracle: Oracle<'_>,
    ) -> Answer {
        let dfa = &mut self.probe;
        dfa.begin(text, at, Start::Anchored);
        let stop = dfa.run_to_match::<BACK>(text, if BACK { 0 } else { text.len() }, oracle);
        if stop == Stop::Bound && (!open || self.self_contained) {
            dfa.step::<BACK>(text, oracle);
        }
        self.spent += PROBE_COST + dfa.at().abs_diff(at);
        match stop {
            _ if dfa.mark().is_some() => Answer::Yes,
            Stop::Bound if open => Answer::Unknown,
            _ => Answer::No,
        }
    }

    /// Answers by sweeps, which run `BACK` for a look-ahead.
    #[inline(never)]
    fn sweep<const BACK: bool>(
        &mut self,
        text: &[u8],
        at: usize,
        open: bool,
        oracle: Oracle<'_>,
    ) -> Answer {
        let recipe = || Recipe { backward: BACK, ..self.recipe.clone() };
        let origin = if BACK { text.len() } else { 0 };
        let sure = self.sure.get_or_insert_with(|| Sweep::new(recipe()));
        let mut sure_origin = origin;
        if BACK && open && !self.self_contained {
            if at == text.len() {
                return Answer::Unknown;
            }
            sure_origin -= sure.dfa.read::<true>(text, origin).1;
        }
        sure.prepare(text, sure_origin, Start::Seeking);
        let strict = &mut |around, at| withheld(oracle(around, at));
        let answer = sure.answer::<BACK>(text, at, false, strict);
        if answer == Answer::Yes || !open {
            return answer;
        }
        let possible = self.possible.get_or_insert_with(|| Sweep::new(recipe()));
        possible.prepare(
            text,
            origin,
            if BACK { Start::EverywhereSeeking } else { Start::Seeking },
        );
        match possible.answer::<BACK>(text, at, false, oracle) {
            Answer::No => Answer::No,
            _ => Answer::Unknown,
        }
    }

    /// A lasting sweep cannot begin again, so it waits at the open end and at an unknown answer.
    #[inline(never)]
    fn sweep_lasting(&mut self, text: &[u8], at: usize, open: bool, oracle: Oracle<'_>) -> Answer {
        let recipe = || Recipe { lenient: false, ..self.recipe.clone() };
        let sweep = self.sure.get_or_insert_with(|| Sweep::new(recipe()));
        sweep.prepare(text, 0, Start::Seeking);
        sweep.answer::<false>(text, at, open, oracle)
    }

    /// The first position from which the body may read as far as `reach`.
    fn frontier(&mut self, haystack: &[u8], reach: usize) -> usize {
        let recipe = || Recipe { backward: true, ..self.recipe.clone() };
        let dfa = self.frontier.get_or_insert_with(|| Box::new(Lazy::new(recipe())));
        frontier(dfa, haystack, 0, reach, &mut |_, _| Answer::Unknown)
    }
}

impl Sweep {
    #[cold]
    fn new(recipe: Recipe) -> Box<Sweep> {
        Box::new(Sweep { dfa: Lazy::new(recipe), begun: false, ended: false, marks: Vec::new() })
    }

    /// Makes room for the haystack's marks, and begins at `origin` if the haystack is new.
    fn prepare(&mut self, haystack: &[u8], origin: usize, start: Start) {
        if !self.begun {
            (self.begun, self.ended) = (true, false);
            self.marks.clear();
            self.marks.shrink_to(KEPT_WORDS.max(haystack.len() / 32));
            self.dfa.begin(haystack, origin, start);
        }
        self.marks.resize(haystack.len() / 64 + 1, 0);
    }

    /// Walks to the next match or to `goal`. At the end of the haystack, reads the edge.
    fn advance<const BACK: bool>(
        &mut self,
        haystack: &[u8],
        goal: usize,
        oracle: Oracle<'_>,
    ) -> Stop {
        let stop = if self.dfa.at() == if BACK { 0 } else { haystack.len() } {
            let stop = self.dfa.step::<BACK>(haystack, oracle);
            self.ended = stop != Stop::Undecided;
            stop
        } else {
            self.dfa.run_to_match::<BACK>(haystack, goal, oracle)
        };
        if let Some(mark) = self.dfa.mark() {
            self.marks[mark / 64] |= 1 << (mark % 64);
        }
        stop
    }

    /// Sweeps past `at`, and reads its mark. If it `waits`, it does not read the edge.
    fn answer<const BACK: bool>(
        &mut self,
        haystack: &[u8],
        at: usize,
        waits: bool,
        oracle: Oracle<'_>,
    ) -> Answer {
        let goal = if BACK { at.saturating_sub(STRIDE) } else { haystack.len().min(at + STRIDE) };
        let mut stuck = false;
        while !self.ended && if BACK { self.dfa.at() >= at } else { self.dfa.at() <= at } {
            if stuck || waits && self.dfa.at() == haystack.len() {
                return Answer::Unknown;
            }
            stuck = self.advance::<BACK>(haystack, goal, oracle) == Stop::Undecided;
        }
        if self.marks[at / 64] >> (at % 64) & 1 == 1 { Answer::Yes } else { Answer::No }
    }
}
