//! The PCRE dialect, and what backtrackers have in the other dialects. The spans are PCRE2's.

use nerode::{Dialect, Error, Regex, RegexBuilder, bytes};

fn pcre(pattern: &str) -> Result<Regex, Error> {
    RegexBuilder::new(pattern).dialect(Dialect::Pcre).build()
}

/// The groups of the first match with `|` between them, and `-` for one that is not set.
fn groups(regex: &Regex, text: &str) -> String {
    let Some(found) = regex.captures(text) else { return "no match".into() };
    assert_eq!(regex.find(text), found.get(0), "{regex}");
    found.iter().map(|group| group.map_or("-", |m| m.as_str())).collect::<Vec<_>>().join("|")
}

#[track_caller]
pub fn check(dialects: &[Dialect], cases: &[(&str, &str, &str)]) {
    for (&dialect, &(pattern, text, wanted)) in
        dialects.iter().flat_map(|d| cases.iter().map(move |c| (d, c)))
    {
        let regex = RegexBuilder::new(pattern).dialect(dialect).build().unwrap();
        for _cold_then_planned in 0..2 {
            assert_eq!(groups(&regex, text), wanted, "{pattern} in {dialect:?}");
        }
    }
}

const BOTH: &[Dialect] = &[Dialect::Standard, Dialect::Perl, Dialect::Pcre];

#[test]
fn an_atomic_group_keeps_its_first_match() {
    check(
        BOTH,
        &[
            ("(?>a|ab)c", "abc ac", "ac"),
            (r"(?>\d+)(?!px)", "120px 35em", "35"),
            ("(?>.*,)b", "a,b,c", "no match"),
            ("(?>(?>a+)b|a)+c", "aabaac", "aabaac"),
            ("(?>(a+?))(a*)", "aaa", "aaa|a|aa"),
            ("(?>(?:a*|b)*)", "aab", "aa"),
            ("(?b)(?>[a-c]+&~(abc))c", "abc", "abc"),
        ],
    );
    assert!(!Regex::new("(?>a|ab)").unwrap().is_whole_match("ab"));
}

#[test]
fn only_the_pcre_dialect_has_possessive_repeats() {
    check(
        &[Dialect::Pcre],
        &[(r"\d{1,3}+", "1234", "123"), ("a++a", "aaa", "no match"), ("(?U)a?+a", "aa", "aa")],
    );
    check(&BOTH[..2], &[(r"\d{1,3}+", "1234", "1234"), ("a++a", "aaa", "aaa")]);
}

#[test]
fn an_atomic_group_that_changes_nothing_costs_nothing() {
    for (possessive, plain) in [
        (r"\d++,\w*+", r"\d+,\w*"),
        (r"\s++$|(?m)^a", r"\s+\z|(?m:^)a"),
        (r"(?>\d\d){1,2}-(?>[a-z]+:)", r"(?:\d\d){1,2}-(?:[a-z]+:)"),
    ] {
        assert_eq!(pcre(possessive).unwrap().explain(), pcre(plain).unwrap().explain());
    }
    let mut words = RegexBuilder::new("[a ]++");
    assert!(!words.dialect(Dialect::Pcre).whole_words(true).build().unwrap().is_match("a ab"));
}

#[test]
fn groups_in_look_around_have_perls_spans() {
    check(
        BOTH,
        &[
            (r"(?=(\w+))\w", "word", "w|word"),
            (r"(?!(a))(\w)", "ab", "b|-|b"),
            (r"(?<=(\d{1,3}))x", "12345x", "x|345"),
            (r"(?<=(\d+)(\d*))x", "12345x", "x|12345|"),
            ("(?<=(b)|(ab))c", "abc", "c|b|-"),
            ("(?:(?=(a)|(b)).)+", "ab", "ab|a|b"),
            ("(?=a(?=(b+)))(?<=(c))", "cabb", "|bb|c"),
        ],
    );
}

#[test]
fn a_back_reference_to_few_strings_is_matched() {
    check(
        BOTH,
        &[
            (r#"(["']).*?\1"#, r#"x='a"b' y"#, r#"'a"b'|'"#),
            (r"(\d)\1+", "12 ٣٣٣", "٣٣٣|٣"),
            (r"(?i)(?<x>[a-zé])\k<x>", "abéÉ", "éÉ|é"),
            (r"(a)?b\1", "b", "no match"),
            (r"^(a\1?){4}$", "aaaaaaaaaa", "aaaaaaaaaa|aaaa"),
            (r"(?=(a|ab))\1c", "abc ac", "ac|a"),
            (r"([ab])(?!.*\1)", "aba", "b|b"),
        ],
    );
    check(&[Dialect::Basic], &[(r"\([0-9]\)\1", "1223", "22|2")]);
    check(&[Dialect::Extended], &[(r"(a|b)(c|d)\2\1", "acdaadda", "adda|a|d")]);
    let regex = RegexBuilder::any_of([r"(a|b)\1", r"(c|d)x\1"]).build().unwrap();
    assert_eq!(groups(&regex, "ab dxd"), "dxd|-|d");
}

#[test]
fn any_character_can_be_doubled() {
    check(
        BOTH,
        &[
            (r"(.)\1", "abéè中丬😀😁中中", "中中|中"),
            (r"(\w)\1{2,}", "ééяяя", "яяя|я"),
            (r"(?i)(.)\1+", "aяЯя", "яЯя|я"),
            (r"(?:(.)(?!\1))+", "aé😀😀", "aé|é"),
        ],
    );
}

#[test]
fn an_empty_round_ends_a_loop() {
    check(
        &[Dialect::Pcre],
        &[("(?:a*|b)*", "aab", "aa"), ("(a*)*", "aa", "aa|"), ("(a|)+b", "aab", "aab|")],
    );
    check(&BOTH[..2], &[("(?:a*|b)*", "aab", "aab"), ("(a*)*", "aa", "aa|aa")]);
}

#[test]
fn the_syntax_is_pcre2s() {
    check(
        &[Dialect::Pcre],
        &[
            (r"\${\w+}a{,2}b{ 2 }c{,}", "${x}aabbc{,}", "${x}aabbc{,}"),
            (r"\<[a&&b[]+[^][]\>", "<a&[x>", "<a&[x>"),
            (
                r"\h\v\R\N\e\cA\101\o{102}[\b]",
                "\u{A0}\n\r\nx\x1B\x01AB\x08",
                "\u{A0}\n\r\nx\x1B\x01AB\x08",
            ),
            (r"[[:<:]]a\w*[[:>:]]", "ba ab", "ab"),
            (r"[[:<:]]?a\w", "bac ab", "ab"),
            ("a$", "a\n", "a"),
            (r"(?m)\n^", "a\n", "no match"),
            (r"(?x) a (?#b) + + [ ] (?xx) [ c ]", "aa c", "aa c"),
            (r"(?|(a)|(b)(c))(d)", "ad", "ad|a|-|d"),
            (r"(?'a'x)(?P<b>y)(?n)(z)\g{-1}(?P=a)", "xyzyx", "xyzyx|x|y"),
            (r"\Qa.\E+\K[\Q]\E]", "a..]", "]"),
            (r"(?&n)\.(?<n>\d+)(?1)?", "1.23", "1.23|23"),
            (r"(?(DEFINE)(a|ab))(?1)c(b){0}", "abc", "abc|-|-"),
            (r"(<)?\w+(?(1)>|!)(?(?=a)ab|c)", "<x! y!c", "y!c|-"),
            (r"(?[ \p{L} & ![a-z] ])\X", "aÉe\u{301}", "Ée\u{301}"),
            (r"(?a)\w+(*F)|(*pla:é).", "é", "é"),
        ],
    );
    let regex = pcre(r"(?J)(?<n>a)|(?<n>b)").unwrap();
    assert_eq!(
        (&regex.captures("b").unwrap()["n"], &*regex.replace_all("ab", "$n$n")),
        ("b", "aabb")
    );
    let mut as_bytes = bytes::RegexBuilder::new(r"é+[\x{FF}]\h");
    assert!(
        as_bytes
            .dialect(Dialect::Pcre)
            .unicode(false)
            .build()
            .unwrap()
            .is_match(b"\xC3\xA9\xA9\xFF\xA0")
    );
}

#[test]
fn assertions_do_not_match_inside_a_character() {
    let mut builder = bytes::RegexBuilder::new("(?<!é)(?!é)");
    assert!(builder.build().unwrap().is_match("é".as_bytes()));
    assert!(!builder.dialect(Dialect::Pcre).build().unwrap().is_match("é".as_bytes()));
}

#[test]
fn the_standard_extensions_still_work() {
    check(
        &[Dialect::Pcre],
        &[
            (r"(?<=a\s*)\u00E9\b{end}", "a  é", "é"),
            (r"(?b)\b(?:[a-z]+&~((?:|i)*f))\b", "if iffy", "iffy"),
            (r"(?-u:\w)+\p{Age=6.0}(?mR:$)", "aé\r\n", "aé"),
        ],
    );
}

#[test]
fn what_is_not_regular_is_refused_by_its_name() {
    for (pattern, cause) in [
        (r"\((?:[^()]|(?R))*\)", "recursion"),
        ("(a(?2))(b(?1)?)", "recursion"),
        ("a(*SKIP)(*F)|b", "verb `(*SKIP)`"),
        ("(?(R)a|b)", "condition on recursion"),
        (r"(\w+) \1", "unlimited different strings"),
        (r"(a\1?)+", "unlimited different strings"),
        (r"(.).\1", "too many different strings"),
        (r"(a)\2", "names no group"),
        (r"\Ga", r"`\G`"),
        (r"(?<=(a|b)c?)\1", "varying length"),
        (r"(?=a\K)", r"`\K`"),
        (r"(?=(?1))(a\K)?", r"`\K`"),
    ] {
        let error = pcre(pattern).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn hostile_patterns_end_soon_on_a_small_stack() {
    let nested =
        |opener: &str, closer: &str, depth| opener.repeat(depth) + "a" + &closer.repeat(depth);
    let doubling = |mention: fn(usize) -> String| -> String {
        (1..60).fold("(a|b)".into(), |all, group| all + "(" + &mention(group).repeat(2) + ")")
    };
    let fitting = [nested("(?>b|", ")", 120), nested("(?:", "|)*", 40), nested("(?=(", "))", 120)];
    let too_big = [
        doubling(|group| format!("(?{group})")),
        doubling(|group| format!(r"\g{{{group}}}")),
        "([a-z])".repeat(9) + r"\1\2\3\4\5\6\7\8\9",
        nested("(?(?=", "))", 100),
        nested("(", ")", 20_000) + r"\1",
        nested("(?>", "+)", 2000),
    ];
    let run = move || {
        let build = |pattern: &str| {
            let mut builder = RegexBuilder::new(pattern);
            builder.dialect(Dialect::Pcre).size_limit(4 << 20).nest_limit(u32::MAX).build()
        };
        fitting.iter().for_each(|pattern| assert!(build(pattern).unwrap().captures("a").is_some()));
        too_big.iter().for_each(|pattern| assert!(build(pattern).is_err(), "{pattern:.60}"));
    };
    std::thread::Builder::new().stack_size(1 << 20).spawn(run).unwrap().join().unwrap();
}
