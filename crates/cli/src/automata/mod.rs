//! The subcommands that build, compare, convert, trace and draw regular languages.

mod answers;
mod operand;
mod output;
mod screen;
mod slips;

use std::process::ExitCode;

use clap::Subcommand;
use nerode_automata::{Automaton, Error};

use answers::{Examples, Question, Regex, Run};
use operand::{One, Two};
use output::Output;
use screen::Screen;

#[derive(Subcommand)]
pub enum Command {
    /// Show Thompson's ε-NFA for a pattern, or a file's automaton
    Nfa {
        /// Remove the ε-moves
        #[arg(long)]
        no_epsilon: bool,
        #[command(flatten)]
        made: Made<One>,
    },
    /// Carry out the subset construction
    Dfa {
        /// Show the ε-closures and each new subset
        #[arg(long)]
        steps: bool,
        #[command(flatten)]
        made: Made<One>,
    },
    /// Make the minimal complete DFA
    Min {
        /// Show the table of distinguishable pairs, round by round
        #[arg(long)]
        steps: bool,
        #[command(flatten)]
        made: Made<One>,
    },
    /// Accept (exit 0) or reject (exit 1) strings
    Run(Run),
    /// Say whether two languages are equal (exit 0), or show a string that parts them (exit 1)
    Equiv(Two),
    /// Say whether the first language lies within the second (exit 0), or show why not (exit 1)
    Subset(Two),
    /// Show a string that two languages share (exit 0), or say that there is none (exit 1)
    Overlap(Two),
    /// Make an ε-NFA for the strings of either language
    Union(Made<Two>),
    /// Make the minimal DFA for the strings of both languages
    Intersect(Made<Two>),
    /// Make the minimal DFA for the strings of the first language that the second lacks
    Difference(Made<Two>),
    /// Make the minimal DFA for the strings over Σ that a language lacks
    Complement(Made<One>),
    /// Make an ε-NFA for a string of the first language followed by one of the second
    Concat(Made<Two>),
    /// Make an ε-NFA for any number of a language's strings in a row
    Star(Made<One>),
    /// Make an ε-NFA for a language's strings read backwards
    Reverse(Made<One>),
    /// Turn an automaton into a pattern, by state elimination
    Regex(Regex),
    /// List accepted or rejected strings, shortest first or at random
    Examples(Examples),
    /// Count the accepted strings of a length, exactly
    Count {
        /// The number of symbols in a string
        #[arg(long, value_name = "N")]
        length: u64,
        #[command(flatten)]
        operand: One,
    },
    /// Say whether a language is empty, finite or everything, and give its sizes and a pumping split
    Info(One),
}

// The arguments of a subcommand whose result is an automaton.
#[derive(clap::Args)]
pub struct Made<Operands: clap::Args> {
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    operands: Operands,
}

impl Command {
    /// Carries the subcommand out.
    pub fn run(self) -> anyhow::Result<ExitCode> {
        let mut screen = Screen::new();
        let outcome = self.answer(&mut screen).map_err(operand::advised);
        let flushed = screen.finish();
        match (outcome?, flushed) {
            (true, flushed) => Ok(flushed.map(|()| ExitCode::SUCCESS)?),
            // A reader that has left must not turn "no" into success.
            (false, Err(error)) if error.kind() != std::io::ErrorKind::BrokenPipe => {
                Err(error.into())
            }
            (false, _) => Ok(ExitCode::FAILURE),
        }
    }

    /// Gives false for "no" and for "reject".
    fn answer(self, screen: &mut Screen) -> anyhow::Result<bool> {
        match self {
            Command::Nfa { no_epsilon: true, made } => {
                made.apply(Automaton::remove_epsilon, screen)?
            }
            Command::Nfa { made, .. } => made.output.write(made.operands.load(screen)?, screen)?,
            Command::Dfa { steps, made } => {
                made.work(
                    steps.then_some(Automaton::determinize_steps),
                    Automaton::determinize,
                    screen,
                )?;
            }
            Command::Min { steps, made } => {
                made.work(steps.then_some(Automaton::minimize_steps), Automaton::minimize, screen)?;
            }
            Command::Run(run) => return run.answer(screen),
            Command::Equiv(operands) => return Question::Equiv.answer(&operands, screen),
            Command::Subset(operands) => return Question::Subset.answer(&operands, screen),
            Command::Overlap(operands) => return Question::Overlap.answer(&operands, screen),
            Command::Union(made) => made.combine(Automaton::union, screen)?,
            Command::Intersect(made) => made.combine(Automaton::intersect, screen)?,
            Command::Difference(made) => made.combine(Automaton::difference, screen)?,
            Command::Complement(made) => made.apply(Automaton::complement, screen)?,
            Command::Concat(made) => made.combine(Automaton::concat, screen)?,
            Command::Star(made) => made.apply(Automaton::star, screen)?,
            Command::Reverse(made) => made.apply(Automaton::reverse, screen)?,
            Command::Regex(regex) => regex.answer(screen)?,
            Command::Examples(examples) => examples.answer(screen)?,
            Command::Count { length, operand } => {
                let count = operand.load(screen)?.count(length)?;
                screen.line(count)?;
            }
            Command::Info(operand) => answers::info(&operand, screen)?,
        }
        Ok(true)
    }
}

type Unary<T> = fn(&Automaton) -> Result<T, Error>;

impl Made<One> {
    fn apply(&self, operation: Unary<Automaton>, screen: &mut Screen) -> anyhow::Result<()> {
        self.output.write(operation(&self.operands.load(screen)?)?, screen)
    }

    fn work<Lines: Iterator<Item = String>>(
        &self,
        steps: Option<Unary<Lines>>,
        operation: Unary<Automaton>,
        screen: &mut Screen,
    ) -> anyhow::Result<()> {
        let operand = self.operands.load(screen)?;
        if let Some(steps) = steps {
            self.output.explain(steps(&operand)?, screen)?;
        }
        self.output.write(operation(&operand)?, screen)
    }
}

impl Made<Two> {
    fn combine(
        &self,
        operation: fn(&Automaton, &Automaton) -> Result<Automaton, Error>,
        screen: &mut Screen,
    ) -> anyhow::Result<()> {
        let [first, second] = self.operands.load(screen)?;
        self.output.write(operation(&first, &second)?, screen)
    }
}
