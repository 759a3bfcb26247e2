//! Sets: the settings of each pattern, and who is to blame.

#[test]
fn an_error_names_the_pattern_of_a_set() {
    use nerode::{Error, RegexBuilder, RegexSetBuilder};

    let error = nerode::RegexSet::new(["a", "b", "c("]).unwrap_err().to_string();
    assert!(error.starts_with("pattern 2 of the set: "), "{error}");

    let mut set = RegexSetBuilder::new(["a", "b{5000}", "c"]);
    let error = set.size_limit(20_000).build_or_blame().unwrap_err();
    assert_eq!((error.pattern(), error.error()), (Some(1), &Error::CompiledTooBig(20_000)));
    assert_eq!(set.build().unwrap_err(), Error::CompiledTooBig(20_000));
    let together = RegexSetBuilder::new(["b{1000}"; 9]).size_limit(20_000).build_or_blame();
    assert_eq!(together.unwrap_err().pattern(), None);

    let mut set = RegexSetBuilder::new(["a"]);
    set.push(RegexBuilder::new("b|bc").leftmost_longest(true));
    assert_eq!(set.build_or_blame().unwrap_err().pattern(), Some(1));
    assert!(set.leftmost_longest(true).build().is_ok());
}

#[test]
fn a_pushed_pattern_has_only_its_own_flags() {
    let mut set = nerode::RegexSetBuilder::new(["ab"]);
    set.case_insensitive(true).push(nerode::RegexBuilder::any_of(["cd", "(e)f"]).whole_words(true));
    let set = set.build().unwrap();
    let found = |text| set.find_each(text).map(|m| (m.pattern(), m.as_str())).collect::<Vec<_>>();
    assert_eq!(found("xABx CD xcd ef"), [(0, "AB"), (1, "ef")]);
    assert_eq!(set.patterns(), ["ab", "cd|(e)f"]);
}

#[test]
fn a_set_of_deep_patterns_answers_for_each() {
    let deep = format!("{}b{}", "(".repeat(300), ")".repeat(300));
    let set = nerode::RegexSetBuilder::new([&deep, "a", "z"]).nest_limit(1000).build().unwrap();
    assert_eq!(set.matches("ab").into_iter().collect::<Vec<_>>(), [0, 1]);
    assert_eq!(&set.captures_by_priority("ab").unwrap().1[300], "b");
    assert_eq!(set.find_each("abab").count(), 4);
}

#[test]
fn a_large_set_lists_its_matches_from_both_ends() {
    for count in [130, 600] {
        let set = nerode::RegexSet::new((0..count).map(|number| format!("<{number}>"))).unwrap();
        let found = set.matches(&format!("<64><0><63><{}>", count - 1));
        assert_eq!(found.iter().collect::<Vec<_>>(), [0, 63, 64, count - 1]);
        let mut both = found.into_iter();
        let ends = [both.next_back(), both.next(), both.next_back(), both.next(), both.next()];
        assert_eq!(ends, [Some(count - 1), Some(0), Some(64), Some(63), None]);
        assert!(!set.matches("none").matched(count - 1));
    }
}
