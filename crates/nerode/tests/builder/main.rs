//! The settings that the `regex` crate does not have, and the limits.

mod pcre;
mod python;
mod sets;

use nerode::{Dialect, Error, Regex, RegexBuilder, RegexSet, RegexSetBuilder};

fn found<'h>(builder: &RegexBuilder, haystack: &'h str) -> Vec<&'h str> {
    builder.build().unwrap().find_iter(haystack).map(|m| m.as_str()).collect()
}

#[test]
fn each_dialect_reads_the_pattern_its_own_way() {
    let read = |dialect| found(RegexBuilder::new("a+|b").dialect(dialect), "aa+|b");
    assert_eq!(read(Dialect::Standard), ["aa", "b"]);
    assert_eq!(read(Dialect::Extended), ["aa", "b"]);
    assert_eq!(read(Dialect::Basic), ["a+|b"]);
    assert_eq!(read(Dialect::Fixed), ["a+|b"]);
}

#[test]
fn any_of_numbers_groups_on_and_keeps_flags_apart() {
    let regex = RegexBuilder::any_of(["(?i)(?<x>a)", "(b)(?<x>c)", "(?<y>d)"]).build().unwrap();
    assert_eq!(regex.replace_all("A bc D d", "[$1,$2,$3,$x,$y]"), "[A,,,A,] [,b,c,,] D [,,,,d]");
    assert_eq!((regex.captures_len(), regex.static_captures_len()), (5, None));
    assert!(RegexBuilder::any_of(["(a", "b)"]).build().is_err());
    assert!(!RegexBuilder::any_of([""; 0]).build().unwrap().is_match(""));
}

#[test]
fn keep_moves_the_start_in_every_kind_of_search() {
    let mut builder = RegexBuilder::any_of([r"(\w)=\K(\d)", r"(?:-\K)+(x)", "y"]);
    let regex = builder.dialect(Dialect::Perl).build().unwrap();
    let text = "a=1 --x y";
    assert_eq!(found(&builder, text), ["1", "x", "y"]);
    assert_eq!(regex.find(text).unwrap().range(), 2..3);
    assert_eq!(regex.find_anchored(text, 4).unwrap().range(), 6..7);
    assert_eq!(regex.replace_all(text, "_"), "a=_ --_ _");
    assert_eq!(regex.replace_all(text, "<$0$1$3$4>"), "a=<1a> --<xx> <y>");
    assert_eq!(regex.split(text).collect::<Vec<_>>(), ["a=", " --", " ", ""]);
    assert_eq!(regex.captures(text).unwrap().len(), 4);

    let set = RegexSetBuilder::new(["(b)(c)", r"a\Kb"]).dialect(Dialect::Perl).build().unwrap();
    let matches: Vec<_> = set.find_iter("bc ab").map(|m| (m.pattern(), m.range())).collect();
    assert_eq!(matches, [(0, 0..2), (1, 4..5)]);
}

#[test]
fn words_and_lines() {
    assert_eq!(found(RegexBuilder::new("é|éa|-").whole_words(true), "éa éb - x-"), ["éa", "-"]);
    assert_eq!(found(RegexBuilder::new("a|ab").whole_lines(true), "ab\nabc\na"), ["ab", "a"]);
    assert_eq!(found(RegexBuilder::new("[^,]+").within_lines(true), "a\nb,c"), ["a", "b", "c"]);
    assert_eq!(
        found(RegexBuilder::new("a$|\r$").within_lines(true).crlf(true), "a\r\n"),
        ["a", "\r"]
    );
    assert_eq!(
        found(RegexBuilder::new("^.").within_lines(true).line_terminator(0), "a\nb\0c"),
        ["a", "c"]
    );
    let error =
        RegexBuilder::new("a").within_lines(true).line_terminator(b'x').build().unwrap_err();
    assert!(error.to_string().contains("line terminator"), "{error}");
}

#[test]
fn each_limit_can_be_moved() {
    let long = |limit| RegexBuilder::new("abcd").pattern_length_limit(limit).build();
    assert!(matches!((long(3), long(4)), (Err(Error::Syntax(_)), Ok(_))));
    let deep = |limit| RegexBuilder::new("(((a)))").nest_limit(limit).build();
    assert!(matches!((deep(2), deep(3)), (Err(Error::Syntax(_)), Ok(_))));
    let big = |limit| RegexBuilder::new("(?:a+b){2000}").size_limit(limit).build();
    assert!(matches!((big(1000), big(1 << 20)), (Err(Error::CompiledTooBig(1000)), Ok(_))));
}

#[test]
fn the_empty_set_never_matches() {
    let set = RegexSet::default();
    assert!(!set.is_match("") && !set.matches("a").matched_any() && !set.could_match(""));
    assert_eq!((set.len(), set.find_iter("a").count()), (0, 0));
}

#[test]
fn a_regex_describes_itself() {
    let (small, large) = (Regex::new("a+").unwrap(), Regex::new("(?:a+b){500}").unwrap());
    assert!(small.memory_usage() < large.memory_usage());
    assert_ne!(small.explain(), large.explain());
}
