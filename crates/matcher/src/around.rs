//! Answering look-arounds.
//!
//! The quick way is a *probe*: run the body's DFA from the position until it matches or dies. But
//! `a(?=.*z)` on `aaa…` would probe to the end from every `a`. So probes are counted, and once they
//! have cost as much as one pass over the text, that pass is made: a *sweep* of the body's DFA from
//! the far side, seeking, which marks every position where the look-around holds. Each look-around
//! thus costs a few passes at most, and a bit for each byte.
//!
//! In a stream the text is *open*: more may follow, and an answer that could depend on it is unknown.

use nerode_dfa::{Lazy, Oracle, Recipe, Start, Stop};
use nerode_nfa::{Answer, AroundId, Preference};
use nerode_parser::Side;

use crate::frontier::frontier;
use crate::{Matcher, Tuning};

/// What a probe costs beside the bytes it reads.
const PROBE_COST: usize = 4;
/// What probes may cost on even the shortest text.
const ALLOWANCE: usize = 256;
/// How far a sweep runs past the position asked about.
const STRIDE: usize = 512;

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
    sweep: Option<Box<Sweep>>,
    frontier: Option<Box<Lazy>>,
}

struct Sweep {
    dfa: Lazy,
    begun: bool,
    ended: bool,
    /// A bit for each position passed, set where the body matches.
    marks: Vec<u64>,
    /// From here on, an unmarked position may yet turn out to match.
    unsure_from: usize,
}

impl Probes {
    pub(crate) fn new(matcher: &Matcher) -> Probes {
        let probes = matcher.bodies.iter().map(|body| {
            let recipe = matcher.recipe(&body.nfa, Preference::All);
            Probe {
                side: body.side,
                probe: Lazy::new(Recipe { backward: body.side == Side::Behind, ..recipe.clone() }),
                recipe,
                spent: 0,
                sweeps_at_once: matcher.config.tuning == Tuning::CarefulOnly,
                lasting: false,
                sweep: None,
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
            if let Some(sweep) = &mut probe.sweep {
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
            self.probes[index].sweep.as_ref().map_or(0, |sweep| sweep.dfa.at()).min(reached)
        })
    }

    /// Renumbers positions after the haystack has lost its first `count` bytes, a multiple of 64.
    pub(crate) fn shift(&mut self, count: usize) {
        self.reset();
        let lasting = self.probes.iter_mut().filter(|probe| probe.lasting);
        for sweep in lasting.filter_map(|probe| probe.sweep.as_mut()) {
            sweep.dfa.shift(count);
            sweep.marks.drain(..count / 64);
        }
    }

    pub(crate) fn dfas(&self) -> impl Iterator<Item = &Lazy> {
        self.probes.iter().flat_map(|probe| {
            let sweep = probe.sweep.as_ref().map(|sweep| &sweep.dfa);
            [Some(&probe.probe), sweep, probe.frontier.as_deref()].into_iter().flatten()
        })
    }

    /// The bytes of heap in use beside the DFAs.
    pub(crate) fn memory_usage(&self) -> usize {
        let sweeps = self.probes.iter().filter_map(|probe| probe.sweep.as_ref());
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
    let probing =
        probe.spent < haystack.len() + ALLOWANCE && !probe.sweeps_at_once && !probe.lasting;
    match probe.side {
        Side::Ahead if probing => probe.probe::<false>(haystack, at, open, oracle),
        Side::Behind if probing => probe.probe::<true>(haystack, at, false, oracle),
        // A sweep doubts more than it must, and an answer once given may not become unknown.
        Side::Ahead => match probe.sweep_ahead(haystack, at, open, oracle) {
            Answer::Unknown => probe.probe::<false>(haystack, at, open, oracle),
            answer => answer,
        },
        Side::Behind => match probe.sweep_behind(haystack, at, open, oracle) {
            Answer::Unknown if !probe.lasting => probe.probe::<true>(haystack, at, false, oracle),
            answer => answer,
        },
    }
}

impl Probe {
    #[inline(never)]
    fn probe<const BACK: bool>(
        &mut self,
        text: &[u8],
        at: usize,
        open: bool,
        oracle: Oracle<'_>,
    ) -> Answer {
        let dfa = &mut self.probe;
        dfa.begin(text, at, Start::Anchored);
        let stop = match dfa.run_to_match::<BACK>(text, if BACK { 0 } else { text.len() }, oracle) {
            Stop::Bound if open => Stop::Undecided,
            Stop::Bound => dfa.step::<BACK>(text, oracle),
            stop => stop,
        };
        self.spent += PROBE_COST + dfa.at().abs_diff(at);
        match stop {
            _ if dfa.mark().is_some() => Answer::Yes,
            Stop::Undecided => Answer::Unknown,
            _ => Answer::No,
        }
    }

    /// The sweep, begun at `origin` if it is new to this haystack.
    fn sweep(&mut self, haystack: &[u8], origin: usize) -> &mut Sweep {
        let sweep = self.sweep.get_or_insert_with(|| {
            let dfa =
                Lazy::new(Recipe { backward: self.side == Side::Ahead, ..self.recipe.clone() });
            Box::new(Sweep { dfa, begun: false, ended: false, marks: Vec::new(), unsure_from: 0 })
        });
        if !sweep.begun {
            (sweep.begun, sweep.ended, sweep.unsure_from) = (true, false, usize::MAX);
            sweep.marks.clear();
            sweep.dfa.begin(haystack, origin, Start::Seeking);
        }
        sweep.marks.resize(haystack.len() / 64 + 1, 0);
        sweep
    }

    #[inline(never)]
    fn sweep_behind(
        &mut self,
        haystack: &[u8],
        at: usize,
        open: bool,
        oracle: Oracle<'_>,
    ) -> Answer {
        let sweep = self.sweep(haystack, 0);
        let goal = haystack.len().min(at + STRIDE);
        while !sweep.ended && sweep.dfa.at() <= at {
            let starved = open && sweep.dfa.at() == haystack.len();
            if starved || sweep.advance::<false>(haystack, goal, oracle) == Stop::Undecided {
                if sweep.dfa.at() > at {
                    break;
                }
                return Answer::Unknown;
            }
        }
        sweep.answer(at)
    }

    #[inline(never)]
    fn sweep_ahead(
        &mut self,
        haystack: &[u8],
        at: usize,
        open: bool,
        oracle: Oracle<'_>,
    ) -> Answer {
        let sweep = self.sweep(haystack, haystack.len());
        if !open {
            while !sweep.ended && sweep.dfa.at() >= at {
                sweep.advance::<true>(haystack, at.saturating_sub(STRIDE), oracle);
            }
        } else if !sweep.ended {
            // No thread can cross the open end or an unknown answer, so the sweep begins again
            // before each. Its marks are then true, but a thread that was cut off might add some.
            let mut cut = haystack.len();
            while cut > 0 && !sweep.ended {
                let before = cut - sweep.dfa.read::<true>(haystack, cut).1;
                sweep.dfa.begin(haystack, before, Start::Seeking);
                while !sweep.ended {
                    if sweep.advance::<true>(haystack, 0, oracle) == Stop::Undecided {
                        cut = sweep.dfa.at();
                        break;
                    }
                }
            }
            sweep.ended = true;
            let unsure_from = self.frontier(haystack, cut);
            self.sweep(haystack, 0).unsure_from = unsure_from;
        }
        self.sweep(haystack, 0).answer(at)
    }

    /// The first position from which the body may read as far as `reach`.
    fn frontier(&mut self, haystack: &[u8], reach: usize) -> usize {
        let recipe = || Recipe { backward: true, lenient: true, ..self.recipe.clone() };
        let dfa = self.frontier.get_or_insert_with(|| Box::new(Lazy::new(recipe())));
        frontier(dfa, haystack, 0, reach)
    }
}

impl Sweep {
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

    fn answer(&self, at: usize) -> Answer {
        match self.marks[at / 64] >> (at % 64) & 1 {
            1 => Answer::Yes,
            _ if at >= self.unsure_from => Answer::Unknown,
            _ => Answer::No,
        }
    }
}
