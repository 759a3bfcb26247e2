//! The same code, compiled against `regex` and against `nerode`, gives the same transcript.
//!
//! That it compiles at all holds the names, signatures and trait impls equal.

#![allow(clippy::invalid_regex, reason = "refusals are compared too")]

use std::borrow::Cow;

use nerode_oracle::Dice;

const PATTERNS: [&str; 8] = [
    "",
    r"\s*",
    r"(?<word>\w+)(-)?",
    r"(a)|(?<b>b)|(?<z.é>é)",
    r"(?m)^|$",
    r"(.)(.)(.)?(.)?(.)?(.)?(.)?(.)?(.)?(?<word>.)?",
    r"\b",
    "never",
];

const HAYSTACKS: [&str; 4] = ["", "a", "ab-é  b\n", " one-two, three \u{2603}"];

fn templates() -> Vec<String> {
    let parts =
        ["$", "$", "{", "}", "${", "0", "1", "2", "10", "word", "b", "z.é", "_", " ", "+", "é"];
    let mut dice = Dice::seeded(1);
    (0..400).map(|_| (0..dice.below(7)).map(|_| dice.pick(&parts)).collect()).collect()
}

macro_rules! transcript {
    ($library:path, $text:ty) => {{
        use library::{
            Captures, NoExpand, Regex, RegexBuilder, RegexSet, RegexSetBuilder, Replacer,
        };
        use $library as library;

        struct Counter(usize);
        impl Replacer for Counter {
            fn replace_append(&mut self, _: &Captures<'_>, dst: &mut <$text as ToOwned>::Owned) {
                self.0 += 1;
                *dst = text(&format!("{}:{}", self.0, dst.len())).to_owned();
            }
        }
        fn text(text: &str) -> &$text {
            text.as_ref()
        }

        let mut lines = Vec::new();
        macro_rules! note {
            ($value:expr) => {
                lines.push(format!("{} = {:?}", stringify!($value), $value))
            };
        }
        let templates = templates();
        for (pattern, haystack) in PATTERNS.iter().flat_map(|p| HAYSTACKS.map(|h| (*p, text(h)))) {
            let re: Regex = pattern.parse().unwrap();
            note!((&re, re.to_string(), re.as_str(), haystack));
            note!((Regex::try_from(pattern).is_ok(), Regex::try_from(pattern.to_owned()).is_ok()));
            note!((re.captures_len(), re.static_captures_len(), re.capture_names().len()));
            note!(re.capture_names().collect::<Vec<_>>());
            note!((re.is_match(haystack), re.shortest_match(haystack).is_some()));
            note!(re.find(haystack).map(|m| (m, m.len(), m.is_empty(), <&$text>::from(m))));
            note!(re.find_iter(haystack).map(std::ops::Range::from).collect::<Vec<_>>());
            note!(re.split(haystack).collect::<Vec<_>>());
            for groups in re.captures_iter(haystack) {
                note!((&groups, groups.len(), groups.get_match(), &groups[0]));
                note!((groups.name("word"), groups.get(usize::MAX), groups.iter().len()));
            }
            let mut locations = re.capture_locations();
            for at in 0..=haystack.len() {
                note!((at, re.is_match_at(haystack, at), re.captures_at(haystack, at)));
                note!((
                    re.find_at(haystack, at),
                    re.captures_read_at(&mut locations, haystack, at)
                ));
                note!((locations.len(), locations.get(0), locations.get(usize::MAX)));
            }
            for limit in 0..4 {
                note!(re.splitn(haystack, limit).collect::<Vec<_>>());
                note!(re.replacen(haystack, limit, text("<$1>")));
                note!(re.replacen(haystack, limit, NoExpand(text("$1"))));
                note!(re.replacen(haystack, limit, |c: &Captures| c[0].repeat(2)));
            }
            for template in templates.iter().map(|template| text(template)) {
                note!((
                    template,
                    re.replace(haystack, template),
                    re.replace_all(haystack, template)
                ));
            }
            let (owned, mut counter) = (text("$0$0").to_owned(), Counter(0));
            note!((re.replace_all(haystack, &owned), re.replace_all(haystack, Cow::from(&owned))));
            note!((
                re.replace_all(haystack, &Cow::from(&owned)),
                re.replace(haystack, owned.clone())
            ));
            note!((re.replace_all(haystack, counter.by_ref()), counter.0));
            note!(matches!(re.replace_all(haystack, text("")), Cow::Borrowed(_)));
        }
        for (count, haystack) in [0, 2, 8, 70].into_iter().flat_map(|n| HAYSTACKS.map(|h| (n, h))) {
            let set = RegexSet::new(PATTERNS.iter().cycle().take(count)).unwrap();
            let matches = set.matches(text(haystack));
            note!((&set, set.len(), set.is_empty(), set.patterns(), set.is_match(text(haystack))));
            note!((matches.len(), matches.matched_any(), matches.matched_all()));
            note!(((&matches).into_iter().rev().collect::<Vec<_>>(), matches.iter().count()));
            note!(set.matches_at(text(haystack), haystack.len()).into_iter().collect::<Vec<_>>());
        }
        macro_rules! configured {
            ($builder:expr) => {
                $builder
                    .unicode(true)
                    .case_insensitive(true)
                    .multi_line(true)
                    .crlf(false)
                    .dot_matches_new_line(false)
                    .line_terminator(b';')
                    .swap_greed(true)
                    .ignore_whitespace(true)
                    .octal(true)
                    .size_limit(1 << 20)
                    .dfa_size_limit(1 << 20)
                    .nest_limit(9)
                    .clone()
                    .build()
                    .unwrap()
            };
        }
        note!(configured!(RegexBuilder::new(r"^ \141 .+")).find(text("b;A\nc")));
        note!(configured!(RegexSetBuilder::new([r"^ \141 .$"])).is_match(text("b;A\n;")));
        note!(library::regex!(r"(\d)|(x)").captures(text("x")).unwrap().extract::<1>());
        note!((Regex::new("(").is_err(), Regex::new(r"(?-u:\xFF)").is_ok(), RegexSet::empty()));
        lines
    }};
}

fn assert_same(ours: Vec<String>, theirs: Vec<String>) {
    let mut context = "";
    for (ours, theirs) in ours.iter().zip(&theirs) {
        context = if ours.starts_with("(&re,") { ours } else { context };
        assert_eq!(ours, theirs, "after {context}");
    }
    assert_eq!(ours.len(), theirs.len());
}

#[test]
fn str_flavour() {
    assert_same(transcript!(nerode, str), transcript!(regex, str));
}

#[test]
fn bytes_flavour() {
    assert_same(transcript!(nerode::bytes, [u8]), transcript!(regex::bytes, [u8]));
}

#[test]
fn escape() {
    let text: String = ('\0'..='\u{17F}').collect();
    assert_eq!(nerode::escape(&text), regex::escape(&text));
}
