//! One needle: compare its rarest bytes at many positions at once.
//!
//! The strict form moves a probe to where a false candidate went wrong. In a log, that finds the
//! digit in which a timestamp differs from its neighbours. If a few moves are not enough, as on
//! DNA, it takes more probes too.

#![allow(unsafe_code)]

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;

use memchr::memmem::Finder;

use nerode_runtime::CollectVec;

use super::filter::{Filter, Parameters};
use super::needle::{Key, Needle, Outcome, Presence};
use super::search::Search;
use super::verifier::{Probe, Verifier};
use crate::vector::{Candidates, Compiled, Kernel, base, next_step, repeat};
use crate::{Cell, Cpu, Level, Simd, below};

/// The most probes in use at once. On DNA they pass one position in 4,096.
const MAX_PROBES: usize = 6;
/// Probes test the cubes around classes. They are declined if those pass more than this share of a
/// text, and over twice what the classes themselves would, which Teddy tests.
const MAX_LOOSE_RATE: f32 = 2e-4;
/// The cycles that a candidate costs, a mispredicted branch included.
const CANDIDATE_COST: f32 = 60.0;
/// More probes are the cheaper when false candidates are fewer bytes apart than this, with AVX2.
const BREAK_EVEN: u16 = 1200;
/// The false candidates in a burst that are put up with.
const PATIENCE: u8 = 2;
/// How often in a row one of three probes is moved before all are used (`everyday/literal`).
const MOST_MOVES: u8 = 4;
/// On fewer bytes than this, the kernel for the edge is the quicker (`grok/failed-login`).
pub(super) const LINE: usize = 256;
/// More false candidates than this in a line are left to a search that counts them.
const FEW_CANDIDATES: usize = 4;
/// Where hits come thick, a pair may be common too, and no search lasts long enough to learn that. So with
/// AVX-512, where it costs little, this many bytes get a third probe, unless the pair is guessed to be this
/// rare (`look-around/link-target`).
const WARY_BYTES: usize = 512;
const SURELY_RARE: f32 = 4e-6;
/// How much less a probe is worth beside another or on the same byte, since those come together.
const CORRELATION: f32 = 2.5;

/// The filter for one needle.
#[derive(Clone, Debug)]
pub(super) struct Probes {
    /// The rarest first. Every offset is below `len`.
    probes: [Probe; MAX_PROBES],
    /// How many of them the quick form uses.
    count: u8,
    /// Whether it uses three all the same, for the first bytes of a search.
    is_wary: bool,
    kernel: Compiled<Probes>,
    three: Compiled<Probes>,
    most: Compiled<Probes>,
    edge: Compiled<Probes>,
    needle: u32,
    len: u8,
    break_even: u16,
    /// The portable form, which only a plain literal has.
    finder: Option<Box<Finder<'static>>>,
}

/// The strict form.
pub(super) struct Moved {
    filter: Probes,
    /// The bursts of false candidates since the quick form last had its chance.
    moves: u8,
}

impl Probes {
    /// The filter and the share of a text that it passes, unless the needle's classes are too far
    /// from being cubes.
    pub(super) fn new(needle: Needle<'_>, cpu: Cpu) -> Option<(Probes, f32)> {
        let cells = needle.cells;
        let mut finder = None;
        if cpu.level() == Level::Scalar {
            if cells.iter().any(|cell| *cell != Cell::byte(cell.value)) {
                return None;
            }
            let bytes: Vec<u8> = cells.iter().map(|cell| cell.value).collect_vec();
            finder = Some(Box::new(Finder::new(&bytes).into_owned()));
        }
        let offsets = rarest(cells, &Cell::cube_rate);
        let passing = |count: usize, rate: fn(Cell) -> f32| -> f32 {
            offsets[..count.min(cells.len())].iter().map(|&at| rate(cells[at])).product()
        };
        let rate = passing(3, Cell::cube_rate);
        if rate > MAX_LOOSE_RATE && rate > 2.0 * passing(3, Cell::rate) {
            return None;
        }
        let rare_pair = cpu.level().costs().third_probe / CANDIDATE_COST;
        let is_pair = cells.len() <= 2 || passing(2, Cell::cube_rate) < rare_pair;
        let count = if is_pair { cells.len().min(2) as u8 } else { 3 };
        let three = cpu.compile::<First<3, true>, _>();
        let most = cpu.compile::<First<MAX_PROBES, true>, _>();
        let edge = if is_pair { cpu.compile::<Edge<2>, _>() } else { cpu.compile::<Edge<3>, _>() };
        let is_masked = offsets[..count.into()].iter().any(|&at| cells[at].mask != 0xFF);
        // A needle of one byte has its probe twice.
        let kernel = match (is_pair, is_masked) {
            (true, false) => cpu.compile::<First<2, false>, _>(),
            (true, true) => cpu.compile::<First<2, true>, _>(),
            (false, false) => cpu.compile::<First<3, false>, _>(),
            (false, true) => three.clone(),
        };
        let probe =
            |at: usize| Probe { offset: at as u8, value: cells[at].value, mask: cells[at].mask };
        let (probes, len) = (offsets.map(probe), cells.len() as u8);
        let break_even = BREAK_EVEN / cpu.level().costs().slowdown as u16;
        let filter = Probes {
            probes,
            count,
            is_wary: is_pair
                && cells.len() > 2
                && passing(2, Cell::cube_rate) > SURELY_RARE
                && cpu.level() == Level::Avx512,
            kernel,
            three,
            most,
            edge,
            needle: needle.index,
            len,
            break_even,
            finder,
        };
        Some((filter, rate))
    }

    /// The cycles a byte that a filter takes which passes this share of a text.
    pub(super) fn cost(rate: f32, level: Level) -> f32 {
        level.costs().probes + CANDIDATE_COST * rate
    }

    /// How many probes the quick form reads for each position.
    pub(super) fn loads(&self) -> f32 {
        self.count.max(2).into()
    }

    #[inline]
    pub(super) fn describe(&self) -> String {
        match (&self.finder, self.count) {
            (Some(_), _) => "a substring search".into(),
            (None, 1) => "a probe for one byte".into(),
            (None, count) => format!("probes on its {count} rarest bytes"),
        }
    }

    #[inline]
    pub(super) fn memory_usage(&self) -> usize {
        self.finder.as_ref().map_or(0, |finder| size_of::<Finder>() + finder.needle().len())
    }

    /// Where the needle first occurs in `hay`, unless several false candidates come first. On a line, the
    /// main kernel would only call that for the edge.
    #[inline(always)]
    pub(super) fn presence(&self, verifier: &Verifier, hay: &[u8]) -> Presence {
        let kernel =
            if hay.len() < LINE && self.finder.is_none() { &self.edge } else { &self.kernel };
        match kernel.run(self, hay, 0, hay.len()) {
            Candidates { mask: 0, .. } => Presence::Absent,
            candidates => self.presence_from(verifier, hay, candidates.first()),
        }
    }

    #[inline(never)]
    fn presence_from(&self, verifier: &Verifier, hay: &[u8], mut at: usize) -> Presence {
        for _ in 0..FEW_CANDIDATES {
            if verifier.compare(self.needle, hay, at).is_ok() {
                return Presence::At(at);
            }
            match self.propose(hay, at + 1, hay.len()) {
                Candidates { mask: 0, .. } => return Presence::Absent,
                candidates => at = candidates.first(),
            }
        }
        Presence::NotBefore(at)
    }

    #[inline(never)]
    fn find_literal(&self, hay: &[u8], at: usize, end: usize) -> Candidates {
        let finder = self.finder.as_ref().expect("the portable level takes only plain literals");
        let text = hay.get(at..hay.len().min(end + usize::from(self.len))).unwrap_or_default();
        finder
            .find(text)
            .map_or(Candidates::NONE, |offset| Candidates { base: at + offset, mask: 1 })
    }

    /// The scan with `N` probes, which tests `VECTORS` vectors between two branches.
    #[inline(always)]
    fn scan_by<S: Simd, const N: usize, const MASKED: bool, const VECTORS: usize>(
        &self,
        simd: S,
        hay: &[u8],
        mut at: usize,
        end: usize,
    ) -> Candidates {
        let (probes, step) = (&self.probes, VECTORS * S::LANES);
        let roomy = end.min((hay.len() + 2).saturating_sub(usize::from(self.len) + step));
        // After the first step, the loads of the first probe are aligned.
        let origin = hay.as_ptr().addr() + usize::from(probes[0].offset);
        let mut address = origin.wrapping_add(at);
        while at < roomy {
            let (mut sums, mut least) = ([simd.splat(0); VECTORS], [simd.splat(0xFF); 2]);
            let mut from = [hay.as_ptr(); N];
            repeat!(number in N => { from[number] = base(hay, at + usize::from(probes[number].offset)) });
            repeat!(index in VECTORS => {
                repeat!(number in N => {
                    // SAFETY: below `roomy`, the needle fits at every position of a step.
                    let text = unsafe { simd.read(from[number].add(index * S::LANES)) };
                    let difference = difference(simd, probes[number], text, MASKED);
                    sums[index] = simd.or_lanes(sums[index], difference);
                });
                least[index / 4] = simd.min_lanes(least[index / 4], sums[index]);
            });
            if const { VECTORS <= 4 } {
                if simd.has_zero(least[0]) {
                    return Candidates::among(simd, at, sums, false);
                }
            } else if simd.has_zero(simd.min_lanes(least[0], least[1])) {
                // A mask has room for only half of the step.
                let (first, halves) = (simd.has_zero(least[0]), sums.as_chunks::<4>().0);
                let (at, half) = if first { (at, halves[0]) } else { (at + step / 2, halves[1]) };
                return Candidates::among(simd, at, half, false);
            }
            address = next_step::<S>(address, step);
            at = address - origin;
        }
        self.edge.run(self, hay, at, end)
    }

    /// The scan of the edge by masked loads. It takes two vectors at a time, which hold most lines whole,
    /// so that no branch depends on their length.
    #[inline(always)]
    fn scan_masked<S: Simd, const N: usize>(
        &self,
        simd: S,
        hay: &[u8],
        mut at: usize,
        end: usize,
    ) -> Candidates {
        let end = end.min((hay.len() + 1).saturating_sub(self.len.into()));
        while at < end {
            let mut masks = [0; 2];
            repeat!(index in 2 => {
                let (from, mut sum) = (at + index * S::LANES, simd.splat(0));
                repeat!(number in N => {
                    let probe = self.probes[number];
                    // SAFETY: the needle fits at each of the `end` positions, and the offset lies in it.
                    let text = unsafe { hay.get_unchecked(probe.offset.into()..).get_unchecked(..end) };
                    sum = simd.or_lanes(sum, difference(simd, probe, simd.read_padded(text, from), true));
                });
                masks[index] = simd.zeros(sum) & below(end.saturating_sub(from));
            });
            match masks {
                [0, 0] => at += 2 * S::LANES,
                [0, mask] => return Candidates { base: at + S::LANES, mask },
                [mask, _] => return Candidates { base: at, mask },
            }
        }
        Candidates::NONE
    }
}

/// The bits in which each byte of `text` does not fit the probe.
#[inline(always)]
fn difference<S: Simd>(simd: S, probe: Probe, text: S::Vector, is_masked: bool) -> S::Vector {
    let text = if is_masked { simd.and_lanes(text, simd.splat(probe.mask)) } else { text };
    simd.xor_lanes(text, simd.splat(probe.value))
}

/// The offsets to probe, best first, repeated if the needle is short. `rate` gives the share of a
/// text that a cell passes.
#[inline(never)]
pub(crate) fn rarest(cells: &[Cell], rate: &dyn Fn(Cell) -> f32) -> [usize; MAX_PROBES] {
    let mut rates: Vec<f32> = cells.iter().map(|&cell| rate(cell)).collect_vec();
    let mut offsets = [0; MAX_PROBES];
    for slot in 0..MAX_PROBES.min(cells.len()) {
        let best =
            (0..cells.len()).fold(0, |best, at| if rates[at] < rates[best] { at } else { best });
        offsets[slot..].fill(best);
        rates[best] = f32::INFINITY;
        for (at, rate) in rates.iter_mut().enumerate() {
            let repeated = cells[at] == cells[best];
            if repeated && slot == 0 {
                // If the rarest byte proves common, it is so at every offset.
                *rate += 1.0;
            } else if repeated || at.abs_diff(best) == 1 {
                *rate *= CORRELATION;
            }
        }
    }
    offsets
}

impl Filter for Probes {
    type Strict = Option<Moved>;

    #[inline(always)]
    fn parameters(&self) -> Parameters {
        Parameters {
            stride: 1,
            max_shift: 0,
            overrun: 0,
            break_even: self.break_even,
            patience: PATIENCE,
        }
    }

    #[inline(always)]
    fn propose(&self, hay: &[u8], at: usize, end: usize) -> Candidates {
        let near = if self.is_wary { end.min(at.saturating_add(WARY_BYTES)) } else { at };
        if at < near {
            let candidates = self.three.run(self, hay, at, near);
            if candidates.mask != 0 || near == end {
                return candidates;
            }
        }
        self.kernel.run(self, hay, near, end)
    }

    fn propose_strictly(
        &self,
        strict: &Option<Moved>,
        hay: &[u8],
        at: usize,
        end: usize,
    ) -> Candidates {
        strict.as_ref().map_or(self, |strict| &strict.filter).propose(hay, at, end)
    }

    #[cold]
    fn learn(&self, strict: &mut Option<Moved>, search: &Search<'_, '_>, was_strict: bool) {
        if self.finder.is_some() || (strict.is_some() && !was_strict) {
            strict.iter_mut().for_each(|strict| strict.moves = 0);
            return;
        }
        let three =
            || Probes { kernel: self.three.clone(), count: 3, is_wary: false, ..self.clone() };
        let Moved { filter, moves } =
            strict.get_or_insert_with(|| Moved { filter: three(), moves: 0 });
        *moves = moves.saturating_add(1);
        if *moves > MOST_MOVES {
            (filter.kernel, filter.count) = (self.most.clone(), MAX_PROBES as u8);
        }
        if let Some(probe) = search.verifier.first_difference(self.needle, search.hay, search.at)
            && !filter.probes[..filter.count.into()].contains(&probe)
        {
            // The rarest stays, and the others make way in turn until some hold.
            filter.probes.copy_within(1..MAX_PROBES - 1, 2);
            filter.probes[1] = probe;
        }
    }

    #[inline(always)]
    fn settle(
        &self,
        verifier: &Verifier,
        hay: &[u8],
        from: usize,
        at: usize,
        _: &mut usize,
    ) -> Outcome {
        let len = verifier.compare(self.needle, hay, at);
        len.map_or(Outcome::none_before(from), |len| Outcome::hit(at, self.needle, len))
    }

    #[inline(always)]
    fn verify(&self, search: &mut Search<'_, '_>) {
        search.verify(Key { needle: self.needle, shift: 0, tag: 0 });
    }
}

/// The scan with the first `N` probes. Unless they are `MASKED`, each accepts one byte.
struct First<const N: usize, const MASKED: bool>;

impl<const N: usize, const MASKED: bool> Kernel<First<N, MASKED>> for Probes {
    type Output = Candidates;

    #[inline(always)]
    fn scan<S: Simd>(&self, simd: S, hay: &[u8], at: usize, end: usize) -> Candidates {
        if const { S::LANES == 1 } {
            self.find_literal(hay, at, end)
        } else if const { matches!(S::LEVEL, Level::Neon) && N < MAX_PROBES } {
            // It has twice the registers of the other narrow levels, and a dearer branch.
            self.scan_by::<S, N, MASKED, 8>(simd, hay, at, end)
        } else if const { S::LANES == 16 && N < MAX_PROBES } {
            self.scan_by::<S, N, MASKED, 4>(simd, hay, at, end)
        } else {
            self.scan_by::<S, N, MASKED, 2>(simd, hay, at, end)
        }
    }
}

/// The scan with `N` probes of the last positions, where whole vectors cannot be read.
struct Edge<const N: usize>;

impl<const N: usize> Kernel<Edge<N>> for Probes {
    type Output = Candidates;

    #[inline(always)]
    fn scan<S: Simd>(&self, simd: S, hay: &[u8], mut at: usize, end: usize) -> Candidates {
        let places = (hay.len() + 1).saturating_sub(self.len.into());
        let end = end.min(places);
        if const { S::LANES == 1 } {
            return self.find_literal(hay, at, end);
        } else if const { S::LANES == 64 } {
            return self.scan_masked::<S, N>(simd, hay, at, end);
        }
        // Without masked loads, it is cheaper to go back and overlap the vector before.
        let last = places.checked_sub(S::LANES);
        while at < end {
            let (from, mut sum) = (last.map_or(at, |last| at.min(last)), simd.splat(0));
            repeat!(number in N => {
                let place = from + usize::from(self.probes[number].offset);
                let text = match last {
                    // SAFETY: up to `last`, the needle fits at every position of a vector.
                    Some(_) => unsafe { simd.read(hay.as_ptr().add(place)) },
                    None => simd.read_padded(hay, place),
                };
                sum = simd.or_lanes(sum, difference(simd, self.probes[number], text, true));
            });
            if simd.has_zero(sum)
                && let mask @ 1.. = simd.zeros(sum) >> (at - from) & below(end - at)
            {
                return Candidates { base: at, mask };
            }
            at += S::LANES;
        }
        Candidates::NONE
    }
}
