//! Gathers the patterns from arguments and files, and compiles them.

use std::borrow::Cow;
use std::ffi::OsString;
use std::fmt::Write as _;
use std::fs::File;
use std::path::Path;

use anyhow::{anyhow, bail, ensure};
use nerode::Dialect;
use nerode::bytes::RegexBuilder;

use super::Flags;
use crate::grep::input::{self, Decoding, Reading};
use crate::grep::matcher::{Matcher, Reach, Reliance};
use crate::grep::pattern::Pattern;
use crate::grep::system;

/// The compiled size allowed to any pattern, and the size added for each byte of it, so that a
/// long word list fits while `((a{1000}){1000}){1000}` does not.
const SIZE_LIMIT: (usize, usize) = (32 << 20, 512);

/// The main patterns, one a line, as UTF-8 wherever their encoding is known.
pub struct Patterns {
    lists: Vec<List>,
}

/// The patterns of one argument or file.
struct List {
    /// The file, or `None` for an argument.
    origin: Option<String>,
    text: Vec<u8>,
    /// Whether a newline parts two patterns.
    split: bool,
}

impl Patterns {
    pub fn gather(flags: &Flags, reading: &Reading) -> anyhow::Result<Patterns> {
        let mut patterns = Patterns::of_arguments(&flags.matching.regexp, flags, reading);
        for path in &flags.matching.file {
            let mut text = read_list(path, reading)?;
            if !text.is_empty() {
                text.pop_if(|last| *last == b'\n');
                patterns.lists.push(List {
                    origin: Some(path.display().to_string()),
                    text,
                    split: true,
                });
            }
        }
        Ok(patterns)
    }

    /// A remark on the first blank line among the patterns of a file, which is seldom meant.
    pub fn remark(&self, flags: &Flags) -> Option<String> {
        let narrowed = flags.matching.line_regexp || flags.matching.word_regexp;
        let mut files =
            self.lists.iter().filter(|list| list.origin.is_some() && !list.text.is_empty());
        let place =
            files.find_map(|list| Some(list.place(list.lines().position(<[u8]>::is_empty)?)))?;
        (!narrowed && !flags.report.no_messages && !flags.report.only_matching)
            .then(|| format!("{place}: this blank line is a pattern that matches every line"))
    }

    fn of_arguments(arguments: &[OsString], flags: &Flags, reading: &Reading) -> Patterns {
        let list = |argument: &OsString| List {
            origin: None,
            text: reading.decoding.unless_utf8(argument.as_encoded_bytes().to_vec()),
            split: !flags.matching.multiline,
        };
        Patterns { lists: arguments.iter().map(list).collect() }
    }

    /// Whether there is no pattern to match, or only the empty one to fail.
    pub fn select_nothing(&self, flags: &Flags) -> bool {
        let matching = &flags.matching;
        if !matching.invert_match {
            return self.lists.is_empty();
        }
        let only_empty = self.lists.iter().flat_map(List::lines).all(<[u8]>::is_empty);
        !self.lists.is_empty() && only_empty && !matching.line_regexp && !matching.word_regexp
    }

    /// Compiles the patterns and the filters. `spans` tells whether it matters where in a line a
    /// match lies.
    pub fn compile(
        &self,
        flags: &Flags,
        reading: &Reading,
        spans: bool,
    ) -> anyhow::Result<Matcher> {
        let matching = &flags.matching;
        let filter = |arguments: &[OsString]| {
            Patterns::of_arguments(arguments, flags, reading).pattern(flags, reading, spans)
        };
        let mut reliance = self.reliance(flags);
        for arguments in [&matching.and, &matching.not] {
            reliance =
                reliance.max(Patterns::of_arguments(arguments, flags, reading).reliance(flags));
        }
        let holds = |text: &[u8]| self.lists.iter().any(|list| contains(&list.text, text));
        Ok(Matcher {
            main: self.pattern(flags, reading, spans)?,
            required: matching.and.chunks(1).map(filter).collect::<Result<_, _>>()?,
            forbidden: matching.not.chunks(1).map(filter).collect::<Result<_, _>>()?,
            invert: matching.invert_match,
            reach: reach(flags),
            terminator: reading.terminator,
            replacement: flags.report.replace.clone().map(OsString::into_encoded_bytes),
            reliance,
            expects_bare_newline: matching.multiline
                && (holds(br"\n") || holds(b"\n"))
                && !holds(br"\r")
                && !holds(b"\r"),
        })
    }

    fn pattern(&self, flags: &Flags, reading: &Reading, spans: bool) -> anyhow::Result<Pattern> {
        let matching = &flags.matching;
        let (dialect, mut texts) = self.texts(flags)?;
        let (longest, reach) = (!is_perl_like(self::dialect(flags)), reach(flags));
        let crlf = reading.terminator == b'\n' && reading.decoding != Decoding::Raw;
        let spans_whole_lines = matching.line_regexp && reach == Reach::Input;
        if spans_whole_lines {
            ensure!(is_perl_like(dialect), "-x with --multiline needs the default syntax or -P");
            texts = texts.iter().map(|text| format!("^(?:{text})$").into()).collect();
        }
        let length: usize = self.lists.iter().map(|list| list.text.len()).sum();
        let allowance = SIZE_LIMIT.0.saturating_add(length.saturating_mul(SIZE_LIMIT.1));
        let lower_case = || !texts.iter().any(|text| has_capital(text, dialect));
        let mut builder = RegexBuilder::any_of(&texts);
        builder
            .dialect(dialect)
            // Which match is preferred cannot change whether a line has one.
            .leftmost_longest(longest && (spans || matching.multiline))
            .case_insensitive(matching.ignore_case || (matching.smart_case && lower_case()))
            .unicode(!matching.no_unicode)
            .multi_line(reach == Reach::Input)
            .within_lines(reach == Reach::Lines)
            .line_terminator(if reach == Reach::OneLine { b'\n' } else { reading.terminator })
            .crlf(crlf)
            .whole_words(matching.word_regexp && !matching.line_regexp)
            .whole_lines(matching.line_regexp && !spans_whole_lines)
            .pattern_length_limit(usize::MAX)
            .stream_buffer_limit(reading.multiline_limit.unwrap_or(usize::MAX))
            .size_limit(matching.size_limit.unwrap_or(allowance));
        let has_dot = dialect != Dialect::Fixed && texts.iter().any(|text| text.contains('.'));
        Pattern::new(builder, has_dot && crlf && reach == Reach::Lines).map_err(|error| match error
        {
            nerode::Error::CompiledTooBig(limit) => {
                anyhow!("the pattern compiles to more than {limit} bytes; --size-limit allows more")
            }
            error => match self.first_refused(dialect, flags) {
                Some(place) => anyhow!("{place}: {error}"),
                None => error.into(),
            },
        })
    }

    /// The file and line of the first pattern that does not compile, if it came from a file.
    fn first_refused(&self, dialect: Dialect, flags: &Flags) -> Option<String> {
        let refused = |line: &[u8]| {
            let mut builder = RegexBuilder::new(&String::from_utf8_lossy(line));
            builder.dialect(dialect).unicode(!flags.matching.no_unicode);
            matches!(builder.build(), Err(nerode::Error::Syntax(_)))
        };
        let found = |list| Some((list, List::lines(list).position(refused)?));
        let (list, index) = self.lists.iter().find_map(found)?;
        list.origin.is_some().then(|| list.place(index))
    }

    /// The patterns as text, with the dialect that they are then written in.
    ///
    /// The library takes only UTF-8. Plain strings that are not UTF-8 are matched as the bytes
    /// that they are, on request: in a guessed code page they would miss without a word.
    fn texts(&self, flags: &Flags) -> anyhow::Result<(Dialect, Vec<Cow<'_, str>>)> {
        let lines = || self.lists.iter().flat_map(List::lines);
        let utf8 = lines().map(|line| str::from_utf8(line).map(Cow::from)).collect();
        if let Ok(texts) = utf8 {
            return Ok((dialect(flags), texts));
        }
        let is_plain = |line: &[u8]| !line.iter().any(|byte| br"\.[]()*+?{}|^$".contains(byte));
        let as_bytes = flags.reading.binary || flags.reading.text || flags.matching.no_unicode;
        if as_bytes && (flags.syntax.fixed_strings || lines().all(is_plain)) {
            return Ok((Dialect::Standard, lines().map(|line| spell_bytes(line).into()).collect()));
        }
        let place = |list: &List| {
            Some(list.place(list.lines().position(|line| str::from_utf8(line).is_err())?))
        };
        bail!(
            "{}: the pattern is not UTF-8; name its code page with --encoding (such as \
             --encoding latin1), or match its bytes with -UF",
            self.lists.iter().find_map(place).unwrap_or_default()
        )
    }

    /// How far a match depends on the text being UTF-8. It only decides whether to give a hint,
    /// so a glance at the pattern will do.
    fn reliance(&self, flags: &Flags) -> Reliance {
        let holds = |signs: &[&str]| {
            let holds =
                |list: &List| signs.iter().any(|sign| contains(&list.text, sign.as_bytes()));
            !flags.syntax.fixed_strings && self.lists.iter().any(holds)
        };
        let non_ascii = |list: &List| !list.text.is_ascii() && str::from_utf8(&list.text).is_ok();
        if flags.matching.no_unicode || holds(&["(?-u"]) {
            Reliance::None
        } else if self.lists.iter().any(non_ascii) || holds(&[r"\p", r"\u", r"\x{"]) {
            Reliance::Characters
        } else if holds(&[".", "[^", "[:", r"\w", r"\W", r"\S", r"\x"]) {
            Reliance::Classes
        } else {
            Reliance::None
        }
    }
}

impl List {
    fn lines(&self) -> impl Iterator<Item = &[u8]> {
        self.text.split(|&byte| self.split && byte == b'\n')
    }

    fn place(&self, index: usize) -> String {
        match &self.origin {
            Some(file) => format!("{file}:{}", index + 1),
            None => "argument".to_owned(),
        }
    }
}

/// Reads a file with an item on each line, decoded and with its lines ending in LF.
pub fn read_list(path: &Path, reading: &Reading) -> anyhow::Result<Vec<u8>> {
    let file = if path == Path::new("-") { system::stdin() } else { File::open(path) };
    file.and_then(|file| input::read_list(&file, reading.decoding))
        .map_err(|error| anyhow!("{}: {}", path.display(), system::describe(&error)))
}

fn dialect(flags: &Flags) -> Dialect {
    match &flags.syntax {
        syntax if syntax.extended_regexp => Dialect::Extended,
        syntax if syntax.basic_regexp => Dialect::Basic,
        syntax if syntax.fixed_strings => Dialect::Fixed,
        syntax if syntax.perl_regexp => Dialect::Perl,
        _ => Dialect::Standard,
    }
}

fn is_perl_like(dialect: Dialect) -> bool {
    matches!(dialect, Dialect::Standard | Dialect::Perl)
}

fn reach(flags: &Flags) -> Reach {
    if flags.matching.multiline {
        Reach::Input
    } else if flags.reading.null_data && is_perl_like(dialect(flags)) {
        Reach::OneLine
    } else {
        Reach::Lines
    }
}

fn contains(text: &[u8], part: &[u8]) -> bool {
    memchr::memmem::find(text, part).is_some()
}

/// A pattern for exactly these bytes.
fn spell_bytes(bytes: &[u8]) -> String {
    let mut pattern = String::new();
    for chunk in bytes.utf8_chunks() {
        pattern += &nerode::escape(chunk.valid());
        for byte in chunk.invalid() {
            let _ = write!(pattern, r"(?-u:\x{byte:02X})");
        }
    }
    pattern
}

/// Whether a capital stands for itself in `pattern`, unlike those of `\W`, `\p{Lu}` and `(?P<A>`.
fn has_capital(pattern: &str, dialect: Dialect) -> bool {
    let perl_like = is_perl_like(dialect);
    let mut rest = pattern;
    while let Some(first) = rest.chars().next() {
        if first.is_uppercase() {
            return true;
        }
        let through = |ends: &[char]| rest.find(ends).map_or(rest.len(), |end| end + 1);
        let characters = |count| rest.chars().take(count).map(char::len_utf8).sum();
        let length = match rest.as_bytes() {
            [b'\\', b'p' | b'P' | b'x' | b'u' | b'U', b'{', ..] if perl_like => through(&['}']),
            [b'\\', b'p' | b'P', ..] if perl_like => characters(3),
            [b'\\', b'x', ..] if perl_like => characters(4),
            [b'\\', b'u', ..] if perl_like => characters(6),
            [b'\\', b'U', ..] if perl_like => characters(10),
            [b'\\', ..] if dialect != Dialect::Fixed => characters(2),
            [b'(', b'?', ..] if perl_like => through(&[':', ')', '>', '=', '!']),
            _ => first.len_utf8(),
        };
        rest = &rest[length..];
    }
    false
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_literal_capitals_make_smart_case_sensitive() {
        for pattern in [r"\W\S", r"\p{Lu}\pL", r"\xFF\x{FF}\u00E9", "(?P<Name>a)(?U)b", r"a\"] {
            assert!(!has_capital(pattern, Dialect::Standard), "{pattern}");
        }
        for pattern in ["Ж", "[A-Z]", r"\\W", "(?:A)", "(?<=A)", r"\pLA"] {
            assert!(has_capital(pattern, Dialect::Standard), "{pattern}");
        }
        assert!(has_capital(r"\W", Dialect::Fixed));
    }
}
