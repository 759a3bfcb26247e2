//! The standard and Perl dialects.

use fastrand::Rng;
use nerode_parser::Dialect::{Fixed, Perl, Standard};
use nerode_parser::{Expr, Options, Parser, Unit, escape, parse};
use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};

use crate::oracle::check_against_regex;
use crate::{naive, options, soup, tree, words};

const STRUCTURE: &str = r"a b k ab é ſ ( ( ) ) ) (?: (?: | | * + ? *? {0} {1} {2} {0,1} {2,} {1,3}?
    ^ $ . \b \B \A \z \< \> \d \s [ab] [^a] [a&&b] (?i) (?-i) (?m) (?s) (?R) (?U) (?x) (?-u) (?u)
    (?i: (?-u: (?<n> (?P<m> (a) (b)? () (?:) \xFF \xC3 \xA9 ␣ # ␤ & ~";
const BRACKETS: &str = r"[ [ [^ ] ] ] - - -- && ~~ & ^ a c k Z é ſ \d \S \xFF \x{E9} \] \- \b \n ␣ #
    ␤ [:alpha:] [:^lower:] [:nope:] [: :] \p{Lt} \P{Greek} a-z \x00-\x7F \u{D7FF} \u{10FFFF}";
const ODDITIES: &str = r"a b ( ) (? ? P < > = ! : i x u - { } , 0 1 7 8 41 4294967296 ␣ ␣ # ␤ \ \
    \x \u \U \p \P \b start end -half Z Lt sc != Thai _ . [ ] é D800 * (?x) {1 \b{ \p{ \x{";

fn random_options(rng: &mut Rng) -> Options {
    let mut rarely = || rng.u8(..5) == 0;
    Options {
        case_insensitive: rarely(),
        multi_line: rarely(),
        dot_matches_new_line: rarely(),
        crlf: rarely(),
        swap_greed: rarely(),
        ignore_whitespace: rarely(),
        unicode: !rarely(),
        octal: rarely(),
        utf8: rng.bool(),
        line_terminator: [b'\n', b'\n', 0, 0xFF][rng.usize(..4)],
        nest_limit: if rng.u8(..4) == 0 { rng.u32(..5) } else { 250 },
        ..Options::default()
    }
}

fn check_soup(tokens: &str, most: usize, frame: impl Fn(String) -> String) {
    let rounds = if nerode_runtime::is_thorough() { 30_000 } else { 2000 };
    let (mut rng, tokens) = (Rng::with_seed(1), words(tokens));
    let valid = (0..rounds).filter(|_| {
        check_against_regex(&frame(soup(&mut rng, &tokens, most)), &random_options(&mut rng))
    });
    let valid = valid.count();
    assert!((rounds / 10..rounds * 9 / 10).contains(&valid), "{valid} were valid");
}

#[test]
fn structure_agrees_with_regex() {
    check_soup(STRUCTURE, 10, |text| text);
}

#[test]
fn brackets_agree_with_regex() {
    check_soup(BRACKETS, 7, |text| format!("[{text}]"));
}

#[test]
fn remembered_brackets_agree_with_regex() {
    let tokens = r"[\d␣k] [\d␣k] [é[k]] [é[k] [é] []é] [^\s] ] ( ) (?i) (?x) (?-u) (?u) (?-ix) |";
    check_soup(tokens, 6, |text| text);
}

#[test]
fn wide_ranges_fold_as_in_regex() {
    // Every other character, so that folding has something to add; then the rest.
    for first in ['\0', '\u{1}'] {
        let members = (first..'\u{1F000}').step_by(2).map(|c| format!(r"\x{{{:X}}}", u32::from(c)));
        let text = format!(r"[{}\x{{F0000}}-\x{{FFFFF}}]", members.collect::<String>());
        let Expr::Class(exact) = tree(Standard, &text) else { panic!() };
        let Expr::Class(folded) = tree(Standard, &format!("(?i){text}")) else { panic!() };
        let character = |value| char::from_u32(value).unwrap();
        let [mut expected, found] = [exact, folded].map(|class| {
            let ranges = class.ranges().iter();
            ClassUnicode::new(
                ranges.map(|&(low, high)| ClassUnicodeRange::new(character(low), character(high))),
            )
        });
        expected.case_fold_simple();
        assert!(expected == found);
    }
}

#[test]
fn oddities_agree_with_regex() {
    check_soup(ODDITIES, 7, |text| text);
}

#[test]
fn corners_agree_with_regex() {
    let corners = r"(a){0} (?<n>a){0}(b) (a)|(b) (?:(a)|b){0}(c) (^){5} (?:){4294967295}{4294967295}
        (?i)[\x00-\x{10FFFF}&&[^\p{Lu}]] (?i)[\x{100}-\x{1FFF}] (?i)[\x{2000}-\x{1FFFF}] (?i)[\w-]
        (?i)[\W\d] (?i)\P{Ll} (?i)\p{gc!=Lu} \P{sc!=Greek} \p{Zl} \P{Any} \pL \b{start-half} \b{2}
        (?x)\b{␣e␣nd␣} a{␣1␣,␣2␣} a{1,␣} (?x)a{1␣0} (?x)a{2}␣? (?x)a*␣? (?x)(␣?:a) (?x)\x␣4␣1
        (?x)[a-#]␤b] (?x)\p{G#}␤reek} \x{000000000041} \x{100000041} (?-u)é (?-u)[é] (?i-u)é";
    for corner in words(corners) {
        let text = corner.replace('␣', " ").replace('␤', "\n");
        check_against_regex(&text, &Options::default());
        check_against_regex(&text, &options(Standard));
    }
}

#[test]
fn escaped_text_stands_for_itself() {
    let text: String = ('!'..='~').chain(['é']).collect();
    let literal = Expr::Literal(text.as_bytes().into());
    assert_eq!(tree(Standard, &format!("(?bx){}", escape(&text))), literal);
    assert_eq!(tree(Fixed, &text), literal);
}

#[test]
fn extensions_mean_what_they_say() {
    let cases: [(&str, &str, &[usize]); 10] = [
        ("a+(?=b)", "aab", &[2]),
        ("a+(?!b)", "aab", &[1]),
        (".+(?<=a)", "aba", &[1, 3]),
        (".+(?<!a)", "aba", &[2]),
        ("a&~b", "a&~b", &[4]),
        ("(?b)a.*&.*b|a", "abab", &[1, 2, 4]),
        ("(?b)~(a|ab)", "abc", &[0, 3]),
        ("(?b)~(?i:A)a", "aaa", &[1, 3]),
        ("(?b:.&a)&", "a&", &[2]),
        (r"(?b)/\*~((?s).*\*/.*)\*/", "/*a*/b*/", &[5]),
    ];
    for (pattern, text, ends) in cases {
        let found = naive::ends(&tree(Standard, pattern), text.as_bytes(), 0);
        assert!(found.iter().eq(ends), "{pattern} ends at {found:?}");
    }
    assert!(matches!(tree(Standard, "(?b-u)~(a)"), Expr::Complement(Unit::Byte, _)));
}

#[test]
fn perl_quotes_and_keeps() {
    for (perl, standard) in
        [(r"\Q.*\E+", r"\.\*+"), (r"(?x)\Qa (", r"a \("), (r"[\Q]-\E]\E", r"[\]-]")]
    {
        assert_eq!(tree(Perl, perl), tree(Standard, standard));
    }
    let pattern = parse(r"a\K(b)(?:\K){0}\K", &options(Perl)).unwrap();
    assert_eq!((pattern.names.len(), &pattern.keeps[..]), (1, &[2, 3][..]));
    assert_eq!(pattern.static_groups, Some(2));
    assert!(parse(r"(?=a\K)", &options(Perl)).is_err());
}

#[test]
fn equal_classes_share_their_ranges() {
    let mut parser = Parser::new(&Options::default());
    let mut address = |text| match &parser.parse(text).unwrap().expr {
        Expr::Class(class) => class.ranges().as_ptr(),
        other => panic!("{other:?}"),
    };
    for (left, right) in [("[a-c]", "[cab]"), (r"\pL", r"\p{Letter}"), ("(?i)ж", "(?i)ж")] {
        assert_eq!(address(left), address(right));
    }
}

#[test]
fn a_parser_recovers_from_an_error() {
    let mut parser = Parser::new(&Options::default());
    assert!(parser.parse("x(?<n>a|b.(c").is_err());
    assert_eq!(parser.parse("(?<n>d)e"), parse("(?<n>d)e", &Options::default()));
}
