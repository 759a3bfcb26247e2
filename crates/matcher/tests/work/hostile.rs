//! The text does not pick the cost of a search.

use crate::{calls, counted, planned};

const LENGTH: usize = 200_000;

#[test]
fn failed_checks_of_literals_are_bounded() {
    let ladder: Vec<String> = (1..250).map(|count| "a".repeat(count) + "b").collect();
    let numbers: Vec<String> = (1..20_000).map(|number| format!("{number:020}")).collect();
    for (words, filler) in [(ladder, b'a'), (numbers, b'0')] {
        let mut text = vec![filler; LENGTH];
        text.extend(words[7].bytes());
        for pattern in [words.join("|"), format!(r"(?:{})\b", words.join("|"))] {
            let matcher = planned(&pattern);
            let (found, steps) = counted(&matcher, |matcher| matcher.search(&text, 0).count());
            assert_eq!(found, 1);
            assert!(steps <= 8 * LENGTH, "{} took {steps} steps", &pattern[..30]);
        }
    }
}

#[test]
fn asking_for_any_match_reads_only_to_the_first_end() {
    let cases =
        [(r"\w+", "中"), (r"\pL+$", "é"), (r"a.*z|b", "ab"), (r"(a+)+", "a"), (r"^a+", "a")];
    for (pattern, piece) in cases {
        let (matcher, text) = (planned(pattern), piece.repeat(LENGTH));
        let (found, steps) = counted(&matcher, |matcher| matcher.is_match(text.as_bytes(), 0));
        assert!(found && steps <= 2000, "{pattern} took {steps} steps");
    }
    let (matcher, text) = (planned("a.*z|b"), "a".repeat(9000) + "b" + &"a".repeat(LENGTH));
    let (found, steps) = counted(&matcher, |matcher| matcher.is_match(text.as_bytes(), 0));
    assert!(found && steps <= 3 * 9000, "{steps} steps");
}

#[test]
fn a_loop_of_earliest_ends_is_linear() {
    for (pattern, piece) in [(r"\w+", "a"), (r"a.*z|b", "ab"), (r"(?:a|é)+", "é"), (r"a+\b|b", "b")]
    {
        let (matcher, text) = (planned(pattern), piece.repeat(20_000));
        let (found, steps) =
            counted(&matcher, |matcher| calls(|at| matcher.earliest_end(text.as_bytes(), at)));
        assert_eq!(found, 20_000, "{pattern}");
        assert!(steps <= 30 * found, "{pattern} took {steps} steps");
    }
}

#[test]
fn word_boundaries_on_bytes_need_no_second_pass() {
    let chinese: Vec<String> = ('\u{4E00}'..).take(600).map(|c| format!("{c}{c}")).collect();
    for pattern in [r"\b\w+\b(?-u:\xFF)?".to_owned(), format!(r"\b(?:\w+|{})\b", chinese.join("|"))]
    {
        let matcher = planned(&pattern);
        let text = "some plain words ".repeat(20_000);
        let (found, steps) =
            counted(&matcher, |matcher| matcher.search(text.as_bytes(), 0).count());
        assert_eq!(found, 60_000);
        assert!(steps <= text.len() * 3 / 2, "{steps} steps");

        // On wide characters each test reads one, and keeps nothing for each byte of the text.
        let text = "слово и слово ".repeat(20_000);
        let mut search = matcher.search(text.as_bytes(), 0);
        assert_eq!(search.by_ref().count(), 60_000);
        assert!(search.steps() - steps <= 12 * text.len());
    }
}
