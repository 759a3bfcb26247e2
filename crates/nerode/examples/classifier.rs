//! A classifier: each line of the input gets the label of the first rule that matches it.
//!
//!     cargo run --example classifier -- rules.txt < access.log
//!
//! A line of the rule file is a label, a tab and a pattern, and perhaps a tab and `i` to ignore case.
//! The label may name groups, as in `Firefox $1`. Empty lines, and those that begin with `#`, are skipped.

use std::error::Error;
use std::io::{self, BufRead, Write};
use std::process::ExitCode;

use nerode::bytes::{RegexBuilder, RegexSet, RegexSetBuilder};

struct Classifier {
    labels: Vec<String>,
    rules: RegexSet,
}

impl Classifier {
    fn new(file: &str) -> Result<Classifier, String> {
        let (mut labels, mut numbers, mut rules) =
            (Vec::new(), Vec::new(), RegexSetBuilder::new([""; 0]));
        let file = file.trim_start_matches('\u{FEFF}').replace("\r\n", "\n");
        for (number, line) in (1..).zip(file.split(['\n', '\r'])) {
            let (label, pattern, ignores_case) = match line.split('\t').collect::<Vec<_>>()[..] {
                _ if line.trim().is_empty() || line.starts_with('#') => continue,
                [label, pattern] | [label, pattern, ""] => (label, pattern, false),
                [label, pattern, flag] if flag.trim() == "i" => (label, pattern, true),
                _ => {
                    return Err(format!(
                        "line {number}: expected a label, a pattern and perhaps `i`, with tabs between"
                    ));
                }
            };
            rules.push(RegexBuilder::new(pattern).case_insensitive(ignores_case));
            labels.push(label.to_owned());
            numbers.push(number);
        }
        let rules = rules.build_or_blame().map_err(|fault| match fault.pattern() {
            Some(rule) => format!("line {}: {}", numbers[rule], fault.error()),
            None => fault.to_string(),
        })?;
        Ok(Classifier { labels, rules })
    }

    /// Writes each line of `input` after its label, which is `-` if no rule matches.
    fn run(&self, input: impl BufRead, mut output: impl Write) -> io::Result<()> {
        let mut label = Vec::new();
        for line in input.split(b'\n') {
            let line = line?;
            label.clear();
            match self.rules.captures_by_priority(line.strip_suffix(b"\r").unwrap_or(&line)) {
                Some((rule, groups)) => groups.expand(self.labels[rule].as_bytes(), &mut label),
                None => label.push(b'-'),
            }
            [&label[..], b"\t", &line, b"\n"].iter().try_for_each(|part| output.write_all(part))?;
        }
        output.flush()
    }
}

fn classify() -> Result<(), Box<dyn Error>> {
    let path = std::env::args().nth(1).ok_or("usage: classifier RULES < INPUT")?;
    let file = std::fs::read_to_string(&path).map_err(|error| format!("{path}: {error}"))?;
    let classifier = Classifier::new(&file).map_err(|error| format!("{path}: {error}"))?;
    Ok(classifier.run(io::stdin().lock(), io::BufWriter::new(io::stdout().lock()))?)
}

fn main() -> ExitCode {
    classify()
        .inspect_err(|error| eprintln!("{error}"))
        .map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}

#[test]
fn the_first_rule_that_matches_gives_the_label() {
    let rules = "# Most specific first.\rEdge $1\tEdg/(\\d+)\r\nChrome $1\tchrome/(\\d+)\ti \n";
    let mut output = Vec::new();
    let input = "Chrome/120 Edg/119\nChrome/120\ncurl/8\n";
    Classifier::new(rules).unwrap().run(input.as_bytes(), &mut output).unwrap();
    assert_eq!(output, b"Edge 119\tChrome/120 Edg/119\nChrome 120\tChrome/120\n-\tcurl/8\n");
    assert!(Classifier::new("\nok\ta\nbad\t(").is_err_and(|error| error.starts_with("line 3: ")));
}
