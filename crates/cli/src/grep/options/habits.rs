//! Spots what was typed for another tool, or may miss for the way a file was saved.

use std::collections::BTreeSet;
use std::io::{self, IsTerminal};
use std::path::Path;

use encoding_rs::Encoding;
use memchr::memmem::Finder;
use nerode::Dialect;
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::decompose_canonical;

use super::flags::Flags;
use super::patterns::{Patterns, dialect, is_perl_like};
use super::signs::signs;
use crate::grep::hint::{Advice, Reliance};
use crate::grep::input::{Decoding, Reading};
use crate::grep::system;

/// The number of patterns that are looked at. Longer lists are written by programs.
const MOST_PATTERNS: usize = 200;
/// The number of combining marks that are looked for, at the cost of a pass over the text for each.
const MOST_ACCENTS: usize = 3;

/// What is said before the search, since the patterns may match more than was meant.
pub fn remarks(patterns: &Patterns, flags: &Flags) -> impl Iterator<Item = String> {
    let narrowed = flags.matching.line_regexp || flags.matching.word_regexp;
    let blank = (!narrowed && !flags.report.only_matching).then(|| patterns.blank_line()).flatten();
    let blank =
        blank.map(|it| format!("{it}: this blank line is a pattern that matches every line"));
    let is_standard = dialect(flags) == Dialect::Standard;
    let possessive = sample(patterns).filter(|_| is_standard).find_map(possessive);
    blank.into_iter().chain(possessive).filter(|_| !flags.report.no_messages)
}

/// How `pattern` is read, if it has what PCRE takes for a possessive repeat.
fn possessive(pattern: &str) -> Option<String> {
    let options = nerode_parser::Options { utf8: false, ..Default::default() };
    let may_have = ["++", "*+", "?+", "}+"].iter().any(|signs| pattern.contains(signs));
    let span = may_have.then(|| nerode_parser::possessive_lookalike(pattern, &options))??;
    let repeat = &pattern[span];
    Some(format!(
        r"x{repeat} is read as (?:x{})+, a repeat of a repeat; -P makes it possessive, and \+ is a plus sign",
        repeat.strip_suffix('+')?
    ))
}

/// `stray_colour` is the word after a bare `--color` that was probably meant as its value.
pub fn advice(
    patterns: &Patterns,
    flags: &Flags,
    reading: &Reading,
    stray_colour: Option<&str>,
) -> Advice {
    let matching = &flags.matching;
    let filters =
        [&matching.and, &matching.not].map(|it| Patterns::of_arguments(it, flags, reading));
    let reliances = filters.iter().chain([patterns]).map(|patterns| reliance(patterns, flags));
    let advice = Advice {
        reliance: reliances.max().unwrap_or_default(),
        expects_bare_newline: matching.multiline
            && reading.decoding != Decoding::Raw
            && patterns.holds(&[r"\n", "\n"])
            && !patterns.holds(&[r"\r", "\r", r"\R"]),
        ..Advice::default()
    };
    if flags.report.no_messages {
        return advice;
    }
    let colour = stray_colour.map(|when| {
        format!("'{when}' was read as an operand, as GNU grep reads it; write --color={when}")
    });
    let wanted = || sample(patterns).chain(sample(&filters[0]));
    let in_patterns = || wanted().find_map(|pattern| slip(pattern, flags, reading));
    let on_a_miss =
        if matching.invert_match { None } else { in_patterns().or_else(|| final_space(patterns)) };
    Advice {
        on_forms: true,
        anchored: matching.line_regexp
            || (dialect(flags) != Dialect::Fixed && wanted().flat_map(signs).any(is_start)),
        accents: accents(wanted()),
        on_a_failure: colour.clone().or_else(|| misread_flag(flags)),
        on_a_miss: colour.or(on_a_miss),
        ..advice
    }
}

/// Where a file of patterns has a space that nobody can see.
fn final_space(patterns: &Patterns) -> Option<String> {
    let place = patterns.place_of(|line| matches!(line, [.., b' ' | b'\t']))?;
    Some(format!("{place}: this pattern ends in white space, which the text must have too"))
}

fn sample(patterns: &Patterns) -> impl Iterator<Item = &str> {
    patterns.lines().take(MOST_PATTERNS).filter_map(|line| str::from_utf8(line).ok())
}

fn is_start(sign: &str) -> bool {
    matches!(sign, "^" | r"\A")
}

/// How far a match depends on the text being UTF-8. It only decides whether to give a hint, so the
/// patterns need not be parsed.
fn reliance(patterns: &Patterns, flags: &Flags) -> Reliance {
    let holds = |parts: &[&str]| !flags.syntax.fixed_strings && patterns.holds(parts);
    let non_ascii = |text: &[u8]| !text.is_ascii() && str::from_utf8(text).is_ok();
    if flags.matching.no_unicode || holds(&["(?-u"]) {
        Reliance::None
    } else if patterns.texts().any(non_ascii) || holds(&[r"\p", r"\u", r"\x{"]) {
        Reliance::Characters
    } else if holds(&[".", "[^", "[:", r"\w", r"\W", r"\S", r"\x"]) {
        Reliance::Classes
    } else {
        Reliance::None
    }
}

/// The combining marks that the letters of `patterns` end in when they are decomposed.
fn accents<'p>(patterns: impl Iterator<Item = &'p str>) -> Vec<Finder<'static>> {
    let mut marks = BTreeSet::new();
    for letter in patterns.flat_map(str::chars).filter(|letter| !letter.is_ascii()) {
        let (mut count, mut last) = (0, letter);
        decompose_canonical(letter, |part| (count, last) = (count + 1, part));
        marks.extend((count > 1).then_some(last));
    }
    let finder = |mark: char| Finder::new(&mark.to_string()).into_owned();
    marks.into_iter().take(MOST_ACCENTS).map(finder).collect()
}

/// What to type instead, if `pattern` has found nothing and looks like a slip.
fn slip(pattern: &str, flags: &Flags, reading: &Reading) -> Option<String> {
    let dialect = dialect(flags);
    let signs: Vec<&str> =
        if dialect == Dialect::Fixed { Vec::new() } else { signs(pattern).collect() };
    let is_bytes = |sign: &&str| is_perl_like(dialect) && has_high_escape(sign);
    let lower = if is_perl_like(dialect) { pattern.to_lowercase() } else { String::new() };
    let marks = [r"\xef\xbb\xbf", r"\xff\xfe", r"\xfe\xff", r"\x{feff}", r"\ufeff", r"\u{feff}"];
    let seeks_mark = pattern.contains('\u{FEFF}') || marks.iter().any(|it| lower.contains(it));
    let names_bytes = signs.iter().any(is_bytes) && !lower.contains("(?-u");
    let needs_no_unicode = names_bytes && !flags.matching.no_unicode;
    let message = if let Some(sign) = basic_operator(&signs).filter(|_| dialect != Dialect::Basic) {
        let bare = &sign[1..];
        return Some(format!(
            "{sign} is a plain {bare} in this syntax; write {bare} alone, or pass -G for grep's \
             basic syntax"
        ));
    } else if let Some(message) = across_lines(&signs, flags) {
        message
    } else if dialect == Dialect::Fixed && pattern.contains(r"\n") {
        r"-F reads \n as a backslash and an n; --multiline without -F matches a line end"
    } else if dialect == Dialect::Fixed && pattern.contains(r"\t") {
        r"-F reads \t as a backslash and a t; without -F it matches a tab"
    } else if seeks_mark && reading.decoding != Decoding::Raw {
        match needs_no_unicode {
            true => {
                "a byte-order mark is dropped before the search; -U --no-unicode finds its bytes"
            }
            false => "a byte-order mark is dropped before the search; -U keeps it",
        }
    } else if needs_no_unicode {
        r"\x80 to \xFF are characters here, not bytes; --no-unicode makes them bytes"
    } else if !is_perl_like(dialect) && signs.iter().any(|sign| matches!(*sign, r"\d" | r"\t")) {
        r"\d and \t are plain letters in POSIX syntax; -P reads them as a digit and a tab"
    } else if !pattern.is_ascii() && pattern.nfc().count() < pattern.chars().count() {
        return Some(format!(
            "the pattern has a decomposed accent (a letter, then a combining mark), which does \
             not match a composed one; try {}",
            pattern.nfc()
        ));
    } else {
        return None;
    };
    Some(message.to_owned())
}

/// Whether `sign` holds one of `\x80` to `\xFF`.
fn has_high_escape(sign: &str) -> bool {
    let is_high = |digit: &u8| b"89abcdefABCDEF".contains(digit);
    sign.as_bytes().windows(3).any(|it| it.starts_with(br"\x") && is_high(&it[2]))
}

/// The first of `signs` that reads as an operator of basic syntax. Those of `c\+\+`, `a \|\| b`,
/// `fn f\(\) \{` and `f\(x\)` do not.
fn basic_operator<'p>(signs: &[&'p str]) -> Option<&'p str> {
    let at = |index: usize| signs.get(index).copied().unwrap_or_default();
    let is_count = |sign: &str| sign.len() == 1 && "0123456789,".contains(sign);
    let operator = (1..signs.len()).find(|&index| match at(index) {
        sign @ (r"\|" | r"\+" | r"\?") => at(index - 1) != sign && at(index + 1) != sign,
        r"\{" => is_count(at(index + 1)),
        r"\)" => at(index + 1) == "*",
        _ => false,
    })?;
    Some(signs[operator])
}

/// What to type instead, if the pattern with these `signs` seems meant to span lines.
fn across_lines(signs: &[&str], flags: &Flags) -> Option<&'static str> {
    let has_newline = signs.iter().any(|sign| matches!(*sign, r"\n" | r"\R" | r"[\n]" | r"[\r\n]"));
    let may_cross = |sign: &&str| {
        (sign.starts_with("(?") && sign.contains('s'))
            || sign.contains(r"\s")
            || sign.starts_with("[^")
    };
    if flags.matching.multiline || flags.reading.null_data {
        None
    } else if flags.reading.binary && (has_newline || signs.iter().any(may_cross)) {
        Some("-U is GNU grep's --binary here; ripgrep's -U is --multiline")
    } else if flags.matching.multiline_dotall && signs.contains(&".") && !has_newline {
        Some("--multiline-dotall does nothing without --multiline")
    } else if !is_perl_like(dialect(flags)) {
        has_newline.then_some(r"\n is a plain n in POSIX syntax; -P --multiline matches a line end")
    } else {
        has_newline
            .then_some(r"\n matches nothing within a line; --multiline lets a match span lines")
    }
}

/// What to type instead, if the pattern is probably the value of one of ripgrep's short flags. The
/// true pattern is then taken for a file.
fn misread_flag(flags: &Flags) -> Option<String> {
    let pattern = flags.matching.regexp.first()?.as_encoded_bytes();
    if flags.files.recursive && may_replace(pattern, flags) {
        Some("-r is GNU grep's --recursive here; ripgrep's -r is --replace".to_owned())
    } else if flags.syntax.extended_regexp && Encoding::for_label(pattern).is_some() {
        Some("-E is GNU grep's --extended-regexp here; ripgrep's -E is --encoding".to_owned())
    } else {
        None
    }
}

/// Whether `pattern` and the first operand read better as a replacement and a pattern, in either
/// order. Then that operand is no file, and a group is named or there is something else to search.
fn may_replace(pattern: &[u8], flags: &Flags) -> bool {
    let [first, others @ ..] = &flags.operands[..] else { return false };
    let names_group = |pair: &[u8]| matches!(pair, [b'$', b'0'..=b'9' | b'{']);
    let is_piped = || !io::stdin().is_terminal() && !system::stdin_is_null();
    !Path::new(first).exists()
        && ([pattern, first.as_encoded_bytes()].iter().any(|it| it.windows(2).any(names_group))
            || (flags.has_bare_pattern && (!others.is_empty() || is_piped())))
}
