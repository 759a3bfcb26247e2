//! The subset construction's one step, shared by the eager and the lazy DFA.
//!
//! A subset holds NFA states *before* their ε-closure, because `\b` cannot be crossed until the
//! next symbol is known. For the same reason a subset reports the matches that ended one symbol
//! ago, and the end of the text is read as a symbol, the edge.
//!
//! A search adds three things to the textbook's sets:
//!
//! - **Order.** The threads are listed by preference, and a match drops those after it. For
//!   leftmost-longest only their starts are ordered, and a mark parts one start from the next.
//! - **Unanchored search.** Until something matches, each step begins a new, least preferred thread.
//! - **Failed threads.** Finding every `.*z|a` in `aaa…` would read to the end for each `a`, only to
//!   see `.*z` fail again. The threads that outlived the last match are known to fail, so the next
//!   search carries them along, and a new thread that joins one is dropped. A position is then read
//!   again only for a state not yet known to fail there, which makes the whole iteration linear.

use alloc::vec::Vec;
use core::ops::ControlFlow;

use nerode_nfa::{Answer, Closure, Neighbours, Nfa, Oracle, Preference, Reached, StateId, Symbol};
use nerode_runtime::CollectVec;

/// Parts the threads of one start from those of the next.
const MARK: u32 = u32::MAX;
const UNANCHORED: u32 = 1 << 16;
const HEADER: usize = 3;

/// A view of a subset's key: context and flag, two counts, then patterns, failed and live threads.
#[derive(Clone, Copy, Debug)]
pub struct Subset<'k>(pub &'k [u32]);

impl<'k> Subset<'k> {
    /// Writes to `key` the subset of `threads` after the symbol `behind`.
    pub fn write(
        nfa: &Nfa,
        behind: Symbol,
        unanchored: bool,
        threads: &[StateId],
        key: &mut Vec<u32>,
    ) {
        key.clear();
        key.extend_from_slice(&[0; HEADER]);
        threads.iter().for_each(|id| key.push(id.0));
        finish(nfa, behind, unanchored, key);
    }

    /// What is remembered of the last symbol.
    pub fn context(self) -> Symbol {
        Symbol(self.0[0] as u16)
    }

    /// Whether each step still begins a new thread.
    pub fn is_unanchored(self) -> bool {
        self.0[0] & UNANCHORED != 0
    }

    /// The patterns that matched before the last symbol.
    pub fn matched(self) -> &'k [u32] {
        &self.0[HEADER..][..self.0[1] as usize]
    }

    /// The threads known to fail.
    pub fn failed(self) -> &'k [u32] {
        &self.0[HEADER + self.0[1] as usize..][..self.0[2] as usize]
    }

    fn live(self) -> &'k [u32] {
        &self.0[HEADER + self.0[1] as usize + self.0[2] as usize..]
    }

    /// The live threads.
    pub fn threads(self) -> impl Iterator<Item = StateId> + 'k {
        self.live().iter().filter(|&&word| word != MARK).map(|&word| StateId(word))
    }

    /// Whether no further match can follow.
    pub fn is_over(self) -> bool {
        !self.is_unanchored() && self.live().is_empty()
    }

    /// Writes to `key` this subset, with no further thread to begin.
    pub fn anchor(self, key: &mut Vec<u32>) {
        key.clear();
        key.extend_from_slice(self.0);
        key[0] &= !UNANCHORED;
    }

    /// Writes to `key` this subset, with every thread of `earlier`, at the same position, marked as failed.
    pub fn carry(self, earlier: Subset<'_>, key: &mut Vec<u32>) {
        let mut failed: Vec<u32> = earlier.threads().map(|id| id.0).collect_vec();
        failed.extend_from_slice(earlier.failed());
        failed.sort_unstable();
        key.clear();
        // Each context is either that of the symbol they both read, or forgotten and so zero.
        key.extend_from_slice(&[
            self.0[0] | u32::from(earlier.context().0),
            self.0[1],
            failed.len() as u32,
        ]);
        key.extend_from_slice(self.matched());
        key.extend_from_slice(&failed);
        for group in self.live().split(|&word| word == MARK) {
            let start = key.len();
            for &word in group.iter().filter(|word| failed.binary_search(word).is_err()) {
                key.push(word);
            }
            if key.len() > start && self.live().contains(&MARK) {
                key.push(MARK);
            }
        }
    }
}

/// Fills in the first word of a key whose threads are written.
fn finish(nfa: &Nfa, behind: Symbol, unanchored: bool, key: &mut [u32]) {
    let held = key[HEADER + key[1] as usize..].iter().filter(|&&word| word != MARK);
    let states = held.map(|&word| StateId(word)).chain(unanchored.then_some(nfa.start()));
    key[0] = u32::from(nfa.context(behind, states).0) | if unanchored { UNANCHORED } else { 0 };
}

/// Room for taking steps.
#[derive(Clone, Debug, Default)]
pub struct Stepper {
    pub(crate) closure: Closure,
    matched: Vec<u32>,
}

impl Stepper {
    /// Writes to `key` the subset that `from` reaches on `symbol`.
    pub fn step(
        &mut self,
        nfa: &Nfa,
        preference: Preference,
        from: Subset<'_>,
        symbol: Symbol,
        oracle: Oracle<'_>,
        key: &mut Vec<u32>,
    ) {
        let Stepper { closure, matched } = self;
        let neighbours = Neighbours { behind: from.context(), ahead: symbol };
        let counts = preference != Preference::Whole || symbol == nfa.edge();
        closure.reset();
        matched.clear();
        let mut advance = |threads: &[u32], key: &mut Vec<u32>, matched: &mut Vec<u32>| {
            _ = threads.iter().try_for_each(|&thread| {
                closure.follow(nfa, StateId(thread), neighbours, oracle, |reached, _| {
                    match reached {
                        Reached::Next(state) => key.push(state.0),
                        Reached::Accept(pattern) if counts => matched.push(pattern.0),
                        Reached::Accept(_) => {}
                    }
                    if preference == Preference::First && !matched.is_empty() {
                        return ControlFlow::Break(());
                    }
                    ControlFlow::Continue(())
                })
            });
        };

        key.clear();
        key.extend_from_slice(&[0; HEADER]);
        advance(from.failed(), key, matched);
        key[HEADER..].sort_unstable();
        key[2] = (key.len() - HEADER) as u32;

        let (live, fresh) = (key.len(), [nfa.start().0]);
        let fresh = from.is_unanchored().then_some(&fresh[..]);
        for group in from.live().split(|&word| word == MARK).chain(fresh) {
            let start = key.len();
            advance(group, key, matched);
            if preference == Preference::Longest && key.len() > start {
                key[start..].sort_unstable();
                key.push(MARK);
            }
            if preference != Preference::All && !matched.is_empty() {
                break;
            }
        }
        if matches!(preference, Preference::All | Preference::Whole) {
            key[live..].sort_unstable();
        }
        if preference == Preference::All {
            nfa.drop_subsumed(key, live);
        }

        if !matched.is_empty() {
            matched.sort_unstable();
            if preference != Preference::All {
                matched.truncate(1);
            }
            key[1] = matched.len() as u32;
            let end = key.len();
            key.extend_from_slice(matched);
            key.copy_within(HEADER..end, HEADER + matched.len());
            key[HEADER..][..matched.len()].copy_from_slice(matched);
        }
        let goes_on = symbol != nfa.edge() && (matched.is_empty() || preference == Preference::All);
        finish(nfa, symbol, from.is_unanchored() && goes_on, key);
    }

    /// The place of the first thread of `from` that matches before `symbol`. It asks no look-around.
    #[inline]
    pub(crate) fn first_to_match(
        &mut self,
        nfa: &Nfa,
        from: Subset<'_>,
        symbol: Symbol,
    ) -> Option<usize> {
        let neighbours = Neighbours { behind: from.context(), ahead: symbol };
        let accepts = |reached, _: &[u32]| match reached {
            Reached::Accept(_) => ControlFlow::Break(()),
            Reached::Next(_) => ControlFlow::Continue(()),
        };
        self.closure.reset();
        from.threads().position(|thread| {
            self.closure
                .follow(nfa, thread, neighbours, &mut |_| Answer::Unknown, accepts)
                .is_break()
        })
    }

    /// The bytes of heap in use.
    #[inline]
    pub fn memory_usage(&self) -> usize {
        self.closure.memory_usage() + 4 * self.matched.capacity()
    }
}
