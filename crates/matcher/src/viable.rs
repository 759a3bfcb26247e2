//! Whether more input could still complete a match.

use std::collections::HashSet;
use std::ops::ControlFlow;

use nerode_dfa::{Start, Stop, Subset};
use nerode_nfa::{Answer, Closure, Neighbours, Reached, StateId, Symbol, unfinished_char};
use nerode_parser::Unit;

use crate::Matcher;
use crate::cache::{Cache, Role};

impl Matcher {
    /// Whether the haystack, with or without more input after it, can match as a whole.
    ///
    /// The answer is exact, except that a look-around of more than one symbol whose outcome depends
    /// on the missing input is assumed to come out well.
    pub fn is_viable_prefix(&self, haystack: &[u8]) -> bool {
        let unfinished = unfinished_char(haystack).filter(|_| self.alphabet.unit() == Unit::Char);
        let haystack = &haystack[..unfinished.as_ref().map_or(haystack.len(), |(start, _)| *start)];
        let mut cache = self.cache();
        let Cache { dfas, probes, .. } = &mut *cache;
        let dfa = dfas.get(self, Role::Viable);
        probes.set_open(true);
        dfa.begin(haystack, 0, Start::Anchored);
        let oracle = &mut |around, at| probes.answer(haystack, around, at);
        let stop = dfa.run::<false>(haystack, haystack.len(), oracle);
        probes.set_open(false);
        let next: Option<Vec<Symbol>> = unfinished.map(|(_, chars)| {
            let overlaps = |&(low, high, _): &(u32, u32, Symbol)| {
                low <= *chars.end() && *chars.start() <= high
            };
            self.alphabet.ranges().filter(overlaps).map(|(_, _, symbol)| symbol).collect()
        });
        stop == Stop::Bound && self.can_accept(dfa.subset(), next)
    }

    /// Searches the pairs of a state and a context for one that accepts at the edge. The first
    /// symbol read must be one of `next`, if that is given.
    fn can_accept(&self, subset: Subset<'_>, mut next: Option<Vec<Symbol>>) -> bool {
        let every: Vec<Symbol> =
            [self.alphabet.edge()].into_iter().chain(self.alphabet.symbols()).collect();
        let mut level: Vec<(StateId, Symbol)> =
            subset.threads().map(|id| (id, subset.context())).collect();
        let (mut seen, mut closure) = (HashSet::new(), Closure::default());
        while !level.is_empty() {
            let (mut current, symbols) = (std::mem::take(&mut level), next.take());
            current.sort_unstable_by_key(|&(_, behind)| behind);
            for group in current.chunk_by(|a, b| a.1 == b.1) {
                for &ahead in symbols.as_ref().unwrap_or(&every) {
                    closure.reset();
                    let mut visit = |reached, _: &[u32]| {
                        match reached {
                            Reached::Accept(_) if ahead == self.alphabet.edge() => {
                                return ControlFlow::Break(());
                            }
                            Reached::Accept(_) => {}
                            Reached::Next(id) => {
                                let pair = (id, self.nfa.context(ahead, [id].into_iter()));
                                level.extend(seen.insert(pair).then_some(pair));
                            }
                        }
                        ControlFlow::Continue(())
                    };
                    let accepts = group.iter().try_for_each(|&(id, behind)| {
                        let unknown = &mut |_| Answer::Unknown;
                        closure.follow(
                            &self.nfa,
                            id,
                            Neighbours { behind, ahead },
                            unknown,
                            &mut visit,
                        )
                    });
                    if accepts.is_break() {
                        return true;
                    }
                }
            }
        }
        false
    }
}
