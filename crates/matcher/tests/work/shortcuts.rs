//! The gate, skips, batches of attempts and traces, on patterns of the shapes that take them.

use fastrand::Rng;
use nerode_matcher::{Config, Matcher, Slot, Tuning};
use nerode_parser::{Options, parse};

use crate::{counted, planned};

const PIECES: [&str; 12] = ["a", "b", "7", "Z", "@", "=", ";", " ", "\n", "é", "qq", "Zq"];
const PARTS: [&str; 16] = [
    "Z",
    "@",
    "=",
    ";",
    "qq",
    "Zq",
    "(?:Z|@q)",
    "(?:aZ|Zb)+",
    r"\w+",
    r"\s*",
    ".*",
    ".{0,3}",
    r"\d",
    r"\b",
    "(?<=a )",
    "(?!q;)",
];

fn pick(rng: &mut Rng, from: &[&str], count: usize) -> String {
    (0..count).map(|_| from[rng.usize(..from.len())]).collect()
}

fn pattern(rng: &mut Rng) -> String {
    let sequence = |rng: &mut Rng, most: usize| {
        let count = rng.usize(1..=most);
        pick(rng, &PARTS, count)
    };
    let premise = |rng: &mut Rng| format!("(?{}.*{})", pick(rng, &["=", "!"], 1), sequence(rng, 2));
    match rng.u8(..5) {
        0 => format!(
            "^{}{}.*{}",
            premise(rng),
            premise(rng),
            pick(rng, &["", "$", "Z", "(?=\n?$)"], 1)
        ),
        1 => format!("(?m)^{}", sequence(rng, 4)),
        _ => sequence(rng, 6),
    }
}

#[test]
fn they_change_no_answer() {
    let (rng, mut matches) = (&mut Rng::with_seed(8), 0);
    for _ in 0..300 {
        let pattern = pattern(rng);
        let [eager, reference] = [Tuning::Eager, Tuning::Reference].map(|tuning| {
            let tree = parse(&pattern, &Options::default()).unwrap();
            Matcher::new(vec![tree], &Config { tuning, ..Config::default() }).unwrap()
        });
        for _ in 0..12 {
            let (kinds, count) = (rng.usize(3..=PIECES.len()), rng.usize(..30));
            let text = pick(rng, &PIECES[..kinds], count);
            let expected: Vec<_> = reference.search(text.as_bytes(), 0).collect();
            let found: Vec<_> = eager.search(text.as_bytes(), 0).collect();
            assert_eq!(found, expected, "{pattern} on {text:?}");
            assert_eq!(
                eager.is_match(text.as_bytes(), 0),
                !found.is_empty(),
                "{pattern} on {text:?}"
            );
            matches += found.len();
        }
    }
    assert!(matches > 1000);
}

#[test]
fn they_change_no_answer_on_text_long_enough_to_choose_them() {
    let (rng, mut matches) = (&mut Rng::with_seed(10), 0);
    for _ in 0..80 {
        let [before, after] =
            [rng.usize(..2), rng.usize(1..4)].map(|count| pick(rng, &PARTS[..14], count));
        let class = pick(rng, &[r"\w", r"\S+", ".", "[a-q]*"], 1);
        let pattern = format!("{before}{}({class}){after}", pick(rng, &["@", "=", ";"], 1));
        let [adaptive, careful] = [Tuning::Adaptive, Tuning::CarefulOnly].map(|tuning| {
            let tree = parse(&pattern, &Options::default()).unwrap();
            Matcher::new(vec![tree], &Config { tuning, ..Config::default() }).unwrap()
        });
        let gap = rng.usize(1..60);
        let piece = |_| pick(rng, &PIECES, 8) + &"ab ".repeat(rng.usize(..gap));
        let text: String = (0..200).map(piece).collect();
        let [found, expected] = [&adaptive, &careful].map(|matcher| {
            let all: Vec<_> = matcher.search(text.as_bytes(), 0).collect();
            let mut slots = [Slot::NONE; 4];
            let from = all.get(all.len() / 2).map_or(0, |hit| hit.end);
            let groups = matcher.captures(text.as_bytes(), from, &mut slots);
            (all, groups.map(|_| slots.map(Slot::get)), matcher.is_match(text.as_bytes(), from))
        });
        assert_eq!(found, expected, "{pattern}");
        matches += found.0.len();
    }
    assert!(matches > 500, "{matches}");
}

#[test]
fn a_string_that_the_text_lacks_is_skipped_to() {
    let text = b"a - b and so on, ".repeat(10_000);
    let (count, steps) =
        counted(&planned(r"\w+ - \w+ \n"), |matcher| matcher.search(&text, 0).count());
    assert!(count == 0 && steps < text.len() / 8, "{steps}");
}

#[test]
fn a_skip_that_gains_nothing_is_not_repeated() {
    // The one `Z` is far from every `foo`, and a match could begin anywhere before it.
    let text = [b"foo, and more. ".repeat(70).repeat(400), b"Z".to_vec()].concat();
    for pattern in [r"(?s)foo\d.*Z", r"(?s).*bar\dZ", r"(?s)\d\w.*Z"] {
        let (count, steps) = counted(&planned(pattern), |matcher| matcher.search(&text, 0).count());
        assert!(count == 0 && steps < 2 * text.len(), "{pattern}: {steps}");
    }
}

#[test]
fn a_trace_changes_no_group() {
    let patterns = [
        r"(\w+) +(\d\d?) (\d\d):(\d\d):(\d\d) (\S+) (\w+)(?:\[(\d+)\])?: (.*)",
        r"^(?:(\w+)[ :\[\]]+)+(é|.)?",
        r"\b(\d+)(.*?)(\d*)\]: (?:(a)|(b)|\w)*",
    ];
    let line = "Dec 10 06:55:46 host sshd[24200]: a line that goes on past the end of any trace";
    let rng = &mut Rng::with_seed(9);
    for (pattern, cache_limit) in patterns.iter().flat_map(|p| [(p, None), (p, Some(12_000))]) {
        let [traced, reference] = [Tuning::Adaptive, Tuning::Reference].map(|tuning| {
            let tree = parse(pattern, &Options::default()).unwrap();
            Matcher::new(vec![tree], &Config { tuning, cache_limit, ..Config::default() }).unwrap()
        });
        for _ in 0..400 {
            let mut text = line[..rng.usize(20..=line.len())].to_owned();
            let at = rng.usize(..text.len());
            let count = rng.usize(..3);
            text.replace_range(at..at + rng.usize(..2), &pick(rng, &PIECES, count));
            let [found, expected] = [&traced, &reference].map(|matcher| {
                let mut slots = [Slot::NONE; 20];
                matcher.captures(text.as_bytes(), 0, &mut slots).map(|_| slots.map(Slot::get))
            });
            assert_eq!(found, expected, "{pattern} on {text:?}");
        }
    }
}
