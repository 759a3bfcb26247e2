//! The parts of a five-tuple other than δ: `Q = {p, q}`, `start: p`, `q is accepting`, and the
//! tuple `M = (Q, Σ, δ, p, F)` itself.
//!
//! Books differ in their letters. `S` is the states in one and the start in another, so such a
//! letter is settled last, by the tuple if there is one, and else by which part is still missing.

use super::cells::{self, RowMarks};
use crate::Error;
use crate::spelling::cite;

/// A part of the tuple, in the order in which books list them.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Part {
    States,
    Alphabet,
    Start,
    Accepting,
}

/// A value as it is written, and the number of its line.
pub(super) type Value<'a> = (usize, &'a str);

#[derive(Default)]
pub(super) struct Declarations<'a> {
    /// Each key and its value.
    given: Vec<(&'a str, Value<'a>)>,
    /// The elements of the tuple, by part.
    tuple: Option<[Value<'a>; 4]>,
}

/// The parts that a key can stand for, the likelier first.
pub(super) fn parts(key: &str) -> &'static [Part] {
    use Part::*;
    match key {
        "Q" | "K" => return &[States],
        "S" => return &[Start, States],
        "I" => return &[Start, Alphabet],
        "A" | "T" => return &[Accepting, Alphabet],
        "Σ" | "∑" | "E" => return &[Alphabet],
        "F" | "Z" => return &[Accepting],
        "s" => return &[Start],
        _ => {}
    }
    let key = key.to_lowercase().replace("(s)", "").replace(['_', '-'], " ");
    let is_filler = |word: &&str| ["the", "a", "an", "only", "set", "of"].contains(word);
    let mut words: Vec<_> = key.split_whitespace().filter(|word| !is_filler(word)).collect();
    let names_states = words.pop_if(|word| ["state", "states"].contains(word)).is_some();
    match words.concat().as_str() {
        "" if names_states && key.ends_with('s') => &[States],
        "sigma" | "alphabet" | "inputalphabet" | "symbols" | "inputsymbols" | "inputs" => {
            &[Alphabet]
        }
        "start" | "starts" | "starting" | "initial" | "init" | "startstate" | "initialstate"
        | "q0" | "s0" | "qs" | "qstart" => &[Start],
        "final" | "finals" | "accept" | "accepts" | "accepting" | "acceptance" | "finalstates"
        | "acceptstates" | "acceptingstates" | "terminal" | "qf" | "qaccept" => &[Accepting],
        _ => &[],
    }
}

/// Whether a word names the transition function.
pub(super) fn is_delta(word: &str) -> bool {
    let word = word.trim_end_matches(['\'', '′', '1', '2', 'N', 'D', 'E', '_']).to_lowercase();
    ["δ", "∆", "𝛿", "ẟ", "∂", "d", "delta", "t", "f", "move", "transitions"].contains(&&*word)
}

impl<'a> Declarations<'a> {
    pub fn is_empty(&self) -> bool {
        self.given.is_empty() && self.tuple.is_none()
    }

    /// Takes a statement if it is a declaration.
    pub fn take(&mut self, line: usize, statement: &'a str) -> bool {
        self.take_tuple(line, statement) || self.take_pair(line, statement)
    }

    /// Takes `start p` or `accept,q,r`, which have no sign between the key and the value.
    pub fn take_unsigned(&mut self, line: usize, key: &'a str, value: &'a str) -> bool {
        let is_word = key.chars().count() > 3 && !parts(key).is_empty();
        self.given.extend(is_word.then_some((key, (line, value))));
        is_word
    }

    fn take_tuple(&mut self, line: usize, statement: &'a str) -> bool {
        let opening = statement.find(['(', '⟨', '<']);
        let Some((open, close)) = opening.zip(statement.rfind([')', '⟩', '>'])) else {
            return false;
        };
        let Some(inside) = statement.get(open..close) else { return false };
        let mut elements = cells::split_list(inside.trim_start_matches(['(', '⟨', '<']));
        // In `(S, I, f, s0, F)` the function is the first that can be one.
        let delta = elements.iter().skip(2).position(|element| is_delta(element));
        let Some(delta) = delta.filter(|_| elements.len() == 5) else { return false };
        elements.remove(2 + delta);
        if parts(elements[0]) == [Part::Alphabet] {
            elements.swap(0, 1);
        }
        self.tuple = Some([0, 1, 2, 3].map(|part| (line, elements[part])));
        true
    }

    fn take_pair(&mut self, line: usize, statement: &'a str) -> bool {
        let is_key = |key: &str| {
            !parts(key).is_empty() || self.tuple.iter().flatten().any(|(_, name)| *name == key)
        };
        let split = |sign: &str| {
            statement.split_once(sign).map(|(left, right)| (left.trim(), right.trim()))
        };
        let mut readings = Vec::from_iter([":=", "=", ":"].into_iter().filter_map(split));
        // In `q0 = start state`, the words are the key.
        if let Some(&(name, words)) = readings.first().filter(|(_, words)| words.contains(" state"))
        {
            readings.insert(0, (words, name));
        }
        // In `Final states (F) = {q}`, the words alone are the key.
        for (key, value) in readings.clone() {
            readings.extend(key.rsplit_once(' ').map(|(words, _)| (words, value)));
        }
        for (left, right) in [" is ", " are "].into_iter().filter_map(split) {
            let is_phrase = |text: &str| text.chars().count() > 3;
            readings.extend(is_phrase(left).then_some((left, right)));
            readings.extend(is_phrase(right).then_some((right, left)));
        }
        // `start -> p` is a declaration, where `start -> p : a` is a move.
        let pointed = ["->", "→"].into_iter().filter_map(split);
        readings.extend(pointed.filter(|(key, name)| key.len() > 3 && !name.contains([' ', ':'])));
        let reading = readings.into_iter().find(|(key, value)| is_key(key) && !value.contains('='));
        if let Some((key, value)) = reading {
            let value = [" is ", " ∈ ", " ⊆ "]
                .iter()
                .fold(value, |v, end| v.split(end).next().unwrap_or(v));
            self.given.push((key, (line, value.trim_start_matches(':').trim())));
            return true;
        }
        // A name with its marks may stand alone.
        let mut marks = RowMarks::default();
        let name = marks.strip(statement);
        let is_alone = !name.is_empty() && name.chars().all(|c| c.is_alphanumeric() || c == '_');
        let keys = [("start", marks.start), ("accepting", marks.accepting)];
        let keys = keys.into_iter().filter(|&(_, marked)| marked && is_alone);
        let before = self.given.len();
        self.given.extend(keys.map(|(key, _)| (key, (line, name))));
        self.given.len() > before
    }

    /// The values of each part.
    pub fn settle(mut self) -> Result<[Vec<Value<'a>>; 4], Error> {
        let mut values: [Vec<Value>; 4] = Default::default();
        let tuple = self.tuple.iter().flatten().enumerate();
        let place = |key: &str| tuple.clone().find(|(_, (_, name))| *name == key).map(|(at, _)| at);
        self.given.sort_by_key(|(key, _)| (parts(key).len(), *key == "S"));
        for &(key, value) in &self.given {
            let choices = parts(key).iter().map(|&part| part as usize);
            let missing = choices.clone().find(|&part| values[part].is_empty());
            let part = place(key).or(missing).or(choices.clone().next());
            values[part.expect("a key has a part")].push(value);
        }
        for (part, &(line, element)) in tuple {
            let is_letter = !element.starts_with('{') && !cells::is_nothing(element);
            let is_start = part == Part::Start as usize && values[part].is_empty();
            if !is_letter || is_start || (values[part].is_empty() && parts(element).is_empty()) {
                values[part].push((line, element));
            }
        }
        // In `F = Q`, every state accepts.
        if let ([(_, "Q")], &[states]) = (&values[Part::Accepting as usize][..], &values[0][..])
            && !members(states.1).contains(&"Q")
        {
            values[Part::Accepting as usize] = vec![states];
        }
        match values.iter().flatten().find(|(_, text)| text.contains('…') || text.contains("..."))
        {
            Some(&(line, text)) => {
                Err(Error::at(line, format!("{} must list all its members", cite(text))))
            }
            None => Ok(values),
        }
    }
}

/// The members of a value: `{p, q}`, `['p', 'q']`, `p, q`, `p and q` or `p q`.
pub(super) fn members(value: &str) -> Vec<&str> {
    let words = cells::members(value).into_iter().flat_map(cells::split_words);
    let words = words.filter(|word| *word != "and" && (*word == "-" || !cells::is_nothing(word)));
    words.map(unquoted).collect()
}

/// A word without the single or curly quotes around it.
pub(super) fn unquoted(word: &str) -> &str {
    let inside =
        word.strip_prefix(['\'', '‘', '“']).and_then(|rest| rest.strip_suffix(['\'', '’', '”']));
    inside.filter(|inside| !inside.is_empty()).unwrap_or(word)
}
