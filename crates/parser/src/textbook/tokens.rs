//! From an expression to its tokens.
//!
//! A backslash makes any sign a symbol, so `\{` is a brace to be matched. In LaTeX it opens a set.
//! An expression is therefore read as LaTeX only if it shows that it is: by dollars around it, by a
//! command such as `\cup`, or by `\}^*`.

use alloc::vec::Vec;
use core::ops::Range;

use super::signs::{LatexWord, is_empty_set, is_empty_string, latex_word};
use crate::cause::Cause;

const SUPERSCRIPTS: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];

/// Says whether the user's alphabet lists a character. A sign that it lists is a symbol, except for
/// `+`, `|`, `*`, `^`, the parentheses and the backslash, without which nothing could be written.
pub type Listed<'a> = &'a dyn Fn(char) -> bool;

/// What a pair of brackets holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Bracket {
    Round,
    Set,
    /// The argument of `\overline`.
    Barred,
    /// The argument of a command such as `\mathtt`. It groups nothing, and makes no token.
    Styled,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Token {
    Union,
    Difference,
    Intersect,
    Then,
    Not,
    /// The least and the most rounds.
    Repeat(u32, Option<u32>),
    Open(Bracket),
    Close,
    /// What parts the members of a set.
    Comma,
    EmptyString,
    EmptySet,
    AnySymbol,
    Symbol(char),
    Faulty(Cause),
}

/// The symbols written in an expression, in order and with repeats, each with its place.
///
/// The tree does not keep them all: that of `a + Σ` is one class.
///
/// ```
/// let symbols = nerode_parser::textbook::symbols("(a + Σ)^2 λ", &|sign| sign == 'λ');
/// assert!(symbols.map(|(symbol, _)| symbol).eq(['a', 'λ']));
/// ```
pub fn symbols<'a>(
    pattern: &'a str,
    listed: Listed<'a>,
) -> impl Iterator<Item = (char, Range<usize>)> {
    Tokens::new(pattern, listed).filter_map(|(token, span)| match token {
        Token::Symbol(symbol) => Some((symbol, span)),
        _ => None,
    })
}

/// The tokens of an expression and their places, without white space.
pub(super) struct Tokens<'a> {
    /// The expression, less any closing dollars.
    pattern: &'a str,
    at: usize,
    listed: Listed<'a>,
    is_latex: bool,
    open: Vec<Bracket>,
}

impl<'a> Tokens<'a> {
    pub fn new(pattern: &'a str, listed: Listed<'a>) -> Tokens<'a> {
        let is_latex = shows_latex(pattern, listed);
        let fences = [("$$", "$$"), ("$", "$"), (r"\(", r"\)"), (r"\[", r"\]")];
        let fenced = fences.into_iter().find_map(|(opener, closer)| {
            let inside = pattern.trim().strip_prefix(opener)?.strip_suffix(closer)?;
            let is_fence = match opener.starts_with('$') {
                true => !listed('$') && !inside.replace(r"\$", "").contains('$'),
                false => is_latex && !inside.contains(closer),
            };
            let start = pattern.len() - pattern.trim_start().len() + opener.len();
            (is_fence && !inside.is_empty() && !inside.ends_with('\\'))
                .then_some(start..start + inside.len())
        });
        let is_latex = is_latex || fenced.is_some();
        let Range { start, end } = fenced.unwrap_or(0..pattern.len());
        Tokens { pattern: &pattern[..end], at: start, listed, is_latex, open: Vec::new() }
    }

    fn rest(&self) -> &'a str {
        &self.pattern[self.at..]
    }

    fn take(&mut self) -> Option<char> {
        self.rest().chars().next().inspect(|next| self.at += next.len_utf8())
    }

    fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        let taken = &rest[..rest.len() - rest.trim_start_matches(wanted).len()];
        self.at += taken.len();
        taken
    }

    /// Passes over `text`, and any white space before it, if it comes next.
    fn skip(&mut self, text: &str) -> bool {
        let after = self.rest().trim_start().strip_prefix(text);
        after.inspect(|after| self.at = self.pattern.len() - after.len()).is_some()
    }

    /// The token that begins with a character, unless it is mere space.
    fn token(&mut self, first: char) -> Option<Token> {
        let in_set = self.open.last() == Some(&Bracket::Set);
        match first {
            '\\' => self.escape(),
            '^' => Some(self.power().unwrap_or_else(Token::Faulty)),
            ',' if in_set => Some(Token::Comma),
            '+' | '|' | '*' | '(' | ')' => self.sign(first),
            _ if first.is_whitespace() => None,
            '{' | '}' if self.is_latex => self.sign(first),
            _ if (self.listed)(first) => Some(Token::Symbol(first)),
            '~' if self.is_latex => None,
            '.' if in_set && self.skip("..") => self.sign('…'),
            _ => self.sign(first),
        }
    }

    fn sign(&mut self, sign: char) -> Option<Token> {
        let in_set = self.open.last() == Some(&Bracket::Set);
        Some(match sign {
            '|' | '∣' | '…' | '⋯' if in_set => Token::Faulty(Cause::SetNotListed),
            // `{:}` and `{:, ;}` list a colon, where `{w : …}` describes its members.
            ':' if in_set && self.rest().starts_with(' ') => Token::Faulty(Cause::SetNotListed),
            '+' | '|' | '∪' | '⋃' | '∨' | '∣' | '＋' => Token::Union,
            '−' | '∖' | '⧵' | '–' | '—' => Token::Difference,
            '∩' | '⋂' => Token::Intersect,
            '∘' | '·' | '⋅' | '◦' | '•' | '∙' => Token::Then,
            '¬' => Token::Not,
            '*' | '∗' | '⋆' | '★' | '＊' => Token::Repeat(0, None),
            '⁺' => Token::Repeat(1, None),
            'Σ' | '∑' | '𝛴' | '𝚺' | '𝜮' => Token::AnySymbol,
            '(' => return self.opened(Bracket::Round),
            '{' if self.skip("}") || (self.is_latex && self.skip(r"\}")) => Token::EmptySet,
            '{' => return self.opened(Bracket::Set),
            ')' | '}' => match self.open.pop() {
                Some(open) if (open == Bracket::Round) != (sign == ')') => {
                    Token::Faulty(Cause::BracketMismatched)
                }
                Some(Bracket::Styled) => return None,
                Some(_) => Token::Close,
                None => Token::Faulty(Cause::BracketMismatched),
            },
            '[' | ']' => Token::Faulty(Cause::NotTextbook),
            // Text that is copied from a page or an equation brings these along unseen.
            '\u{200B}' | '\u{2060}'..='\u{2063}' | '\u{FEFF}' => return None,
            _ if is_empty_string(sign) => Token::EmptyString,
            _ if is_empty_set(sign) => Token::EmptySet,
            _ if SUPERSCRIPTS.contains(&sign) => {
                self.at -= sign.len_utf8();
                let digits = self.take_while(|digit| SUPERSCRIPTS.contains(&digit));
                exactly(digits).unwrap_or_else(Token::Faulty)
            }
            _ => Token::Symbol(sign),
        })
    }

    fn opened(&mut self, bracket: Bracket) -> Option<Token> {
        self.open.push(bracket);
        (bracket != Bracket::Styled).then_some(Token::Open(bracket))
    }

    /// What follows a backslash.
    fn escape(&mut self) -> Option<Token> {
        if self.rest().starts_with("x{") {
            self.at += "x{".len();
            let code = u32::from_str_radix(self.take_while(|c| c.is_ascii_hexdigit()), 16).ok();
            let symbol = code.and_then(char::from_u32).filter(|_| self.skip("}"));
            return Some(symbol.map_or(Token::Faulty(Cause::HexNotScalar), Token::Symbol));
        }
        if self.is_latex && command_name(self.rest()).len() > 1 {
            return match latex_word(self.take_while(|c| c.is_ascii_alphabetic())) {
                Some(LatexWord::Sign(sign)) => {
                    // In `\epsilon{}a` the braces only end the name.
                    self.at += if self.rest().starts_with("{}") { "{}".len() } else { 0 };
                    self.sign(sign)
                }
                Some(LatexWord::Style) if self.skip("{") => self.opened(Bracket::Styled),
                Some(LatexWord::Style) => None,
                Some(LatexWord::Bar) if self.skip("{") => self.opened(Bracket::Barred),
                Some(LatexWord::Bar) | None => Some(Token::Faulty(Cause::LatexUnknown)),
            };
        }
        match self.take() {
            None => Some(Token::Faulty(Cause::TrailingBackslash)),
            Some(sign) if !self.is_latex || (self.listed)(sign) => Some(Token::Symbol(sign)),
            Some(sign @ ('{' | '}' | '|')) => self.sign(sign),
            Some(',' | ';' | ':' | '!' | ' ') => None,
            Some(symbol) => Some(Token::Symbol(symbol)),
        }
    }

    /// What follows a caret.
    fn power(&mut self) -> Result<Token, Cause> {
        let braced = self.skip("{");
        let token = if ["*", "∗", "⋆", r"\ast", r"\star"].iter().any(|star| self.skip(star)) {
            Token::Repeat(0, None)
        } else if self.skip("+") {
            Token::Repeat(1, None)
        } else {
            self.take_while(|c| c == ' ');
            match self.take_while(|c| c.is_ascii_digit()) {
                // LaTeX prints `0^21` as 0²1, which may or may not be what its author meant.
                digits if digits.len() > 1 && self.is_latex && !braced => {
                    Err(Cause::PowerMalformed)
                }
                digits => exactly(digits),
            }?
        };
        if braced && !self.skip("}") { Err(Cause::PowerMalformed) } else { Ok(token) }
    }
}

impl Iterator for Tokens<'_> {
    type Item = (Token, Range<usize>);

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            let (start, first) = (self.at, self.take()?);
            if let Some(token) = self.token(first) {
                return Some((token, start..self.at));
            }
        }
    }
}

/// The power with these plain or raised digits.
fn exactly(digits: &str) -> Result<Token, Cause> {
    let raised = |c| SUPERSCRIPTS.iter().position(|&digit| digit == c).map(|at| at as u32);
    let mut digits = digits.chars().filter_map(|c| c.to_digit(10).or(raised(c)));
    let first = digits.next().ok_or(Cause::PowerMalformed)?;
    let count = digits.try_fold(first, |count, digit| count.checked_mul(10)?.checked_add(digit));
    count.map(|count| Token::Repeat(count, Some(count))).ok_or(Cause::CountTooBig(u32::MAX))
}

fn command_name(text: &str) -> &str {
    text.split(|c: char| !c.is_ascii_alphabetic()).next().unwrap_or("")
}

fn shows_latex(pattern: &str, listed: Listed) -> bool {
    let mut rest = pattern;
    while let Some((_, after)) = rest.split_once('\\') {
        let is_raised_set = ["}^*", "}^+", "}^{"].iter().any(|end| after.starts_with(end));
        if latex_word(command_name(after)).is_some() || (is_raised_set && !listed('}')) {
            return true;
        }
        rest = after.strip_prefix('\\').unwrap_or(after);
    }
    false
}
