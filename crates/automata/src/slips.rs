//! Patterns and symbols that are valid, but probably not what was meant. Each earns a note.

use std::collections::HashSet;
use std::ops::Range;

use nerode_parser::textbook::{self, Listed};
use nerode_parser::{Dialect, Expr};

use crate::spelling::cite;
use crate::{Note, NoteKind, Symbols, lookalikes};

/// The ASCII operators of course notation, which no alphabet makes symbols.
const OPERATORS: [char; 5] = ['+', '|', '*', '(', ')'];

/// The words that people type for the signs that a keyboard lacks.
const WORDS: [(&str, char); 7] = [
    ("epsilon", 'ε'),
    ("eps", 'ε'),
    ("lambda", 'ε'),
    ("phi", '∅'),
    ("empty", '∅'),
    ("Sigma", 'Σ'),
    ("union", '∪'),
];

/// The notes on a textbook expression over `sigma`, of which the user has listed `listed`.
pub(crate) fn in_expression(text: &str, sigma: &Symbols, listed: Listed) -> Vec<Note> {
    let mut notes = Vec::new();
    let mut note =
        |text: String| crate::note::add(&mut notes, Note::new(NoteKind::Lookalike, text));
    let mut word_end = 0;
    for (symbol, span) in textbook::symbols(text, listed) {
        let is_bare = !text[span.clone()].starts_with('\\');
        let opens_word =
            span.start >= word_end && !text[..span.start].ends_with(char::is_alphabetic);
        let word = WORDS.iter().find(|(word, _)| opens_word && is_word_at(text, span.start, word));
        if let Some((word, sign)) = word.filter(|(word, _)| !word.chars().all(listed)) {
            note(format!(
                "`{word}` is taken as {} symbols; for the sign, write {sign}",
                word.len()
            ));
            word_end = span.start + word.len();
        } else if is_bare && (textbook::is_empty_string(symbol) || symbol == '∅') {
            note(format!("`{symbol}` is taken as a symbol, since the alphabet lists it"));
        } else if span.start >= word_end
            && !listed(symbol)
            && let Some(advice) = (advice(text, symbol, span, sigma).map(String::from))
                .or_else(|| lookalikes::variant(symbol).filter(|_| is_bare))
        {
            note(format!("{} is taken as a symbol; {advice}", cite(&symbol.to_string())));
        }
    }
    for sign in OPERATORS.into_iter().filter(|&sign| listed(sign) && text.contains(sign)) {
        if !text.contains(&format!(r"\{sign}")) {
            note(format!(r"`{sign}` is taken as an operator; for the symbol, write `\{sign}`"));
        }
    }
    notes
}

fn is_word_at(text: &str, at: usize, word: &str) -> bool {
    text[at..].strip_prefix(word).is_some_and(|rest| !rest.starts_with(char::is_alphabetic))
}

/// What to write instead, if a symbol stands where it looks like something else.
fn advice(text: &str, symbol: char, span: Range<usize>, sigma: &Symbols) -> Option<&'static str> {
    let (before, after) = (&text[..span.start], &text[span.end..]);
    let (left, right) = (before.trim_end(), after.trim_start());
    let follows = !left.is_empty() && !left.ends_with(['+', '|', '∪', '∩', '(', '{', ',']);
    let precedes =
        !right.is_empty() && !right.starts_with(['+', '|', '∪', '∩', ')', '}', ',', '*']);
    let is_spaced = left.len() < before.len() && right.len() < after.len();
    let is_bracketed = left.ends_with([')', '}', '*']) || right.starts_with(['(', '{']);
    let is_infix = follows && precedes;
    // Among digits or small letters, a capital stands out even without spaces.
    let is_only_capital = || sigma.chars().filter(char::is_ascii_uppercase).eq([symbol]);
    if text[span].starts_with('\\') {
        let command = after.chars().take(3).take_while(char::is_ascii_alphabetic).count();
        return match symbol {
            ' ' if left.len() < before.len() && is_infix => Some("for a difference, write −"),
            '{' if after.chars().take_while(|&c| c != '\\').any(|c| c == ',') => {
                Some("for a set, leave out the backslashes")
            }
            '*' if left.ends_with([')', '}']) && !precedes => {
                Some("for the star, leave out the backslash")
            }
            'O' if command == 0 => Some("for the empty set, write ∅"),
            'i' if command == 1 && after.starts_with('n') => Some("for the empty string, write ε"),
            _ if symbol.is_ascii_alphabetic() && command > 1 => {
                Some("the backslash before it begins no LaTeX command that is known")
            }
            _ => None,
        };
    }
    Some(match symbol {
        'U' if is_infix && (is_spaced || is_bracketed || is_only_capital()) => {
            "for a union, write ∪ or +"
        }
        'u' | 'v' | 'V' if is_infix && is_spaced && is_stranger(symbol, sigma) => {
            "for a union, write ∪ or +"
        }
        'o' if follows && left.len() < before.len() && after.starts_with("r ") => {
            "for `or`, write ∪ or +"
        }
        'n' if is_infix && is_spaced && is_stranger(symbol, sigma) => {
            "for an intersection, write ∩"
        }
        'o' if is_infix && is_spaced && is_stranger(symbol, sigma) => {
            "for concatenation, write ∘ or nothing"
        }
        '&' if is_infix => "for an intersection, write ∩",
        '∧' => "for an intersection write ∩, and for the empty string ε",
        '.' if is_infix => "for concatenation write · or nothing, and for any symbol Σ",
        '.' if right.starts_with('*') => "for any symbol, write Σ",
        '-' if is_infix && (is_spaced || is_bracketed) => "for a difference, write −",
        ',' | '/' if is_infix => "for a choice, write `(0+1)` or `{0,1}`",
        '?' if follows => "for an optional part, write `(a+ε)`",
        '~' | '!' if precedes => "for a complement, write ¬",
        '\'' | '′' | '’' if left.ends_with([')', '}']) => "for a complement, write ¬ in front",
        '"' | '\'' if !follows && after.starts_with(symbol) => "for the empty string, write ε",
        '"' | '\'' | '`' | '“' | '‘'
            if left.is_empty() && right.contains(['"', '\'', '`', '”', '’']) =>
        {
            "give the expression without quotes"
        }
        '$' if after.contains('$') => {
            "in LaTeX, one pair of dollars must enclose the whole expression"
        }
        '2'..='9' if is_count(before, after) && text.matches(symbol).count() == 1 => {
            "braces hold a set; for a repeat, write a power such as `^3`"
        }
        '=' if is_infix => "give the expression without its name",
        '…' | '⋯' => "every member must be written out",
        _ if !follows && !precedes && looks_like_epsilon(symbol, sigma) => {
            "for the empty string, write ε"
        }
        'ф' | 'Ф' | 'θ' | 'Θ' if !follows && !precedes && is_stranger(symbol, sigma) => {
            "for the empty set, write ∅"
        }
        _ => return lookalikes::operator(symbol),
    })
}

/// Whether a digit between these texts opens what a programmer would take for a count: `a{2,3}`.
fn is_count(before: &str, after: &str) -> bool {
    let is_operand = |text: &str| text.ends_with(|c: char| c.is_alphanumeric() || c == ')');
    before.strip_suffix('{').is_some_and(is_operand)
        && after.trim_start_matches(|c: char| c.is_ascii_digit() || c == ',').starts_with('}')
}

/// Whether the letter before this one is missing from Σ, as `d` is from {a, b, e}.
fn is_stranger(symbol: char, sigma: &Symbols) -> bool {
    ('\0'..symbol).next_back().is_some_and(|before| !sigma.contains(before))
}

/// Whether a symbol of `sigma` may have been meant as the empty string.
pub(crate) fn looks_like_epsilon(symbol: char, sigma: &Symbols) -> bool {
    match symbol {
        // The exponent of a number has both cases.
        'e' => is_stranger('e', sigma) && !sigma.contains('E'),
        'E' => is_stranger('E', sigma) && !sigma.contains('e'),
        _ => "^€ℇℰєЄԑԐξΕ϶ᵋ𝝴𝞊ƛ⋋".contains(symbol) && is_stranger(symbol, sigma),
    }
}

/// Course notation in another dialect. Among other Greek letters, `ε` is just a letter.
pub(crate) fn course_notation(pattern: &str, dialect: Dialect) -> Option<Note> {
    // To PCRE, `a*+b` is a possessive repeat, and in fixed text no sign is an operator.
    if dialect == Dialect::Fixed
        || (matches!(dialect, Dialect::Pcre | Dialect::Python) && pattern.contains("*+"))
    {
        return None;
    }
    let mut beyond_ascii = pattern.chars().filter(|c| !c.is_ascii());
    let text = match beyond_ascii.clone().next() {
        Some(sign) if beyond_ascii.all(|c| "∪∩∘·∅¬εϵ∈λΛΣφΦ−∖".contains(c)) =>
        {
            format!("{sign} is taken as a plain symbol")
        }
        None if has_plus_for_union(pattern) => "`+` is taken as one or more, not as union".into(),
        _ => return None,
    };
    Some(Note::new(NoteKind::CourseNotation, text))
}

/// Whether a pattern is also a textbook expression, with a `+` where a programmer seldom has one:
/// inside brackets, after a star, between spaces, or among nothing but bits.
fn has_plus_for_union(pattern: &str) -> bool {
    let is_plain = pattern.chars().all(|c| c.is_ascii_alphanumeric() || "+*() ".contains(c));
    let is_inner = |piece: &str| piece.split(')').next().is_some_and(|inside| inside.contains('+'));
    let is_odd = pattern.split('(').skip(1).any(is_inner)
        || ["*+", " + ", ")+("].iter().any(|sign| pattern.contains(sign))
        || (pattern.contains('+') && pattern.chars().all(|c| "01+*() ".contains(c)));
    is_plain && is_odd && textbook::parse(pattern, &|_| false).is_ok()
}

/// `Σ*1Σ` without an alphabet, where Σ is just {1}.
pub(crate) fn narrow_sigma(expression: &str, sigma: &Symbols) -> Option<Note> {
    let needs_sigma = ["Σ", "∑", "¬", r"\Sigma", r"\overline", r"\neg"];
    (sigma.len() < 2 && needs_sigma.iter().any(|sign| expression.contains(sign))).then(|| {
        let members = if sigma.is_empty() { "empty".to_owned() } else { format!("just {sigma}") };
        Note::new(NoteKind::AlphabetWanted, format!("Σ is {members}, from the symbols written"))
    })
}

/// The symbols that a pattern names one by one. A class such as `\d` or `[a-z]` is meant to be cut
/// down to the alphabet, so it counts only if each of its members is written.
pub(crate) fn written_symbols(pattern: &str, expr: &Expr) -> Symbols {
    let typed: HashSet<char> = pattern.chars().collect();
    let mut written = Vec::new();
    for part in expr.descendants() {
        match part {
            Expr::Literal(bytes) => written.extend(String::from_utf8_lossy(bytes).chars()),
            Expr::Class(class) => {
                let members = Symbols::from_code_points(class.ranges().iter().copied());
                if members.chars().all(|member| typed.contains(&member)) {
                    written.extend(members.chars());
                }
            }
            _ => {}
        }
    }
    written.into_iter().collect()
}

/// The note on written symbols that a fixed alphabet lacks.
pub(crate) fn outside(written: &Symbols, alphabet: &Symbols) -> Option<Note> {
    let strays = written.minus(alphabet);
    let (subject, them) = match (strays.first()?, strays.len()) {
        (stray, 1) => (format!("{} is", cite(&stray.to_string())), "it"),
        _ => (format!("the symbols {} are", cite(&strays.to_string())), "one"),
    };
    let text =
        format!("{subject} not in the alphabet, so every string that holds {them} is left out");
    Some(Note::new(NoteKind::OutsideAlphabet, text))
}
