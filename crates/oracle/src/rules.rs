//! Sets that are large enough to be taken apart, held equal to a loop over their patterns.

use nerode::Error;

use crate::judge::{Found, Verdict, same};
use crate::leaves::CLASSES;
use crate::{Case, Dice, Engine, Subject, Syntax, Tree, haystack};

/// Literals from two letters up, some of which overlap, begin alike or have more than one case.
const WORDS: &[&str] =
    &["quiz", "Zq", "Jukebox", "=>", "жук", "x_7", "abab", "qu", "Juke", "box", "中@", "zq"];
/// The places of the word boundaries among all anchors, with `\b` the most often.
const WORD_EDGES: &[usize] = &[2, 2, 2, 2, 3, 8, 9, 10, 11, 12];
const GAPS: &[(usize, Option<usize>)] =
    &[(0, None), (1, None), (0, Some(20)), (2, Some(50)), (0, Some(1))];

impl Case {
    /// Draws a set of rules as people write them: literals with gaps between, among a few of any form.
    pub fn rules(dice: &mut Dice, syntax: Syntax, max_len: usize) -> Case {
        let utf8 = dice.one_in(2);
        let syntax = Syntax { bytes: syntax.bytes && !utf8 && dice.one_in(3), ..syntax };
        let (count, odd) = (dice.pick(&[2, 4, 10, 14, 24]), dice.pick(&[2, 8, 1000]));
        let trees: Vec<Tree> =
            (0..count)
                .map(|_| {
                    if dice.one_in(odd) {
                        Tree::random(dice, 3, syntax)
                    } else {
                        rule(dice, syntax)
                    }
                })
                .collect();
        let length = dice.pick(&[max_len, max_len / 8, max_len.min(28)]);
        let length = dice.below(length + 1);
        let haystack = haystack::random(dice, &trees, length, utf8);
        Case { trees, haystack, utf8, longest: dice.one_in(4), only: None }
    }

    /// The same as one pattern: the alternation of the rules, with a little on either side.
    pub fn alternation(dice: &mut Dice, syntax: Syntax, max_len: usize) -> Case {
        let case = Case::rules(dice, syntax, max_len);
        let syntax = Syntax { bytes: false, ..syntax };
        let mut parts = vec![Tree::Group(Box::new(Tree::Union(case.trees.clone())))];
        for place in [1, 0] {
            if dice.one_in(2) {
                parts.insert(place, Tree::random(dice, place, syntax));
            }
        }
        Case { trees: vec![Tree::Concat(parts)], ..case }
    }
}

fn rule(dice: &mut Dice, syntax: Syntax) -> Tree {
    let word =
        |dice: &mut Dice| dice.pick(&[Tree::Text, Tree::Text, Tree::Caseless])(dice.pick(WORDS));
    let part = |dice: &mut Dice, index: usize| match dice.below(10) {
        0 => Tree::random(dice, 1, syntax),
        1 => Tree::Union(vec![word(dice), word(dice)]),
        2 if syntax.look_around => {
            dice.pick(&[Tree::Ahead, Tree::Behind])(true, Box::new(word(dice)))
        }
        3 if syntax.anchors => {
            let edge = |dice: &mut Dice| Tree::Anchor(crate::Anchor::ALL[dice.pick(WORD_EDGES)]);
            let words = Tree::Union(vec![word(dice), word(dice)]);
            Tree::Concat(vec![edge(dice), words, edge(dice)])
        }
        _ if index.is_multiple_of(2) => word(dice),
        _ => {
            let ((min, max), class) = (dice.pick(GAPS), Box::new(Tree::Class(dice.pick(CLASSES))));
            Tree::Group(Box::new(Tree::Repeat(min, max, !dice.one_in(3), class)))
        }
    };
    let (first, count) = (dice.below(2), 1 + dice.below(4));
    let mut parts: Vec<Tree> = (first..first + count).map(|index| part(dice, index)).collect();
    if syntax.anchors && dice.one_in(6) {
        parts.insert(0, Tree::Anchor(crate::Anchor::ALL[0]));
    }
    Tree::Concat(parts)
}

/// Under every engine, a set says of its patterns what each says alone.
pub fn against_a_loop(case: &Case) -> Verdict {
    let mut wanted: Vec<Found> = Vec::new();
    for (pattern, tree) in case.trees.iter().enumerate() {
        let alone = Case { trees: vec![tree.clone()], ..case.clone() };
        let subject = match Subject::new(&alone, Engine::ALL[0]) {
            Err(Error::CompiledTooBig(_)) => return Ok(()),
            subject => subject.map_err(|error| error.to_string())?,
        };
        wanted.extend(
            subject.of_each(&alone)?.all.into_iter().map(|found| Found { pattern, ..found }),
        );
    }
    let mut which: Vec<usize> = wanted.iter().map(|found| found.pattern).collect();
    which.dedup();
    // The reference has no part in a set's own choices, and each pattern alone is held equal to it.
    case.engines().into_iter().filter(|&engine| engine != Engine::REFERENCE).try_for_each(
        |engine| {
            let Ok(subject) = Subject::new(case, engine) else { return Ok(()) };
            let got = subject.of_each(case).map_err(|fault| format!("{engine:?}: {fault}"))?;
            same((engine, "every match of each"), &got.all, &wanted)?;
            same((engine, "the first by priority"), got.first.as_ref(), wanted.first())?;
            same((engine, "the patterns that match"), &got.which, &which)
        },
    )
}
