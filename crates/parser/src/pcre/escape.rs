//! What a backslash means.

use super::reader::{Reader, counts, is_blank};
use crate::builder::Build;
use crate::captures::Purpose;
use crate::case::Case;
use crate::cause::{Cause, Fault};
use crate::cursor::decimal;
use crate::ranges::Ranges;
use crate::{Anchor, Boundary, Class, Options, Unit, unicode};

/// An extended grapheme cluster, by the rules of Unicode's Standard Annex 29.
const GRAPHEME_CLUSTER: &str = r"(?>
    \r\n | [\p{gcb=CR}\p{gcb=LF}\p{gcb=Control}]
  | \p{gcb=Prepend}*
    (?: \p{gcb=L}* (?: \p{gcb=V}+ | \p{gcb=LV} \p{gcb=V}* | \p{gcb=LVT} ) \p{gcb=T}*
      | \p{gcb=L}+ | \p{gcb=T}+ | \p{gcb=RI}{2}
      | \p{Extended_Pictographic} (?: \p{gcb=Extend}* \p{gcb=ZWJ} \p{Extended_Pictographic} )*
      | [^\p{gcb=CR}\p{gcb=LF}\p{gcb=Control}] )
    [\p{gcb=Extend}\p{gcb=ZWJ}\p{gcb=SpacingMark}]* )";

/// `\h`
const HORIZONTAL: &[(u32, u32)] = &[
    (0x09, 0x09),
    (0x20, 0x20),
    (0xA0, 0xA0),
    (0x1680, 0x1680),
    (0x180E, 0x180E),
    (0x2000, 0x200A),
    (0x202F, 0x202F),
    (0x205F, 0x205F),
    (0x3000, 0x3000),
];
/// `\v`
const VERTICAL: &[(u32, u32)] = &[(0x0A, 0x0D), (0x85, 0x85), (0x2028, 0x2029)];

/// The properties that PCRE2 adds to Unicode's, and the surrogates, in the standard syntax.
const OWN_PROPERTIES: [(&str, &str); 7] = [
    ("cs", "[a&&b]"),
    ("l&", r"\p{LC}"),
    ("xan", r"[\pL\pN]"),
    ("xps", r"[\pZ\t-\r\x85\u180E]"),
    ("xsp", r"[\pZ\t-\r\x85\u180E]"),
    ("xuc", r"[$@`\xA0-\x{10FFFF}]"),
    ("xwd", r"[\pL\pN\p{Mn}\p{Pc}]"),
];

/// What an escape means both inside brackets and outside.
pub(super) enum Escape {
    Char(char),
    /// A byte outside ASCII.
    Byte(u8),
    Class(Class),
}

impl<'p, B: Build> Reader<'p, B> {
    /// Reads what follows `\` outside brackets.
    pub(super) fn escaped_item(&mut self, start: usize) -> Result<(), Fault> {
        if self.cursor.eat("R") {
            return match self.flags.only_crlf_breaks {
                true => self.expand(r"(?:\r\n?+|\n)", start),
                false => self.expand(r"(?:\r\n?+|(?[\v-\r]))", start),
            };
        }
        if self.cursor.eat("X") {
            let unicode = self.flags.options.unicode;
            return self
                .expand(if unicode { GRAPHEME_CLUSTER } else { r"(?:\r\n?+|[^\r])" }, start);
        }
        self.plain_escape(start).map_err(|cause| self.cursor.blame(start, cause))
    }

    #[inline(never)]
    fn plain_escape(&mut self, start: usize) -> Result<(), Cause> {
        let (before, options) = (self.cursor, self.flags.options.clone());
        match self.cursor.take().ok_or(Cause::TrailingBackslash)? {
            'Q' => {
                let text = self.cursor.take_quotation();
                self.text(text);
            }
            'A' => self.builder.anchor(Anchor::TextStart),
            'z' => self.builder.anchor(Anchor::TextEnd),
            'Z' => self.before_final_break(),
            'B' => self.builder.anchor(self.flags.boundary(Boundary::Neither)),
            'b' => {
                let kind = self.boundary_kind();
                self.builder.anchor(self.flags.boundary(kind));
            }
            'K' => self.builder.keep()?,
            'G' => return Err(Cause::Unsupported(r"`\G`, the end of the last match,")),
            'C' if options.utf8 => return Err(Cause::InvalidUtf8),
            'C' => self.builder.class(Class::any(Unit::Byte), 0),
            'N' if !self.cursor.rest().starts_with("{U+") => {
                let mut ahead = self.cursor;
                if ahead.eat("{") && counts(&mut ahead)?.is_none() {
                    return Err(Cause::Unsupported(r"a character's name, `\N{...}`,"));
                }
                let options = Options { dot_matches_new_line: false, ..options };
                let class = self.builder.leaves.dot(&options)?;
                self.builder.class(class, 0);
            }
            letter @ ('g' | 'k') => {
                let is_call = letter == 'g' && self.cursor.rest().starts_with(['<', '\'']);
                let purpose =
                    if is_call { Purpose::Call } else { Purpose::Reference(options.case()) };
                let name = self.cursor.take_mention(letter == 'g')?;
                self.builder.mention(name, purpose, start..self.cursor.at)?;
            }
            first @ '1'..='9' if self.is_reference(first, before.rest()) => {
                self.cursor.take_while(|c| c.is_ascii_digit());
                let (number, purpose) =
                    (self.cursor.since(before.at), Purpose::Reference(options.case()));
                self.builder.mention(number, purpose, start..self.cursor.at)?;
            }
            _ => {
                self.cursor = before;
                match self.escape()? {
                    Escape::Char(c) => self.text_or_char(c, before.at),
                    Escape::Byte(byte) => self.builder.byte(byte),
                    Escape::Class(class) => self.builder.class(class, 0),
                }
            }
        }
        Ok(())
    }

    /// Adds `c`, whose escape has its letter at `at`. A character that stands for itself is text.
    fn text_or_char(&mut self, c: char, at: usize) {
        match self.cursor.since(at) {
            itself if !itself.is_ascii() => self.text(itself),
            _ => self.builder.char(c, self.flags.options.case()),
        }
    }

    /// Whether the number that `text` starts with names a group. If not, it is octal.
    fn is_reference(&self, first: char, text: &str) -> bool {
        let digits = &text[..text.bytes().take_while(u8::is_ascii_digit).count()];
        let is_group = |number: u32| number < 10 || number <= self.builder.captures.count;
        first >= '8' || decimal(digits).is_some_and(is_group)
    }

    /// Reads the `{start}` of `\b{start}`. Any other brace is a count or text.
    fn boundary_kind(&mut self) -> Boundary {
        let kinds = [
            ("{start}", Boundary::Start),
            ("{end}", Boundary::End),
            ("{start-half}", Boundary::StartHalf),
            ("{end-half}", Boundary::EndHalf),
        ];
        let named = kinds.into_iter().find(|(name, _)| self.cursor.eat(name));
        named.map_or(Boundary::Either, |(_, kind)| kind)
    }

    /// Reads what follows `\`, where only a character or a class can stand.
    #[inline(never)]
    pub(super) fn escape(&mut self) -> Result<Escape, Cause> {
        let before = self.cursor;
        let letter = self.cursor.take().ok_or(Cause::TrailingBackslash)?;
        Ok(Escape::Char(match letter {
            'a' => '\x07',
            'b' => '\x08',
            'e' => '\x1B',
            'f' => '\x0C',
            'n' => '\n',
            'r' => '\r',
            't' => '\t',
            'c' => {
                let c = self.cursor.take_if(|c| (' '..='~').contains(&c));
                char::from(c.ok_or(Cause::ControlMalformed)?.to_ascii_uppercase() as u8 ^ 0x40)
            }
            'd' | 's' | 'w' | 'h' | 'v' | 'D' | 'S' | 'W' | 'H' | 'V' => {
                return self.shorthand(letter).map(Escape::Class);
            }
            'p' | 'P' => return self.property(letter == 'P').map(Escape::Class),
            '0'..='7' => {
                self.cursor = before;
                let (value, _) = self.cursor.take_digits(8, 3);
                return self.code(value, true);
            }
            'x' | 'o' if self.cursor.eat("{") => {
                let value = self.braced(if letter == 'x' { 16 } else { 8 })?;
                return self.code(value, self.is_bytewise());
            }
            'x' => {
                let (value, _) = self.cursor.take_digits(16, 2);
                return self.code(value, true);
            }
            'o' => return Err(Cause::NumberMalformed),
            'N' if self.cursor.eat("{U+") => {
                let value = self.braced(16)?;
                return self.code(value, false);
            }
            'u' | 'U' => return self.standard_code(if letter == 'u' { 4 } else { 8 }),
            'l' | 'L' | 'F' => return Err(Cause::Unsupported("a change of case")),
            'A' | 'B' | 'G' | 'K' | 'z' | 'Z' | 'C' | 'N' | 'R' | 'X' => {
                return Err(Cause::NotInClass);
            }
            'g' | 'k' => letter,
            _ if letter.is_ascii_alphabetic() => return Err(Cause::LetterEscapeUnknown),
            _ => letter,
        }))
    }

    /// Reads a number and the `}` after it.
    #[inline(never)]
    fn braced(&mut self, radix: u32) -> Result<u32, Cause> {
        self.cursor.take_while(is_blank);
        let (value, count) = self.cursor.take_digits(radix, usize::MAX);
        self.cursor.take_while(is_blank);
        if count > 0 && self.cursor.eat("}") { Ok(value) } else { Err(Cause::NumberMalformed) }
    }

    /// Reads what follows the `\u` or `\U` of the standard dialect.
    fn standard_code(&mut self, width: usize) -> Result<Escape, Cause> {
        let (value, count) = if self.cursor.eat("{") {
            (self.braced(16)?, width)
        } else {
            self.cursor.take_digits(16, width)
        };
        match count {
            0 => Err(Cause::Unsupported("a change of case")),
            _ if count < width => Err(Cause::HexMalformed),
            _ => self.code(value, false),
        }
    }

    /// The character with this number or, with Unicode off and if it `may_be_byte`, the byte.
    fn code(&self, value: u32, may_be_byte: bool) -> Result<Escape, Cause> {
        let options = &self.flags.options;
        match u8::try_from(value) {
            Ok(byte @ 0x80..) if may_be_byte && !options.unicode => {
                if options.utf8 {
                    Err(Cause::InvalidUtf8)
                } else {
                    Ok(Escape::Byte(byte))
                }
            }
            _ => char::from_u32(value).map(Escape::Char).ok_or(Cause::HexNotScalar),
        }
    }

    #[inline(never)]
    fn shorthand(&mut self, letter: char) -> Result<Class, Cause> {
        let (negated, lower) = (letter.is_ascii_uppercase(), letter.to_ascii_lowercase());
        let options = &self.flags.options;
        let members = match lower {
            _ if negated && options.utf8 && !options.unicode => return Err(Cause::InvalidUtf8),
            'h' => HORIZONTAL,
            'v' => VERTICAL,
            _ if self.flags.is_ascii(lower) => unicode::perl_class(lower, Unit::Byte).ranges(),
            _ => return Ok(unicode::perl_class(letter, options.unit()).clone()),
        };
        let members = self.within_unit(members);
        self.class_of(members, negated)
    }

    /// With Unicode off, the members that are bytes, or ASCII if the text must be UTF-8.
    #[inline(never)]
    fn within_unit(&self, members: &[(u32, u32)]) -> Ranges {
        let (mut ranges, options) = (Ranges::of(members), &self.flags.options);
        if !options.unicode {
            ranges.intersect(&[(0, if options.utf8 { 0x7F } else { 0xFF })]);
        }
        ranges
    }

    /// The class of `ranges`, or of all else.
    #[inline(never)]
    pub(super) fn class_of(&mut self, mut ranges: Ranges, negated: bool) -> Result<Class, Cause> {
        let options = &self.flags.options;
        if negated {
            ranges.negate(options.unit());
        }
        let class = self.builder.leaves.share(options.unit(), &mut ranges)?;
        if options.utf8 && class.unit() == Unit::Byte { Err(Cause::InvalidUtf8) } else { Ok(class) }
    }

    /// Reads what follows `\p` or `\P`. Without its UTF mode, PCRE2 takes bytes for Latin-1.
    #[inline(never)]
    fn property(&mut self, negated: bool) -> Result<Class, Cause> {
        let start = self.cursor.at;
        let name = match self.cursor.take().ok_or(Cause::PropertyMalformed)? {
            '{' => {
                let name = self.cursor.take_while(|c| c != '}').trim_start();
                self.cursor.take().map(|_| name).ok_or(Cause::PropertyMalformed)?
            }
            _ => self.cursor.since(start),
        };
        let (name, negated) = name.strip_prefix('^').map_or((name, negated), |n| (n, !negated));
        let options = &self.flags.options;
        if !options.unicode && !self.is_bytewise() {
            return Err(Cause::NeedsUnicode);
        }
        let case = if options.case_insensitive { Case::FoldUnicode } else { Case::Exact };
        let mut loose = name.as_bytes().to_ascii_lowercase();
        loose.retain(|byte| !matches!(byte, b' ' | b'_' | b'-'));
        let class = match OWN_PROPERTIES.iter().find(|(own, _)| own.as_bytes() == loose) {
            Some((_, definition)) => {
                self.builder.leaves.defined(definition, Case::Exact, negated)?
            }
            None => self.builder.leaves.property(name, case, negated)?,
        };
        if options.unicode {
            Ok(class)
        } else {
            self.class_of(self.within_unit(class.ranges()), false)
        }
    }
}
