//! The share of a case that a fuzzer checks.
//!
//! A seeded test puts every question to every engine. A fuzzer learns more from many inputs than from
//! many questions about one, so each input also chooses an engine and a few of the questions.

use crate::{Case, Dice, Engine, Tree};

/// The most steps that the reference may need in the worst case, which is a second or so.
const REFERENCE_STEPS: usize = 30_000_000;

/// What is checked of a case.
#[derive(Clone, Copy, Debug)]
pub struct Focus {
    pub(crate) engine: Engine,
    /// Chooses the offset to search from, or the way to cut a stream.
    pub(crate) choice: usize,
    /// Whether to search from an offset, and for a match of the whole. There is always an iteration.
    pub(crate) probes: bool,
    pub(crate) whole: bool,
}

impl Case {
    /// Narrows the case to one engine and a few questions.
    pub fn narrowed(self, dice: &mut Dice) -> Case {
        let engines = &Engine::ALL[..Engine::ALL.len() - usize::from(!self.suits_reference())];
        let (engine, choice) = (dice.pick(engines), dice.below(256));
        Case {
            only: Some(Focus { engine, choice, probes: dice.one_in(2), whole: dice.one_in(4) }),
            ..self
        }
    }

    /// The engine that judges the others: the reference, unless that might keep a fuzzer waiting.
    /// Then it is a linear one, which the reference has judged on shorter haystacks.
    pub(crate) fn judge(&self) -> Engine {
        match self.only {
            Some(focus) if focus.engine == Engine::REFERENCE || !self.suits_reference() => {
                if focus.engine == Engine::CAREFUL { Engine::ALL[0] } else { Engine::CAREFUL }
            }
            _ => Engine::REFERENCE,
        }
    }

    /// The reference may read to the end of the haystack for each match.
    fn suits_reference(&self) -> bool {
        let len = self.haystack.len() + 1;
        let steps = self.trees.iter().map(|tree| steps(tree, len)).fold(0, usize::saturating_add);
        steps.saturating_mul(len * len) <= REFERENCE_STEPS
    }
}

/// About the most steps that the reference takes at one position. It simulates each look-around afresh.
fn steps(tree: &Tree, len: usize) -> usize {
    let inside = tree.children().iter().map(|sub| steps(sub, len)).fold(1, usize::saturating_add);
    let is_endless = |tree: &Tree| matches!(tree, Tree::Repeat(_, None, ..) | Tree::Not(_));
    inside.saturating_mul(match tree {
        Tree::Repeat(min, max, ..) => max.unwrap_or(*min).max(1),
        Tree::Ahead(..) | Tree::Behind(..) if tree.any(&is_endless) => len,
        Tree::Ahead(..) | Tree::Behind(..) => len.min(inside),
        _ => 1,
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::leaves::CLASSES;

    #[test]
    fn the_reference_judges_only_what_it_can_bear() {
        let run = || Tree::Repeat(0, None, true, Box::new(Tree::Class(CLASSES[0])));
        let ahead = |tree| Tree::Ahead(true, Box::new(Tree::Concat(vec![run(), tree])));
        let judge = |tree, len| {
            let (trees, haystack) = (vec![tree], vec![b'a'; len]);
            let case = Case { trees, haystack, utf8: true, longest: false, only: None };
            case.narrowed(&mut Dice::from_bytes(&[0; 4])).judge()
        };
        assert_eq!(judge(run(), 1000), Engine::REFERENCE);
        assert_eq!(judge(run(), 20_000), Engine::CAREFUL);
        assert_eq!(judge(ahead(ahead(Tree::Text("z"))), 20), Engine::REFERENCE);
        assert_eq!(judge(ahead(ahead(Tree::Text("z"))), 200), Engine::CAREFUL);
    }
}
