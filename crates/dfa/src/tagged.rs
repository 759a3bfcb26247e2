//! The subset construction with captures.
//!
//! Positions cannot be part of a state, so they live in registers, and the state says which
//! register holds each slot of each thread. All slots saved in one step hold the same position, so
//! they share one register, the lowest that no surviving thread needs. Entering a state therefore
//! costs one store, and nothing is ever copied between registers.
//!
//! The last match is kept like one more thread, with its end in slot 1.
//!
//! Left at that, `(a)?(b)?(c)?…` would have a state for every choice of groups so far. So once all
//! threads agree on many slots, the state commits them to the caller and forgets them.

use alloc::vec::Vec;
use core::ops::ControlFlow;

use nerode_nfa::{
    Closure, Neighbours, Nfa, Oracle, PatternId, Preference, Reached, StateId, Symbol,
};

/// A binding is a slot above a register. Register 0 is never read; in a step it means "here".
const REGISTER_BITS: u32 = 12;
const REGISTER: u32 = (1 << REGISTER_BITS) - 1;
const COMMIT_AT: usize = 12;
/// A step may handle this many bindings, and a few more for each state of the NFA.
const BINDINGS_PER_STEP: usize = 1 << 16;
const MATCH: u32 = 1 << 31;

/// A view of a key: the context, the register to write, the counted bindings to commit, then the
/// threads, each a state and its counted bindings. The match, if any, comes first.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tagged<'k>(pub(crate) &'k [u32]);

/// The slot and the register of a binding.
#[inline]
pub(crate) fn unbind(binding: u32) -> (usize, usize) {
    ((binding >> REGISTER_BITS) as usize, (binding & REGISTER) as usize)
}

fn threads(mut words: &[u32]) -> impl Iterator<Item = (u32, &[u32])> + Clone {
    core::iter::from_fn(move || {
        let (&[state, count], rest) = words.split_first_chunk()?;
        let bindings;
        (bindings, words) = rest.split_at(count as usize);
        Some((state, bindings))
    })
}

impl<'k> Tagged<'k> {
    pub(crate) fn write_start(nfa: &Nfa, behind: Symbol, key: &mut Vec<u32>) {
        let context = nfa.context(behind, [nfa.start()].into_iter());
        key.clear();
        key.extend_from_slice(&[context.0.into(), 0, 0, nfa.start().0, 0]);
    }

    /// The register that takes the position before the symbol that led here.
    pub(crate) fn register(self) -> u32 {
        self.0[1]
    }

    #[inline]
    pub(crate) fn commits(self) -> &'k [u32] {
        &self.0[3..][..self.0[2] as usize]
    }

    #[inline]
    fn threads(self) -> impl Iterator<Item = (u32, &'k [u32])> + Clone {
        threads(&self.0[3 + self.0[2] as usize..])
    }

    /// The last match and its bindings.
    #[inline]
    pub(crate) fn matched(self) -> Option<(PatternId, &'k [u32])> {
        let (word, bindings) = self.threads().next().filter(|(word, _)| word & MATCH != 0)?;
        Some((PatternId(word - MATCH), bindings))
    }

    pub(crate) fn is_over(self) -> bool {
        self.threads().all(|(word, _)| word & MATCH != 0)
    }
}

/// Room for taking steps.
#[derive(Clone, Debug, Default)]
pub(crate) struct Tagger {
    closure: Closure,
    threads: Vec<u32>,
    matched: Vec<u32>,
    common: Vec<u32>,
    used: Vec<bool>,
}

/// Appends a thread with the bindings `held`, but with the slots `saves` and `last` bound here. Bindings
/// stay sorted. Fails if a slot's number is too large.
#[inline(never)]
fn push(
    to: &mut Vec<u32>,
    word: u32,
    held: &[u32],
    saves: &[u32],
    last: Option<u32>,
) -> Option<()> {
    to.extend_from_slice(&[word, 0]);
    let start = to.len();
    to.extend_from_slice(held);
    for slot in saves.iter().chain(&last) {
        to.push(slot.checked_mul(REGISTER + 1)?);
    }
    if to.len() > start + held.len() {
        // "Here" is register 0, so it sorts ahead of the binding that it replaces.
        to[start..].sort_unstable();
        let mut end = start + 1;
        for index in start + 1..to.len() {
            if unbind(to[index]).0 != unbind(to[end - 1]).0 {
                to[end] = to[index];
                end += 1;
            }
        }
        to.truncate(end);
    }
    to[start - 1] = (to.len() - start) as u32;
    Some(())
}

impl Tagger {
    /// Writes to `key` the state that `from` reaches on `symbol`. Fails if it needs more slots or
    /// registers than a binding can name, or too many bindings.
    pub(crate) fn step(
        &mut self,
        nfa: &Nfa,
        preference: Preference,
        from: Tagged<'_>,
        symbol: Symbol,
        oracle: Oracle<'_>,
        key: &mut Vec<u32>,
    ) -> Option<()> {
        let Tagger { closure, threads: next, matched, .. } = self;
        let neighbours = Neighbours { behind: Symbol(from.0[0] as u16), ahead: symbol };
        let counts = preference != Preference::Whole || symbol == nfa.edge();
        let (mut fits, mut room) = (Some(()), BINDINGS_PER_STEP + 4 * nfa.states().len());
        closure.reset();
        next.clear();
        matched.clear();
        _ = from.threads().filter(|(word, _)| word & MATCH == 0).try_for_each(|(state, held)| {
            closure.follow(nfa, StateId(state), neighbours, oracle, |reached, saves| {
                let Some(left) = room.checked_sub(held.len() + saves.len()) else {
                    fits = None;
                    return ControlFlow::Break(());
                };
                room = left;
                match reached {
                    Reached::Next(state) => fits = fits.and(push(next, state.0, held, saves, None)),
                    Reached::Accept(pattern) if counts && matched.is_empty() => {
                        fits = fits.and(push(matched, MATCH | pattern.0, held, saves, Some(1)));
                        if preference == Preference::First {
                            return ControlFlow::Break(());
                        }
                    }
                    Reached::Accept(_) => {}
                }
                ControlFlow::Continue(())
            })
        });
        fits?;
        if let (true, Some((pattern, held))) = (matched.is_empty(), from.matched()) {
            push(matched, MATCH | pattern.0, held, &[], None)?;
        }
        let context = nfa.context(symbol, threads(next).map(|(state, _)| StateId(state)));
        self.write(context, key)
    }

    /// Picks the register for "here", and what to commit.
    fn write(&mut self, context: Symbol, key: &mut Vec<u32>) -> Option<()> {
        let Tagger { threads: next, matched, common, used, .. } = self;
        let all = threads(matched).chain(threads(next));
        used.clear();
        for (_, bindings) in all.clone() {
            for &binding in bindings {
                let register = unbind(binding).1;
                used.resize(used.len().max(register + 2), false);
                used[register] = true;
            }
        }
        let free = used.iter().position(|&used| !used).unwrap_or(0) as u32;
        if free > REGISTER {
            return None;
        }

        common.clear();
        common.extend_from_slice(threads(next).next().map_or(&[][..], |(_, bindings)| bindings));
        for (_, bindings) in all.clone() {
            common.retain(|binding| bindings.binary_search(binding).is_ok());
            if common.len() < COMMIT_AT {
                common.clear();
                break;
            }
        }

        let place = |&binding: &u32| if binding & REGISTER == 0 { binding | free } else { binding };
        key.clear();
        key.extend_from_slice(&[context.0.into(), free, common.len() as u32]);
        common.iter().for_each(|binding| key.push(place(binding)));
        for (word, bindings) in all {
            key.extend_from_slice(&[word, (bindings.len() - common.len()) as u32]);
            for binding in bindings.iter().filter(|b| common.binary_search(b).is_err()) {
                key.push(place(binding));
            }
        }
        Some(())
    }

    #[inline]
    pub(crate) fn memory_usage(&self) -> usize {
        let words = self.threads.capacity() + self.matched.capacity() + self.common.capacity();
        self.closure.memory_usage() + 4 * words + self.used.capacity()
    }
}
