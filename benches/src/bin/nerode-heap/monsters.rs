//! Patterns made to exhaust time, memory or the stack. Each is compiled in several dialects, searched for and
//! dropped.

use anyhow::{Result, ensure};
use nerode::{Dialect, RegexBuilder};

use crate::cost::Cost;

#[derive(clap::Args)]
pub struct Arguments {
    /// Only the patterns whose name holds this
    #[arg(long, default_value = "")]
    filter: String,
}

type Monster = (&'static str, fn() -> String);

/// The longest pattern that the default limit admits.
const LONGEST: usize = 16 << 20;

fn filled(piece: &str) -> String {
    piece.repeat(LONGEST / piece.len() - 20)
}

fn nested(opener: &str, core: &str, closer: &str, depth: usize) -> String {
    format!("{}{core}{}", opener.repeat(depth), closer.repeat(depth))
}

/// `count` copies of `piece`, with another character for the `#` in each.
fn varied(piece: &str, count: usize) -> String {
    let marks = ('\u{40000}'..).step_by(2).take(count);
    marks.map(|mark| piece.replace('#', &mark.to_string())).collect()
}

/// `count` copies of a `group`, and then a back-reference to each.
fn referring(group: &str, count: usize) -> String {
    (1..=count).fold(group.repeat(count), |all, number| format!(r"{all}\{number}"))
}

/// Those named "lifted" are built with no limit on nesting.
const MONSTERS: &[Monster] = &[
    ("a million (", || "(".repeat(1_000_000)),
    ("200,000 nested groups", || nested("(", "a", ")", 200_000)),
    ("counts: cubed", || "((a{1000}){1000}){1000}".into()),
    ("counts: of nothing", || "(?:){4294967295}{4294967295}".into()),
    ("counts: of an empty group", || "(){4294967295}{4294967295}".into()),
    ("counts: of a look-around", || r"(?:(?=\w+x)\b.){4294967295}".into()),
    ("counts: of a wide union", || format!("(?:{}ab){{9999999}}", "ab|".repeat(100_000))),
    ("counts: of a long look-around", || format!("(?:(?={})a){{999999}}", "b.".repeat(50_000))),
    ("counts: (a?){100000}", || "(a?){100000}".into()),
    ("counts: (a|b){0,100000}c", || "(a|b){0,100000}c".into()),
    ("counts: \\w{5000000}", || r"\w{5000000}".into()),
    ("groups: 1,000 optional", || "(a?)".repeat(1000)),
    ("groups: 100,000 optional", || "(a?)".repeat(100_000)),
    ("groups: 20,000 in a loop", || format!("(?:{}(.))*", varied("(.#?)|", 20_000))),
    ("classes: variants of \\w", || varied(r"[\w#]", 100_000)),
    ("classes: 2,000 variants of \\w", || varied(r"[\w#]", 2000)),
    ("classes: 300 variants of \\w", || varied(r"[\w#]", 300)),
    ("classes: 10,000 ranges", || varied("[a-#]", 10_000)),
    ("classes: 100,000 ranges", || varied("[a-#]", 100_000)),
    ("classes: overlapping", || format!("[{}]{}", varied("#", 300_000), varied("[^#]", 400))),
    ("classes: folded", || format!("(?i){}", varied("[a-#]", 400_000))),
    ("classes: folded by character", || format!("(?i){}", varied("[#Ā-ӿ]", 400_000))),
    ("classes: set operations", || varied(r"[\w~~\pL~~#&&a]", 400_000)),
    ("classes: unions", || filled(r"(?:\w|\pL)")),
    ("classes: names", || (0..200_000).map(|n| format!(r"\p{{{}}}", spaced(n))).collect()),
    ("look-around: 10,000", || varied("(?!.#)", 10_000)),
    ("look-around: 100,000", || varied("(?<!#.*)", 100_000)),
    ("look-around: 5,000 unbounded", || varied("(?!.*#)", 5000)),
    ("look-around: nested", || nested("(?=.(?<=.", "a", "))", 62)),
    ("look-around: nested bare", || nested("(?=", "a*", ")", 248)),
    ("look-around: nested, long", || nested("(?=", &"a.".repeat(500_000), ")", 248)),
    ("look-around: \\b", || format!("{}{}", varied("#", 600), r"\b".repeat(500_000))),
    ("boolean: exponential", || "(?b)~([01]*1[01]{60})".into()),
    ("boolean: exponential, wide", || format!("(?b)~(.*a.{{60}}|{})", varied("#", 400))),
    ("boolean: primes", || {
        let operands = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29].map(|n| format!("(?:a{{{n}}})*"));
        format!("(?b){}", operands.join("&"))
    }),
    ("boolean: long", || "(?b)~(a{1000000})".into()),
    ("boolean: optional", || "(?b)~((?:a?){100000})".into()),
    ("boolean: many", || format!("(?b){}", varied("~(#)", 100_000))),
    ("boolean: many operands", || format!("(?b){}a", filled("a*&"))),
    ("boolean: nested", || format!("(?b){}", nested("~(a", "b", ")", 124))),
    ("boolean: nested, large", || format!("(?b){}", nested("~(", "b", "a{5000000})", 100))),
    ("nested: groups", || nested("(", "a", ")", 250)),
    ("nested: stars", || nested("(a|", "b", ")*", 83)),
    ("nested: counts", || nested("", "a", "{1,2}", 250)),
    ("long: \\w", || r"\w".repeat(500_000)),
    ("long: pairs", || "(?:ab|[cd]e?)".repeat(100_000)),
    ("long: text", || filled("a")),
    ("long: folded text", || format!("(?i){}", filled("a"))),
    ("long: dots", || filled(".")),
    ("long: bars", || filled("|")),
    ("long: groups", || filled("()")),
    ("long: one branch", || format!("{}|b", filled("a"))),
    ("long: a class", || format!("[{}]", filled("za"))),
    ("long: over the limit", || "a".repeat(LONGEST + 1)),
    ("atomic: nested", || nested("(?>a|b", "c", ")*", 83)),
    ("atomic: counted", || "(?:(?:(?>a|ab){100}b?){100}){100}".into()),
    ("atomic: many", || "(?>a*|ab)b?".repeat(50_000)),
    ("atomic: possessive", || nested("(?:a?", "b", ")*+", 80)),
    ("references: multiplied", || referring("([a-z])", 40)),
    ("references: optional", || referring("(a|b)?", 90)),
    ("references: doubled", || (1..90).fold("(a|b)".into(), |all, n| format!(r"{all}(\{n}\{n})"))),
    ("references: counted", || r"([ab]{12})(?:\1.?){60000}".into()),
    ("references: in atomic groups", || referring("((?>a|ab|b))", 60)),
    ("references: many", || format!("(a|b){}", r"\1".repeat(1_000_000))),
    ("calls: doubled", || (1..90).fold("(a)".into(), |all, n| format!("{all}((?{n})(?{n}))"))),
    ("conditions: multiplied", || {
        (1..90).fold("(a)?".repeat(90), |all, n| format!("{all}(?({n})b|c)"))
    }),
    ("empty rounds: nested", || nested("(a?|", "b", ")*", 83)),
    ("lifted: atomic groups", || nested("(?>a|", "b", ")", 200_000)),
    ("lifted: groups", || nested("(", "a", ")", 200_000)),
    ("lifted: stars", || nested("(?:", "a", ")*", 200_000)),
    ("lifted: stars and anchors", || nested("(?:a?", r"\b", "|b)*", 20_000)),
    ("lifted: unions", || nested("(?:ab|", "a", ")", 200_000)),
    ("lifted: look-around", || nested("(?=", "a", ")", 200_000)),
    ("lifted: complements", || format!("(?b){}", nested("~(a", "b", ")", 50_000))),
];

/// The name of a property, with underscores that spell `number` in binary.
fn spaced(number: usize) -> String {
    let letters = "age=v15_0".chars().chain(std::iter::repeat(' ')).take(20).enumerate();
    letters.map(|(bit, c)| format!("{c}{}", "_".repeat(number >> bit & 1))).collect()
}

/// The error, or the number of matches in a short text.
fn outcome(pattern: &str, dialect: Dialect, nest_limit: u32) -> String {
    match RegexBuilder::new(pattern).dialect(dialect).nest_limit(nest_limit).build() {
        Ok(regex) => {
            // This builds the scans that a long text would get.
            regex.explain();
            let text = "aaaaab01 éaa";
            let count = regex.find_iter(text).count();
            assert_eq!([regex.is_match(text), regex.captures(text).is_some()], [count > 0; 2]);
            format!("matches: {count}")
        }
        Err(error) => {
            let words = error.to_string();
            words.lines().find_map(|line| line.strip_prefix("error: ")).unwrap_or(&words).into()
        }
    }
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let mut over: Vec<(&str, Dialect)> = Vec::new();
    for (name, make) in MONSTERS.iter().filter(|(name, _)| name.contains(&arguments.filter)) {
        let (pattern, nest_limit) = (make(), if name.contains("lifted") { u32::MAX } else { 250 });
        for dialect in [Dialect::default(), Dialect::Pcre, Dialect::Python] {
            let (outcome, cost) = Cost::of(|| outcome(&pattern, dialect, nest_limit));
            println!("{name:32}{:9}{cost}  {outcome}", format!("{dialect:?}"));
            over.extend((cost.seconds > 1.0 || cost.bytes > 1 << 30).then_some((*name, dialect)));
        }
    }
    ensure!(over.is_empty(), "over a second or 1 GiB: {over:?}");
    Ok(())
}
