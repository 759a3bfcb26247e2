//! The marks against the true starts, as other engines find them.

use fastrand::Rng;
use nerode_parser::{Expr, Options, parse};
use nerode_simd::Level;

use super::{Sieve, SieveState};
use crate::classify::tests::{cases, oracle, text};

fn expr(pattern: &str) -> Expr {
    parse(pattern, &Options { utf8: false, ..Options::default() }).unwrap().expr.clone()
}

fn marks(sieve: &Sieve, state: &mut SieveState, hay: &[u8], from: usize) -> Vec<usize> {
    state.reset();
    let first = sieve.next(state, hay, from, usize::MAX);
    std::iter::successors(first, |mark| sieve.next(state, hay, mark + 1, usize::MAX)).collect()
}

fn starts(find: impl Fn(usize) -> Option<usize>, len: usize) -> Vec<usize> {
    std::iter::successors(find(0), |&at| if at < len { find(at + 1) } else { None }).collect()
}

fn pick(rng: &mut Rng, options: &'static str) -> &'static str {
    rng.choice(options.split(' ').collect::<Vec<_>>()).unwrap()
}

const ATOMS: &str =
    r"a a b x ab \x20 я яю 中 [a-z] [ab] [^a] [A-Z] \s \d . [а-я] [\w&&\p{Cyrillic}] \n";

fn pattern(rng: &mut Rng, depth: usize, extras: &'static str) -> String {
    let parts = |rng: &mut Rng, count: usize| -> Vec<String> {
        (0..count).map(|_| pattern(rng, depth - 1, extras)).collect()
    };
    let count = rng.usize(2..5);
    match if depth == 0 { rng.u8(..4) } else { rng.u8(..14) } {
        0..3 => pick(rng, ATOMS).into(),
        3 => pick(rng, extras).into(),
        4..8 => parts(rng, count).concat(),
        8 => format!("(?:{})", parts(rng, count).join("|")),
        9 if depth == 1 => format!("(?:{})", parts(rng, 20).join("|")),
        10 => format!("(?:{}){}", pick(rng, ATOMS), pick(rng, "{5} {2,9} {65} {0,70} {260,} {9,}")),
        _ => format!("(?:{}){}", parts(rng, 1)[0], pick(rng, "* + ? {2} {1,3} {2,} {0,5} +?")),
    }
}

/// Holds the marks for `patterns` to include `starts`, from any position and at every level.
fn check(rng: &mut Rng, state: &mut SieveState, patterns: &[String], hay: &[u8], starts: &[usize]) {
    let exprs: Vec<Expr> = patterns.iter().map(|pattern| expr(pattern)).collect();
    for level in Level::available() {
        let Some(sieve) = Sieve::with_level(&exprs, level) else { continue };
        let from = if rng.bool() { 0 } else { rng.usize(..=hay.len()) };
        let marks = marks(&sieve, state, hay, from);
        assert!(marks.iter().all(|mark| (from..=hay.len()).contains(mark)));
        let missed = starts.iter().find(|&&at| at >= from && marks.binary_search(&at).is_err());
        assert_eq!(missed, None, "{patterns:?} from {from} in {}", hay.escape_ascii());
    }
}

#[test]
fn no_start_that_regex_finds_is_missed() {
    let (mut rng, mut state) = (Rng::with_seed(1), SieveState::default());
    for round in 0..cases(900) {
        let extras = [
            r"^ $ (?m:^) (?m:$) (?mR:^) (?mR:$) (?-u:\b) (?-u:\B) (?:) [a&&b]",
            r"\b \B \b{start} \b{end} \b{start-half} \b{end-half} (?m:$)",
            r"(?-u:\xD1) (?-u:[\x80-\xBF]) (?s-u:.) (?-u:\B)",
        ][round % 3];
        let patterns: Vec<_> =
            (0..1 + round % 5 / 4).map(|_| pattern(&mut rng, 3, extras)).collect();
        let find = oracle(&patterns.join("|"));
        for most in [70, 700, if round % 40 == 0 { 12_000 } else { 1200 }] {
            let hay = text(&mut rng, most, round % 3 != 1);
            let starts = starts(|at| Some(find(&hay, at)?.0), hay.len());
            check(&mut rng, &mut state, &patterns, &hay, &starts);
        }
    }
}

#[test]
fn no_start_is_missed_with_look_around() {
    let (mut rng, mut state) = (Rng::with_seed(2), SieveState::default());
    let extras = r"(?=a+b) (?!a) (?!ab|я) (?![а-я]\s) (?!a+x) (?<=a) (?<=я.|\s) (?<!b) (?<!яю|a[ab]) (?<=\b[ab]{2}) (?=.(?<!a)) (?<=a(?=b))";
    for _ in 0..cases(500) {
        let pattern = pattern(&mut rng, 1, extras) + pick(&mut rng, extras) + pick(&mut rng, ATOMS);
        let Ok(oracle) = fancy_regex::Regex::new(&pattern) else { continue };
        let hay = String::from_utf8(text(&mut rng, 900, false)).unwrap();
        let find = |at: usize| {
            let at = (at..).find(|&at| hay.is_char_boundary(at))?;
            Some(oracle.find_from_pos(&hay, at).ok()??.start())
        };
        let starts = starts(find, hay.len());
        check(&mut rng, &mut state, &[pattern], hay.as_bytes(), &starts);
    }
}

#[test]
fn marks_are_the_true_starts_for_plain_patterns() {
    let hay =
        "x Он сказал: \"call 10.0.0.1 or me@ex.org\",\n  # since 2024-01-31 running. ".repeat(300);
    let hay = hay.as_bytes();
    for pattern in [
        r"\d{4}-\d\d-\d\d",
        r"[\w.+-]+@[\w.-]+\.[\w.-]+",
        r"(?:\d{1,3}\.){3}\d{1,3}",
        r"\s[a-z]{0,12}ing\.",
        r"\w{2}\s\w{6}:",
        r"\w+\s+\w+\s+\d{4}",
        r"call|since",
    ] {
        let (sieve, find) = (Sieve::with_level(&[expr(pattern)], Level::Avx2), oracle(pattern));
        let marks = marks(&sieve.unwrap(), &mut SieveState::default(), hay, 0);
        assert_eq!(marks, starts(|at| Some(find(hay, at)?.0), hay.len()), "{pattern}");
    }
}

#[test]
fn the_state_does_not_grow_with_the_haystack() {
    let sieve = Sieve::new(&[expr(r"\w+@\d")]).unwrap();
    let [short, long] = [4000, 100_000].map(|count| {
        let mut state = SieveState::default();
        marks(&sieve, &mut state, "я@1 text ".repeat(count).as_bytes(), 0);
        state.memory_usage()
    });
    assert_eq!(short, long);
}

#[test]
fn boolean_operators_keep_their_starts() {
    let sieve = Sieve::new(&[expr(r"(?b)[a-z]{3}&.b.&~(abc)")]).unwrap();
    assert_eq!(marks(&sieve, &mut SieveState::default(), b"abd xyz 1b1 abc", 0), [0, 12]);
}

#[test]
fn declines_what_would_mark_everything() {
    for pattern in ["", "a*", "a|", r"(?b)~(a)"] {
        assert!(Sieve::new(&[expr(pattern)]).is_none(), "{pattern}");
    }
}

#[test]
fn a_huge_pattern_is_cut_down() {
    let words: Vec<String> = (0..5000).map(|n| format!("id{n:05}")).collect();
    for pattern in [words.join("|"), "(?:(?:(?:id[0-9]+){1000}){1000}){1000}".into()] {
        let sieve = Sieve::new(&[expr(&pattern)]).unwrap();
        assert!(sieve.program.ops.len() < 200);
        let hay = format!("some text {}", "id04999".repeat(100));
        assert_eq!(marks(&sieve, &mut SieveState::default(), hay.as_bytes(), 0)[0], 10);
    }
}
