//! What a stream holds, and how much it reads.

use std::sync::Arc;

use nerode_matcher::{Config, Matcher, Stream, Tuning};
use nerode_parser::{Options, parse};

fn stream(pattern: &str, limit: usize) -> Stream {
    let patterns = vec![parse(pattern, &Options::default()).unwrap()];
    let config = Config { utf8: false, ..Config::default() };
    Stream::new(Arc::new(Matcher::new(patterns, &config).unwrap()), limit)
}

/// Feeds the pieces, and gives the matches that are final after them.
fn feed<'a>(stream: &mut Stream, pieces: impl Iterator<Item = &'a [u8]>) -> Vec<(u64, u64)> {
    let mut found = Vec::new();
    for piece in pieces {
        stream.feed(piece);
        while let Some(hit) = stream.next_match().unwrap() {
            found.push((hit.start, hit.end));
        }
    }
    found
}

#[test]
fn text_after_a_look_around_that_failed_is_not_held() {
    let text = "NO BEGINNING ".repeat(1000) + "BEGIN: this END.";
    let cases = [
        (r"(?s)(?<=BEGIN:|ING!).*?END", 13_006),
        (r"(?s)(?<=BEGIN:+) .*?END", 13_006),
        (r"(?s)(?=BEGIN:).*?END", 13_000),
        (r"(?s)BEGIN(?!NING).*?END", 13_000),
    ];
    for (pattern, start) in cases {
        for size in [1, 100, 3000] {
            let found = feed(&mut stream(pattern, 500), text.as_bytes().chunks(size));
            assert_eq!(found, [(start, 13_015)], "{pattern} in pieces of {size}");
        }
    }
}

#[test]
fn undecided_look_arounds_take_linear_steps() {
    let cases = [
        (r"a(?=.*z)", "\n".to_owned() + &"a                   ".repeat(1000)),
        (r"a(?=a*z|b.*z)", "b".to_owned() + &"a".repeat(20_000) + "c"),
        (r"a(?!(?:a(?=.*y))*z)", "\n".to_owned() + &"a                   ".repeat(1000)),
    ];
    for (pattern, text) in cases {
        for size in [1000, text.len()] {
            let mut stream = stream(pattern, usize::MAX);
            feed(&mut stream, text.as_bytes().chunks(size));
            let steps = stream.steps();
            assert!(steps <= 60 * text.len(), "{pattern} took {steps} steps in pieces of {size}");
        }
    }
}

#[test]
fn a_match_is_given_as_soon_as_its_look_ahead_is_complete() {
    let pieces = || [&b"OK\r"[..], b"\n"].into_iter();
    assert_eq!(feed(&mut stream(r"OK(?=\r\n)", 100), pieces()), [(0, 2)]);
    assert_eq!(feed(&mut stream(r"OK(?=\r\n$)", 100), pieces()), []);
}

#[test]
fn a_final_match_is_given_at_once_while_the_dfa_thrashes() {
    let patterns = vec![parse(r"\w?", &Options::default()).unwrap()];
    let config = Config { tuning: Tuning::Eager, cache_limit: Some(0), ..Config::default() };
    let mut stream = Stream::new(Arc::new(Matcher::new(patterns, &config).unwrap()), 100);
    for start in 0..50 {
        assert_eq!(feed(&mut stream, b"Z".chunks(1)), [(start, start + 1)]);
    }
}

#[test]
fn a_match_waits_for_the_symbol_that_decides_its_start() {
    for pattern in [r"a|b\w\z", r"a|b.(?!a)"] {
        assert_eq!(feed(&mut stream(pattern, 100), b"baa".chunks(1))[0], (1, 2), "{pattern}");
    }
}
