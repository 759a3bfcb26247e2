//! Settles the first lines of a block in one pass, where the pattern is a plain string.
//!
//! The lookout finds the string, makes sure that there is no NUL, and counts lines. The pattern
//! still decides on each line that has the string. Where the lookout stops for another reason, or
//! the string proves common, the usual passes take over.

use std::sync::OnceLock;

use nerode_simd::Lookout;

use super::matcher::{Matcher, Run, Selection};

/// The bytes that are counted to find the rarest of the string. Shorter blocks are not scanned.
const SAMPLE: usize = 32 << 10;
/// The string is common if its lines are fewer bytes apart than this, past the first few.
const BREAK_EVEN: usize = 4 << 10;
const FREE_SIGHTINGS: usize = 16;

/// A string that every selected line holds.
pub struct PlainString {
    bytes: Box<[u8]>,
    lookout: OnceLock<Lookout>,
}

/// Some first lines of a block, which hold no NUL byte.
#[derive(Default)]
pub struct Lead {
    pub length: usize,
    pub selection: Selection,
    /// If lines are counted, how many come before each run, and how many there are.
    pub lines_before: Vec<usize>,
    pub lines: usize,
}

impl PlainString {
    /// `None` if there are no `bytes`.
    pub fn new(bytes: &[u8]) -> Option<PlainString> {
        (!bytes.is_empty()).then(|| PlainString { bytes: bytes.into(), lookout: OnceLock::new() })
    }

    pub fn lead(&self, matcher: &Matcher, block: &[u8], count_lines: bool) -> Lead {
        let mut lead = Lead::default();
        let Some(sample) = block.get(..SAMPLE) else { return lead };
        let lookout = self.lookout.get_or_init(|| Lookout::new(&self.bytes, sample));
        let (counted, mut sightings) = (count_lines.then_some(matcher.terminator), 0);
        while sightings < FREE_SIGHTINGS + lead.length / BREAK_EVEN {
            let sighting = lookout.scan(matcher.cpu, &block[lead.length..], counted);
            let at = lead.length + sighting.at;
            lead.length = matcher.line_start(block, at);
            lead.lines += sighting.count;
            let stop = || memchr::memchr2(matcher.terminator, 0, &block[at..]);
            let end = sighting.is_string.then(stop).flatten().map(|length| at + length);
            let Some(end) = end.filter(|&end| block[end] != 0) else { break };
            let range = lead.length..end + 1;
            if matcher.selects(&block[range.clone()]) {
                lead.selection.runs.push(Run { range, count: 1 });
                lead.selection.count += 1;
                lead.lines_before.extend(count_lines.then_some(lead.lines));
            }
            (lead.length, lead.lines, sightings) = (end + 1, lead.lines + 1, sightings + 1);
        }
        lead
    }
}
