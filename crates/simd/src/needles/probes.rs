//! One needle: compare its rarest bytes at many positions at once.
//!
//! The strict form moves a probe to where a false candidate went wrong. In a log, that finds the
//! digit in which a timestamp differs from its neighbours. If one move is not enough, as on DNA,
//! it takes more probes too.

#![allow(unsafe_code)]

use memchr::memmem::Finder;

use super::filter::{Filter, Parameters};
use super::needle::{Key, Needle};
use super::search::Search;
use super::verifier::{Probe, Verifier};
use crate::vector::{Candidates, Compiled, Cpu, Kernel, Vector, first_lanes, prefetch};
use crate::{Cell, Level};

/// The most probes in use at once.
const MOST: usize = 6;

/// The filter for one needle.
#[derive(Clone, Debug)]
pub(super) struct Probes {
    /// The rarest first. Every offset is below `len`.
    probes: [Probe; MOST],
    /// How many of them the quick form uses.
    count: u8,
    kernel: Compiled<Probes>,
    three: Compiled<Probes>,
    most: Compiled<Probes>,
    needle: u32,
    len: u8,
    /// The portable form, which only a plain literal has.
    finder: Option<Box<Finder<'static>>>,
}

impl Probes {
    /// The filter and its cost, unless the needle's classes are too far from being cubes.
    pub(super) fn new(needle: Needle<'_>, cpu: Cpu) -> Option<(Probes, f32)> {
        let cells = needle.cells;
        let mut finder = None;
        if cpu.level() == Level::Scalar {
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
        // With wide vectors the third probe hides behind the fetching of the text.
        let rare_pair = if cpu.level() == Level::Avx512 { 4e-6 } else { 6e-5 };
        let (three, most) = (cpu.compile::<First<3>, _>(), cpu.compile::<First<MOST>, _>());
        let (count, kernel) = match cells.len() {
            1 => (1, cpu.compile::<First<1>, _>()),
            len if len == 2 || passing(2, &rate) < rare_pair => (2, cpu.compile::<First<2>, _>()),
            _ => (3, three.clone()),
        };
        let (probes, len) = (offsets.map(probe), cells.len() as u8);
        let filter =
            Probes { probes, count, kernel, three, most, needle: needle.index, len, finder };
        Some((filter, 0.06 + 60.0 * false_rate))
    }

    pub(super) fn describe(&self) -> String {
        match (&self.finder, self.count) {
            (Some(_), _) => "a substring search".into(),
            (None, 1) => "a probe for one byte".into(),
            (None, count) => format!("probes on its {count} rarest bytes"),
        }
    }

    pub(super) fn memory_usage(&self) -> usize {
        self.finder.as_ref().map_or(0, |finder| size_of::<Finder>() + finder.needle().len())
    }

    /// The lanes where the first `N` probes agree with a needle that starts there.
    ///
    /// # Safety
    ///
    /// The CPU must have the level of `V`. The needle must fit in readable memory at each of the
    /// `count <= V::LANES` positions from `start`. Without `PART`, `count` is `V::LANES`.
    #[inline(always)]
    unsafe fn agreeing<V: Vector, const N: usize, const PART: bool>(
        &self,
        start: *const u8,
        count: usize,
    ) -> u64 {
        // SAFETY: each offset lies inside the needle.
        unsafe {
            let mut differences = V::splat(0);
            for probe in &self.probes[..N] {
                let from = start.add(probe.offset.into());
                let text = if PART { V::load_part(from, count) } else { V::load(from) };
                differences =
                    differences.or(text.and(V::splat(probe.mask)).xor(V::splat(probe.value)));
            }
            differences.zeros()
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

impl Filter for Probes {
    type Strict = Option<Probes>;

    #[inline(always)]
    fn parameters(&self) -> Parameters {
        Parameters { stride: 1, max_shift: 0, overrun: 0, break_even: 1500, patience: 1 }
    }

    #[inline(always)]
    fn propose(&self, hay: &[u8], at: usize, end: usize) -> Candidates {
        self.kernel.run(self, hay, at, end)
    }

    fn propose_strictly(
        &self,
        strict: &Option<Probes>,
        hay: &[u8],
        at: usize,
        end: usize,
    ) -> Candidates {
        strict.as_ref().unwrap_or(self).propose(hay, at, end)
    }

    #[cold]
    fn learn(&self, strict: &mut Option<Probes>, verifier: &Verifier, hay: &[u8], at: usize) {
        let (count, kernel) = if strict.is_some() { (MOST, &self.most) } else { (3, &self.three) };
        let strict = strict.get_or_insert_with(|| self.clone());
        strict.kernel = kernel.clone();
        if let Some(probe) = verifier.first_difference(self.needle, hay, at)
            && !strict.probes[..count].contains(&probe)
        {
            // The two rarest stay.
            strict.probes[2..].rotate_right(1);
            strict.probes[2] = probe;
        }
    }

    #[inline(always)]
    fn verify(&self, search: &mut Search<'_, '_>) {
        search.verify(Key { needle: self.needle, shift: 0, tag: 0 });
    }
}

/// The scan with the first `N` probes.
struct First<const N: usize>;

impl<const N: usize> Kernel<First<N>> for Probes {
    type Output = Candidates;

    #[inline(always)]
    unsafe fn vector<V: Vector>(&self, hay: &[u8], mut at: usize, end: usize) -> Candidates {
        let end = end.min((hay.len() + 1).saturating_sub(self.len.into()));
        let text = hay.as_ptr();
        // SAFETY: the caller vouches for the CPU, and the needle fits at every start below `end`.
        unsafe {
            if end.saturating_sub(at) > 3 * V::LANES {
                let found = self.agreeing::<V, N, false>(text.add(at), V::LANES);
                if found != 0 {
                    return Candidates { base: at, mask: found };
                }
                at += V::LANES - (text.addr() + at + usize::from(self.probes[0].offset)) % V::LANES;
                while at + 2 * V::LANES <= end {
                    prefetch(text.add(at));
                    prefetch(text.add(at + 2 * V::LANES - 64));
                    let first = self.agreeing::<V, N, false>(text.add(at), V::LANES);
                    let second = self.agreeing::<V, N, false>(text.add(at + V::LANES), V::LANES);
                    if first | second != 0 {
                        return Candidates::of_pair::<V>(at, first, second);
                    }
                    at += 2 * V::LANES;
                }
            }
            while at < end {
                let count = V::LANES.min(end - at);
                let found = self.agreeing::<V, N, true>(text.add(at), count) & first_lanes(count);
                if found != 0 {
                    return Candidates { base: at, mask: found };
                }
                at += V::LANES;
            }
        }
        Candidates::NONE
    }

    fn portable(&self, hay: &[u8], at: usize, end: usize) -> Candidates {
        let finder = self.finder.as_ref().expect("the portable level takes only plain literals");
        let text = hay.get(at..hay.len().min(end + usize::from(self.len)));
        Candidates::only(text.and_then(|text| finder.find(text)).map(|offset| at + offset))
    }
}
