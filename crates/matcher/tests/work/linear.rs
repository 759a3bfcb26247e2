//! A whole iteration reads each byte a bounded number of times.

use nerode_matcher::{Config, Matcher, Matches, Slot, Tuning};
use nerode_parser::{Options, parse};

/// The number of matches, and the bytes that all DFAs read to find them.
fn steps(pattern: &str, config: &Config, haystack: &str, slots: usize) -> (usize, usize) {
    let matcher = Matcher::new(vec![parse(pattern, &Options::default()).unwrap()], config).unwrap();
    let mut search = matcher.search(haystack.as_bytes(), 0);
    let mut slots = vec![Slot::NONE; slots];
    let count = std::iter::from_fn(|| search.next_captures(&mut slots)).count();
    (count, search.steps())
}

#[test]
fn patterns_that_are_quadratic_elsewhere_take_linear_steps() {
    // The pattern, the piece that the haystack repeats, and the matches in each piece.
    let cases = [
        (r".*[^A-Z]|[A-Z]", "A", 1),
        (r"(a+b)|(a)", "a", 1),
        (r"a(?=.*z)", "a", 0),
        (r"a(?!.*z)", "a", 1),
        (r"(?<!z.*)a", "a", 1),
        (r"(?<!(?=.*y)z.*)(a)(?!.*(?<=x.*)z)", "a", 1),
        (r"(?:..)*z|(?:...)*z|(é)", "é", 1),
        (r"(\w+)\s*=\d", "key", 0),
        (r".*key\d", "key ", 0),
        (r"key.*\d|key", "key ", 1),
        (r"[ab]*a[ab]{9}c|b", "aababbbab", 5),
        (r"(?b)(?:.*z&.*y.*)|a", "a", 1),
    ];
    let tunings = [Tuning::Adaptive, Tuning::Eager, Tuning::TablesOnly, Tuning::CarefulOnly];
    for (pattern, piece, each) in cases {
        let count = 6000 / piece.len();
        for (tuning, longest, slots) in
            tunings.into_iter().flat_map(|t| [(t, false, 0), (t, false, 6), (t, true, 6)])
        {
            let config = Config { tuning, longest, ..Config::default() };
            let (found, steps) = steps(pattern, &config, &piece.repeat(count), slots);
            assert_eq!(found, each * count, "{pattern} under {config:?}");
            assert!(steps <= 40 * 6000, "{pattern} took {steps} steps under {config:?}");
        }
    }
}

#[test]
fn the_smallest_cache_keeps_iteration_linear() {
    let config = Config { cache_limit: Some(0), ..Config::default() };
    let (found, steps) = steps(r".*[^A-Z]|[A-Z]", &config, &"A".repeat(5000), 0);
    assert_eq!(found, 5000);
    assert!(steps <= 10 * 5000, "{steps} steps");
}

#[test]
fn asking_whether_more_could_match_takes_linear_steps() {
    for pattern in [r"(?:(?=.*z)a)*", r"(?:a(?!.*z))*", r"(?:a(?<=(?=.*z)a*))*"] {
        let patterns = vec![parse(pattern, &Options::default()).unwrap()];
        let matcher = Matcher::new(patterns, &Config::default()).unwrap();
        assert!(matcher.is_viable_prefix(&[b'a'; 5000]));
        assert!(matcher.steps() <= 40 * 5000, "{pattern} took {} steps", matcher.steps());
    }
}

#[test]
fn bit_sets_that_cannot_tell_the_preferred_end_take_linear_steps() {
    let mut rng = fastrand::Rng::with_seed(1);
    let noise: String = (0..5000).map(|_| if rng.bool() { '0' } else { '1' }).collect();
    let cases = [
        (r"[01]*1[01]{19}0*", noise.clone()),
        (r"x[01]*1[01]{19}y|a|a.*z", format!("x{noise} {}z", "a".repeat(5000))),
    ];
    for (pattern, haystack) in cases {
        let config = Config { tuning: Tuning::Eager, ..Config::default() };
        let (_, steps) = steps(pattern, &config, &haystack, 0);
        assert!(steps <= 40 * haystack.len(), "{pattern} took {steps} steps");
    }
}

#[test]
fn dense_matches_between_threads_that_read_far_take_linear_steps() {
    let cases = [
        (r#"<(?:"[^"]*"|[^>"])*>|\w+"#, r#"ab c "x" "#.repeat(70) + "<", 210),
        (r"a(?:[ab][ab])*z|b", "b".repeat(600) + "ab", 601),
        (r"a(?=bb)(?:[ab][ab])*z|b", "b".repeat(600) + "ab", 601),
        (r"a.*z|b", "b".repeat(600) + "ab", 601),
    ];
    for (pattern, piece, each) in cases {
        let text = piece.repeat(200);
        let (found, steps) = steps(pattern, &Config::default(), &text, 0);
        assert_eq!(found, 200 * each, "{pattern}");
        assert!(steps <= 15 * text.len(), "{pattern} took {steps} steps");
    }
}
