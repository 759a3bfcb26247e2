//! Checks the library against folders of cases, and prints how many passed.
//!
//! ```text
//! cargo run -p nerode-automata --example suites -- FOLDER...
//! ```
//!
//! A folder may hold a `cases.toml` as `tests/textbook` does, and JFLAP files. Each JFLAP file is
//! run on all short strings beside a plain reading of its XML.

use std::collections::HashSet;
use std::error::Error;
use std::fs::{self, File};
use std::path::Path;
use std::process::ExitCode;

use nerode_automata::{Automaton, Builder, Format, Notation};
use roxmltree::{Document, Node};
use serde::Deserialize;

type Outcome<T = ()> = Result<T, Box<dyn Error>>;

#[derive(Deserialize)]
struct Cases {
    language: Vec<Case>,
    automaton: Vec<Case>,
}

#[derive(Deserialize)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
struct Case {
    #[serde(alias = "file")]
    name: String,
    textbook: Option<String>,
    alphabet: Option<String>,
    reachable_subsets: Option<usize>,
    minimal_states: usize,
    strings_by_length: Vec<u64>,
}

fn main() -> Outcome<ExitCode> {
    let (mut passed, mut failed) = (0, 0);
    for folder in std::env::args_os().skip(1) {
        for (name, outcome) in run(Path::new(&folder))? {
            match outcome {
                Ok(()) => passed += 1,
                Err(fault) => {
                    println!("{name}: {fault}");
                    failed += 1;
                }
            }
        }
    }
    println!("{passed} passed, {failed} failed");
    Ok(if passed > 0 && failed == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

fn run(folder: &Path) -> Outcome<Vec<(String, Outcome)>> {
    let mut outcomes = Vec::new();
    for entry in fs::read_dir(folder).map_err(|error| format!("{}: {error}", folder.display()))? {
        let path = entry?.path();
        if path.ends_with("cases.toml") {
            let cases: Cases = toml::from_str(&fs::read_to_string(path)?)?;
            let cases = cases.language.iter().chain(&cases.automaton);
            outcomes.extend(cases.map(|case| (case.name.clone(), check_case(case, folder))));
        } else if path.extension().is_some_and(|end| end == "jff" || end == "jflap") {
            outcomes.push((path.display().to_string(), check_jflap(&path)));
        }
    }
    Ok(outcomes)
}

fn expect<T: PartialEq + std::fmt::Debug>(what: &str, found: T, wanted: T) -> Outcome {
    if found == wanted { Ok(()) } else { Err(format!("{what}: {found:?}, not {wanted:?}").into()) }
}

fn check_case(case: &Case, folder: &Path) -> Outcome {
    let automaton = match case.textbook.as_ref().zip(case.alphabet.as_ref()) {
        Some((text, sigma)) => Builder::new()
            .notation(Notation::Textbook)
            .alphabet(sigma.chars().collect())
            .pattern(text)?,
        None => Builder::new().read(File::open(folder.join(&case.name))?)?,
    };
    if let Some(subsets) = case.reachable_subsets {
        expect("subsets", automaton.determinize()?.state_count(), subsets)?;
    }
    expect("minimal states", automaton.minimize()?.state_count(), case.minimal_states)?;
    for (length, &count) in (0..).zip(&case.strings_by_length) {
        expect("count", automaton.count(length)?.to_u128(), Some(count.into()))?;
    }
    check_conversions(&automaton)
}

fn check_conversions(automaton: &Automaton) -> Outcome {
    for format in [Format::Table, Format::Json, Format::Jff] {
        let mut file = Vec::new();
        automaton.write(format, &mut file)?;
        expect("read back", Builder::new().read(&file[..])?.shortest_difference(automaton)?, None)?;
    }
    for notation in [Notation::Standard, Notation::Textbook] {
        let back = Builder::new().notation(notation).pattern(&automaton.to_pattern(notation)?)?;
        expect("pattern", back.shortest_difference(automaton)?, None)?;
    }
    Ok(())
}

fn check_jflap(path: &Path) -> Outcome {
    let xml = fs::read_to_string(path)?;
    let read = Builder::new().read(xml.as_bytes());
    if xml.contains("<type>pda</type>") {
        return expect("refusal", read.is_err_and(|e| e.to_string().contains("pushdown")), true);
    }
    let (automaton, document) = (read?, Document::parse(&xml)?);
    let all = Builder::new().alphabet(automaton.alphabet().clone()).pattern("(?s).*")?;
    for text in all.examples()?.take(3000) {
        expect(&text, automaton.accepts(&text), accepts(&document, &text))?;
    }
    check_conversions(&automaton)
}

/// Runs a string by searching the XML of either version.
fn accepts(document: &Document, text: &str) -> bool {
    fn field<'a>(node: Node<'a, 'a>, tags: &[&str]) -> Option<&'a str> {
        let child = node.children().find(|child| tags.contains(&child.tag_name().name()))?;
        Some(field(child, &["id"]).or(child.text()).unwrap_or(""))
    }
    let states = |mark: &'static str, group: &'static str| {
        let states = document.descendants().filter(|node| node.has_tag_name("state"));
        let in_group =
            move |node: &Node| node.parent().and_then(|p| p.attribute("type")) == Some(group);
        let marked = states.filter(move |node| field(*node, &[mark]).is_some() || in_group(node));
        marked.filter_map(|node| node.attribute("id").or(field(node, &["id"])))
    };
    let moves = document.descendants().filter_map(|node| {
        Some((field(node, &["from"])?, field(node, &["read", "input"])?, field(node, &["to"])?))
    });
    let (moves, mut seen): (Vec<_>, _) = (moves.collect(), HashSet::new());
    let mut stack: Vec<_> = states("initial", "start_state").map(|state| (state, text)).collect();
    while let Some((state, rest)) = stack.pop() {
        if seen.insert((state, rest)) {
            let own = moves.iter().filter(|(from, ..)| *from == state);
            stack.extend(own.filter_map(|&(_, label, to)| Some((to, rest.strip_prefix(label)?))));
        }
    }
    states("final", "final_states").any(|state| seen.contains(&(state, "")))
}

#[test]
fn the_textbook_cases_hold() {
    let outcomes = run(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/textbook")).unwrap();
    assert_eq!(outcomes.len(), 26);
    for (name, outcome) in outcomes {
        assert!(outcome.is_ok(), "{name}: {outcome:?}");
    }
}
