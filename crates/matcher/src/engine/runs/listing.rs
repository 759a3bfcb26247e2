//! Lists all the runs in a block of text.

use alloc::boxed::Box;

use nerode_simd::{Strip, below};

use super::edges::Edges;
use super::pattern::RunPattern;
use super::single::nth_bit;
use crate::classify::Block;

/// The strips in the largest block. Its text and both lists then fit in the first-level cache.
const STRIPS: usize = 8;
/// The most bytes in a block, which leaves a word for the end of its last run.
pub(super) const MOST_BYTES: usize = Strip::BITS * STRIPS - 64;
/// The highest count that is worth eroding by. A block settles few runs that may be longer.
pub(super) const MOST_UNITS: usize = 1024;
/// The entries in a list. Every offset in a block is a valid index.
pub(super) const ROOM: usize = Strip::BITS * STRIPS;

/// The matches of a block, and the room to find them.
pub(super) struct Listing {
    /// Offsets from the start of the block.
    pub(super) starts: [u16; ROOM],
    pub(super) ends: [u16; ROOM],
    classes: [Strip; 2 * STRIPS],
    /// Where units start, if the block has longer characters.
    units: [Strip; STRIPS],
    scratch: [[Strip; STRIPS]; 3],
    /// The stream of the starts, and then that of the ends.
    edges: [Strip; 2 * STRIPS],
}

/// Exchanges `listing` for that of the last search on this thread, so that the next allocates nothing.
fn exchange(listing: Option<Box<Listing>>) -> Option<Box<Listing>> {
    nerode_runtime::exchange_spare!(Box<Listing>, listing)
}

impl Listing {
    #[inline(never)]
    pub(super) fn take() -> Box<Listing> {
        exchange(None).unwrap_or_else(Listing::new)
    }

    #[cold]
    #[inline(never)]
    fn new() -> Box<Listing> {
        let strips = [Strip::ZERO; STRIPS];
        let (list, classes) = ([0; ROOM], [Strip::ZERO; 2 * STRIPS]);
        Box::new(Listing {
            starts: list,
            ends: list,
            classes,
            units: strips,
            scratch: [strips; 3],
            edges: classes,
        })
    }

    #[inline(never)]
    pub(super) fn give_back(self: Box<Listing>) {
        exchange(Some(self));
    }

    /// Lists the matches that the first `size` bytes from `at` settle. Gives their number, and the
    /// offset from which later ones may start.
    pub(super) fn fill(
        &mut self,
        pattern: &RunPattern,
        hay: &[u8],
        at: usize,
        size: usize,
    ) -> (usize, usize) {
        let (text, classifier) = (&hay[at..], &pattern.classifier);
        let (len, cpu) = (text.len().min(size), classifier.cpu());
        let stride = len / Strip::BITS + 1;
        let block = Block { text, len, stride };
        let decoded = classifier.classify(block, &mut self.classes, &mut self.units);
        let units = decoded.unwrap_or(len);
        let settled = match pattern.max {
            _ if len == text.len() => units,
            1 => units - 1,
            max => settled(Strip::words(&mut self.classes), units, max),
        };

        let [tail, heads, long] = &mut self.scratch;
        let (tail, heads, long) = (&mut tail[..stride], &mut heads[..stride], &mut long[..stride]);
        let edges = &mut self.edges[..2 * stride];
        let (starts, ends) = edges.split_at_mut(stride);
        let first = (&self.classes[(classifier.classes().len() - 1) * stride..], settled);
        let rest = (&self.classes[..], if pattern.max == 1 { 0 } else { units });
        let is_blocked = pattern.left.is_some_and(|test| test.is_blocked_before(&hay[..at]));
        cpu.run(Edges { pattern, first, rest, is_blocked, tail, heads, long, starts, ends });

        let mut resume = settled;
        if decoded.is_some() {
            // The place after the last unit is the end of the haystack, if a run ends there.
            let keep = &mut Strip::words(&mut self.units)[..=len / 64];
            keep[len / 64] = keep[len / 64] & below(len % 64) | 1 << (len % 64);
            if cpu.occupied(edges) != 0 {
                cpu.spread(edges, stride, keep, units + 1);
            }
            resume = nth_last(keep, units - settled);
        }
        let count = cpu.list(&edges[..stride], &mut self.starts);
        cpu.list(&edges[stride..], &mut self.ends);
        if let Some(&end) = self.ends[..count].last() {
            resume = resume.max(end.into());
        }
        (
            if pattern.has_loose_boundaries() {
                self.filter(pattern, hay, at, count)
            } else {
                count
            },
            resume,
        )
    }

    /// Keeps those of `count` matches that have their boundaries, and gives their number.
    fn filter(&mut self, pattern: &RunPattern, hay: &[u8], at: usize, count: usize) -> usize {
        let mut kept = 0;
        for index in 0..count {
            let (start, end) = (self.starts[index], self.ends[index]);
            (self.starts[kept], self.ends[kept]) = (start, end);
            kept += usize::from(pattern.has_boundaries(
                hay,
                at + usize::from(start),
                at + usize::from(end),
            ));
        }
        kept
    }
}

/// How many of `units` start no match that the text after them could change.
fn settled(tail: &[u64], units: usize, max: usize) -> usize {
    let words = tail[..units.div_ceil(64)].iter().enumerate().rev();
    let stops = words.map(|(index, word)| (index, !word & below(units - 64 * index)));
    let last_stop =
        stops.filter(|stops| stops.1 != 0).map(|(i, stops)| 64 * i + stops.ilog2() as usize).next();
    last_stop.unwrap_or(0).max((units - 1).saturating_sub(max))
}

/// The place of the set bit that has `count` others after it.
fn nth_last(words: &[u64], mut count: usize) -> usize {
    for (index, &word) in words.iter().enumerate().rev() {
        let here = word.count_ones() as usize;
        if count < here {
            return 64 * index + 63 - nth_bit(word.reverse_bits(), count);
        }
        count -= here;
    }
    0
}
