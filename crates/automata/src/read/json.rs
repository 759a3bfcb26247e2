//! Our own JSON. Each state is parsed from its own slice of the text, which gives a fault its line.

use std::collections::HashMap;

use serde::Deserialize;
use serde_json::value::RawValue;

use crate::automaton::Draft;
use crate::error::{line_at, offset};
use crate::limits::Limits;
use crate::spelling::{cite, visible};
use crate::{Automaton, Error, Symbols};

#[derive(Deserialize)]
struct Versioned {
    version: u64,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File<'a> {
    #[serde(rename = "version")]
    _version: u64,
    alphabet: Option<Set>,
    #[serde(borrow)]
    states: Vec<&'a RawValue>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a state")]
struct State {
    name: String,
    #[serde(default)]
    start: bool,
    #[serde(default)]
    accepting: bool,
    #[serde(default)]
    transitions: Vec<Transition>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a transition")]
struct Transition {
    /// Null is ε, but a missing field is a fault.
    #[serde(deserialize_with = "Option::deserialize")]
    on: Option<Set>,
    to: String,
}

#[derive(Deserialize)]
#[serde(try_from = "Vec<String>")]
struct Set(Symbols);

impl TryFrom<Vec<String>> for Set {
    type Error = String;

    fn try_from(items: Vec<String>) -> Result<Set, String> {
        let range = |item: &String| match item.chars().collect::<Vec<_>>()[..] {
            [symbol] => Ok(symbol..=symbol),
            [low, '-', high] if low <= high => Ok(low..=high),
            _ => Err(format!("{} is neither one character nor a range such as `a-z`", cite(item))),
        };
        items.iter().map(range).collect::<Result<_, _>>().map(Set)
    }
}

pub(super) fn read(text: &str, limits: &Limits) -> Result<Automaton, Error> {
    let Versioned { version } = serde_json::from_str(text).map_err(|error| fault(1, &error))?;
    let line_of_key = |key| line_at(text, text.find(key).unwrap_or(0));
    if version != 1 {
        let cause = format!("the file has version {version}, and this release reads version 1");
        return Err(Error::at(line_of_key("\"version\""), cause));
    }
    let file: File = serde_json::from_str(text).map_err(|error| fault(1, &error))?;
    limits.check(file.states.len())?;
    let line = |raw: &RawValue| line_at(text, offset(text, raw.get()));
    let parse = |raw: &&RawValue| serde_json::from_str(raw.get()).map_err(|e| fault(line(raw), &e));
    let states: Vec<State> = file.states.iter().map(parse).collect::<Result<_, _>>()?;
    if !states.iter().any(|state| state.start) {
        return Err(Error::at(line_of_key("\"states\""), "no state has `\"start\": true`"));
    }
    let alphabet = file.alphabet.map(|Set(symbols)| symbols);
    connect(&states, alphabet, limits)
        .map_err(|(at, cause)| Error::at(line(file.states[at]), cause))
}

/// Makes the automaton, or gives the index of a faulty state and the cause.
fn connect(
    states: &[State],
    alphabet: Option<Symbols>,
    limits: &Limits,
) -> Result<Automaton, (usize, String)> {
    let mut draft = Draft::new(limits);
    let mut numbers = HashMap::new();
    for state in states {
        let number = draft.state(state.name.clone(), state.accepting);
        if numbers.insert(&state.name, number).is_some() {
            return Err((number, format!("a second state is named {}", cite(&state.name))));
        }
        if state.start {
            draft.start(number);
        }
    }
    for (from, state) in states.iter().enumerate() {
        for Transition { on, to } in &state.transitions {
            let &to =
                numbers.get(to).ok_or_else(|| (from, format!("no state is named {}", cite(to))))?;
            let on = on.as_ref().map(|Set(symbols)| symbols);
            if let Some(stray) =
                on.zip(alphabet.as_ref()).and_then(|(on, all)| on.minus(all).first())
            {
                return Err((from, format!("{} is not in the alphabet", cite(&stray.to_string()))));
            }
            let label = on.map(|symbols| draft.label(symbols));
            draft.edge(from, label, to);
        }
    }
    let alphabet = alphabet.unwrap_or_else(|| draft.symbols());
    Ok(draft.finish(alphabet))
}

/// Places an error in a slice that begins on line `first`.
fn fault(first: usize, error: &serde_json::Error) -> Error {
    let message = error.to_string();
    let cause = message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause);
    Error::at(first + error.line().saturating_sub(1), format!("faulty JSON: {}", visible(cause)))
}
