//! Terms as text, with the fewest brackets.

use std::collections::HashMap;

use super::term::{Node, Repeat, Term, Terms};
use crate::spelling::is_visible;
use crate::{Error, ErrorKind, Notation, Symbols};

/// Course notation lists the members of a class, up to this many.
const MOST_MEMBERS: usize = 300;

/// How tightly a text holds together.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Binding {
    Union,
    Concat,
    Postfix,
    Atom,
}

#[derive(Clone)]
struct Text(String, Binding);

impl Text {
    /// The text, for a place that needs this binding.
    fn at(&self, binding: Binding) -> String {
        if self.1 < binding { format!("({})", self.0) } else { self.0.clone() }
    }
}

pub(super) struct Printer<'a> {
    textbook: bool,
    alphabet: &'a Symbols,
    sets: HashMap<Term, Text>,
}

impl<'a> Printer<'a> {
    pub fn new(notation: Notation, alphabet: &'a Symbols) -> Printer<'a> {
        Printer { textbook: notation == Notation::Textbook, alphabet, sets: HashMap::new() }
    }

    /// The text of a term, or of ∅. It never begins as an option or a file does on a command line,
    /// or as LaTeX does.
    pub fn print(&mut self, terms: &Terms, term: Option<Term>) -> Result<String, Error> {
        let text = match term {
            Some(term) => self.text(terms, term)?.0,
            None if self.textbook => "∅".to_owned(),
            None => Symbols::default().to_string(),
        };
        Ok(if text.starts_with(['-', '@', '$']) { format!(r"\{text}") } else { text })
    }

    fn text(&mut self, terms: &Terms, term: Term) -> Result<Text, Error> {
        Ok(match terms.node(term) {
            _ if term == Term::EPSILON => {
                Text(if self.textbook { "ε" } else { "(?:)" }.into(), Binding::Atom)
            }
            Node::Set(set) => {
                if !self.sets.contains_key(&term) {
                    self.sets.insert(term, self.set(set)?);
                }
                self.sets[&term].clone()
            }
            Node::Concat(parts) => self.sequence(terms, parts)?,
            Node::Union(branches) => {
                let texts = branches.iter().map(|&branch| Ok(self.text(terms, branch)?.0));
                let mut texts: Vec<_> = texts.collect::<Result<_, Error>>()?;
                texts.sort();
                Text(texts.join(if self.textbook { "+" } else { "|" }), Binding::Union)
            }
            &Node::Repeat(Repeat { base, min, max }) => {
                let base = self.text(terms, base)?;
                if self.textbook {
                    textbook_repeat(&base, min, max)
                } else {
                    repeat(&base, min, max)
                }
            }
        })
    }

    /// Parts in a row, with a stretch that repeats written as a power where that is shorter.
    fn sequence(&mut self, terms: &Terms, mut parts: &[Term]) -> Result<Text, Error> {
        let mut texts = Vec::new();
        while !parts.is_empty() {
            let rounds = |period: usize| {
                parts.chunks(period).take_while(|round| *round == &parts[..period]).count()
            };
            let periods = (2..=(parts.len() / 2).min(16)).map(|period| (period, rounds(period)));
            let longer = |best: (usize, usize), next: (usize, usize)| {
                if next.1 > 1 && next.0 * next.1 > best.0 * best.1 { next } else { best }
            };
            let (period, count) = periods.fold((1, rounds(1)), longer);
            let round = match &parts[..period] {
                &[part] => self.text(terms, part)?,
                round => self.sequence(terms, round)?,
            };
            texts.push(power(&round, count, self.textbook));
            parts = &parts[period * count..];
        }
        Ok(joined(texts))
    }

    fn set(&self, set: &Symbols) -> Result<Text, Error> {
        if !self.textbook {
            return Ok(Text(set.to_string(), Binding::Atom));
        }
        let listed = |set: &Symbols| {
            let members: Vec<_> = set.chars().map(textbook_symbol).collect();
            Text(members.join("+"), if members.len() > 1 { Binding::Union } else { Binding::Atom })
        };
        let missing = self.alphabet.minus(set);
        Ok(match (set.len(), missing.len()) {
            (..=MOST_MEMBERS, _) => listed(set),
            (_, 0) => Text("Σ".to_owned(), Binding::Atom),
            (_, ..=MOST_MEMBERS) => {
                Text(format!("(Σ∩¬{})", listed(&missing).at(Binding::Atom)), Binding::Atom)
            }
            _ => {
                let cause =
                    format!("textbook notation cannot list the class {set}; fix a small alphabet");
                return Err(Error::new(ErrorKind::Unwritable, cause));
            }
        })
    }
}

/// A symbol, with a backslash if the parser would take it for anything else, and by its number if
/// it cannot be seen.
fn textbook_symbol(symbol: char) -> String {
    let text = symbol.to_string();
    if !is_visible(symbol) {
        format!(r"\x{{{:X}}}", u32::from(symbol))
    } else if nerode_parser::textbook::symbols(&text, &|_| false).count() == 1 {
        text
    } else {
        format!(r"\{symbol}")
    }
}

fn joined(mut texts: Vec<Text>) -> Text {
    if texts.len() == 1 {
        return texts.remove(0);
    }
    Text(texts.iter().map(|text| text.at(Binding::Concat)).collect(), Binding::Concat)
}

/// `base`, `count` times over.
fn power(base: &Text, count: usize, textbook: bool) -> Text {
    let atom = base.at(Binding::Atom);
    // The brackets keep a digit that follows out of the exponent.
    let short = if textbook { format!("({atom}^{count})") } else { format!("{atom}{{{count}}}") };
    if count > 1 && short.len() < base.at(Binding::Concat).len().saturating_mul(count) {
        return Text(short, if textbook { Binding::Atom } else { Binding::Postfix });
    }
    joined(vec![base.clone(); count])
}

fn repeat(base: &Text, min: usize, max: Option<usize>) -> Text {
    let atom = base.at(Binding::Atom);
    let sign = match (min, max) {
        (0, None) => "*".to_owned(),
        (1, None) => "+".to_owned(),
        (0, Some(1)) => "?".to_owned(),
        (2 | 3, None) if atom.len() == 1 => return Text(atom.repeat(min) + "+", Binding::Concat),
        (_, None) => format!("{{{min},}}"),
        (_, Some(max)) => format!("{{{min},{max}}}"),
    };
    Text(atom + &sign, Binding::Postfix)
}

/// Course notation has only the star, so `x{2,3}` is `xx(x+ε)`.
fn textbook_repeat(base: &Text, min: usize, max: Option<usize>) -> Text {
    let rest = match max {
        None => Text(base.at(Binding::Atom) + "*", Binding::Postfix),
        Some(max) => power(&Text(format!("{}+ε", base.0), Binding::Union), max - min, true),
    };
    joined((min > 0).then(|| power(base, min, true)).into_iter().chain([rest]).collect())
}
