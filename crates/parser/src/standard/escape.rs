//! What a backslash means, and how to take the meaning out of text.

use alloc::string::String;

use super::reader::Reader;
use crate::captures::Purpose;
use crate::cause::{Cause, Fault};
use crate::{Anchor, Boundary, Class, Dialect, unicode};

/// The meaning of an escape sequence.
pub(super) enum Escape {
    Char(char),
    /// A byte outside ASCII, which only `(?-u:\xFF)` can name.
    Byte(u8),
    Class(Class),
    Anchor(Anchor),
}

/// Makes a pattern in the standard dialect that matches just `text`, whatever surrounds it.
///
/// ```
/// assert_eq!(nerode_parser::escape("1+1 (or so)"), r"1\+1 \(or so\)");
/// ```
#[inline(never)]
pub fn escape(text: &str) -> String {
    regex_syntax::escape(text)
}

impl<'p> Reader<'p, '_> {
    /// Reads what follows `\` outside brackets.
    #[inline(never)]
    pub(super) fn escaped_item(&mut self, start: usize) -> Result<(), Fault> {
        let case = self.scope.options.case();
        if let Some(text) = self.quotation() {
            self.builder.text(text, case);
            return Ok(());
        }
        if self.scope.options.dialect == Dialect::Perl && self.cursor.eat("K") {
            return self.builder.keep().map_err(|cause| self.cursor.blame(start, cause));
        }
        if let Some(name) = self.reference() {
            let span = start..self.cursor.at;
            let done =
                name.and_then(|name| self.builder.mention(name, Purpose::Reference(case), span));
            return done.map_err(|cause| self.cursor.blame(start, cause));
        }
        match self.escape().map_err(|cause| self.cursor.blame(start, cause))? {
            Escape::Char(c) => self.builder.char(c, case),
            Escape::Byte(byte) => self.builder.byte(byte),
            Escape::Class(class) => self.builder.class(class, 0),
            Escape::Anchor(anchor) => self.builder.anchor(anchor),
        }
        Ok(())
    }

    /// After `\`, reads a back-reference if one comes next, and gives its group's name or number.
    fn reference(&mut self) -> Option<Result<&'p str, Cause>> {
        match self.cursor.rest().as_bytes() {
            [b'1'..=b'7', ..] if self.scope.options.octal => None,
            [b'1'..=b'9', ..] => Some(Ok(self.cursor.take_while(|c| c.is_ascii_digit()))),
            [b'g', b'<' | b'\'', ..] => {
                self.cursor.at += 2;
                Some(Err(Cause::GroupUnsupported("recursive groups and calls to a group")))
            }
            [letter @ (b'g' | b'k'), ..] => {
                self.cursor.at += 1;
                Some(self.cursor.take_mention(*letter == b'g'))
            }
            _ => None,
        }
    }

    /// After `\` in the Perl dialect, reads `Q…\E` and gives the text. A stray `\E` quotes nothing.
    pub(super) fn quotation(&mut self) -> Option<&'p str> {
        if self.scope.options.dialect != Dialect::Perl {
            return None;
        }
        if !self.cursor.eat("Q") {
            return self.cursor.eat("E").then_some("");
        }
        Some(self.cursor.take_quotation())
    }

    /// Reads what follows `\`.
    pub(super) fn escape(&mut self) -> Result<Escape, Cause> {
        let options = &self.scope.options;
        let letter = self.cursor.take().ok_or(Cause::TrailingBackslash)?;
        Ok(match letter {
            'a' => Escape::Char('\x07'),
            'f' => Escape::Char('\x0C'),
            'n' => Escape::Char('\n'),
            'r' => Escape::Char('\r'),
            't' => Escape::Char('\t'),
            'v' => Escape::Char('\x0B'),
            'A' => Escape::Anchor(Anchor::TextStart),
            'z' => Escape::Anchor(Anchor::TextEnd),
            'B' => Escape::Anchor(options.boundary(Boundary::Neither)),
            '<' => Escape::Anchor(options.boundary(Boundary::Start)),
            '>' => Escape::Anchor(options.boundary(Boundary::End)),
            'b' => {
                let kind = self.boundary_kind()?;
                Escape::Anchor(self.scope.options.boundary(kind))
            }
            'D' | 'S' | 'W' if options.utf8 && !options.unicode => return Err(Cause::InvalidUtf8),
            'd' | 's' | 'w' | 'D' | 'S' | 'W' => {
                Escape::Class(unicode::perl_class(letter, options.unit()).clone())
            }
            'p' | 'P' => Escape::Class(self.property(letter == 'P')?),
            'x' => self.hex(2)?,
            'u' => self.hex(4)?,
            'U' => self.hex(8)?,
            '0'..='7' if options.octal => Escape::Char(self.octal()),
            '1'..='9' | 'g' | 'k' => return Err(Cause::NotInClass),
            'h' | 'H' | 'K' | 'R' | 'X' | 'o' => return Err(Cause::EscapeOfPcre),
            _ if letter.is_ascii() && !letter.is_ascii_alphanumeric() => Escape::Char(letter),
            _ => return Err(Cause::EscapeUnknown(mend_for(letter))),
        })
    }

    /// Reads the `{start}` of `\b{start}`, but leaves the `{2}` of `\b{2}`.
    #[inline(never)]
    fn boundary_kind(&mut self) -> Result<Boundary, Cause> {
        let before = self.cursor;
        let mut name = String::new();
        if self.cursor.eat("{") {
            name.extend(core::iter::from_fn(|| {
                self.take_spaced(|c| c.is_ascii_alphabetic() || c == '-')
            }));
        }
        if name.is_empty() {
            self.cursor = before;
            return Ok(Boundary::Either);
        }
        match (name.as_str(), self.cursor.eat("}")) {
            ("start", true) => Ok(Boundary::Start),
            ("end", true) => Ok(Boundary::End),
            ("start-half", true) => Ok(Boundary::StartHalf),
            ("end-half", true) => Ok(Boundary::EndHalf),
            _ => Err(Cause::BoundaryUnknown),
        }
    }

    /// Reads what follows `\p` or `\P`.
    #[inline(never)]
    fn property(&mut self, negated: bool) -> Result<Class, Cause> {
        let mut name = String::new();
        match self.take_spaced(|c| c != '\\').ok_or(Cause::PropertyMalformed)? {
            '{' => {
                name.extend(core::iter::from_fn(|| self.take_spaced(|c| c != '}')));
                self.cursor.take().ok_or(Cause::PropertyMalformed)?;
            }
            letter => name.push(letter),
        }
        let options = &self.scope.options;
        if !options.unicode {
            return Err(Cause::NeedsUnicode);
        }
        self.builder.leaves.property(&name, options.case(), negated)
    }

    /// Reads `width` hexadecimal digits, or any number of them in braces.
    #[inline(never)]
    fn hex(&mut self, width: usize) -> Result<Escape, Cause> {
        let braced = self.take_spaced(|c| c == '{').is_some();
        let (mut value, mut digits) = (0u32, 0);
        while (braced || digits < width)
            && let Some(digit) = self.take_spaced(|c| c.is_ascii_hexdigit())
        {
            value = value.saturating_mul(16) | digit.to_digit(16).unwrap_or(0);
            digits += 1;
        }
        let is_whole = if braced { self.cursor.eat("}") && digits > 0 } else { digits == width };
        if !is_whole {
            return Err(Cause::HexMalformed);
        }
        let options = &self.scope.options;
        if options.unicode || braced || width > 2 || value < 0x80 {
            char::from_u32(value).map(Escape::Char).ok_or(Cause::HexNotScalar)
        } else if options.utf8 {
            Err(Cause::InvalidUtf8)
        } else {
            Ok(Escape::Byte(value as u8))
        }
    }

    /// Reads up to three octal digits, of which the first has been taken.
    fn octal(&mut self) -> char {
        self.cursor.at -= 1;
        char::from_u32(self.cursor.take_digits(8, 3).0).unwrap_or_default()
    }
}

/// What to write for an escape that other engines have.
fn mend_for(letter: char) -> &'static str {
    match letter {
        '0' => r"write the character in hexadecimal, as in `\x00`",
        'c' => r"write the control character in hexadecimal, as in `\x01`",
        'e' => r"the escape character is `\x1B`",
        'G' => "search from where the last match ended, with an anchored search",
        'N' => r"any character but a line feed is `[^\n]`",
        'Q' | 'E' => "put a backslash before each special character instead",
        'Z' => r"Perl's `\Z` is `(?=\n?\z)`, and Python's is `\z`",
        _ => r"the character itself needs no backslash, and a backslash itself is `\\`",
    }
}
