//! A call costs about the same whatever came before it.

use nerode_matcher::{Matcher, Slot};

use crate::{calls, counted, noise, planned};

/// Holds that `search` gives the same after `before` as on a new matcher, in at most twice the steps.
fn assert_unaffected(pattern: &str, before: impl Fn(&Matcher), search: impl Fn(&Matcher) -> usize) {
    let (wanted, alone) = counted(&planned(pattern), &search);
    let used = planned(pattern);
    before(&used);
    let (found, steps) = counted(&used, &search);
    assert_eq!(found, wanted, "{pattern}");
    assert!(wanted > 0 && steps <= 2 * alone, "{pattern} took {steps} steps, and {alone} when new");
}

#[test]
fn a_dfa_that_thrashed_comes_back() {
    let hostile = [b"<".as_slice(), &noise(b"=a", 20_000), b">"].concat();
    let text = b"<a=b> and some more text ".repeat(8000);
    for pattern in [r"(?s)<.*?=.{0,16}>", r"(?s)<.*?=.{0,16}?>", r"<[^<]*=[^<]{0,16}>"] {
        let find = |matcher: &Matcher| calls(|at| Some(matcher.find(&text, at)?.end));
        assert_unaffected(pattern, |matcher| _ = matcher.find(&hostile, 0), find);
        assert_unaffected(pattern, |matcher| _ = matcher.find(&hostile[..19_000], 0), find);
        assert_unaffected(pattern, |matcher| _ = matcher.is_match(&hostile[..19_000], 0), find);
    }
}

#[test]
fn a_tagged_dfa_that_thrashed_comes_back() {
    let (hostile, text) = (noise(b"ab", 70_000), b"aabababababababababababb ".repeat(4000));
    let before = |matcher: &Matcher| _ = matcher.captures(&hostile, 0, &mut [Slot::NONE; 6]);
    assert_unaffected(r"([ab]*)a([ab]{19})", before, |matcher| {
        calls(|at| Some(matcher.captures(&text, at, &mut [Slot::NONE; 6])?.end))
    });
}

#[test]
fn a_loop_of_searches_stays_linear_while_the_dfa_thrashes() {
    let piece = |seed: usize| [b"<", &noise(b"=a", 60 + seed % 97)[seed % 31..], b"=>"].concat();
    let mut rng = fastrand::Rng::with_seed(2);
    let mut shuffled = |mut piece: Vec<u8>| {
        let end = piece.len() - 2;
        rng.shuffle(&mut piece[1..end]);
        piece
    };
    let text: Vec<u8> = (0..1000).flat_map(|seed| shuffled(piece(seed))).collect();
    let matcher = planned(r"(?s)<.*?=.{0,16}>");
    let (found, steps) =
        counted(&matcher, |matcher| calls(|at| Some(matcher.find(&text, at)?.end)));
    assert_eq!(found, 1000);
    assert!(steps <= 20 * text.len(), "{steps} steps");
}

#[test]
fn the_memory_of_a_long_haystack_ends_with_it() {
    for pattern in [r"a(?!.*z)", r"(?<!z.*)a"] {
        let matcher = planned(pattern);
        let text = (" ".repeat(999) + "a").repeat(4000);
        assert_eq!(matcher.search(text.as_bytes(), 0).count(), 4000);
        assert!(matcher.memory_usage() < 64 << 10, "{pattern} holds {}", matcher.memory_usage());
    }
}

#[test]
fn a_table_that_knows_the_failures_does_not_keep_the_sieve_out() {
    let matcher = planned("(?:a|(?<=k))(?m:$)");
    assert_eq!(matcher.search(b"aaaaakaabbab", 0).count(), 0);
    let text = b"babbbaab".repeat(64);
    let (found, steps) = counted(&matcher, |matcher| matcher.find(&text, 0));
    assert!(found.is_none() && steps < text.len() / 4, "{steps} steps");
}
