//! Other people's engines as judges.

use regex_automata::nfa::thompson::{self, pikevm::PikeVM};
use regex_automata::util::{captures::Captures, syntax};
use regex_automata::{Anchored, Input, meta};

use crate::judge::{Found, Judge, iterate};
use crate::{Case, Tree};

/// An engine of the `regex` crate.
enum Engine {
    /// The one behind `regex::Regex`, with all its optimisations.
    Tuned(meta::Regex),
    /// Its plain NFA simulation, which is right where those go wrong.
    Plain(PikeVM),
}

impl Engine {
    fn new(patterns: &[String], utf8: bool, plain: bool) -> Option<Engine> {
        let syntax = syntax::Config::new().utf8(utf8);
        if plain {
            let nfa = thompson::Config::new().utf8(utf8);
            PikeVM::builder()
                .syntax(syntax)
                .thompson(nfa)
                .build_many(patterns)
                .ok()
                .map(Engine::Plain)
        } else {
            let config = meta::Config::new().utf8_empty(utf8).dfa(false);
            meta::Builder::new()
                .syntax(syntax)
                .configure(config)
                .build_many(patterns)
                .ok()
                .map(Engine::Tuned)
        }
    }

    fn search(&self, input: &Input) -> Option<Found> {
        let mut groups: Captures;
        match self {
            Engine::Tuned(regex) => {
                groups = regex.create_captures();
                regex.search_captures(input, &mut groups);
            }
            Engine::Plain(vm) => {
                groups = vm.create_captures();
                vm.search(&mut vm.create_cache(), input, &mut groups);
            }
        }
        let spans = groups.iter().map(|span| span.map(|span| (span.start, span.end)));
        Some(Found::new(groups.pattern()?.as_usize(), spans))
    }
}

/// The `regex` crate, at work on one case.
pub(crate) struct RegexCrate<'c> {
    haystack: &'c [u8],
    all: Engine,
    /// Each pattern of a set alone.
    each: Vec<Engine>,
    /// The patterns with `\z` after them, if a whole match is asked for.
    to_end: Option<Engine>,
}

impl<'c> RegexCrate<'c> {
    /// Returns `None` if the crate cannot judge this case.
    pub fn new(case: &'c Case, plain: bool) -> Option<RegexCrate<'c>> {
        if misreads_boundaries(case) {
            return None;
        }
        let spell = |tree| if plain { format!("{tree:#}") } else { format!("{tree}") };
        let patterns: Vec<String> = case.trees.iter().map(spell).collect();
        let to_end: Vec<String> = patterns.iter().map(|pattern| format!(r"{pattern}\z")).collect();
        let singles =
            patterns.chunks(1).filter(|_| patterns.len() > 1 && !case.offsets().is_empty());
        Some(RegexCrate {
            haystack: &case.haystack,
            all: Engine::new(&patterns, case.utf8, plain)?,
            each: singles.map(|one| Engine::new(one, case.utf8, true)).collect::<Option<_>>()?,
            to_end: if case.asks_whole() {
                Some(Engine::new(&to_end, case.utf8, true)?)
            } else {
                None
            },
        })
    }

    fn input(&self, at: usize) -> Input<'c> {
        Input::new(self.haystack).range(at..)
    }
}

/// Looking back over a stray continuation byte, `regex` takes the character before that byte for
/// the one that ends at the position.
fn misreads_boundaries(case: &Case) -> bool {
    let boundary = |tree: &Tree| matches!(tree, Tree::Anchor(anchor) if anchor.is_unicode_word());
    case.trees.iter().any(|tree| tree.any(&boundary))
        && case.haystack.utf8_chunks().any(|chunk| matches!(chunk.invalid(), [0x80..0xC0]))
}

impl Judge for RegexCrate<'_> {
    fn first(&mut self, at: usize) -> Option<Found> {
        self.all.search(&self.input(at))
    }

    fn anchored(&mut self, at: usize) -> Option<Found> {
        self.all.search(&self.input(at).anchored(Anchored::Yes))
    }

    fn which(&mut self, at: usize) -> Vec<usize> {
        let each = if self.each.is_empty() { std::slice::from_ref(&self.all) } else { &self.each };
        (0..each.len()).filter(|&i| each[i].search(&self.input(at)).is_some()).collect()
    }

    fn whole(&mut self) -> Option<Found> {
        self.to_end.as_ref()?.search(&self.input(0).anchored(Anchored::Yes))
    }
}

/// Every match by the backtracker `fancy-regex`, or `None` if it refuses the case or gives up.
pub(crate) fn backtracked(case: &Case) -> Option<Vec<Found>> {
    let [tree] = &case.trees[..] else { return None };
    let haystack = str::from_utf8(&case.haystack).ok().filter(|_| case.utf8)?;
    let regex = fancy_regex::Regex::new(&format!("{tree:#}")).ok()?;
    let mut gave_up = false;
    let all = iterate(case, |at| {
        let groups =
            regex.captures_from_pos(haystack, at).inspect_err(|_| gave_up = true).ok()??;
        Some(Found::new(0, groups.iter().map(|group| group.map(|m| (m.start(), m.end())))))
    });
    (!gave_up).then_some(all)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Dice, Syntax};

    /// A judge that refused every case, or cases that never matched, would pass every test.
    #[test]
    fn most_random_cases_are_judged_and_have_matches() {
        let share = |syntax, matches: fn(&Case) -> Option<Vec<Found>>| {
            let cases = (0..100).map(|seed| Case::random(&mut Dice::seeded(seed), syntax, 100));
            cases.filter(|case| matches(case).is_some_and(|all| !all.is_empty())).count()
        };
        let by_regex = share(Syntax::CLASSIC, |c| Some(RegexCrate::new(c, true)?.answers(c).all));
        let by_backtracker = share(Syntax { bytes: false, ..Syntax::LOOK_AROUND }, backtracked);
        assert!(by_regex >= 60 && by_backtracker >= 30, "{by_regex}% and {by_backtracker}%");
    }
}
