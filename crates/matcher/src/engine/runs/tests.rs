//! Runs against `regex`, at every level.

use fastrand::Rng;
use nerode_parser::{Options, parse};
use nerode_simd::Level;

use super::{Runs, RunsState};
use crate::classify::tests::{cases, oracle, text};

fn runs(pattern: &str, utf8: bool, level: Level) -> Option<Runs> {
    let options = Options { utf8: false, ..Options::default() };
    Runs::with_level(&parse(pattern, &options).unwrap().expr, utf8, level)
}

fn pattern(rng: &mut Rng) -> String {
    const CLASSES: &str =
        r"\w \w (?-u:\w) \d \S \s . [a-z] [a-zя] [ab] a [A-Z] [а-я中] (?s-u:.) (?-u:[^a]) [^\w]";
    let mut pick = |options: &'static str| {
        rng.choice(options.split(' ').collect::<Vec<_>>()).unwrap().trim_matches('_')
    };
    let left = pick(r"_ _ _ _ \b \b (?-u:\b) \b{start} \b{start-half}");
    let right = pick(r"_ _ _ _ \b \b (?-u:\b) \b{end} \b{end-half}");
    let first = [pick(CLASSES), "", ""][pick("_ a aa").len()];
    let count =
        pick("_ + + + * ? {2} {3,} {2,5} {0,3} {8,13} {20,} {1,40} {63} {64} {65,70} {70,}");
    format!("{left}{first}({}{count}){right}", pick(CLASSES))
}

#[test]
fn agrees_with_regex() {
    let mut rng = Rng::with_seed(1);
    let mut tried = 0;
    while tried < cases(400) {
        let pattern = pattern(&mut rng);
        if runs(&pattern, false, Level::Scalar).is_none() {
            continue;
        }
        tried += 1;
        let (greedy, lazy) = (oracle(&pattern), oracle(&format!("(?U){pattern}")));
        for most in [70, 200, 200, 400, 1000, 12_000] {
            let hay = text(&mut rng, most, !pattern.contains(r"\b"));
            for level in Level::available() {
                let (runs, mut state) =
                    (runs(&pattern, false, level).unwrap(), RunsState::default());
                let mut from = 0;
                while from <= hay.len() {
                    let expected = greedy(&hay, from);
                    let found = runs.find(&mut state, &hay, from);
                    assert_eq!(found, expected, "{pattern} at {from} in {}", hay.escape_ascii());
                    if from == 0 || rng.u8(..8) == 0 {
                        let earliest = runs.earliest_end(&hay, from);
                        assert_eq!(earliest, lazy(&hay, from).map(|found| found.1), "{pattern}");
                    }
                    let Some((start, end)) = found else { break };
                    from = match rng.usize(..most / 10) {
                        0 => start + 1,
                        1 => end + rng.usize(..9),
                        _ => end + usize::from(start == end),
                    };
                }
            }
        }
    }
}

#[test]
fn listed_matches_are_those_of_an_iteration() {
    let hay = "one two\n\nthree  четыре\n".repeat(400);
    for pattern in [r"\w+", ".*", r"\w{0,2}"] {
        let (runs, mut state) =
            (runs(pattern, true, Level::detect()).unwrap(), RunsState::default());
        let (mut found, mut from, mut listed) = (Vec::<std::ops::Range<_>>::new(), 0, 0);
        while from <= hay.len() {
            let at_hand = state.take_listed().inspect(|_| listed += 1);
            let next = at_hand.or_else(|| runs.find(&mut state, hay.as_bytes(), from));
            let Some((start, end)) = next else { break };
            if found.last().is_none_or(|last| last.end < end) {
                found.push(start..end);
            }
            from = end + usize::from(start == end);
        }
        let regex = regex::Regex::new(pattern).unwrap();
        assert!(regex.find_iter(&hay).map(|m| m.range()).eq(found) && listed > 300, "{pattern}");
    }
}

#[test]
fn listed_matches_are_counted_at_once() {
    let (runs, hay) = (runs(r"\w+", true, Level::detect()).unwrap(), b"one two ".repeat(2000));
    let (mut state, mut from, mut total, mut calls) = (RunsState::default(), 0, 0, 0);
    while let Some((_, end)) = runs.find(&mut state, &hay, from) {
        let (count, end) = state.count_listed().unwrap_or((0, end));
        (from, total, calls) = (end, total + 1 + count, calls + 1);
    }
    assert!(total == 4000 && calls < 20);
}

#[test]
fn invalid_bytes_are_no_word_and_fail_half_boundaries() {
    let all = |pattern: &str, hay: &[u8]| {
        let (runs, mut state) =
            (runs(pattern, false, Level::detect()).unwrap(), RunsState::default());
        let first = runs.find(&mut state, hay, 0);
        std::iter::successors(first, |&(_, end)| runs.find(&mut state, hay, end))
            .collect::<Vec<_>>()
    };
    for padding in 0..130 {
        let hay = [&b" ".repeat(padding)[..], b"a\x80b c\xD0 d"].concat();
        let spans = |starts: &[usize]| -> Vec<_> {
            starts.iter().map(|start| (padding + start, padding + start + 1)).collect()
        };
        assert_eq!(all(r"\b\w+\b", &hay), spans(&[0, 2, 4, 7]));
        assert_eq!(all(r"\b{start-half}\w+", &hay), spans(&[0, 4, 7]));
        assert_eq!(all(r"\w+\b{end-half}", &hay), spans(&[2, 7]));
    }
}

#[test]
fn an_empty_match_splits_a_character_only_in_bytes() {
    for (utf8, at) in [(true, 2), (false, 1)] {
        let runs = runs("a*", utf8, Level::detect()).unwrap();
        assert_eq!(runs.find(&mut RunsState::default(), "я".as_bytes(), 1), Some((at, at)));
    }
}

#[test]
fn takes_the_common_forms_and_no_others() {
    for pattern in [r"\w+", r"(\s+)", ".*", r"\b\w{15}\b", r"[a-zA-Z_]\w*", r"\d\d\d", r"#\w+"] {
        assert!(runs(pattern, true, Level::Scalar).is_some(), "{pattern}");
    }
    for pattern in
        [r"\w+?", r"\w+\s", r"\b\S+", r"\B\w+", r"^\w+", r"\b\w*", "ab+c", "a{0}", "", "[。！]"]
    {
        assert!(runs(pattern, true, Level::Scalar).is_none(), "{pattern}");
    }
}
