//! Streams against a test of each character, and text for the tests of their users.

use fastrand::Rng;
use nerode_simd::{Cpu, Level, Strip};

use super::{Block, ClassTest, Classifier};

/// About `most` bytes at most, of a few characters, alone and in long runs, perhaps `invalid`.
pub(crate) fn text(rng: &mut Rng, most: usize, invalid: bool) -> Vec<u8> {
    const VALID: &str = "aabbx  \n\r\0Z7_-яЯюé×٣中，\u{2003}\u{800}\u{D7FF}😀𝐀\u{10FFFF}";
    const INVALID: &[u8] =
        b"\x80 \xD0 \xFF \xC0\x80 \xE4\xB8 \xE0\x9F\xBF \xED\xA0\x80 \xF0\x8F\x80\x80 \xF4\x90\x80\x80";
    let mut kinds: Vec<Vec<u8>> = VALID.chars().map(|c| c.to_string().into()).collect();
    kinds.truncate(if rng.u8(..4) == 0 { 14 } else { kinds.len() });
    if invalid && rng.bool() {
        kinds.extend(INVALID.split(|&byte| byte == b' ').map(Vec::from));
    }
    let kinds: Vec<&Vec<u8>> = (0..rng.usize(2..12)).flat_map(|_| rng.choice(&kinds)).collect();
    let (length, mut text) = (rng.usize(..most), Vec::new());
    while text.len() < length {
        let count = if rng.u8(..30) == 0 { rng.usize(..150) } else { 1 };
        text.extend(kinds[rng.usize(..kinds.len())].repeat(count));
    }
    text
}

/// How many of `thorough` random cases to run. Their oracles are slow unless they are optimised, so
/// all run only if `NERODE_THOROUGH` is set.
pub(crate) fn cases(thorough: usize) -> usize {
    if nerode_runtime::is_thorough() { thorough } else { thorough / 8 }
}

/// What `regex` finds at or after a position.
pub(crate) fn oracle(pattern: &str) -> impl Fn(&[u8], usize) -> Option<(usize, usize)> + use<> {
    let regex = regex::bytes::RegexBuilder::new(pattern).size_limit(1 << 30).build().unwrap();
    move |hay, from| regex.find_at(hay, from).map(|found| (found.start(), found.end()))
}

/// Whether each unit of `text` is a word character, by its stream and by decoding.
fn check_words(classifier: &Classifier, text: &[u8]) {
    let mut expected = Vec::new();
    for chunk in text.utf8_chunks() {
        let class = classifier.classes()[0].class();
        expected.extend(chunk.valid().chars().map(|c| class.contains(c.into())));
        expected.extend(chunk.invalid().iter().map(|_| false));
    }
    let (mut strips, mut starts) = ([Strip::ZERO; 16], [Strip::ZERO; 16]);
    let block = Block { text, len: text.len(), stride: text.len().div_ceil(Strip::BITS) };
    let units = classifier.classify(block, &mut strips, &mut starts).unwrap();
    let words = Strip::words(&mut strips);
    let found: Vec<bool> = (0..units).map(|i| words[i / 64] >> (i % 64) & 1 != 0).collect();
    assert!(found == expected, "{:?} on {}", classifier.cpu(), text.escape_ascii());
}

fn classifiers() -> Vec<Classifier> {
    let word = |level| Classifier::new(&[ClassTest::word(true).class()], Cpu::new(level));
    Level::available().into_iter().map(word).collect()
}

#[test]
fn every_character_is_classed_rightly() {
    let chars = ('\0'..'\u{11000}').chain(('\u{11000}'..=char::MAX).step_by(97));
    let classifiers = classifiers();
    for chars in Vec::from_iter(chars).chunks(2000) {
        let text = String::from_iter(chars) + "я";
        classifiers.iter().for_each(|classifier| check_words(classifier, text.as_bytes()));
    }
}

#[test]
fn each_invalid_byte_is_a_unit() {
    let (mut rng, classifiers) = (Rng::with_seed(1), classifiers());
    let edges = b"a\x80\x8F\x90\x9F\xA0\xBF\x80\xBF\xC1\xC2\xD0\xDF\xE0\xE1\xED\xEF\xF0\xF4\xF5";
    for round in 0..600 {
        let mut hay = Vec::from("я");
        match round % 2 {
            0 => hay.extend(text(&mut rng, 2000, true)),
            _ => hay.extend((0..round).map(|_| edges[rng.usize(..edges.len())])),
        }
        classifiers.iter().for_each(|classifier| check_words(classifier, &hay));
    }
}
