//! What backtrackers have takes linear steps too, for all the matches together.

use nerode_matcher::{Config, Matcher, Matches, Slot, Tuning};
use nerode_parser::{Dialect, Options, parse};

/// The number of matches in `count` copies of `piece`, and the steps that finding them takes.
fn steps(matcher: &Matcher, piece: &str, count: usize, slots: usize) -> (usize, usize) {
    let (haystack, mut slots) = (piece.repeat(count), vec![Slot::NONE; slots]);
    crate::counted(matcher, |matcher| {
        let mut search = matcher.search(haystack.as_bytes(), 0);
        std::iter::from_fn(|| search.next_captures(&mut slots)).count()
    })
}

#[test]
fn all_matches_take_steps_in_proportion_to_the_text() {
    // The pattern, the piece that the haystack repeats, the matches in each, and the slots asked for.
    let cases = [
        (r"(?>a.*z|a)", "a", 1, 0),
        (r"(?>(?>a+b|a)+c|a)", "a", 1, 0),
        (r"(?:(?>a|ab|.*z)b?)+c|b", "ab", 1, 0),
        (r"(\w++\s?+)*+!|(a)", "a", 1, 6),
        (r"a*+b|a{1,3}+", "aaa", 1, 0),
        (r"(?=(a+))a", "a", 1, 0),
        (r"(?=(a)(?!.*z))(?<=(a)|^)a", "a", 1, 6),
        (r"(?:(?=(b)|.*z).)*y|(a)", "a", 1, 6),
        (r#"(["']).*\1z|'"#, "'", 1, 4),
        (r"([ab])(?!.*\1z)", "ab", 2, 4),
        (r"(a*|b)*c|(a)", "a", 1, 6),
        (r"(a)?(?(1).*z|b)|(?(?=.*z)b|a)", "a", 1, 4),
        (r"a\K(?1)z|(a+b)|a$|a", "a", 1, 6),
    ];
    for (pattern, piece, each, slots) in cases {
        for tuning in [Tuning::Adaptive, Tuning::Eager, Tuning::TablesOnly, Tuning::CarefulOnly] {
            let parsed = parse(pattern, &Options { dialect: Dialect::Pcre, ..Options::default() });
            let config = Config { tuning, ..Config::default() };
            let matcher = Matcher::new(vec![parsed.unwrap()], &config).unwrap();
            for count in [2000, 8000] {
                let (found, steps) = steps(&matcher, piece, count, slots);
                assert_eq!(found, each * count, "{pattern} under {tuning:?}");
                let bytes = count * piece.len();
                assert!(
                    steps <= 60 * bytes,
                    "{pattern}: {steps} steps for {bytes} bytes, {tuning:?}"
                );
            }
        }
    }
}
