//! Compiles the patterns as the flags ask.

use std::borrow::Cow;
use std::ffi::OsString;
use std::fmt::Write as _;

use anyhow::{bail, ensure};
use nerode::Dialect;
use nerode::bytes::{Regex, RegexBuilder};
use nerode_simd::{Cpu, Level};

use super::flags::{EngineChoice, Flags};
use super::patterns::{Patterns, dialect, is_perl_like};
use super::signs::{self, signs};
use crate::grep::input::{Decoding, Reading};
use crate::grep::lead::PlainString;
use crate::grep::matcher::{Matcher, Reach};
use crate::grep::pattern::Pattern;

/// The compiled size allowed to any pattern, and the size added for each byte of it, so that a
/// long word list fits while `((a{1000}){1000}){1000}` does not.
const SIZE_LIMIT: (usize, usize) = (32 << 20, 512);
/// What follows the error for a pattern that is only wrong in the default syntax.
const PERL_ADVICE: &str = "\nnote: -P reads this pattern, as PCRE2 does";

/// Compiles the main `patterns` and the filters. `spans` tells whether it matters where in a line
/// a match lies.
pub fn matcher(
    patterns: &Patterns,
    flags: &Flags,
    reading: &Reading,
    spans: bool,
) -> anyhow::Result<Matcher> {
    let matching = &flags.matching;
    let compiler = PatternCompiler { flags, reading, spans, dialect: dialect(flags) };
    let filter = |arguments: &[OsString]| {
        compiler.pattern(&Patterns::of_arguments(arguments, flags, reading))
    };
    Ok(Matcher {
        main: compiler.pattern(patterns)?,
        prefilter: compiler.prefilter(patterns),
        required: matching.and.chunks(1).map(filter).collect::<Result<_, _>>()?,
        forbidden: matching.not.chunks(1).map(filter).collect::<Result<_, _>>()?,
        invert: matching.invert_match,
        reach: compiler.reach(),
        terminator: reading.terminator,
        replacement: flags.report.replace.clone().map(OsString::into_encoded_bytes),
        cpu: Cpu::new(Level::detect()),
    })
}

/// The string that the main `patterns` stand for, if they do and NUL bytes must be looked for too.
pub fn plain_string(patterns: &Patterns, flags: &Flags, reading: &Reading) -> Option<PlainString> {
    let (matching, dialect, mut lines) = (&flags.matching, dialect(flags), patterns.lines());
    let only = lines.next().filter(|_| lines.next().is_none())?;
    let is_cased = || str::from_utf8(only).is_ok_and(|it| has_capital(it, dialect));
    let folds = matching.ignore_case || (matching.smart_case && !is_cased());
    let is_string = (dialect == Dialect::Fixed || is_plain(only)) && !folds;
    let is_by_line = !matching.multiline && !flags.reading.null_data && !matching.invert_match;
    (is_string && is_by_line && reading.nul_is_binary).then(|| PlainString::new(only))?
}

#[derive(Clone, Copy)]
struct PatternCompiler<'a> {
    flags: &'a Flags,
    reading: &'a Reading,
    spans: bool,
    dialect: Dialect,
}

/// Patterns as the library takes them.
struct Spelled<'p> {
    texts: Vec<Cow<'p, str>>,
    dialect: Dialect,
    unicode: bool,
    /// Whether each character of the texts stands for a byte.
    latin1: bool,
}

impl PatternCompiler<'_> {
    fn reach(&self) -> Reach {
        if self.flags.matching.multiline {
            Reach::Input
        } else if self.flags.reading.null_data && is_perl_like(self.dialect) {
            Reach::OneLine
        } else {
            Reach::Lines
        }
    }

    fn crlf(&self) -> bool {
        self.reading.terminator == b'\n' && self.reading.decoding != Decoding::Raw
    }

    fn pattern(&self, patterns: &Patterns) -> anyhow::Result<Pattern> {
        let (spelled, reach) = (self.spell(patterns)?, self.reach());
        let has_dot = self.dialect != Dialect::Fixed && patterns.holds(&[".", r"\N"]);
        let is_standard = self.dialect == Dialect::Standard;
        let as_perl = || PatternCompiler { dialect: Dialect::Pcre, ..*self }.pattern(patterns);
        let builder = self.builder(&spelled, reach)?;
        match Pattern::new(builder, has_dot && self.crlf() && reach == Reach::Lines) {
            Ok(pattern) => Ok(pattern),
            Err(nerode::Error::CompiledTooBig(limit))
                if self.dialect != Dialect::Fixed
                    && spelled.texts.iter().any(|text| signs(text).any(signs::is_reference)) =>
            {
                bail!(
                    "the pattern compiles to more than {limit} bytes, and a back-reference needs \
                     states for each string of its group; if matching only ASCII will do, write a \
                     class such as [0-9] or pass --no-unicode, and else --size-limit allows more"
                )
            }
            Err(nerode::Error::CompiledTooBig(limit)) => {
                bail!("the pattern compiles to more than {limit} bytes; --size-limit allows more")
            }
            Err(_) if is_standard && self.flags.matching.engine == Some(EngineChoice::Auto) => {
                as_perl()
            }
            Err(error) => {
                let place = patterns.place_of(|line| spelled.refuses(line));
                let place = place.map(|place| place + ": ").unwrap_or_default();
                let advice = if is_standard && as_perl().is_ok() { PERL_ADVICE } else { "" };
                bail!("{place}{error}{advice}")
            }
        }
    }

    /// Under `-z`, the main patterns with a `.` that matches newlines too, for whole blocks.
    ///
    /// A wider `.` only adds matches, unless something negates or commits to them, and only `$`
    /// and `(?m)` know of newlines otherwise.
    fn prefilter(&self, patterns: &Patterns) -> Option<Regex> {
        let is_safe = |sign: &str| match sign.strip_prefix("(?") {
            Some(rest) => rest.chars().all(|flag| "isu-:)=<".contains(flag)),
            None => !matches!(sign, "$" | r"\Z" | r"\N"),
        };
        let is_monotone = |text: &Cow<'_, str>| {
            signs(text).all(is_safe) && !signs::looks_possessive(text) && !text.contains("(*")
        };
        if self.reach() != Reach::OneLine || self.flags.matching.line_regexp {
            return None;
        }
        let spelled = self.spell(patterns).ok().filter(|it| it.texts.iter().all(is_monotone))?;
        self.builder(&spelled, Reach::Lines).ok()?.build().ok()
    }

    fn builder(&self, spelled: &Spelled<'_>, reach: Reach) -> anyhow::Result<RegexBuilder> {
        let (matching, texts) = (&self.flags.matching, &spelled.texts);
        let spans_whole_lines = matching.line_regexp && reach == Reach::Input;
        let mut builder = if reach == Reach::OneLine && spelled.dialect == Dialect::Pcre {
            RegexBuilder::any_of(texts.iter().map(|text| with_dollar_at_the_end_only(text)))
        } else if spans_whole_lines {
            let message = "-x with --multiline needs the default syntax or -P";
            ensure!(is_perl_like(spelled.dialect), message);
            RegexBuilder::any_of(texts.iter().map(|text| format!("^(?:{text})$")))
        } else {
            RegexBuilder::any_of(texts)
        };
        let length: usize = texts.iter().map(|text| text.len() + 1).sum();
        let allowance = SIZE_LIMIT.0.saturating_add(length.saturating_mul(SIZE_LIMIT.1));
        let lower_case = || !texts.iter().any(|text| has_capital(text, spelled.dialect));
        let terminator = if reach == Reach::OneLine { b'\n' } else { self.reading.terminator };
        builder
            .dialect(spelled.dialect)
            // Which match is preferred cannot change whether a line has one.
            .leftmost_longest(!is_perl_like(self.dialect) && (self.spans || matching.multiline))
            .case_insensitive(matching.ignore_case || (matching.smart_case && lower_case()))
            .unicode(spelled.unicode)
            .internal_latin1(spelled.latin1)
            .multi_line(reach == Reach::Input)
            .dot_matches_new_line(reach == Reach::Input && matching.multiline_dotall)
            .within_lines(reach == Reach::Lines)
            .line_terminator(terminator)
            .crlf(self.crlf())
            .whole_words(matching.word_regexp && !matching.line_regexp)
            .whole_lines(matching.line_regexp && !spans_whole_lines)
            .pattern_length_limit(usize::MAX)
            .stream_buffer_limit(self.reading.multiline_limit.unwrap_or(usize::MAX))
            .size_limit(matching.size_limit.unwrap_or(allowance));
        if let Some(limit) = matching.dfa_size_limit {
            builder.dfa_size_limit(limit);
        }
        Ok(builder)
    }

    /// The patterns as text. The library takes only UTF-8, and other patterns are matched as the
    /// bytes that they are only on request: in a guessed code page they would miss without a word.
    fn spell<'p>(&self, patterns: &'p Patterns) -> anyhow::Result<Spelled<'p>> {
        let Flags { matching, reading, as_gnu, .. } = self.flags;
        let (dialect, unicode) = (self.dialect, !matching.no_unicode);
        let each =
            |spell: fn(&[u8]) -> String| patterns.lines().map(|it| spell(it).into()).collect();
        let in_c_locale = *as_gnu && !unicode && !patterns.texts().all(<[u8]>::is_ascii);
        let utf8 = patterns.lines().map(|line| str::from_utf8(line).map(Cow::from)).collect();
        if let (Ok(texts), false) = (utf8, in_c_locale && dialect != Dialect::Fixed) {
            return Ok(Spelled { texts, dialect, unicode, latin1: false });
        }
        let as_bytes = *as_gnu || !unicode;
        if (as_bytes || reading.binary || reading.text)
            && (dialect == Dialect::Fixed || patterns.lines().all(is_plain))
        {
            let texts = each(spell_string);
            return Ok(Spelled { texts, dialect: Dialect::Standard, unicode, latin1: false });
        }
        let place = patterns.place_of(|line| str::from_utf8(line).is_err());
        ensure!(
            as_bytes,
            "{}: the pattern is not UTF-8; name its code page with --encoding (such as \
             --encoding latin1), or match its bytes with --no-unicode",
            place.as_deref().unwrap_or("argument")
        );
        let latin1 = !is_perl_like(dialect);
        let texts = each(if latin1 { spell_latin1 } else { spell_escapes });
        Ok(Spelled { texts, dialect, unicode: false, latin1 })
    }
}

impl Spelled<'_> {
    /// Whether `line` is malformed on its own.
    fn refuses(&self, line: &[u8]) -> bool {
        let mut builder = RegexBuilder::new(&String::from_utf8_lossy(line));
        builder.dialect(self.dialect).unicode(self.unicode);
        matches!(builder.build(), Err(nerode::Error::Syntax(_)))
    }
}

/// Under `-z`, GNU grep does not let PCRE's `$` hold before the newline that ends a record.
fn with_dollar_at_the_end_only(pattern: &str) -> String {
    let sets_multi_line = |sign: &str| {
        let flags = sign.strip_prefix("(?").and_then(|rest| rest.strip_suffix([')', ':']));
        flags.is_some_and(|flags| flags.contains('m'))
    };
    let is_end = !signs(pattern).any(sets_multi_line);
    signs(pattern).map(|sign| if is_end && sign == "$" { r"\z" } else { sign }).collect()
}

/// Whether `pattern` stands for itself in every syntax.
fn is_plain(pattern: &[u8]) -> bool {
    !pattern.iter().any(|byte| br"\.[]()*+?{}|^$".contains(byte))
}

fn has_capital(pattern: &str, dialect: Dialect) -> bool {
    match dialect {
        Dialect::Fixed => pattern.contains(char::is_uppercase),
        _ if is_perl_like(dialect) => signs::has_capital(pattern),
        // POSIX has no escape that is longer than one character.
        _ => {
            let mut escaped = false;
            pattern.chars().any(|character| {
                let is_literal = !escaped;
                escaped = is_literal && character == '\\';
                is_literal && character.is_uppercase()
            })
        }
    }
}

/// A pattern for exactly these bytes.
fn spell_string(bytes: &[u8]) -> String {
    let mut pattern = String::new();
    for chunk in bytes.utf8_chunks() {
        pattern += &nerode::escape(chunk.valid());
        for byte in chunk.invalid() {
            let _ = write!(pattern, r"(?-u:\x{byte:02X})");
        }
    }
    pattern
}

fn spell_latin1(pattern: &[u8]) -> String {
    pattern.iter().copied().map(char::from).collect()
}

/// `pattern` with an escape for each byte beyond ASCII.
fn spell_escapes(pattern: &[u8]) -> String {
    let (mut spelled, mut escaped, mut quoted) = (String::new(), false, false);
    for &byte in pattern {
        let _ = match byte {
            ..0x80 => spelled.write_char(byte.into()),
            _ if quoted => write!(spelled, r"\E\x{byte:02X}\Q"),
            _ if escaped => write!(spelled, "x{byte:02X}"),
            _ => write!(spelled, r"\x{byte:02X}"),
        };
        quoted = if escaped && matches!(byte, b'Q' | b'E') { byte == b'Q' } else { quoted };
        escaped = byte == b'\\' && (quoted || !escaped);
    }
    spelled
}
