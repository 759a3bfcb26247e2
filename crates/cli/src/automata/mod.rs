//! The subcommands that build, compare, convert, trace and draw regular languages.

mod answers;
mod grade;
mod operand;
mod output;
mod screen;
mod slips;

use std::process::ExitCode;

use clap::Subcommand;
use nerode_automata::{Automaton, Error, Product};

use answers::{Comparison, Examples, Question, Regex, Run};
use grade::Grade;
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
        /// Show the table of all subsets, with those that cannot be reached
        #[arg(long)]
        all_subsets: bool,
        #[command(flatten)]
        made: Made<One>,
    },
    /// Make the minimal complete DFA
    Min {
        /// Show the table of distinguishable pairs round by round, with a string for each
        #[arg(long)]
        steps: bool,
        #[command(flatten)]
        made: Made<One>,
    },
    /// Accept (exit 0) or reject (exit 1) strings
    Run(Run),
    /// Say whether two languages are equal (exit 0), or show a string that parts them (exit 1)
    Equiv(Comparison),
    /// Say whether the first language lies within the second (exit 0), or show why not (exit 1)
    Subset(Comparison),
    /// Show a string that two languages share (exit 0), or say that there is none (exit 1)
    Overlap(Comparison),
    /// Make an ε-NFA for the strings of either language
    Union(Paired),
    /// Make the minimal DFA for the strings of both languages
    Intersect(Paired),
    /// Make the minimal DFA for the strings of the first language that the second lacks
    Difference(Paired),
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
    /// Check submitted automata against a reference; the exit code is 0 if all are right
    Grade(Grade),
}

// The arguments of a subcommand whose result is an automaton.
#[derive(clap::Args)]
pub struct Made<Operands: clap::Args> {
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    operands: Operands,
}

// The arguments of a subcommand whose language a product of two DFAs gives.
#[derive(clap::Args)]
pub struct Paired {
    /// Show the product construction, pair by pair
    #[arg(long)]
    steps: bool,
    #[command(flatten)]
    made: Made<Two>,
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
            Command::Dfa { steps, all_subsets, made } => {
                let operand = made.operands.load(screen)?;
                let table = all_subsets.then(|| operand.power_set_steps()).transpose()?;
                made.output
                    .explain(steps.then(|| operand.determinize_steps()).transpose()?, screen)?;
                made.output.explain(table, screen)?;
                made.output.write(operand.determinize()?, screen)?;
            }
            Command::Min { steps, made } => {
                let operand = made.operands.load(screen)?;
                made.output
                    .explain(steps.then(|| operand.minimize_steps()).transpose()?, screen)?;
                made.output.write(operand.minimize()?, screen)?;
            }
            Command::Grade(grade) => return grade.answer(screen),
            Command::Run(run) => return run.answer(screen),
            Command::Equiv(comparison) => return Question::Equiv.answer(&comparison, screen),
            Command::Subset(comparison) => return Question::Subset.answer(&comparison, screen),
            Command::Overlap(comparison) => return Question::Overlap.answer(&comparison, screen),
            Command::Union(paired) => paired.combine(Product::Union, Automaton::union, screen)?,
            Command::Intersect(paired) => {
                paired.combine(Product::Intersection, Automaton::intersect, screen)?
            }
            Command::Difference(paired) => {
                paired.combine(Product::Difference, Automaton::difference, screen)?
            }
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

type Unary = fn(&Automaton) -> Result<Automaton, Error>;
type Binary = fn(&Automaton, &Automaton) -> Result<Automaton, Error>;

impl Made<One> {
    fn apply(&self, operation: Unary, screen: &mut Screen) -> anyhow::Result<()> {
        self.output.write(operation(&self.operands.load(screen)?)?, screen)
    }
}

impl Made<Two> {
    fn combine(&self, operation: Binary, screen: &mut Screen) -> anyhow::Result<()> {
        let [first, second] = self.operands.load(screen)?;
        self.output.write(operation(&first, &second)?, screen)
    }
}

impl Paired {
    fn combine(
        &self,
        product: Product,
        operation: Binary,
        screen: &mut Screen,
    ) -> anyhow::Result<()> {
        let Made { output, operands } = &self.made;
        let [first, second] = operands.load(screen)?;
        let steps = self.steps.then(|| first.product_steps(&second, product)).transpose()?;
        let sequel = match product {
            Product::Union => {
                "The result is an ε-NFA for the same language, with a new start before both operands."
            }
            _ => "The result is the minimal DFA of this product.",
        };
        output.explain(steps.map(|lines| lines.chain([sequel.to_owned()])), screen)?;
        output.write(operation(&first, &second)?, screen)
    }
}
