//! One scan that looks for a plain string and for NUL, and counts line ends on the way.
//!
//! A search by lines needs all three, and a scan for a rare string runs as fast as memory does, so
//! each pass of its own would add a fifth to the time. The scan asks for no text ahead: on a long
//! read from memory the processor's own prefetcher does better alone.
//!
//! Only the command scans so. The functions are `#[inline]` so that no other build compiles them.

#![allow(unsafe_code)]

use alloc::boxed::Box;
use alloc::vec::Vec;

use crate::needles::rarest;
use crate::tally::CACHE_LINE;
use crate::vector::repeat;
use crate::{Cell, Cpu, Simd, Task, ones};

/// The bytes of the string that are looked for. In source code two are too few: capitals are rare,
/// but come together, and a false candidate also stalls the reads that are under way.
const PROBES: usize = 3;
/// The positions that are tested between two branches.
const STEP: usize = 2 * CACHE_LINE;
/// A scan gives up if false candidates are fewer bytes apart than this, past the first few. The
/// library's filters, which can take more probes, are then the better choice.
const BREAK_EVEN: usize = 2048;
const FREE_CANDIDATES: usize = 32;

/// A string, and the bytes of it that are looked for.
#[derive(Debug)]
pub struct Lookout {
    string: Box<[u8]>,
    /// Offsets in the string, in falling order. The loads of the first are aligned, and the scan is
    /// a little faster when those lead the way into each line of the cache.
    probes: [usize; PROBES],
}

/// Where a scan has stopped. Before that the string does not start, and no byte is NUL.
#[derive(Clone, Copy, Debug)]
pub struct Sighting {
    /// The position.
    pub at: usize,
    /// Whether the string starts there. If not, a NUL or the end is near, or the scan gave up.
    pub is_string: bool,
    /// How often the byte that was to be counted occurs before it.
    pub count: usize,
}

impl Lookout {
    /// Picks the bytes of `string` that are rarest, both in `sample` and in text at large.
    ///
    /// # Panics
    ///
    /// If `string` is empty.
    #[inline]
    pub fn new(string: &[u8], sample: &[u8]) -> Lookout {
        assert!(!string.is_empty());
        let mut counts = [0u32; 256];
        sample.iter().for_each(|&byte| counts[usize::from(byte)] += 1);
        let rate = |cell: Cell| {
            counts[usize::from(cell.value)] as f32 / (sample.len() + 1) as f32 + cell.rate()
        };
        let cells: Vec<Cell> = string.iter().copied().map(Cell::byte).collect();
        let offsets = rarest(&cells, &rate);
        let mut probes: [usize; PROBES] = core::array::from_fn(|number| offsets[number]);
        probes.sort_unstable_by(|a, b| b.cmp(a));
        Lookout { string: string.into(), probes }
    }

    /// Scans `text` from its start, and counts the byte `counted` if one is given.
    #[inline]
    pub fn scan(&self, cpu: Cpu, text: &[u8], counted: Option<u8>) -> Sighting {
        let (offset, origin) = (self.probes[0], text.as_ptr().addr() + self.probes[0]);
        // NUL and line ends are looked for under the first probe, which never meets these bytes.
        if text.iter().take(offset).any(|&byte| byte == 0) {
            return Sighting { at: 0, is_string: false, count: 0 };
        }
        let (mut step, mut under_probe, mut misses) = (0, 0, 0);
        let (at, is_string) = 'steps: loop {
            let stop = match counted {
                Some(byte) => cpu.run(Skip::<true> { lookout: self, text, step, byte }),
                None => cpu.run(Skip::<false> { lookout: self, text, step, byte: 0 }),
            };
            (step, under_probe) = (stop.step, under_probe + stop.count_before);
            if stop.candidates == 0 {
                break (step, false);
            }
            for at in ones(stop.candidates).map(|index| step + index) {
                let is_string = text[at..].starts_with(&self.string);
                misses += 1;
                let gives_up = misses > FREE_CANDIDATES + at / BREAK_EVEN;
                if is_string || text[at + offset] == 0 || gives_up {
                    break 'steps (at, is_string);
                }
            }
            (step, under_probe) = (next_step(origin, step), under_probe + stop.count_within);
        };
        let count = |start: usize, end: usize| {
            counted.map_or(0, |byte| cpu.tally(byte, &text[start..end]).count)
        };
        let before_step = if step == 0 {
            0
        } else {
            let counted_twice = count(next_step(origin, 0) + offset, STEP + offset);
            count(0, offset) + under_probe - counted_twice - count(step, step + offset)
        };
        Sighting { at, is_string, count: before_step + count(step, at) }
    }
}

/// The step after the one from `at`. It goes back as far as it takes to align the first probe,
/// which starts at the address `origin`, so only the first two overlap.
#[inline(always)]
fn next_step(origin: usize, at: usize) -> usize {
    (origin + at + STEP) / CACHE_LINE * CACHE_LINE - origin
}

/// Passes the steps from `step` on that have no candidate. The loop is kept apart from the checking
/// of candidates, whose calls would push its vectors out of the registers.
struct Skip<'a, const COUNTS: bool> {
    lookout: &'a Lookout,
    text: &'a [u8],
    step: usize,
    byte: u8,
}

/// The first step that has candidates, or else that does not fit the text.
struct Stop {
    step: usize,
    /// The positions at which all probes fit, or the first is on a NUL.
    candidates: u128,
    /// How often the counted byte was under the first probe in the steps passed, and in this one.
    count_before: usize,
    count_within: usize,
}

impl<const COUNTS: bool> Task for Skip<'_, COUNTS> {
    type Output = Stop;

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> Stop {
        let Skip { lookout: &Lookout { ref string, probes }, text, mut step, byte } = self;
        let mut wanted = [simd.splat(0); PROBES];
        repeat!(number in PROBES => { wanted[number] = simd.splat(string[probes[number]]); });
        let (origin, counted) = (text.as_ptr().addr() + probes[0], simd.splat(byte));
        let (end, mut count_before) = ((text.len() + 1).saturating_sub(STEP + string.len()), 0);
        // The fewer instructions a step has, the more reads from memory are under way at once.
        let mut next = next_step(origin, step);
        // Without vectors, the library's substring search is the faster.
        while const { S::LANES > 1 } && step < end {
            // Each is zero in the lanes of candidates.
            let (mut tests, mut least) = ([simd.splat(0); STEP / 16], simd.splat(0xFF));
            let mut hits = [0u64; STEP / 64];
            repeat!(index in STEP / S::LANES => {
                let lane = index * S::LANES;
                let (mut first, mut unlike) = (simd.splat(0), simd.splat(0));
                repeat!(number in PROBES => {
                    let from = step + lane + probes[number];
                    // SAFETY: below `end`, the string fits at every position of a step.
                    let bytes = unsafe { simd.read(text.as_ptr().add(from)) };
                    unlike = simd.or_lanes(unlike, simd.xor_lanes(bytes, wanted[number]));
                    first = if number == 0 { bytes } else { first };
                });
                tests[index] = simd.min_lanes(first, unlike);
                least = simd.min_lanes(least, tests[index]);
                if COUNTS {
                    hits[lane / 64] |= simd.zeros(simd.xor_lanes(first, counted)) << (lane % 64);
                }
            });
            let count_within = (hits[0].count_ones() + hits[1].count_ones()) as usize;
            if simd.has_zero(least) {
                let mut candidates = 0;
                repeat!(index in STEP / S::LANES => {
                    candidates |= u128::from(simd.zeros(tests[index])) << (index * S::LANES);
                });
                return Stop { step, candidates, count_before, count_within };
            }
            (step, next, count_before) = (next, next + STEP, count_before + count_within);
        }
        Stop { step, candidates: 0, count_before, count_within: 0 }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Level;
    use crate::fenced::Fenced;

    #[test]
    fn a_scan_stops_at_the_first_string_or_before_a_nul_and_has_counted_up_to_there() {
        let (mut rng, mut fenced) = (fastrand::Rng::with_seed(1), Fenced::new());
        for _ in 0..1500 {
            let length = [rng.usize(1..4), rng.usize(1..200)][rng.usize(..2)];
            let string: Vec<u8> = (0..length).map(|_| rng.u8(b'a'..=b'z')).collect();
            let filler = |_| b"..\n"[rng.usize(..3)];
            let mut text: Vec<u8> = (0..1000).map(filler).collect();
            text.truncate(rng.usize(length..1000));
            // The last is a false candidate, as a rule.
            for _ in 0..2 {
                let planted = [&string[..], b"\0", &string[1..]][rng.usize(..3)];
                let place = rng.usize(..=text.len() - planted.len());
                text[place..][..planted.len()].copy_from_slice(planted);
            }
            let stops = |&at: &usize| text[at] == 0 || text[at..].starts_with(&string);
            let first = (0..text.len()).find(stops).unwrap_or(text.len());
            let (lookout, counted) = (Lookout::new(&string, &text), rng.bool().then_some(b'\n'));
            for cpu in Level::available().into_iter().map(Cpu::new) {
                fenced.each_side(&text, |text| {
                    let Sighting { at, is_string, count } = lookout.scan(cpu, text, counted);
                    let is_near = first <= at + STEP + length || cpu.level() == Level::Scalar;
                    assert!(at <= first && is_near, "{cpu:?}: {at} for {first}");
                    assert!(!is_string || text[at..].starts_with(&string));
                    assert_eq!(count, text[..at].iter().filter(|&&it| Some(it) == counted).count());
                });
            }
        }
    }
}
