//! Whether more input could still complete a match.

use alloc::vec::Vec;
use core::ops::ControlFlow;

use nerode_dfa::{Lazy, Oracle, Start, Stop, Subset, Until};
use nerode_nfa::{Answer, Closure, Neighbours, Reached, StateId, Symbol};
use nerode_runtime::{HashSet, sort_by};

use super::automata::Automata;

/// Whether `haystack` can grow into a whole match. If `next` is given, the first further symbol is
/// one of those. `dfa` is lenient and matches whole texts.
#[inline]
pub(crate) fn is_viable(
    automata: &Automata,
    dfa: &mut Lazy,
    haystack: &[u8],
    next: Option<Vec<Symbol>>,
    oracle: Oracle<'_>,
) -> bool {
    dfa.begin(haystack, 0, Start::Anchored);
    dfa.run(haystack, haystack.len(), Until::Over, oracle) == Stop::Bound
        && can_accept(automata, dfa.subset(), next)
}

/// Searches the pairs of a state and a context, breadth first, for one that accepts at the edge.
#[inline]
fn can_accept(automata: &Automata, subset: Subset<'_>, mut next: Option<Vec<Symbol>>) -> bool {
    let Automata { alphabet, nfa, .. } = automata;
    let every: Vec<Symbol> = [alphabet.edge()].into_iter().chain(alphabet.symbols()).collect();
    let mut level: Vec<(StateId, Symbol)> =
        subset.threads().map(|id| (id, subset.context())).collect();
    let (mut seen, mut closure) = (<HashSet<_>>::default(), Closure::default());
    while !level.is_empty() {
        let (mut current, symbols) = (core::mem::take(&mut level), next.take());
        sort_by(&mut current, |a, b| a.1.cmp(&b.1));
        for group in current.chunk_by(|a, b| a.1 == b.1) {
            for &ahead in symbols.as_ref().unwrap_or(&every) {
                closure.reset();
                let mut visit = |reached, _: &[u32]| {
                    match reached {
                        Reached::Accept(_) if ahead == alphabet.edge() => {
                            return ControlFlow::Break(());
                        }
                        Reached::Accept(_) => {}
                        Reached::Next(id) => {
                            let pair = (id, nfa.context(ahead, [id].into_iter()));
                            level.extend(seen.insert(pair).then_some(pair));
                        }
                    }
                    ControlFlow::Continue(())
                };
                let accepts = group.iter().try_for_each(|&(id, behind)| {
                    let unknown = &mut |_| Answer::Unknown;
                    closure.follow(nfa, id, Neighbours { behind, ahead }, unknown, &mut visit)
                });
                if accepts.is_break() {
                    return true;
                }
            }
        }
    }
    false
}
