//! The Python dialect. The spans are those of `re` in Python 3.11.

use nerode::{Dialect, RegexBuilder, bytes};

use crate::pcre::check;

#[test]
fn the_meaning_is_pythons() {
    check(
        &[Dialect::Python],
        &[
            ("a$", "a\n", "a"),
            (r"a\Z", "a\n", "no match"),
            (r"(?m)\n^", "a\n", "\n"),
            (r"\w+\b", "x²e\u{301}", "x²e"),
            (r"\s", "\x1C", "\x1C"),
            (r"(?a)\w+.\s?", "aé\x1C", "aé"),
            (r"\B", "", "no match"),
            ("(?i)i+[a-z]", "iİIıİ", "iİIıİ"),
            ("(?ai)k+", "kK\u{212A}", "kK"),
            (r"a{,}b{}c{ 1}\<[[:a]]", "aab{}c{ 1}<:]", "aab{}c{ 1}<:]"),
            (r"(a)\1\101\0[\1\b\ud800-\udfff]", "aaA\0\x01", "aaA\0\x01|a"),
            ("(?x) a (?#b) + [ ] # c", "aa ", "aa "),
            (r"(?P<q>')?\d++(?(q)(?P=q))", "'12'", "'12'|'"),
            ("(?:a*|b)*", "aab", "aa"),
            ("(|a){0,2}b", "ab", "ab|"),
            ("(?:(^)|a)+?b", "ab", "ab|"),
        ],
    );
    let mut as_bytes = bytes::RegexBuilder::new(r"\xFF[^a]\W");
    assert!(
        as_bytes.dialect(Dialect::Python).unicode(false).build().unwrap().is_match(b"\xFF\xFF\xE9")
    );
}

#[test]
fn what_python_refuses_is_refused() {
    for (pattern, cause) in [
        ("a**", "cannot be repeated"),
        ("^*", "nothing before"),
        ("a(?i)", "must come first"),
        ("(?<n>a)", "(?P<name>"),
        (r"(a\1)", "closed before it"),
        (r"\pL", "unknown escape"),
        (r"[\w-a]", "one character to another"),
    ] {
        let error = RegexBuilder::new(pattern).dialect(Dialect::Python).build().unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
    }
}

#[test]
fn empty_matches_lie_next_to_others() {
    let python = |pattern| RegexBuilder::new(pattern).dialect(Dialect::Python).build().unwrap();
    for (pattern, text, wanted) in [
        ("x*", "abxd", "[]a[]b[x][]d[]"),
        ("|é", "éé", "[][é][][é][]"),
        (r"\b|:+", "a::bc", "[]a[][::][]bc[]"),
        ("(a)*?", "aab", "[][a][][a][]b[]"),
        ("(?>|a)", "a", "[]a[]"),
        ("a*", &"aa,".repeat(500), &("[aa][],".repeat(500) + "[]")),
    ] {
        assert_eq!(python(pattern).replace_all(text, "[$0]"), wanted, "{pattern}");
        assert_eq!(
            python(pattern).find_iter(text).count(),
            wanted.matches('[').count(),
            "{pattern}"
        );
    }
    // Trying the second branch anew after each empty match would be quadratic.
    assert_eq!(python("|a*b").find_iter(&"a".repeat(200_000)).count(), 200_001);

    let bytes =
        |pattern| bytes::RegexBuilder::new(pattern).dialect(Dialect::Python).build().unwrap();
    let text = "aa,".repeat(5000);
    assert_eq!(bytes("a*").find_iter_reader(text.as_bytes()).count(), 10_001);
    assert_eq!(bytes("a*?").stream().next_match(), Err(bytes::StreamError::PrefersEmpty));
}
