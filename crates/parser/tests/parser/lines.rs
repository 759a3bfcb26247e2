//! Searching a buffer with a confined pattern against searching each line.

use fastrand::Rng;
use nerode_parser::Dialect::Standard;
use nerode_parser::{Pattern, parse};

use crate::{naive, options, soup, words};

const TOKENS: &str = r"a b é \n \r \x00 . (?s:.) [^a] \s (?-u:\W) ^ $ \A \z (?m:^) (?m:$) (?mR:^)
    (?mR:$) \b \B * + ? | (?=\s) (?!.) (?<=\s) (?<![^a]) (?<=^a) (?b:~(a)) (?b:~(.*\n)&[^b]+)";

fn pattern(text: &str) -> Pattern {
    parse(text, &options(Standard)).unwrap()
}

#[test]
fn a_buffer_gives_the_matches_of_its_lines() {
    let (mut rng, tokens) = (Rng::with_seed(1), words(TOKENS));
    for _ in 0..10_000 {
        let text = soup(&mut rng, &tokens, 4);
        let Ok(alone) = parse(&text, &options(Standard)) else { continue };
        let terminator = b"\n\n\r\0"[rng.usize(..4)];
        let mut confined = alone.clone();
        confined.confine_to_lines(terminator, false);
        let buffer = soup(&mut rng, &["a", "b", "é", "\n", "\r", "\0"], 8).into_bytes();
        let mut offset = 0;
        for line in buffer.split(|&byte| byte == terminator) {
            for at in 0..=line.len() {
                let expected =
                    naive::ends(&alone.expr, line, at).into_iter().map(|end| offset + end);
                let found = naive::ends(&confined.expr, &buffer, offset + at);
                assert!(expected.eq(found), "{text} on {buffer:?} split at {terminator}");
            }
            offset += line.len() + 1;
        }
    }
}

#[test]
fn an_end_anchor_holds_before_a_final_cr() {
    for (text, buffer, expected) in [
        ("a", "b\na\r\nb", true),
        ("a", "a\r", true),
        (r"a\r", "a\r\n", true),
        ("a", "a\rb\n", false),
        ("a", "a\r\r\n", false),
    ] {
        let mut pattern = pattern(text);
        pattern.whole_line();
        pattern.confine_to_lines(b'\n', true);
        assert_eq!(naive::is_match(&pattern.expr, buffer.as_bytes()), expected, "{buffer:?}");
    }
}

#[test]
fn no_word_character_touches_a_whole_word() {
    let cases: [(&str, &[u8], bool); 12] = [
        ("a|ab", b"ab", true),
        ("a", b"a_ ba", false),
        ("a", "aé".as_bytes(), false),
        ("-a", b"b-a", false),
        ("-a", b"--a", true),
        ("a*", b"b  b", true),
        ("(?i)a+", b"\xABa\xBB", true),
        ("b?as?", b"\xABa\xBB", true),
        (r"\S+", b"\xABa\xBB", true),
        ("-?a-?", b"\xAB-a-", true),
        ("-a-", b"\xAB-a-\xBB", true),
        ("b*", "é".as_bytes(), false),
    ];
    for (text, line, expected) in cases {
        let mut pattern = pattern(text);
        pattern.whole_word(true);
        assert_eq!(naive::is_match(&pattern.expr, line), expected, "{text} on {line:?}");
    }
}

#[test]
fn no_line_starts_after_a_final_cr() {
    for (buffer, expected) in [("a\r", false), ("a\r\r\nb", false), ("a\r\n\r\nb", true)] {
        let mut pattern = pattern("(?mR)^$");
        pattern.confine_to_lines(b'\n', true);
        assert_eq!(naive::is_match(&pattern.expr, buffer.as_bytes()), expected, "{buffer:?}");
    }
}
