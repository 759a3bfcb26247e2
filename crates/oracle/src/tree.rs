//! Patterns as trees that owe nothing to nerode's parser.

use std::fmt::{self, Write};

use crate::leaves::{Anchor, BYTE_RANGES, CLASSES, Class};
use crate::{Dice, Syntax};

/// A pattern. `Display` writes it in nerode's syntax. The alternate form `{:#}` adds to each
/// alternation a branch that no haystack holds, which keeps `regex-syntax` from factoring out a
/// common prefix and so changing which match is preferred.
#[derive(Clone, Debug)]
pub enum Tree {
    /// This text, which may be empty.
    Text(&'static str),
    /// This text in any case.
    Caseless(&'static str),
    /// One character of a class.
    Class(Class),
    /// One byte in an inclusive range.
    Byte(u8, u8),
    /// An anchor.
    Anchor(Anchor),
    /// The fewest rounds, the most, whether more are preferred, and what is repeated.
    Repeat(usize, Option<usize>, bool, Box<Tree>),
    /// A capture group.
    Group(Box<Tree>),
    /// Each in turn.
    Concat(Vec<Tree>),
    /// Any one, the earlier preferred.
    Union(Vec<Tree>),
    /// Look-ahead: whether it must match, and what.
    Ahead(bool, Box<Tree>),
    /// Look-behind: whether it must match, and what.
    Behind(bool, Box<Tree>),
    /// What all of them match.
    And(Vec<Tree>),
    /// The strings that it does not match.
    Not(Box<Tree>),
}

const TEXTS: &[&str] = &[
    "a", "b", "a", "b", "c", "ab", "ba", "aa", "abc", " ", "\n", "", "é", "я", "中", "😀", "k",
    "1", "@", "-", "\r\n", "Zq", "quiz", "Jukebox", "=>", "жук", "abab", "x_7",
];

const COUNTS: &[(usize, Option<usize>)] = &[
    (0, None),
    (1, None),
    (0, Some(1)),
    (0, None),
    (1, None),
    (2, None),
    (2, Some(2)),
    (0, Some(2)),
    (1, Some(3)),
    (0, Some(0)),
];

/// Counts for repeats of one leaf, long enough to span vector blocks.
const LONG_COUNTS: &[(usize, Option<usize>)] =
    &[(4, Some(4)), (5, None), (3, Some(9)), (12, None), (0, Some(20)), (17, Some(70))];

impl Tree {
    /// Draws a tree of about `size` leaves.
    pub fn random(dice: &mut Dice, size: usize, syntax: Syntax) -> Tree {
        let sub = |dice: &mut Dice, syntax| Box::new(Tree::random(dice, size.max(1) - 1, syntax));
        let parts = |dice: &mut Dice, syntax| -> Vec<Tree> {
            let count = 2 + dice.below(size.clamp(2, 4) - 1);
            // Parts must shrink, or a fuzzer can nest them past the parser's limit.
            let each = size.div_ceil(count).min(size - 1);
            (0..count).map(|_| Tree::random(dice, each, syntax)).collect()
        };
        let probe = Syntax { groups: false, ..syntax };
        let operand = Syntax { anchors: false, look_around: false, bytes: false, ..probe };
        match dice.below(16) {
            _ if size == 0 => Tree::leaf(dice, syntax),
            0..=6 if size == 1 => Tree::leaf(dice, syntax),
            0..=4 => Tree::Concat(parts(dice, syntax)),
            5..=6 => Tree::Union(parts(dice, syntax)),
            7..=8 if syntax.groups => Tree::Group(sub(dice, syntax)),
            9 if syntax.look_around => Tree::Ahead(!dice.one_in(3), sub(dice, probe)),
            10 if syntax.look_around => Tree::Behind(!dice.one_in(3), sub(dice, probe)),
            11 if syntax.boolean => Tree::And(parts(dice, operand)),
            12 if syntax.boolean => Tree::Not(sub(dice, operand)),
            9..=12 if size > 1 => Tree::Concat(parts(dice, syntax)),
            _ => {
                let long = size == 1 && syntax.long_counts && dice.one_in(5);
                let (min, max) = dice.pick(if long { LONG_COUNTS } else { COUNTS });
                Tree::Repeat(min, max, !dice.one_in(4), sub(dice, syntax))
            }
        }
    }

    fn leaf(dice: &mut Dice, syntax: Syntax) -> Tree {
        // The first entries of each table overlap most, so they are drawn more often.
        let mut index = |len: usize| {
            let bound = if dice.one_in(2) { len } else { len.min(6) };
            dice.below(bound)
        };
        match index(16) {
            0 | 1 | 2 | 6..=8 => Tree::Text(TEXTS[index(TEXTS.len())]),
            9 => Tree::Caseless(TEXTS[index(TEXTS.len())]),
            5 | 10 if syntax.anchors => Tree::Anchor(Anchor::ALL[index(Anchor::ALL.len())]),
            11 if syntax.bytes => {
                let (low, high) = BYTE_RANGES[index(BYTE_RANGES.len())];
                Tree::Byte(low, high)
            }
            _ => Tree::Class(CLASSES[index(CLASSES.len())]),
        }
    }

    pub(crate) fn children(&self) -> &[Tree] {
        match self {
            Tree::Concat(parts) | Tree::Union(parts) | Tree::And(parts) => parts,
            Tree::Repeat(.., sub) | Tree::Group(sub) | Tree::Not(sub) => std::slice::from_ref(sub),
            Tree::Ahead(_, sub) | Tree::Behind(_, sub) => std::slice::from_ref(sub),
            _ => &[],
        }
    }

    pub(crate) fn children_mut(&mut self) -> &mut [Tree] {
        match self {
            Tree::Concat(parts) | Tree::Union(parts) | Tree::And(parts) => parts,
            Tree::Repeat(.., sub) | Tree::Group(sub) | Tree::Not(sub) => std::slice::from_mut(sub),
            Tree::Ahead(_, sub) | Tree::Behind(_, sub) => std::slice::from_mut(sub),
            _ => &mut [],
        }
    }

    /// Whether `test` holds for this tree or any inside it.
    pub fn any(&self, test: &impl Fn(&Tree) -> bool) -> bool {
        test(self) || self.children().iter().any(|child| child.any(test))
    }

    pub(crate) fn group_count(&self) -> usize {
        let inside: usize = self.children().iter().map(Tree::group_count).sum();
        inside + usize::from(matches!(self, Tree::Group(_)))
    }

    fn may_be_empty(&self) -> bool {
        match self {
            Tree::Text(text) | Tree::Caseless(text) => text.is_empty(),
            Tree::Class(_) | Tree::Byte(..) => false,
            Tree::Anchor(_) | Tree::Ahead(..) | Tree::Behind(..) | Tree::Repeat(0, ..) => true,
            Tree::Union(branches) => branches.iter().any(Tree::may_be_empty),
            Tree::Not(sub) => !sub.may_be_empty(),
            _ => self.children().iter().all(Tree::may_be_empty),
        }
    }

    /// Whether an unbounded repeat can go round on the empty string. Backtrackers and automata
    /// then agree on which strings match, but not always on which match they prefer.
    pub fn has_empty_loop(&self) -> bool {
        self.any(&|tree| matches!(tree, Tree::Repeat(_, None, _, sub) if sub.may_be_empty()))
    }
}

impl fmt::Display for Tree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut list = |open: &str, between: &str, close: &str| {
            f.write_str(open)?;
            for (i, child) in self.children().iter().enumerate() {
                f.write_str(if i > 0 { between } else { "" })?;
                child.fmt(f)?;
            }
            if f.alternate() && between == "|" {
                f.write_str(r"|\x{10FFFD}")?;
            }
            f.write_str(close)
        };
        match self {
            Tree::Text(text) => write!(f, "{}", text.escape_debug()),
            Tree::Caseless(text) => write!(f, "(?i:{})", text.escape_debug()),
            Tree::Class(Class(text, _)) | Tree::Anchor(Anchor(text, _)) => f.write_str(text),
            Tree::Byte(low, high) => write!(f, r"(?-u:[\x{low:02X}-\x{high:02X}])"),
            Tree::Repeat(min, max, greedy, _) => {
                list("(?:", "", ")")?;
                match (min, max) {
                    (0, None) => f.write_char('*')?,
                    (1, None) => f.write_char('+')?,
                    (_, None) => write!(f, "{{{min},}}")?,
                    (_, Some(max)) => write!(f, "{{{min},{max}}}")?,
                }
                f.write_str(if *greedy { "" } else { "?" })
            }
            Tree::Group(_) => list("(", "", ")"),
            Tree::Concat(_) => list("", "", ""),
            Tree::Union(_) => list("(?:", "|", ")"),
            Tree::Ahead(wanted, _) => list(if *wanted { "(?=" } else { "(?!" }, "", ")"),
            Tree::Behind(wanted, _) => list(if *wanted { "(?<=" } else { "(?<!" }, "", ")"),
            Tree::And(_) => list("(?b:(?:", ")&(?:", "))"),
            Tree::Not(_) => list("(?b:~(", "", "))"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_choices_nest_a_tree_deeper_than_its_size() {
        fn depth(tree: &Tree) -> usize {
            tree.children().iter().map(|child| 1 + depth(child)).max().unwrap_or(0)
        }
        for choice in 0..=u8::MAX {
            let tree = Tree::random(&mut Dice::from_bytes(&[choice; 400]), 4, Syntax::ALL);
            assert!(depth(&tree) <= 4, "{choice}");
        }
    }
}
