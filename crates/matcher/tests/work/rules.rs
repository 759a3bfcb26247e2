//! A set that is taken apart costs what its rules that could match do, and stays linear.

use nerode_matcher::{Config, Matcher};
use nerode_parser::{Options, Parser};

use crate::{calls, counted, noise};

fn set(patterns: &[String]) -> Matcher {
    let mut parser = Parser::new(&Options::default());
    let patterns = patterns.iter().map(|pattern| parser.parse(pattern).unwrap()).collect();
    let matcher = Matcher::new(patterns, &Config::default()).unwrap();
    matcher.explain();
    matcher
}

fn which(set: &Matcher, text: &[u8]) -> Vec<usize> {
    let mut matched = Vec::new();
    set.which(text, 0, &mut |pattern| matched.push(pattern));
    matched
}

/// `count` rules that are ambiguous, and that the texts here do not trigger.
fn bystanders(count: usize) -> Vec<String> {
    (0..count).map(|number| format!(r"[\w.-]{{0,50}}?Qz{number}X.{{0,200}}Jy")).collect()
}

/// The steps of each kind of search, after checking how many matches there are of each and of any.
fn steps(patterns: &[String], text: &[u8], each: usize, leftmost: usize) -> usize {
    let matcher = set(patterns);
    let costs = [
        counted(&matcher, |set| assert_eq!(which(set, text).is_empty(), each == 0)).1,
        counted(&matcher, |set| assert_eq!(set.by_priority(text, &mut []).is_some(), each > 0)).1,
        counted(&matcher, |set| assert_eq!(set.each(text).count(), each)).1,
        counted(&matcher, |set| assert_eq!(set.search(text, 0).count(), leftmost)).1,
    ];
    costs.into_iter().max().unwrap()
}

#[test]
fn rules_that_are_not_triggered_cost_nothing() {
    let mut text = noise(b"abcdefgh .-", 100_000);
    text.extend(b" Qz7X and Jy");
    assert!(steps(&bystanders(300), &text, 1, 1) < text.len() / 2);
    assert!(steps(&[bystanders(300).join("|")], &text, 1, 1) < text.len() / 2);
}

#[test]
fn an_atom_inside_a_word_triggers_no_rule_that_asks_for_its_boundary() {
    let mut rules = bystanders(40);
    rules.extend([r"\b(?:quiz|quizzes|box)\b.*Jy", r"jukes\b.*Jy"].map(String::from));
    let filler = " and so on".repeat(30);
    let text = format!("quizzical jukebox jukeseller{filler}\n").repeat(100) + "quizzes Jy";
    assert!(steps(&rules, text.as_bytes(), 1, 1) < text.len() / 2);
    assert_eq!(which(&set(&rules), b"boxes quizzes, jukes Jy"), [40, 41]);
}

#[test]
fn rules_that_read_far_from_every_trigger_take_linear_steps() {
    let cases = [
        (&["key.*Jy"][..], 0, 0),
        (&[".*key=Jy"], 0, 0),
        (&["key.*Jy|key"], 5000, 5000),
        (&["key", "(?s).*Jy"], 5000, 5000),
        (&["key(?=.*z)"], 0, 0),
        (&["key(?!.*z)"], 5000, 5000),
        (&["(?<=z.*)key"], 0, 0),
        (&[r"^[a-z= ]*key\d"], 0, 0),
        (&["key", "ey=.*z", r"\w.*\d"], 5000, 5000),
    ];
    let text = "key=".repeat(5000);
    for (patterns, each, leftmost) in cases {
        let mut rules = bystanders(20);
        rules.extend(patterns.iter().map(|&pattern| pattern.to_owned()));
        let steps = steps(&rules, text.as_bytes(), each, leftmost);
        assert!(steps <= 100 * text.len(), "{patterns:?} took {steps} steps");
    }
}

#[test]
fn a_shared_dfa_that_thrashes_is_split() {
    let rules: Vec<String> =
        (0..16).map(|count| format!("[ab]*a[ab]{{{}}}[c-z]{{2}}", count % 4 + 12)).collect();
    let matcher = set(&rules);
    let mut text = noise(b"ab", 30_000);
    text.extend(b"abbbbbbbbbbbbcc");
    let matched = which(&matcher, &text);
    assert!(matched.contains(&0) && matched.contains(&4));
    assert!(matcher.memory_usage() < 16 << 20, "{}", matcher.memory_usage());
}

#[test]
fn explain_names_the_rules_without_a_literal() {
    let explained =
        set(&["token=\\w+", r"\w+\s\w+", "^/users/", "[a-z]+[0-9a-z]", r"^.*\w\s"]
            .map(String::from))
        .explain();
    assert!(explained.contains("patterns 1, 3, 4 (from 0)"), "{explained}");
}

#[test]
fn a_rule_that_reads_far_does_not_hold_up_an_early_match() {
    let mut rules = bystanders(20);
    rules.extend(["key.*Jy", "=v"].map(String::from));
    let (matcher, text) = (set(&rules), "key=v ".repeat(20_000));
    let (found, steps) = counted(&matcher, |set| set.is_match(text.as_bytes(), 0));
    assert!(found && steps < 5000, "{steps} steps");
    let ends = |set: &Matcher| calls(|at| set.earliest_end(text.as_bytes(), at));
    let (found, steps) = counted(&matcher, ends);
    assert!(found == 20_000 && steps < 1000 * found, "{steps} steps");
}
