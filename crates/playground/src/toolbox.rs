//! Automata: their pictures, tables and working, runs, comparisons and files.

use std::cell::RefCell;
use std::rc::Rc;

use nerode_automata::{Automaton, Builder, Error, Format, Product, Symbols, quote};
use serde::Deserialize;
use serde_json::{Value, json};

use crate::failure::Failure;
use crate::source::{Source, notes};

/// The most states that are drawn, rows of a table and lines of working that are sent, and names
/// that are listed for a set. Beyond these a page is slow and nobody reads on.
const MOST_DRAWN: usize = 260;
const MOST_ROWS: usize = 400;
const MOST_LINES: usize = 3000;
const MOST_NAMES: usize = 60;

/// The working is made whole before it is cut, so it is not made for more states than this.
const MOST_WORKED: usize = 5000;

#[derive(Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Stage {
    Nfa,
    Dfa,
    Min,
}

/// One of the automata that an input gives.
#[derive(Clone, PartialEq, Deserialize)]
pub struct Subject {
    source: Source,
    stage: Stage,
    /// Whether to leave out the dead state.
    trim: bool,
}

/// The input's own automaton, the one that is shown, and the names of a few states left out of that.
type Built = Rc<(Automaton, Automaton, Vec<String>)>;

thread_local! {
    /// Each step through a string asks about the same automaton again.
    static LAST: RefCell<Option<(Subject, Built)>> = const { RefCell::new(None) };
}

impl Subject {
    fn build(&self) -> Result<Built, Failure> {
        let known = LAST.take().filter(|(subject, _)| subject == self);
        let built = match known {
            Some((_, built)) => built,
            None => {
                let own = self.source.automaton(&Symbols::default())?;
                let shown = match self.stage {
                    Stage::Nfa => own.clone(),
                    Stage::Dfa => own.determinize()?,
                    Stage::Min => own.minimize()?,
                };
                Rc::new(if self.trim && self.stage != Stage::Nfa {
                    let trimmed = shown.trim();
                    let hidden = left_out(&shown, &trimmed);
                    (own, trimmed, hidden)
                } else {
                    (own, shown, Vec::new())
                })
            }
        };
        LAST.set(Some((self.clone(), Rc::clone(&built))));
        Ok(built)
    }

    /// The picture, the table and the working.
    pub fn show(&self) -> Result<Value, Failure> {
        let (own, shown, hidden) = &*self.build()?;
        let count = shown.state_count();
        let steps = match self.stage {
            Stage::Nfa | Stage::Dfa if count.max(own.state_count()) > MOST_WORKED => too_long(),
            Stage::Nfa => working(own.closure_steps()),
            Stage::Dfa => working(own.determinize_steps()),
            Stage::Min if count > MOST_WORKED => too_long(),
            Stage::Min => working(own.minimize_steps()),
        };
        Ok(json!({
            "states": count,
            "hidden": hidden,
            "deterministic": shown.is_deterministic(),
            "alphabet": shown.alphabet().to_string(),
            "picture": (count <= MOST_DRAWN).then(|| written(shown, Format::Svg).ok()),
            "rows": shown.table_rows()?.take(1 + MOST_ROWS).collect::<Vec<_>>(),
            "steps": steps,
            "notes": notes(own),
        }))
    }

    /// The states after some symbols of a string, the arrows that led there, and the verdict.
    pub fn trace(&self, input: &str, at: usize) -> Result<Value, Failure> {
        let (_, shown, _) = &*self.build()?;
        let mut sets = shown.trace(input).skip(at.saturating_sub(1));
        let before = if at > 0 { sets.next().unwrap_or_default() } else { Vec::new() };
        let active = sets.next().unwrap_or_default();
        let symbol = at.checked_sub(1).and_then(|last| input.chars().nth(last));
        let arrows = |states: &[usize], wanted: Option<char>| -> Vec<[usize; 2]> {
            let is_taken = |on: Option<&Symbols>| match (on, wanted) {
                (Some(on), Some(symbol)) => on.contains(symbol),
                (on, wanted) => on.is_none() && wanted.is_none(),
            };
            let moves = states.iter().flat_map(|&s| shown.transitions(s).map(move |m| (s, m)));
            moves.filter(|(_, (on, _))| is_taken(*on)).map(|(from, (_, to))| [from, to]).collect()
        };
        let stray = input.chars().find(|&symbol| !shown.alphabet().contains(symbol));
        Ok(json!({
            "arrows": ([arrows(&before, symbol), arrows(&active, None)].concat()),
            "names": active.iter().take(MOST_NAMES).map(|&s| shown.name(s)).collect::<Vec<_>>(),
            "active": active,
            "accepted": shown.accepts(input),
            "stray": stray.map(|symbol| quote(&symbol.to_string())),
        }))
    }

    /// The text of a file, and what its reader will miss.
    pub fn export(&self, format: &str) -> Result<Value, Failure> {
        let format = match format {
            "table" => Format::Table,
            "json" => Format::Json,
            "jff" => Format::Jff,
            "svg" => Format::Svg,
            "dot" => Format::Dot,
            "mermaid" => Format::Mermaid,
            "tikz" => Format::Tikz,
            "c" => Format::C,
            "rust" => Format::Rust,
            _ => return Err(Failure::new("there is no such format")),
        };
        let (_, shown, _) = &*self.build()?;
        Ok(json!({ "text": written(shown, format)?, "caveat": shown.caveat(format) }))
    }
}

/// The names of the first few states of `whole` that `part` lacks. Both have theirs in one order.
fn left_out(whole: &Automaton, part: &Automaton) -> Vec<String> {
    let mut kept = (0..part.state_count()).map(|state| part.name(state)).peekable();
    let names = (0..whole.state_count()).map(|state| whole.name(state));
    names.filter(|name| kept.next_if_eq(name).is_none()).take(2).map(String::from).collect()
}

fn written(automaton: &Automaton, format: Format) -> Result<String, Error> {
    let mut file = Vec::new();
    automaton.write(format, &mut file)?;
    Ok(String::from_utf8_lossy(&file).into_owned())
}

/// The first lines of some working, or the reason why there is none.
fn working(steps: Result<impl Iterator<Item = String>, Error>) -> Vec<String> {
    let mut steps = match steps {
        Ok(steps) => steps,
        Err(error) => return vec![format!("No working is shown: {error}.")],
    };
    let mut lines: Vec<_> = steps.by_ref().take(MOST_LINES).collect();
    let more = steps.count();
    lines.extend((more > 0).then(|| format!("… and {more} more lines.")));
    lines
}

fn too_long() -> Vec<String> {
    vec![format!("No working is shown for more than {MOST_WORKED} states.")]
}

/// Two inputs over one alphabet.
fn pair(sources: &[Source; 2]) -> Result<[Automaton; 2], Failure> {
    let load = |at: usize, shared: &Symbols| {
        sources[at].automaton(shared).map_err(|failure| Failure { operand: Some(at), ..failure })
    };
    let [first, second] = [load(0, &Symbols::default())?, load(1, &Symbols::default())?];
    if first.alphabet() == second.alphabet() {
        return Ok([first, second]);
    }
    let shared = first.alphabet().union(second.alphabet());
    Ok([load(0, &shared)?, load(1, &shared)?])
}

fn witness(text: String) -> Value {
    json!({ "quoted": quote(&text), "text": text })
}

/// A shortest string that parts two languages. The search stops at the first, so it can succeed
/// where [`relate`] outgrows the limit.
pub fn compare(sources: &[Source; 2]) -> Result<Value, Failure> {
    let [first, second] = pair(sources)?;
    let difference = first.shortest_difference(&second)?;
    Ok(json!({
        "inFirst": difference.as_deref().map(|text| first.accepts(text)),
        "difference": difference.map(witness),
        "notes": [notes(&first), notes(&second)],
    }))
}

/// A shortest string that only the first accepts, only the second, and both, and the product construction.
pub fn relate(sources: &[Source; 2]) -> Result<Value, Failure> {
    let [first, second] = pair(sources)?;
    let witnesses = [
        first.shortest_outside(&second)?,
        second.shortest_outside(&first)?,
        first.shortest_common(&second)?,
    ];
    let pairs = first.minimize()?.state_count().max(second.minimize()?.state_count());
    let steps = match pairs > MOST_WORKED {
        true => too_long(),
        false => working(first.product_steps(&second, Product::SymmetricDifference)),
    };
    Ok(json!({ "witnesses": witnesses.map(|text| text.map(witness)), "steps": steps }))
}

/// A dropped file as text for the editor. XML and foreign encodings become a table.
pub fn open(bytes: &[u8]) -> Result<Value, Failure> {
    let text = str::from_utf8(bytes).ok().filter(|text| !text.contains('\0'));
    let text = text.map(|text| text.trim_start_matches('\u{FEFF}'));
    if let Some(text) = text.filter(|text| !text.trim_start().starts_with('<')) {
        return Ok(json!({ "text": text, "notes": [] }));
    }
    let automaton = Builder::new().read(bytes)?;
    let notes = notes(&automaton);
    let comments: String = notes.iter().map(|note| format!("# {note}\n")).collect();
    Ok(json!({ "text": comments + automaton.to_string().trim_end(), "notes": notes }))
}
