//! Rule files that are made from a seed, with lines of which some fit a rule and some nearly do.

use std::collections::HashSet;

use fastrand::Rng;

use super::rule_file::{RuleFile, Task};
use crate::corpus::expand;

/// How many rules a file of one kind has.
const RULES: usize = 500;
/// How many lines a file is run on: about 100 KB.
const LINES: usize = 2000;
/// The sizes, in rules, between which the growth of a set's costs is measured.
pub const GROWTH: [usize; 2] = [1000, 10_000];

/// A rule, and the template of a line that it matches.
#[derive(Default)]
struct Sketch {
    pattern: String,
    line: String,
}

/// A kind of rule file.
pub struct Kind {
    /// The name in tables.
    pub name: &'static str,
    task: Task,
    sketch: fn(&mut Rng) -> Sketch,
    /// The share of lines that are made to fit a rule.
    percent_matching: u8,
}

/// URL routes with groups, log templates, and lists of words with gaps between them.
pub const KINDS: [Kind; 3] = [
    Kind { name: "routes", task: Task::FirstRule, sketch: route, percent_matching: 90 },
    Kind { name: "log-templates", task: Task::FirstRule, sketch: message, percent_matching: 80 },
    Kind { name: "word-gaps", task: Task::EveryMatch, sketch: phrase, percent_matching: 5 },
];

impl Kind {
    /// A rule file of this kind.
    pub fn file(&self, seed: u64) -> RuleFile {
        let rng = &mut Rng::with_seed(seed);
        let sketches = distinct(RULES, |_| (self.sketch)(rng));
        let texts = (0..LINES).map(|_| self.line(&sketches[rng.usize(..RULES)], rng)).collect();
        let rules = sketches.into_iter().map(|sketch| sketch.pattern).collect();
        RuleFile { name: self.name.to_owned(), rules, task: self.task, texts }
    }

    /// A line that fits `rule`, or else one for a rule of this kind that is not in the file.
    fn line(&self, rule: &Sketch, rng: &mut Rng) -> String {
        if rng.u8(..100) < self.percent_matching {
            fill(&rule.line, rng)
        } else {
            fill(&(self.sketch)(rng).line, rng)
        }
    }
}

/// A file of mixed kinds for each size in [`GROWTH`]. The larger begins with the rules of the
/// smaller, and both have the same lines.
///
/// The further rules have the words of those lines, and so many of them match. With `new_words` they have
/// the same words spelt backwards.
pub fn growth(seed: u64, new_words: bool) -> [RuleFile; 2] {
    let rng = &mut Rng::with_seed(seed);
    let kind = |rule: usize| &KINDS[rule % KINDS.len()];
    let word = regex::Regex::new(r"(^|[^\\a-z])([a-z]{3,})").expect("it is valid");
    let backwards = |found: &regex::Captures<'_>| {
        found[1].chars().chain(found[2].chars().rev()).collect::<String>()
    };
    let sketches = distinct(GROWTH[1], |rule| {
        let mut sketch = (kind(rule).sketch)(rng);
        if new_words && rule >= GROWTH[0] {
            sketch.pattern = word.replace_all(&sketch.pattern, backwards).into_owned();
        }
        sketch
    });
    let line = |_| {
        let rule = rng.usize(..GROWTH[0]);
        kind(rule).line(&sketches[rule], rng)
    };
    let texts: Vec<String> = (0..LINES).map(line).collect();
    GROWTH.map(|size| RuleFile {
        name: format!("mixed-{size}"),
        rules: sketches[..size].iter().map(|sketch| sketch.pattern.clone()).collect(),
        task: Task::EveryMatch,
        texts: texts.clone(),
    })
}

/// `count` different rules. `sketch` is told the index that its rule will have.
fn distinct(count: usize, mut sketch: impl FnMut(usize) -> Sketch) -> Vec<Sketch> {
    let (mut seen, mut sketches) = (HashSet::new(), Vec::new());
    while sketches.len() < count {
        let next = sketch(sketches.len());
        if seen.insert(next.pattern.clone()) {
            sketches.push(next);
        }
    }
    sketches
}

fn fill(template: &str, rng: &mut Rng) -> String {
    let mut text = String::new();
    expand(template, rng, &mut text);
    text
}

impl Sketch {
    fn push(&mut self, (pattern, line): (&str, &str)) {
        self.pattern += pattern;
        self.line += line;
    }

    fn push_any(&mut self, choices: &[(&str, &str)], rng: &mut Rng) {
        self.push(choices[rng.usize(..choices.len())]);
    }

    /// Fills in the template once, for the rule and all its lines.
    fn push_literal(&mut self, template: &str, rng: &mut Rng) {
        let text = fill(template, rng);
        self.push((&regex::escape(&text), &text));
    }
}

/// Such as `^/api/v2/orders/(\d+)/items/?$`.
fn route(rng: &mut Rng) -> Sketch {
    const PARAMETERS: &[(&str, &str)] = &[
        (r"/(\d+)", "/‹1..99999›"),
        ("/([^/]+)", "/‹term›"),
        ("/([a-z0-9-]+)", "/‹term›-‹1..99›"),
        ("/([0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12})", "/‹uuid›"),
        (r"/(\d{4})/(\d{2})", "/‹2019..2026›/‹01..12›"),
        ("", ""),
    ];
    const ENDS: &[(&str, &str)] = &[
        ("$", ""),
        ("/?$", "‹|/›"),
        (r"(?:\.(json|xml))?$", "‹|.json|.xml›"),
        (r"(?:\?(.*))?$", "?page=‹1..20›&q=‹term›"),
        ("/(.+)$", "/‹term›/‹term›.png"),
    ];
    let mut sketch = Sketch::default();
    sketch.push(("^", ""));
    sketch.push_literal("‹||/api/v1|/api/v2|/admin|/internal›", rng);
    for _ in 0..rng.u8(1..4) {
        sketch.push_literal("/‹term›", rng);
        sketch.push_any(PARAMETERS, rng);
    }
    sketch.push_any(ENDS, rng);
    sketch
}

/// Such as `ERROR \[(\w+)\] lease lost after (\d+)ms`.
fn message(rng: &mut Rng) -> Sketch {
    const HEADS: &[(&str, &str)] = &[
        ("", "‹stamp› INFO [‹term›] "),
        (r"^(\S+) (\w+) \[([^\]]+)\] ", "‹stamp› ‹INFO|DEBUG› [‹term›] "),
        (r"(WARN|ERROR) \[(\w+)\] ", "‹stamp› ‹WARN|ERROR› [‹term›] "),
    ];
    const FIELDS: &[(&str, &str)] = &[
        (r" (\d+)", " ‹0..5000›"),
        (r" after (\d+)ms", " after ‹1..900›ms"),
        (r" from (\d{1,3}(?:\.\d{1,3}){3})", " from ‹ip›"),
        (r" user=(\S+)", " user=‹email›"),
        (r#" "([^"]*)""#, " \"‹words›\""),
        (r": (.*?);", ": ‹words›;"),
        (r" 0x([0-9a-f]+)", " 0x‹hex 8›"),
    ];
    let mut sketch = Sketch::default();
    sketch.push_any(HEADS, rng);
    sketch.push_literal("‹Term›", rng);
    for _ in 0..rng.u8(1..4) {
        sketch.push_literal(" ‹|failed to |cannot |for |in ›‹term›", rng);
        sketch.push_any(FIELDS, rng);
    }
    sketch
}

/// Such as `(?i)\b(?:free|cheap)\b.{0,40}\b(?:offer|deal)\b`, as spam filters have them.
fn phrase(rng: &mut Rng) -> Sketch {
    const GAPS: &[(&str, &str)] = &[
        (".{0,40}", " ‹term› of "),
        (".{0,200}", " ‹words› "),
        (".*", ", ‹words› "),
        (r"\W+(?:\w+\W+){0,3}", " the ‹term› "),
        (r"\s+", " "),
    ];
    let mut sketch = Sketch::default();
    sketch.push((if rng.bool() { "(?i)" } else { "" }, "‹Term› ‹words› "));
    for list in 0..rng.u8(2..4) {
        if list > 0 {
            sketch.push_any(GAPS, rng);
        }
        let words: Vec<String> = (0..rng.u8(1..6)).map(|_| fill("‹term›", rng)).collect();
        sketch.push((&format!(r"\b(?:{})\b", words.join("|")), &words[0]));
    }
    sketch.push(("", " ‹words›."));
    sketch
}

#[test]
fn a_rule_matches_the_lines_that_are_made_for_it() {
    let rng = &mut Rng::with_seed(0);
    for kind in KINDS.iter().cycle().take(30) {
        let Sketch { pattern, line } = (kind.sketch)(rng);
        let line = fill(&line, rng);
        assert!(nerode::Regex::new(&pattern).unwrap().is_match(&line), "{pattern} on {line}");
    }
}
