//! What errors say, and where they point.

use nerode_parser::Dialect::{Basic, Extended, Pcre, Python, Standard, Textbook};
use nerode_parser::{Options, parse};

use crate::oracle::check_depth;
use crate::{options, soup, words};

#[test]
fn errors_name_the_place_and_the_cause() {
    for (dialect, pattern, place, cause) in [
        (Standard, "a(b(c)", "(", "unclosed group"),
        (Standard, r"(a+)\1", r"\1", "unlimited different strings"),
        (Standard, r"(?<n>a)(?P=m)", "(?P=m)", "names no group"),
        (Standard, "(?<n>a)(?<n>b)", "n", "duplicate"),
        (Standard, "[xz-a]", "z-a", "ends before it starts"),
        (Standard, "a{,3}", "{,3}", "write the 0"),
        (Standard, r"a\Z", r"\Z", r"`\z`"),
        (Standard, r"(?<=x?(?<n>a))\1", "(?<n>", "varying length"),
        (Pcre, r"[a\d-z]", r"\d-z", "one character to another"),
        (Pcre, r"a\Xb(?1)(c(?1))", "(?1)", "recursion"),
        (Pcre, "(?(1)a|b|c)()", "(?(", "too many branches"),
        (Standard, "(?b)(a)&b", "&", "cannot hold a capture group"),
        (Standard, "(?b)a&b$", "&", "anchor"),
        (Standard, "(?b)~((?=a))", "~(", "look-around"),
        (Standard, "(?b)~a", "~", "plain parentheses"),
        (Standard, "(?b)a&&b", "&", "lacks an operand"),
        (Basic, r"\(a*\)\1", r"\1", "back-reference"),
        (Basic, r"a\{1", r"\{1", "malformed"),
        (Extended, "x[:space:]", "[:space:]", "[[:space:]]"),
        (Textbook, "(a+)", ")", "missing"),
        (Textbook, "[01]*", "[", "(0+1)"),
    ] {
        let error = parse(pattern, &options(dialect)).unwrap_err();
        assert_eq!(&pattern[error.span()], place, "{error}");
        assert!(error.to_string().contains(cause), "{error}");
    }
}

#[test]
fn any_text_gives_a_tree_or_points_at_its_fault() {
    let tokens = words(
        r"a é 1 0 9 - + ^ $ . * ? { } {0} {2} , ( ( ) ) ) | [ ] [: :] : < > = ! ' & ~ # ␣ ␤ \ \ \1 \g \k \K \Q \E
        \x \u \o \N \c \p \R \b (? (?( (?[ ]) (?P (?| (?> (?= (?<= (?1) (?<n> n (* (?C R DEFINE (?x) (?b) (?-u)",
    );
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..20_000 {
        let pattern = soup(&mut rng, &tokens, 7);
        let dialect = [Pcre, Pcre, Python, Standard][rng.usize(..4)];
        let options =
            Options { dialect, unicode: rng.bool(), utf8: rng.bool(), ..Options::default() };
        match parse(&pattern, &options) {
            Ok(parsed) => check_depth(&parsed),
            Err(error) => assert!(pattern.get(error.span()).is_some(), "{error}"),
        }
    }
}

fn picture(pattern: &str) -> Vec<String> {
    let message = parse(pattern, &Options::default()).unwrap_err().to_string();
    message.lines().take(3).map(String::from).collect()
}

#[test]
fn carets_allow_for_wide_and_control_characters() {
    assert_eq!(picture("日本\t\x1B[語-日]")[1..], ["    日本 ␛[語-日]", "           ^^^^^"]);
}

#[test]
fn only_the_line_at_fault_is_shown() {
    let expected = ["regex parse error on line 2, column 2:", "    a)b", "     ^"];
    assert_eq!(picture("(?x)\r\na)b\r\nc"), expected);
}

#[test]
fn a_long_pattern_is_cut() {
    let lines = picture(&format!("{0}){0}", "é".repeat(1000)));
    assert_eq!(lines[0], "regex parse error at column 1001:");
    assert_eq!(lines[1], format!("    ...{0}){0}...", "é".repeat(36)));
    assert_eq!(lines[2], format!("{}^", " ".repeat(43)));
}
