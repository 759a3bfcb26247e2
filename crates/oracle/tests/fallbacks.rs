//! Cases shaped to reach what small random patterns seldom do.

use nerode::Tuning;
use nerode_oracle::{Case, Dice, Syntax, check, run};

#[test]
fn many_groups_in_a_row_agree_with_the_regex_crate() {
    run(60, |dice| Case::many_groups(dice, Syntax::CLASSIC, 200), check::against_regex);
}

#[test]
fn patterns_with_huge_dfas_agree_with_the_regex_crate() {
    run(60, |dice| Case::explosive(dice, Syntax::CLASSIC, 600), check::against_regex);
}

#[test]
fn nested_look_arounds_agree_with_the_naive_matcher() {
    run(200, |dice| Case::nested(dice, Syntax::LOOK_AROUND, 24), check::against_naive);
}

/// The reference engine is left out: it is far too slow for haystacks that a stream trims.
#[test]
fn nested_look_arounds_stream_as_they_search() {
    let draw = |dice: &mut Dice| Case::nested(dice, Syntax::LOOK_AROUND, 1200);
    run(100, draw, |case| {
        let mut builder = nerode::bytes::RegexBuilder::new(&case.patterns()[0]);
        let whole = builder.build().unwrap();
        let wanted: Vec<_> = whole.find_iter(&case.haystack).map(|found| found.range()).collect();
        for tuning in [Tuning::Adaptive, Tuning::Eager, Tuning::CarefulOnly] {
            let regex = builder.tuning(tuning).build().unwrap();
            for size in [1, 37, 400] {
                let (mut stream, mut got) = (regex.stream(), Vec::new());
                for chunk in case.haystack.chunks(size).map(Some).chain([None]) {
                    match chunk {
                        Some(chunk) => stream.feed(chunk),
                        None => stream.finish(),
                    }
                    while let Some(found) = stream.next_match().unwrap() {
                        got.push(found.start() as usize..found.end() as usize);
                    }
                }
                if got != wanted {
                    return Err(format!("{tuning:?}, chunks of {size}: {got:?}, not {wanted:?}"));
                }
            }
        }
        Ok(())
    });
}

#[test]
fn a_search_from_one_past_the_end_finds_nothing() {
    for pattern in ["", "a*", "a", "(a)|$", r"\w+", "^", r"\bx?"] {
        let (ours, theirs) = (nerode::Regex::new(pattern), regex::Regex::new(pattern));
        let (ours, theirs) = (ours.unwrap(), theirs.unwrap());
        for _ in 0..3 {
            assert!(!theirs.is_match_at("aa", 3) && theirs.find_at("aa", 3).is_none());
            assert!(!ours.is_match_at("aa", 3) && ours.find_at("aa", 3).is_none());
            assert!(ours.captures_at("aa", 3).is_none());
            assert_eq!(ours.shortest_match_at("aa", 3), None);
        }
        let set = nerode::RegexSet::new([pattern, "b"]).unwrap();
        assert!(!set.is_match_at("aa", 3) && !set.matches_at("aa", 3).matched_any());
    }
}
