//! What a backslash means.

use super::characters::{boundary, shorthand};
use super::reader::{After, Reader};
use super::subject::Repertoire;
use crate::builder::Build;
use crate::captures::Purpose;
use crate::cause::Cause;
use crate::cursor::decimal;
use crate::ranges::Ranges;
use crate::{Anchor, Boundary, Case, Class, Unit};

/// What an escape means both inside brackets and outside.
pub(super) enum Escape {
    /// A byte or a code point, which may be a surrogate.
    Code(u32),
    Class(Ranges),
}

impl<B: Build> Reader<'_, B> {
    /// Reads what follows `\` outside brackets.
    #[inline(never)]
    pub(super) fn escaped_item(&mut self, start: usize) -> Result<After, Cause> {
        let (before, unit) = (self.cursor, self.unit());
        let is_octal = |text: &str| text.bytes().all(|byte| matches!(byte, b'0'..=b'7'));
        match self.cursor.take().ok_or(Cause::TrailingBackslash)? {
            'A' => self.builder.anchor(Anchor::TextStart),
            'Z' | 'z' => self.builder.anchor(Anchor::TextEnd),
            'b' if self.flags.ascii || self.is_for_ascii() => {
                self.builder.anchor(Anchor::AsciiWord(Boundary::Either))
            }
            letter @ ('b' | 'B') => {
                let (word, when_empty) =
                    (self.shorthand('w'), self.subject.empty_text_is_no_boundary);
                self.builder.assertion(boundary(&word, unit, letter == 'B', when_empty));
            }
            '1'..='9' if !before.rest().get(..3).is_some_and(is_octal) => {
                self.cursor.take_if(|c| c.is_ascii_digit());
                let number = self.cursor.since(before.at);
                return self.reference(number, decimal(number), start);
            }
            c if !c.is_ascii() => return self.text(self.cursor.since(before.at)),
            _ => {
                self.cursor = before;
                match self.escape()? {
                    Escape::Code(byte @ 0x80..) if !self.flags.options.unicode => {
                        self.builder.byte(byte as u8);
                    }
                    Escape::Code(code) => self.code(code)?,
                    Escape::Class(ranges) => self.class(ranges, false)?,
                }
                return Ok(After::Item);
            }
        }
        Ok(After::NothingRepeatable)
    }

    /// Adds a back-reference to the group `name`, whose `number` must be that of a closed group.
    pub(super) fn reference(
        &mut self,
        name: &str,
        number: Option<u32>,
        start: usize,
    ) -> Result<After, Cause> {
        self.builder.check_closed(number.ok_or(Cause::GroupUnknown)?)?;
        let purpose = Purpose::Reference(match self.flags.case() {
            Case::FoldUnicode if self.is_for_ascii() => Case::FoldAscii,
            Case::FoldUnicode => Case::SameLower,
            case => case,
        });
        self.builder.mention(name, purpose, start..self.cursor.at).map(|()| After::Item)
    }

    /// Reads what follows `\`, where only a character or a class can stand.
    #[inline(never)]
    pub(super) fn escape(&mut self) -> Result<Escape, Cause> {
        let (before, options) = (self.cursor, &self.flags.options);
        Ok(Escape::Code(match self.cursor.take().ok_or(Cause::TrailingBackslash)? {
            letter @ ('d' | 's' | 'w' | 'D' | 'S' | 'W') => {
                let class = self.shorthand(letter.to_ascii_lowercase());
                let mut ranges = Ranges::of(class.ranges());
                self.builder.leaves.allowance.spend(class.ranges().len());
                if letter.is_ascii_uppercase() {
                    ranges.negate(options.unit());
                }
                return Ok(Escape::Class(ranges));
            }
            'a' => 0x07,
            'b' => 0x08,
            't' => 0x09,
            'n' => 0x0A,
            'v' => 0x0B,
            'f' => 0x0C,
            'r' => 0x0D,
            'x' => self.hex(2)?,
            'u' if options.unicode => self.hex(4)?,
            'U' if options.unicode => self.hex(8)?,
            'N' => return Err(Cause::Unsupported(r"a character's name, `\N{...}`,")),
            '0'..='7' => {
                self.cursor = before;
                let (value, _) = self.cursor.take_digits(8, 3);
                u8::try_from(value).map_err(|_| Cause::OctalTooBig)?.into()
            }
            letter if letter.is_ascii_alphanumeric() => return Err(Cause::LetterEscapeUnknown),
            itself => itself.into(),
        }))
    }

    /// The class `\d`, `\s` or `\w` under the flags in force.
    #[inline(never)]
    fn shorthand(&self, letter: char) -> Class {
        match (letter, self.subject.repertoire, self.subject.tables) {
            _ if self.flags.ascii => shorthand(letter, true).clone(),
            ('s', Repertoire::Ascii, _) => Class::new(Unit::Char, [(0x09, 0x0D), (0x1C, 0x20)]),
            (_, Repertoire::Ascii, _) => shorthand(letter, true).clone(),
            ('d', _, Some(tables)) => tables.digit.clone(),
            ('w', _, Some(tables)) => tables.word.clone(),
            _ => shorthand(letter, false).clone(),
        }
    }

    fn hex(&mut self, width: usize) -> Result<u32, Cause> {
        match self.cursor.take_digits(16, width) {
            (_, count) if count < width => Err(Cause::PythonHexMalformed),
            (0x11_0000.., _) => Err(Cause::HexNotScalar),
            (value, _) => Ok(value),
        }
    }
}
