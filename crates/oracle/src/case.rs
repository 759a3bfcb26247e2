//! One test case: patterns, a haystack and the kind of search.

use std::fmt;

use crate::{Dice, Engine, Focus, Syntax, Tree, haystack};

/// One test case.
#[derive(Clone, Debug)]
pub struct Case {
    /// One pattern for a regex, or several for a set.
    pub trees: Vec<Tree>,
    /// What is searched.
    pub haystack: Vec<u8>,
    /// Whether the search is of `str` rather than bytes.
    pub utf8: bool,
    /// Whether the longest match is wanted.
    pub longest: bool,
    /// What to check, or `None` for everything.
    pub only: Option<Focus>,
}

impl Case {
    /// Draws a leftmost-first case whose haystack has at most about `max_len` bytes.
    pub fn random(dice: &mut Dice, syntax: Syntax, max_len: usize) -> Case {
        let utf8 = !syntax.bytes || dice.one_in(2);
        let syntax = Syntax { bytes: !utf8 && dice.one_in(2), ..syntax };
        let len = dice.pick(&[max_len, max_len, max_len / 8, max_len.min(24)]);
        let len = dice.below(len + 1);
        let count = if dice.one_in(4) { dice.pick(&[2, 2, 3, 5, 12]) } else { 1 };
        let mut tree = || {
            let size = 1 + dice.below(if count > 3 { 3 } else { 8 });
            Tree::random(dice, size, syntax)
        };
        let trees: Vec<Tree> = (0..count).map(|_| tree()).collect();
        let haystack = haystack::random(dice, &trees, len, utf8);
        Case { trees, haystack, utf8, longest: false, only: None }
    }

    /// As [`Case::shaped`], but for the longest match once in four times.
    pub fn random_kind(dice: &mut Dice, syntax: Syntax, max_len: usize) -> Case {
        Case { longest: dice.one_in(4), ..Case::shaped(dice, syntax, max_len) }
    }

    /// The engines to try.
    pub(crate) fn engines(&self) -> Vec<Engine> {
        self.only.map_or(Engine::ALL.into(), |focus| vec![focus.engine])
    }

    /// Whether a match of the whole haystack is asked for.
    pub(crate) fn asks_whole(&self) -> bool {
        self.only.is_none_or(|focus| focus.whole)
    }

    /// The patterns as text.
    pub fn patterns(&self) -> Vec<String> {
        self.trees.iter().map(Tree::to_string).collect()
    }

    /// Whether a match may start at `at`, which for `str` must not split a character.
    pub(crate) fn is_boundary(&self, at: usize) -> bool {
        !self.utf8 || self.haystack.get(at).is_none_or(|byte| byte & 0xC0 != 0x80)
    }

    /// A few offsets to search from.
    pub(crate) fn offsets(&self) -> Vec<usize> {
        let len = self.haystack.len();
        let mut offsets = vec![0, len.min(1), len / 2, len - len.min(2), len];
        offsets.sort_unstable();
        offsets.dedup();
        offsets.retain(|&at| self.is_boundary(at));
        match self.only {
            Some(focus) if focus.probes => vec![offsets[focus.choice % offsets.len()]],
            Some(_) => Vec::new(),
            None => offsets,
        }
    }
}

impl fmt::Display for Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let flavour = if self.utf8 { "str" } else { "bytes" };
        let kind = if self.longest { "longest" } else { "first" };
        write!(f, "{flavour}, leftmost-{kind}, `{}` on \"", self.patterns().join("`, `"))?;
        for chunk in self.haystack.utf8_chunks() {
            write!(f, "{}{}", chunk.valid().escape_debug(), chunk.invalid().escape_ascii())?;
        }
        f.write_str("\"")
    }
}
