//! Holds the Python dialect to `python3`'s `re`, on a file whose lines are `{"pattern": "…"}`. A line
//! may bring its own `"texts"`.

mod texts;

use std::collections::BTreeMap;
use std::error::Error;
use std::io::{BufRead, BufReader, Write};
use std::process::{Command, ExitCode, Stdio};

use nerode::{Dialect, Regex, RegexBuilder};
use serde_json::{Value, json};

/// The share of the patterns that `re` takes, in percent, that nerode must take too.
const LEAST_COMPILED: f64 = 99.2;

/// The groups of a first match, if there is one.
type Found = Option<Vec<Option<(usize, usize)>>>;

fn search(regex: &Regex, text: &str) -> Found {
    Some(regex.captures(text)?.iter().map(|group| group.map(|m| (m.start(), m.end()))).collect())
}

fn main() -> Result<ExitCode, Box<dyn Error>> {
    let path = std::env::args_os().nth(1).ok_or("usage: python PATTERNS.jsonl")?;
    let mut judge = Command::new("python3");
    judge.args(["-c", include_str!("judge.py")]).stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut judge = judge.spawn()?;
    let (mut questions, answers) = judge.stdin.take().zip(judge.stdout.take()).ok_or("no pipes")?;
    let (mut answers, mut rng) = (BufReader::new(answers).lines(), fastrand::Rng::with_seed(1));
    let mut counts: BTreeMap<String, usize> = BTreeMap::new();
    let (mut valid, mut compiled, mut searches, mut matches, mut different) = (0, 0, 0, 0, 0);
    for line in std::fs::read_to_string(path)?.lines() {
        let case: Value = serde_json::from_str(line).unwrap_or_default();
        let Some(pattern) = case["pattern"].as_str() else {
            *counts.entry("lines with no pattern in UTF-8".into()).or_default() += 1;
            continue;
        };
        let texts: Vec<String> = serde_json::from_value(case["texts"].clone())
            .unwrap_or_else(|_| texts::for_pattern(pattern, &mut rng));
        questions.write_all(format!("{}\n", json!([pattern, texts])).as_bytes())?;
        let built = RegexBuilder::new(pattern).dialect(Dialect::Python).build();
        let wanted: Option<Vec<Found>> =
            serde_json::from_str(&answers.next().ok_or("python3 ended")??)?;
        valid += usize::from(wanted.is_some());
        let outcome = match (built, wanted) {
            (Ok(regex), Some(wanted)) => {
                compiled += 1;
                (searches, matches) =
                    (searches + wanted.len(), matches + wanted.iter().flatten().count());
                let mut results = texts
                    .iter()
                    .zip(wanted)
                    .map(|(text, wanted)| (text, search(&regex, text), wanted));
                if let Some((text, found, wanted)) =
                    results.find(|(_, found, wanted)| found != wanted)
                {
                    different += 1;
                    println!("{pattern:?} on {text:?}: {found:?}, not {wanted:?}");
                }
                continue;
            }
            (Err(error), Some(_)) => {
                let text = error.to_string();
                let cause =
                    text.lines().find_map(|line| line.strip_prefix("error: ")).unwrap_or(&text);
                format!("refused only by nerode: {}", cause.split(": ").next().unwrap_or(cause))
            }
            (Ok(_), None) => "refused only by re".into(),
            (Err(_), None) => "refused by both".into(),
        };
        *counts.entry(outcome).or_default() += 1;
    }
    drop(questions);
    judge.wait()?;
    counts.iter().for_each(|(outcome, count)| println!("{count:6} {outcome}"));
    let share = 100.0 * compiled as f64 / valid as f64;
    println!("{compiled} of the {valid} patterns that re takes were compiled: {share:.2}%");
    println!("{searches} searches, {matches} with a match: {different} patterns differ");
    Ok(if different == 0 && share >= LEAST_COMPILED {
        ExitCode::SUCCESS
    } else {
        ExitCode::FAILURE
    })
}
