//! Hostile patterns on a small stack: each is compiled, searched for and dropped.

use nerode::{Error, Regex, RegexBuilder, RegexSet};

fn on_small_stack(test: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(512 << 10).spawn(test).unwrap().join().unwrap();
}

fn nested(opener: &str, core: &str, closer: &str, depth: usize) -> String {
    format!("{}{core}{}", opener.repeat(depth), closer.repeat(depth))
}

/// `count` copies of `piece`, with another character for the `#` in each.
fn varied(piece: &str, count: usize) -> String {
    ('\u{40000}'..).take(count).map(|mark| piece.replace('#', &mark.to_string())).collect()
}

/// The first match in `text`, on which every kind of search must agree.
fn first<'t>(regex: &Regex, text: &'t str) -> Option<&'t str> {
    assert!(regex.explain().contains("scan"), "this builds the scans");
    let found = regex.find(text);
    assert_eq!(regex.is_match(text), found.is_some());
    assert_eq!(regex.captures(text).map(|groups| groups.get_match()), found);
    assert_eq!(regex.find_iter(text).next(), found);
    found.map(|found| found.as_str())
}

#[test]
fn what_is_too_deep_or_too_long_is_refused() {
    on_small_stack(|| {
        for (pattern, cause) in [
            ("(".repeat(1_000_000), "nests deeper than the limit of 250"),
            (nested("(", "a", ")", 200_000), "nests deeper than the limit of 250"),
            (nested("[", "a", "]", 200_000), "nests deeper than the limit of 250"),
            ("a".repeat((16 << 20) + 1), "longer than the limit of 16777216 bytes"),
        ] {
            let error = Regex::new(&pattern).unwrap_err().to_string();
            assert!(error.contains(cause) && error.len() < 500, "{error}");
        }
        let deep = nested("(?=", "a", ")", 200_000);
        let error = RegexBuilder::new(&deep).nest_limit(u32::MAX).build().unwrap_err();
        assert_eq!(error.to_string(), "look-arounds are nested more than 260 deep");
    });
}

#[test]
fn what_is_too_big_is_refused() {
    const LIMIT: usize = 2 << 20;
    on_small_stack(|| {
        for pattern in [
            "((a{1000}){1000}){1000}".into(),
            r"(?:(?=\w+x)\b.){4294967295}".into(),
            format!("(?:{}ab){{9999999}}", "ab|".repeat(100_000)),
            format!("(?:(?={})a){{999999}}", "b.".repeat(10_000)),
            format!("{}|b", "a".repeat(1_000_000)),
            ".".repeat(1_000_000),
            varied(r"[\w#]", 100_000),
            varied(r"[\w~~\pL~~#&&a]", 100_000),
            varied("(?i:[a-#])", 100_000),
            varied("(?<!#.*)", 10_000),
            nested("(?=", &"a.".repeat(10_000), ")", 248),
            "(?b)~([01]*1[01]{60})".into(),
            format!("(?b){}", nested("~(", "b", "a{150000})", 100)),
        ] {
            let built = RegexBuilder::new(&pattern).size_limit(LIMIT).build();
            assert_eq!(built.err(), Some(Error::CompiledTooBig(LIMIT)), "{pattern:.60}");
        }
    });
}

#[test]
fn the_patterns_of_a_set_share_the_size_limit() {
    assert!(RegexSet::new(["a{1000000}"]).is_ok());
    assert_eq!(RegexSet::new(["a{1000000}"; 6]).err(), Some(Error::CompiledTooBig(64 << 20)));
}

#[test]
fn monsters_within_the_limits_match() {
    on_small_stack(|| {
        for (pattern, expected) in [
            ("(?:){4294967295}{4294967295}".into(), ""),
            ("(){4294967295}{4294967295}a".into(), "a"),
            ("(a?){100000}".into(), "aa"),
            (varied("(?!.#)", 2000) + "b", "b"),
            (nested("(", "b", ")", 250), "b"),
            (nested("(a|", "b", ")*", 83), "aab"),
            (nested("(?:b|", "a", ")+", 80), "aab"),
            (nested("(?b:a&", "a", ")", 80), "a"),
            (nested("(?=", "a*", ")", 247) + "b", "b"),
            (nested("(?=.(?<=", "(?=b)", ".))", 61) + ".", "b"),
            (format!("(?b){}", nested("~(", "ab", ")", 248)), "ab"),
        ] {
            assert_eq!(
                first(&Regex::new(&pattern).unwrap(), "aab"),
                Some(expected),
                "{pattern:.60}"
            );
        }
    });
}

#[test]
fn deep_nesting_works_once_it_is_allowed() {
    on_small_stack(|| {
        for (pattern, expected) in [
            (nested("(", "b", ")", 20_000), "b"),
            (nested("(?:", "a", ")*", 20_000), "aa"),
            (nested("(?:ab|", "c", ")", 2000), "ab"),
            (nested("(?=", "ab", ")", 260) + "..", "ab"),
        ] {
            let regex = RegexBuilder::new(&pattern).nest_limit(u32::MAX).build().unwrap();
            assert_eq!(first(&regex, "aab"), Some(expected), "{pattern:.60}");
        }
    });
}

/// Each of 20,000 threads has its own 40,000 slots, which must never be written out.
#[test]
fn many_groups_take_little_memory() {
    let regex = Regex::new(&"(a?)".repeat(20_000)).unwrap();
    let groups = regex.captures("aaa").unwrap();
    let spans: Vec<_> = groups.iter().map(|group| group.unwrap().range()).collect();
    assert_eq!(spans[..4], [0..3, 0..1, 1..2, 2..3]);
    assert!(spans[4..].iter().all(|span| *span == (3..3)));
    assert!(regex.memory_usage() < 20 << 20);
}

/// More look-arounds than one step remembers, each asked about twice.
#[test]
fn a_look_around_may_be_asked_about_again() {
    let all: String = (10..60).map(|number| format!("(?!.{number})")).collect();
    let regex = Regex::new(&format!("{all}{all}x")).unwrap();
    let text: String = (0..100).chain(0..100).map(|number| format!("x{number:02} ")).collect();
    let found: Vec<_> = regex.find_iter(&text).map(|found| found.start() / 4 % 100).collect();
    assert_eq!(found, Vec::from_iter((0..10).chain(60..100)).repeat(2));
}
