//! Kinds of mistake that regex engines have shipped, each shrunk to one case.

use std::ops::Range;

use nerode::Regex;

/// Checks the first match, and again once the regex has searched enough to build its scans.
#[track_caller]
fn first_match_is(pattern: &str, haystack: &str, wanted: Option<Range<usize>>) {
    let regex = Regex::new(pattern).unwrap();
    assert_eq!(regex.find(haystack).map(|m| m.range()), wanted, "cold");
    let padded = format!("{haystack}{}", "\n".repeat(1 << 16));
    regex.find_iter(&padded).count();
    assert_eq!(regex.find(&padded).map(|m| m.range()), wanted, "warm");
}

#[test]
fn a_final_literal_does_not_hide_an_earlier_start() {
    first_match_is(".cc|c", "xacc", Some(1..4));
}

#[test]
fn an_inner_literal_does_not_skip_an_optional_prefix() {
    first_match_is(r"(?:(\d+)-)?(\d{1,2})-(\d{2})", "555-44-33", Some(0..9));
}

#[test]
fn a_common_prefix_does_not_change_priority() {
    first_match_is("x.*?z|x.*?y", "xyz", Some(0..3));
}

#[test]
fn an_empty_first_branch_ends_a_loop() {
    first_match_is("(?:|k)*", "kkk", Some(0..0));
}

#[test]
fn a_word_boundary_holds_after_a_non_ascii_letter() {
    first_match_is(r".+\b\n", "é42\n", Some(0..5));
}

#[test]
fn a_case_flag_stays_in_its_group() {
    first_match_is("(?i:Q)x|Q", "q", None);
}

#[test]
fn a_literal_set_keeps_every_branch() {
    first_match_is("(?i:a.b|ab)", "a-b", Some(0..3));
}
