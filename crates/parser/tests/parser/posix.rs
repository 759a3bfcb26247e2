//! The POSIX dialects, by their translation into the standard one and against GNU grep.

use std::io::Write;
use std::process::{Command, Stdio};

use fastrand::Rng;
use nerode_parser::Dialect::{self, Basic, Extended, Standard};
use nerode_parser::{Options, parse};

use crate::{naive, options, soup, tree, words};

#[test]
fn patterns_mean_what_they_do_to_grep() {
    for (dialect, posix, standard) in [
        (Basic, r"\(a\|bc\)\{2,\}d\+e\?", "(a|bc){2,}d+e?"),
        (Basic, "(a|b){2}+?", r"\(a\|b\)\{2\}\+\?"),
        (Basic, r"*a\(*\)\|^*\|\{1\}", r"\*a(\*)|^\*|\{1\}"),
        (Basic, r"^^a$$\|\(^$\)", r"^\^a\$$|(^$)"),
        (Basic, r"\`\<a\>\b\B\'\d", r"\A\<a\>\b\B\zd"),
        (Extended, "*a|+b(?c)", "a|b(c)"),
        (Extended, "a{,2}b{,}c+?", "a{0,2}b*(?:c+)?"),
        (Extended, "a{1)b{x}{", r"a\{1\)b\{x\}\{"),
        (Extended, r"[]\a-c-][^]][[.-.]-0[=z=]]", r"[\]\\a-c-][^\]][\--0z]"),
        (Extended, "[[:digit:][:xdigit:]][::]", "[0-9A-Fa-f]:"),
    ] {
        assert_eq!(tree(dialect, posix), tree(Standard, standard), "{posix}");
    }
}

#[test]
fn what_grep_refuses_is_refused() {
    let basic = r"\( \) a\{1 a\{\} a\{x\} a\{2,1\} a\{32768\} \ [ [] [[:alpha:] [[:word:]] [:a:]
        [b-a] [a-c-e] [a-[:alpha:]] [[=a=]-c] [[.ab.]]";
    for (dialect, patterns) in [(Basic, basic), (Extended, "( a{} a{2,1} a{1,2,3} a{99999999999}")]
    {
        for pattern in words(patterns) {
            assert!(parse(pattern, &options(dialect)).is_err(), "{pattern}");
        }
    }
}

#[test]
fn the_locale_decides_what_a_character_is() {
    for (pattern, text, in_utf8, in_c) in [
        ("^.$", "é", true, false),
        ("^[é][é]$", "é", false, true),
        ("^é*$", "éé", true, false),
        (r"^\w[[:alpha:]][[:punct:]]$", "ж٣€", true, false),
        ("[[:digit:][:space:]]", "٣\u{A0}", false, false),
    ] {
        for (unicode, expected) in [(true, in_utf8), (false, in_c)] {
            let parsed = parse(pattern, &Options { unicode, ..options(Basic) }).unwrap();
            assert_eq!(naive::is_match(&parsed.expr, text.as_bytes()), expected, "{pattern}");
        }
    }
}

/// The lines that grep selects, or `None` if it refuses the pattern.
fn grep(pattern: &str, options: &Options, input: &str) -> Option<String> {
    let mut child = Command::new("grep")
        .env("LC_ALL", if options.unicode { "C.UTF-8" } else { "C" })
        .args([if options.dialect == Basic { "-aG" } else { "-aE" }, "-e", pattern])
        .args(options.case_insensitive.then_some("-i"))
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    // grep does not wait for its input if it refuses the pattern.
    let _ = child.stdin.take().unwrap().write_all(input.as_bytes());
    let output = child.wait_with_output().unwrap();
    (output.status.code() != Some(2)).then(|| String::from_utf8(output.stdout).unwrap())
}

/// Whether the pattern has a repeat after an anchor or at the start of a branch. POSIX leaves that
/// undefined, and grep's two engines read it differently.
fn is_ambiguous(dialect: Dialect, pattern: &str) -> bool {
    let (before, repeats) = match dialect {
        Basic => (r"\b \B \< \> \` \'", r"* \+ \? \{"),
        _ => (r"\b \B \< \> \` \' ^ $ ( |", "* + ? {"),
    };
    let pattern = format!("|{pattern}");
    let follows =
        |sign| words(repeats).iter().any(|next| pattern.contains(&format!("{sign}{next}")));
    words(before).into_iter().any(follows)
}

#[test]
#[ignore = "needs GNU grep 3.8 and the locale C.UTF-8"]
fn random_patterns_agree_with_gnu_grep() {
    let tokens = words(
        r"a a b B é . * * + ? | ( ) { } , 1 2 ^ $ \( \) \| \+ \? \{ \} \{1,2\} {2} {,1} \w \W \s \< \>
        \b \` \' \. [ [^ ] ] [ab] [^a] [a-c] [[:upper:]] [[:punct:]] [[.a.]] [[=b=]] [: :] ␣",
    );
    let mut rng = Rng::with_seed(1);
    let alphabet = words("a a a b b A B é ␣ * + { } 1 , ^ $ ( ) | : ]");
    let input: String = (0..150).map(|_| soup(&mut rng, &alphabet, 4) + "\n").collect();
    for _ in 0..3000 {
        let pattern = soup(&mut rng, &tokens, 6);
        let dialect = if rng.bool() { Basic } else { Extended };
        let options =
            Options { unicode: rng.bool(), case_insensitive: rng.bool(), ..options(dialect) };
        if is_ambiguous(dialect, &pattern) {
            continue;
        }
        let ours = parse(&pattern, &options).ok().map(|parsed| {
            let is_selected = |line: &&str| naive::is_match(&parsed.expr, line.as_bytes());
            input.lines().filter(is_selected).flat_map(|line| [line, "\n"]).collect::<String>()
        });
        assert_eq!(ours, grep(&pattern, &options, &input), "{pattern} under {options:?}");
    }
}
