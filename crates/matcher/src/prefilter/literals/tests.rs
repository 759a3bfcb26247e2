//! The candidates must hold every start that `regex` finds.

use fastrand::Rng;
use nerode_parser::{Expr, Options};
use regex::bytes::Regex;

use nerode_simd::{Meter, Scan};

use super::cover::Cover;
use super::extract::{Extractor, Purpose};
use super::scan::{Literals, Placement, distinct};
use crate::classify::tests::cases;

fn trees(patterns: &[&str]) -> Vec<Expr> {
    let options = Options { utf8: false, ..Options::default() };
    patterns.iter().map(|text| nerode_parser::parse(text, &options).unwrap().into_expr()).collect()
}

fn prefilter(pattern: &str) -> Literals {
    Literals::new(&trees(&[pattern])).unwrap_or_else(|| panic!("no prefilter for {pattern}"))
}

/// The candidates from `from` on, as the driver asks for them.
fn candidates(scan: &Literals, hay: &[u8], from: usize) -> Vec<(usize, usize)> {
    metered(scan, hay, from, Meter::UNLIMITED)
}

fn metered(scan: &Literals, hay: &[u8], mut from: usize, meter: Meter) -> Vec<(usize, usize)> {
    let next = || {
        let hits = scan.first_hit(from)..hay.len();
        let found =
            (from <= hay.len()).then(|| scan.candidates(hay, from, hits, &mut { meter }))??;
        let (lo, hi) = (found.start, found.end - 1);
        assert!(from <= lo && lo <= hi && hi <= hay.len());
        from = hi + 1;
        Some((lo, hi))
    };
    std::iter::from_fn(next).collect()
}

fn assert_covers(scan: &Literals, hay: &[u8], from: usize, starts: &[usize], patterns: &[&str]) {
    for meter in [Meter::UNLIMITED, Meter { wasted: 0, limit: 0, rate: 0 }] {
        let (candidates, text) = (metered(scan, hay, from, meter), hay.escape_ascii());
        for start in starts.iter().filter(|&&start| start >= from) {
            let covered = candidates.iter().any(|(lo, hi)| (lo..=hi).contains(&start));
            assert!(covered, "{patterns:?} on \"{text}\": {start} is not in {candidates:?}");
        }
    }
}

const WORDS: [&str; 14] =
    ["q", "z", "qz", "zqj", "k", "K", "@", "7", " ", "\n", "é", "Р", "р", "\u{212A}"];
const CLASSES: [&str; 14] = [
    "[qz]",
    "[0-9]",
    "[a-z]",
    ".",
    "(?s:.)",
    r"\s",
    "[^q]",
    "(?i:k)",
    "(?i:р)",
    "[é-ÿ]",
    "[éР中]",
    "[\u{212A}中文]",
    r"(?-u:[\x80-\xC3])",
    "[a&&b]",
];
const REPEATS: [&str; 10] = ["?", "??", "*", "+", "+?", "{2}", "{0,2}", "{1,3}?", "{2,9}", "{5,}"];

fn pattern(rng: &mut Rng, depth: u32) -> String {
    let pick = |rng: &mut Rng, from: &[&str]| from[rng.usize(..from.len())].to_string();
    let several =
        |rng: &mut Rng| (0..rng.usize(2..5)).map(|_| pattern(rng, depth - 1)).collect::<Vec<_>>();
    match rng.u8(..if depth == 0 { 7 } else { 18 }) {
        0..4 => pick(rng, &WORDS),
        4..6 => pick(rng, &CLASSES),
        6 => pick(rng, &["", r"(?-u:\b)", "(?m:^)", "q", "z"]),
        7..10 => format!("(?:{}){}", pattern(rng, depth - 1), pick(rng, &REPEATS)),
        10..12 => format!("(?:{})", several(rng).join("|")),
        _ => several(rng).concat(),
    }
}

fn text(rng: &mut Rng) -> Vec<u8> {
    let words: Vec<_> = (0..rng.usize(2..12)).map(|_| WORDS[rng.usize(..WORDS.len())]).collect();
    let piece = |rng: &mut Rng| match rng.u8(..40) {
        0 => b"\xC3".to_vec(),
        1 => vec![b'e'; rng.usize(..150)],
        _ => words[rng.usize(..words.len())].into(),
    };
    (0..rng.usize(..60)).flat_map(|_| piece(rng)).collect()
}

/// Every position where `regex` can start a match.
fn starts(regex: &Regex, hay: &[u8]) -> Vec<usize> {
    let next =
        |from: usize| (from <= hay.len()).then(|| regex.find_at(hay, from))?.map(|m| m.start());
    std::iter::successors(next(0), |&start| next(start + 1)).collect()
}

/// The scan for `patterns`, whether or not it pays.
fn forced(patterns: &[Expr]) -> Option<Literals> {
    let mut extractor =
        Extractor::new(if patterns.len() == 2 { Purpose::AmongMany } else { Purpose::Rare });
    let cover = Cover::choose(&mut extractor, patterns)?;
    let all = distinct(&cover.literals());
    Some(Literals::covering(&cover, &all, extractor.table()))
}

fn covering(pattern: &str) -> Literals {
    forced(&trees(&[pattern])).unwrap()
}

#[test]
fn candidates_hold_every_start_and_exact_hits_are_the_matches() {
    let mut rng = Rng::with_seed(5);
    let mut placements = [0; 4];
    for _ in 0..cases(1500) {
        let count = [1, 1, 2, 3, 12][rng.usize(..5)];
        let patterns: Vec<_> =
            (0..count).map(|_| pattern(&mut rng, 2) + &pattern(&mut rng, 1)).collect();
        let patterns: Vec<_> = patterns.iter().map(String::as_str).collect();
        let trees = trees(&patterns);
        let scans: Vec<_> = Literals::whole(&trees).into_iter().chain(forced(&trees)).collect();
        for scan in &scans {
            let oracles: Vec<_> =
                patterns.iter().map(|pattern| Regex::new(pattern).unwrap()).collect();
            placements[match scan.placement {
                Placement::Whole(_) => 0,
                Placement::Prefix => 1,
                Placement::Inner(_) => 2,
                Placement::Mixed(..) => 3,
            }] += 1;
            for _ in 0..12 {
                let hay = text(&mut rng);
                let from = rng.usize(..=hay.len()) * rng.usize(..2);
                let starts: Vec<_> = oracles.iter().flat_map(|regex| starts(regex, &hay)).collect();
                assert_covers(scan, &hay, from, &starts, &patterns);
                if scan.is_exact() {
                    let found = oracles.iter().enumerate().filter_map(|(index, regex)| {
                        regex.find_at(&hay, from).map(|found| (index, found.start(), found.end()))
                    });
                    let hit = match scan
                        .needles()
                        .scan(&hay, from..hay.len(), &mut { Meter::UNLIMITED })
                    {
                        Scan::Found(hit) => Some((scan.pattern_of(hit.needle), hit.start, hit.end)),
                        _ => None,
                    };
                    assert_eq!(hit, found.min_by_key(|found| found.1), "{patterns:?}");
                }
            }
        }
    }
    assert!(placements.iter().all(|&count| count > cases(40)), "{placements:?}");
}

#[test]
fn candidates_hold_every_start_with_look_around() {
    let mut rng = Rng::with_seed(6);
    for _ in 0..300 {
        let [first, behind, ahead, last] = [0, 1, 1, 0].map(|depth| pattern(&mut rng, depth));
        let whole = format!("(?:{first}){{0,2}}(?<={behind})(?={ahead})(?:{last})");
        let Some(scan) = forced(&trees(&[&whole])) else { continue };
        // Assertions would see the ends of the slices that the oracles are given.
        if whole.contains(r"\b") || whole.contains('^') {
            continue;
        }
        let [first, behind, ahead, last] = [
            format!(r"\A(?:{first}){{0,2}}\z"),
            format!(r"(?:{behind})\z"),
            format!(r"\A(?:{ahead})"),
            format!(r"\A(?:{last})"),
        ]
        .map(|pattern| Regex::new(&pattern).unwrap());
        for _ in 0..10 {
            let hay = &text(&mut rng)[..];
            let holds = |&at: &usize| {
                ahead.is_match(&hay[at..])
                    && last.is_match(&hay[at..])
                    && behind.is_match(&hay[..at])
            };
            let spans = (0..=hay.len())
                .filter(holds)
                .flat_map(|at| (at.saturating_sub(8)..=at).map(move |start| start..at));
            let starts: Vec<_> = spans
                .filter(|span| first.is_match(&hay[span.clone()]))
                .map(|span| span.start)
                .collect();
            assert_covers(&scan, hay, rng.usize(..=hay.len()) / 2, &starts, &[&whole]);
        }
    }
}

#[test]
fn a_later_needle_may_belong_to_an_earlier_match() {
    let hay = b"........ 1234 Qz XJX";
    assert_covers(&covering("Qz|[0-9]+ [A-Za-z ]+XJX"), hay, 0, &[9, 14], &[]);
    assert_covers(&covering(".cc|c"), b"xacc", 0, &[1, 2, 3], &[]);
}

#[test]
fn candidates_are_narrow() {
    assert_eq!(candidates(&covering(r"(?<=user=)\w+"), b"a user=bob", 0), [(7, 7)]);
    assert_eq!(candidates(&covering(r"[a-z]+(?=ing\b)"), b"1 singing", 0), [(2, 2), (3, 5)]);
    assert_eq!(candidates(&covering(r"[0-9]+@host"), b"x@host 123@host", 0), [(7, 9)]);
    assert_eq!(candidates(&covering(r"TODO\b|[a-z]+\.example"), b"some words TODO", 0), [(11, 11)]);
}

#[test]
fn plain_literals_need_no_automaton() {
    for pattern in
        ["a", "foo|bar", "(?i)Mississippi kayak", "(colou?r)", "(?:AKIA|ASIA)[A-Z0-7]{16}"]
    {
        assert!(prefilter(pattern).is_exact(), "{pattern}");
    }
    for pattern in [r"\bfoo", "foo+", "(?i)привет", &"long".repeat(100)] {
        assert!(!prefilter(pattern).is_exact(), "{pattern}");
    }
}

#[test]
fn common_classes_have_no_prefilter() {
    for pattern in ["", "a*", r"\w+", "[a-z]{3}", "[A-Za-z]{8,13}", "foo|.", r"(?!foo)\w"] {
        assert!(Literals::new(&trees(&[pattern])).is_none(), "{pattern}");
    }
}

#[test]
fn huge_repeats_and_products_are_cut_short() {
    for pattern in
        ["(?:){4294967295}{4294967295}xyz", "((Q{1000}){1000}){1000}", &"(?:Qa|Zb)".repeat(5000)]
    {
        assert!(prefilter(pattern).memory_usage() < 100_000);
    }
}

#[test]
fn describes_itself() {
    let words = prefilter("Привет\n[0-9]+").describe();
    assert!(words.starts_with(r#"every match starts with "Привет\n[0-9]""#), "{words}");
}
