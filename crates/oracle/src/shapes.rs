//! Cases shaped for the paths that a small random pattern seldom reaches.

use crate::{Case, Dice, Syntax, Tree, haystack};

impl Case {
    /// Draws a leftmost-first case: mostly as [`Case::random`] does, else in one of the shapes.
    pub fn shaped(dice: &mut Dice, syntax: Syntax, max_len: usize) -> Case {
        match dice.below(8) {
            5 if syntax.groups => Case::many_groups(dice, syntax, max_len),
            6 => Case::explosive(dice, syntax, max_len),
            // The reference engine takes a factor of the length for each level.
            7 if syntax.look_around => Case::nested(dice, syntax, max_len.min(32)),
            _ => Case::random(dice, syntax, max_len),
        }
    }

    /// Enough groups in a row for the tagged DFA to commit some, perhaps in a loop.
    pub fn many_groups(dice: &mut Dice, syntax: Syntax, max_len: usize) -> Case {
        let syntax = Syntax { bytes: false, long_counts: false, ..syntax };
        let mut parts = Vec::new();
        for _ in 0..7 + dice.below(9) {
            let size = dice.below(3);
            let plain = Syntax { anchors: dice.one_in(8), ..syntax };
            parts.push(Tree::Group(Box::new(Tree::random(dice, size, plain))));
        }
        let (min, max) = dice.pick(&[(1, Some(1)), (1, None), (0, Some(2))]);
        let rounds = Tree::Repeat(min, max, !dice.one_in(4), Box::new(Tree::Concat(parts)));
        let tree = Tree::Concat(vec![rounds, Tree::random(dice, 1, syntax)]);
        Case::of(dice, tree, max_len)
    }

    /// `[ab]*a[ab]{n}` between two small patterns, on noise that makes its DFA thrash.
    pub fn explosive(dice: &mut Dice, syntax: Syntax, max_len: usize) -> Case {
        let syntax = Syntax { bytes: false, long_counts: false, ..syntax };
        let other = dice.pick(&["b", "b", "é"]);
        let either = || Box::new(Tree::Union(vec![Tree::Text("a"), Tree::Text(other)]));
        let end = |dice: &mut Dice| match dice.below(4) {
            size @ 1..=2 => Tree::random(dice, size - 1, syntax),
            _ => Tree::Text(""),
        };
        let (count, most) = (4 + dice.below(12), dice.pick(&[None, None, Some(0), Some(9)]));
        let tree = Tree::Concat(vec![
            end(dice),
            Tree::Repeat(0, most, !dice.one_in(3), either()),
            Tree::Text("a"),
            Tree::Repeat(count, Some(count), true, either()),
            end(dice),
        ]);
        let mut case = Case::of(dice, tree, max_len / 2);
        let noise: String =
            (0..dice.below(max_len / 2)).map(|_| dice.pick(&["a", other])).collect();
        case.haystack.splice(..0, noise.into_bytes());
        case
    }

    /// Look-arounds of any length inside one another, whose answers wait on each other in a stream.
    pub fn nested(dice: &mut Dice, syntax: Syntax, max_len: usize) -> Case {
        let syntax = Syntax { bytes: false, long_counts: false, groups: false, ..syntax };
        let mut tree = Tree::random(dice, 2, syntax);
        for _ in 0..2 + dice.below(2) {
            let around = dice.pick(&[Tree::Ahead, Tree::Behind]);
            let run =
                Tree::Repeat(0, None, !dice.one_in(3), Box::new(Tree::random(dice, 0, syntax)));
            let mut parts =
                vec![around(dice.one_in(2), Box::new(tree)), Tree::random(dice, 1, syntax), run];
            parts.swap(0, dice.below(3));
            parts.swap(1, dice.below(3));
            tree = Tree::Concat(parts);
            if dice.one_in(3) {
                tree = Tree::Union(vec![tree, Tree::random(dice, 1, syntax)]);
            }
        }
        Case::of(dice, tree, max_len)
    }

    fn of(dice: &mut Dice, tree: Tree, max_len: usize) -> Case {
        let (trees, utf8, len) = (vec![tree], dice.one_in(2), dice.below(max_len + 1));
        let haystack = haystack::random(dice, &trees, len, utf8);
        Case { trees, haystack, utf8, longest: false, only: None }
    }
}
