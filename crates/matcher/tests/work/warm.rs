//! The paths that only long or repeated searches take give the answers of the Pike VM.

use nerode_matcher::{Config, Matcher, Matches, Slot, Tuning};
use nerode_parser::{Options, parse};

fn with_reference(patterns: &[&str]) -> [Matcher; 2] {
    [Tuning::Adaptive, Tuning::Reference].map(|tuning| {
        let options = Options { utf8: false, ..Options::default() };
        let patterns = patterns.iter().map(|pattern| parse(pattern, &options).unwrap()).collect();
        Matcher::new(patterns, &Config { utf8: false, tuning, ..Config::default() }).unwrap()
    })
}

fn text(rng: &mut fastrand::Rng, pieces: &[&[u8]], count: usize) -> Vec<u8> {
    (0..count).flat_map(|_| pieces[rng.usize(..pieces.len())]).copied().collect()
}

#[test]
fn dense_matches_are_listed_rightly() {
    let sets = [
        &[r"'s|'ll| ?\p{L}+| ?\p{N}+| ?[^\s\p{L}\p{N}]+|\s+(?!\S)|\s+"][..],
        &[r"(\w)\w|\d{1,3}|\b\s"],
        &["if", "[a-z]+", r"\d+(\.\d+)?", r"\s+", r"\S"],
        &[r"(?-u)[a-z]{2,3}|[\x80-\xFF]+?\s"],
    ];
    let smooth =
        ["if", "x", " ", " ", "\n", "12", "да", "中", "。", "é", "🙂", "'s", ".", "'l", "1."];
    let mut pieces: Vec<&[u8]> = smooth.iter().map(|piece| piece.as_bytes()).collect();
    pieces.extend([&b"\xE4\xB8"[..], b"\x80"]);
    let rng = &mut fastrand::Rng::with_seed(3);
    for patterns in sets {
        let [fast, plain] = with_reference(patterns);
        for kinds in [6, 11, 11, 13, pieces.len()] {
            let mut haystack = text(rng, &pieces[..kinds], 6000);
            haystack.insert(rng.usize(..6000), 0xD0);
            let expected: Vec<_> = plain.search(&haystack, 0).collect();
            assert_eq!(fast.search(&haystack, 0).collect::<Vec<_>>(), expected, "{patterns:?}");
            let mut folded = Vec::new();
            fast.search(&haystack, 0).for_each(|hit| folded.push(hit));
            assert!(folded == expected && fast.search(&haystack, 0).count() == expected.len());

            let (mut skipping, mut place) = (fast.search(&haystack, 0), 0);
            while let Some(&hit) = expected.get(place) {
                skipping.skip_to(hit.start);
                assert_eq!(skipping.next(), Some(hit));
                place += 1 + rng.usize(..40).saturating_sub(35) * 9;
            }

            let (mut mixed, slots) = (fast.search(&haystack, 0), &mut [Slot::NONE; 4]);
            for (index, &hit) in expected.iter().enumerate() {
                let found =
                    if index % 50 == 49 { mixed.next_captures(slots) } else { mixed.next() };
                assert_eq!(found, Some(hit));
            }
        }
    }
}

#[test]
fn line_after_line_is_answered_rightly() {
    let patterns = [
        r"^\d+(\.\d+)?$",
        r"(a|é)\b",
        r"[^=]+=(1.)",
        r"\.(a|1a)$",
        r"(\w+)=a",
        r"^(a\S){2,9}1",
        r"(?-u)\xC3.a",
    ];
    let pieces = [&b"a"[..], b"1", b".", b"=", b" ", b"a=a", "é".as_bytes(), b"\xC3"];
    let rng = &mut fastrand::Rng::with_seed(4);
    for pattern in patterns {
        let [fast, plain] = with_reference(&[pattern]);
        for round in 0..3000 {
            let (kinds, count) = (rng.usize(2..=pieces.len()), rng.usize(..12));
            let start: &[u8] = if round % 500 < 100 { b"a=a" } else { b"" };
            let line = [start, &text(rng, &pieces[..kinds], count)].concat();
            let [mut slots, mut expected] = [[Slot::NONE; 4]; 2];
            let hit = plain.captures(&line, 0, &mut expected);
            assert_eq!(fast.is_match(&line, 0), hit.is_some(), "{pattern} on {line:?}");
            assert_eq!(fast.captures(&line, 0, &mut slots), hit, "{pattern} on {line:?}");
            assert!(hit.is_none() || slots == expected);
        }
    }
}
