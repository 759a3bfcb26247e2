//! The subcommands whose answer is not an automaton.

use std::fs::File;
use std::io::{self, IsTerminal};
use std::path::PathBuf;

use anyhow::{Context, bail};
use clap::{Args, ValueEnum};
use nerode_automata::{Automaton, Info, Notation, Product, Pumping, quote};

use super::operand::{One, Two};
use super::screen::Screen;
use super::slips;

#[derive(Args)]
pub struct Run {
    /// Show the set of states after each symbol
    #[arg(long)]
    steps: bool,
    /// Also run the strings of this file, one to a line (- is standard input)
    #[arg(long, value_name = "FILE")]
    file: Vec<PathBuf>,
    #[command(flatten)]
    operand: One,
    /// The strings to run; the exit code is 0 if all are accepted
    #[arg(value_name = "STRING", required_unless_present = "file", allow_negative_numbers = true)]
    strings: Vec<String>,
}

impl Run {
    /// The strings of the command line, and then those of the files.
    fn strings(&self, screen: &Screen) -> anyhow::Result<Vec<String>> {
        let (builder, mut strings) = (self.operand.reading.builder(screen), self.strings.clone());
        strings.iter().filter_map(|text| slips::file_of_strings(text)).for_each(Screen::note);
        for path in &self.file {
            let name = path.display();
            let lines = if path.as_os_str() != "-" {
                let file = File::open(path).with_context(|| format!("cannot open {name}"))?;
                builder.read_strings(file).with_context(|| name.to_string())?
            } else if self.operand.is_standard_input() {
                bail!("standard input cannot hold both the automaton and the strings");
            } else {
                builder.read_strings(io::stdin().lock()).context("standard input")?
            };
            if matches!(&lines[..], [_, .., last] if last.is_empty()) {
                Screen::note(format_args!("{name}: the empty line at the end is the empty string"));
            }
            strings.extend(lines);
        }
        if strings.is_empty() {
            Screen::note("the file holds no string, so none is rejected");
        }
        Ok(strings)
    }

    pub(super) fn answer(&self, screen: &mut Screen) -> anyhow::Result<bool> {
        let strings = self.strings(screen)?;
        let automaton = self.operand.load(screen)?;
        let is_stray = |symbol: &char| !automaton.alphabet().contains(*symbol);
        let is_epsilon = |text: &str| {
            ["ε", "ϵ", "λ", "Λ", "∈"].contains(&text) && text.chars().all(|c| is_stray(&c))
        };
        let inputs = strings.iter().map(|text| if is_epsilon(text) { "" } else { text });
        let verdicts: Vec<_> = inputs.map(|input| (input, automaton.accepts(input))).collect();
        let printed = verdicts.iter().try_for_each(|&(input, accepted)| {
            if self.steps {
                automaton.run_steps(input).try_for_each(|line| screen.line(line))?;
            }
            let stray = input.chars().find(is_stray).map(|symbol| quote(&symbol.to_string()));
            let reason = stray.map(|symbol| format!(" ({symbol} is not in Σ)")).unwrap_or_default();
            let verdict = if accepted { "accept" } else { "reject" };
            screen.line(format_args!("{verdict} {}{reason}", quote(input)))
        });
        verdict(verdicts.iter().all(|&(_, accepted)| accepted), printed)
    }
}

/// A verdict stands even if nobody has stayed to read it.
pub(super) fn verdict(yes: bool, printed: io::Result<()>) -> anyhow::Result<bool> {
    match printed {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(yes),
    }
}

#[derive(Args)]
pub struct Comparison {
    /// Show the product construction, pair by pair
    #[arg(long)]
    steps: bool,
    #[command(flatten)]
    operands: Two,
}

#[derive(Clone, Copy)]
pub(super) enum Question {
    Equiv,
    Subset,
    Overlap,
}

impl Question {
    pub fn answer(self, comparison: &Comparison, screen: &mut Screen) -> anyhow::Result<bool> {
        let [first, second] = comparison.operands.load(screen)?;
        let product = match self {
            Question::Equiv => Product::SymmetricDifference,
            Question::Subset => Product::Difference,
            Question::Overlap => Product::Intersection,
        };
        let steps = comparison.steps.then(|| first.product_steps(&second, product)).transpose()?;
        let (witness, otherwise) = match self {
            Question::Equiv => {
                (first.shortest_difference(&second)?, "both accept the same strings")
            }
            Question::Subset => {
                (first.shortest_outside(&second)?, "the second accepts all that the first does")
            }
            Question::Overlap => {
                (first.shortest_common(&second)?, "there is no string that both accept")
            }
        };
        let yes = witness.is_some() == matches!(self, Question::Overlap);
        let reason = witness.map_or(otherwise.to_owned(), |witness| {
            let who = match (first.accepts(&witness), second.accepts(&witness)) {
                (true, true) => "both accept",
                (true, false) => "only the first accepts",
                (false, _) => "only the second accepts",
            };
            format!("{who} {}", described(&witness))
        });
        let answer = format!("{}: {reason}", if yes { "yes" } else { "no" });
        let mut lines = steps.into_iter().flatten().chain([answer]);
        verdict(yes, lines.try_for_each(|line| screen.line(line)))
    }
}

fn described(text: &str) -> String {
    if text.is_empty() { r#""" (ε, the empty string)"#.to_owned() } else { quote(text) }
}

#[derive(Args)]
pub struct Regex {
    /// Show each elimination
    #[arg(long)]
    steps: bool,
    /// The notation of the result [default: textbook with --textbook, else standard]
    #[arg(long, value_enum, value_name = "NOTATION")]
    to: Option<Target>,
    #[command(flatten)]
    operand: One,
}

#[derive(Clone, Copy, ValueEnum)]
enum Target {
    Standard,
    Textbook,
}

impl Regex {
    pub(super) fn answer(&self, screen: &mut Screen) -> anyhow::Result<()> {
        let notation = match (self.to, self.operand.reading.notation() == Notation::Textbook) {
            (Some(Target::Textbook), _) | (None, true) => Notation::Textbook,
            (Some(Target::Standard), _) | (None, false) => Notation::Standard,
        };
        let automaton = self.operand.load(screen)?;
        let pattern = automaton.to_pattern(notation)?;
        if self.steps {
            automaton.to_pattern_steps(notation)?.try_for_each(|line| screen.line(line))?;
        }
        Ok(screen.line(pattern)?)
    }
}

#[derive(Args)]
pub struct Examples {
    /// The most strings to print
    #[arg(short = 'n', long, value_name = "N", default_value_t = 10)]
    count: usize,
    /// List the strings over Σ that are rejected
    #[arg(long)]
    rejected: bool,
    /// Pick strings at random, as --seed 0 does
    #[arg(long)]
    random: bool,
    /// Pick strings at random, from this seed
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// Write every string as a JSON string, not just those that need it
    #[arg(long)]
    quote: bool,
    #[command(flatten)]
    operand: One,
}

impl Examples {
    pub(super) fn answer(&self, screen: &mut Screen) -> anyhow::Result<()> {
        let automaton = self.operand.load(screen)?;
        let automaton = if self.rejected { automaton.complement()? } else { automaton };
        let strings: Box<dyn Iterator<Item = String>> = match self.seed.or(self.random.then_some(0))
        {
            Some(seed) => Box::new(automaton.random_examples(seed)?),
            None => Box::new(automaton.examples()?),
        };
        let is_seen = io::stdout().is_terminal();
        for text in strings.take(self.count) {
            let quoted = quote(&text);
            let hides = quoted.len() > 2 + text.len() + text.matches(['"', '\\']).count();
            let blank_end = text.is_empty() || text.trim() != text;
            let unclear = hides || text.starts_with('"') || (is_seen && blank_end);
            screen.line(if self.quote || unclear { quoted } else { text })?;
        }
        Ok(())
    }
}

pub(super) fn info(operand: &One, screen: &mut Screen) -> anyhow::Result<()> {
    let automaton = operand.load(screen)?;
    for (name, value) in facts(&automaton, automaton.info()?) {
        if let Some(value) = value {
            screen.line(format_args!("{:<17}{value}", format!("{name}:")))?;
        }
    }
    Ok(())
}

fn facts(automaton: &Automaton, info: Info) -> [(&'static str, Option<String>); 9] {
    let kind = match (&info.shortest, &info.size) {
        (None, _) => "empty",
        _ if info.is_everything => "everything",
        (_, Some(_)) => "finite",
        (_, None) => "infinite",
    };
    let mut moves = (0..automaton.state_count()).flat_map(|state| automaton.transitions(state));
    let form = match (automaton.is_deterministic(), moves.any(|(on, _)| on.is_none())) {
        (true, _) => "DFA",
        (false, false) => "NFA",
        (false, true) => "ε-NFA",
    };
    let many = |count: usize, noun| format!("{count} {noun}{}", if count == 1 { "" } else { "s" });
    let sigma = automaton.alphabet();
    let split = info.pumping.map(|Pumping { x, y, z }| {
        let whole = quote(&format!("{x}{y}{z}"));
        let [x, y, z] = [x, y, z].map(|part| quote(&part));
        format!("{whole} is x = {x}, y = {y}, z = {z}; x y^i z is accepted for every i")
    });
    [
        ("language", Some(kind.to_owned())),
        ("alphabet", Some(format!("{sigma}, {}", many(sigma.len(), "symbol")))),
        ("automaton", Some(format!("{form} of {}", many(automaton.state_count(), "state")))),
        ("minimal DFA", Some(many(info.minimal_states, "state"))),
        ("strings", info.size.map(|size| size.to_string())),
        ("shortest", info.shortest.map(|text| described(&text))),
        ("longest", info.longest.map(|length| many(length, "symbol"))),
        ("pumping length", Some(info.pumping_length.to_string())),
        ("split", split.or(Some("none, since no accepted string is that long".to_owned()))),
    ]
}
