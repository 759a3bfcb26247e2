//! Haystacks made for a pattern: its matches and near misses, set in filler.
//!
//! Uniform noise would seldom match anything. Long dull stretches are there too, since scans skip
//! them and tables loop on them.

use crate::{Dice, Tree};

const CHARS: &[char] = &[
    'a', 'b', ' ', 'c', '\n', 'A', '1', 'é', 'я', 'z', 'k', 'K', '\u{212A}', 'Я', '中', '😀', '_',
    '-', '@', '\r', '٣', '\u{A0}', 'Z', '7',
];

/// Bytes that are no character: never valid, a stray continuation, and characters cut short.
const INVALID: &[&[u8]] = &[b"\xFF", b"\x80", b"\xC3", b"\xE4\xB8", b"\xF0\x9F"];

const PROSE: &[&str] = &["the ", "then ", "not ", "Some ", "line.\n", "of ", "20 ", "это ", "is, "];

/// Draws a haystack of about `len` bytes.
pub(crate) fn random(dice: &mut Dice, trees: &[Tree], len: usize, utf8: bool) -> Vec<u8> {
    let mut haystack = Vec::new();
    let stretch = 1 + len / dice.pick(&[4, 16, 64]);
    let alphabet = &CHARS[..dice.pick(&[2, 5, 9, CHARS.len()])];
    let broken = !utf8 && dice.one_in(2);
    while haystack.len() < len {
        let mut text = String::new();
        match dice.below(10) {
            0..=4 => {
                let tree = &trees[dice.below(trees.len())];
                sample(dice, tree, &mut text, stretch);
                if dice.one_in(3) {
                    text.pop();
                }
            }
            5 => text.extend(std::iter::repeat_n(dice.pick(alphabet), 1 + dice.below(stretch))),
            6 => text.extend((0..dice.below(stretch) / 2).map(|_| dice.pick(PROSE))),
            7 if broken => haystack.extend(dice.pick(INVALID)),
            _ => text.extend((0..=dice.below(stretch)).map(|_| dice.pick(alphabet))),
        }
        let room = len.saturating_sub(haystack.len());
        let cut = (room..text.len()).find(|&at| text.is_char_boundary(at)).unwrap_or(text.len());
        haystack.extend(&text.as_bytes()[..cut]);
    }
    haystack
}

/// Appends text that `tree` is likely to match.
fn sample(dice: &mut Dice, tree: &Tree, to: &mut String, stretch: usize) {
    match tree {
        Tree::Text(text) => to.push_str(text),
        Tree::Caseless(text) if dice.one_in(2) => to.push_str(&text.to_uppercase()),
        Tree::Caseless(text) => to.push_str(text),
        Tree::Class(class) => {
            let from = if dice.one_in(2) { dice.below(CHARS.len()) } else { 0 };
            to.extend(CHARS[from..].iter().chain(CHARS).find(|&&c| class.1(c)));
        }
        Tree::Repeat(min, max, _, sub) => {
            let spread = if dice.one_in(8) { stretch + 3 } else { 3 };
            let rounds = (min + dice.below(spread)).min(max.map_or(usize::MAX, |max| max + 1));
            (0..rounds).for_each(|_| sample(dice, sub, to, 0));
        }
        Tree::Union(parts) | Tree::And(parts) => {
            let part = &parts[dice.below(parts.len())];
            sample(dice, part, to, stretch);
        }
        Tree::Ahead(..) | Tree::Behind(..) if dice.one_in(2) => {}
        _ => tree.children().iter().for_each(|child| sample(dice, child, to, stretch)),
    }
}
