//! Beginning a tagged walk, along the [trace](super::trace) of an earlier one.

use super::entry::{Entry, Kind, PAYLOAD};
use super::spec::Start;
use super::table::Lazy;
use super::trace::{MOVES, Trace};

impl Lazy {
    /// Begins an anchored walk of a tagged DFA at `at`, and takes it as far towards `bound` as it goes
    /// the way of earlier ones.
    #[inline(always)]
    pub fn begin_tagged(&mut self, haystack: &[u8], at: usize, bound: usize) {
        self.begin(haystack, at, Start::Anchored);
        let text = haystack.get(at..bound).unwrap_or_default();
        if self.tracer.is_due() {
            self.take_trace(text);
        }
        if let Some(place) = self.tracer.follow(self.state, text, at, &mut self.registers) {
            (self.state, self.at) = place;
        }
    }

    /// Notes the moves on `text` that the table knows, and that need nothing more done.
    #[cold]
    fn take_trace(&mut self, text: &[u8]) {
        let (mut trace, mut row, mut looped) = (Trace::new(self.state), self.state, None);
        for &byte in text.iter().take(MOVES).take_while(|byte| byte.is_ascii()) {
            let cells = &self.table[row.cell()..];
            let target =
                |byte: u8| cells[usize::from(self.columns[usize::from(byte)]) / size_of::<Entry>()];
            let next = target(byte);
            if !next.is_plain() && !next.is(Kind::Loop) {
                break;
            }
            let known = looped.filter(|&[low, high]: &[u8; 2]| (low..=high).contains(&byte));
            let [mut low, mut high] = known.unwrap_or([byte; 2]);
            while low > 0 && target(low - 1) == next {
                low -= 1;
            }
            while high < 0x7F && target(high + 1) == next {
                high += 1;
            }
            (looped, row) = ((next.plain() == row).then_some([low, high]), next.plain());
            if !trace.push([low, high], row, self.table[row.cell() + PAYLOAD].0) {
                break;
            }
        }
        self.tracer.set(trace);
    }
}
