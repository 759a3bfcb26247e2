//! From bytes to text.
//!
//! A Unicode encoding shows itself. A legacy code page does not, so it is guessed only where a
//! wrong guess cannot change the language: when every symbol of the automaton is ASCII.

use std::borrow::Cow;

use encoding_rs::{
    BIG5, EUC_KR, Encoding, GBK, SHIFT_JIS, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252,
};

use super::detect::parse;
use crate::error::line_at;
use crate::limits::Limits;
use crate::spelling::cite;
use crate::{Automaton, Error, ErrorKind};

/// Reads a file, in the encoding with the given label unless the file marks its own.
pub(crate) fn read(bytes: &[u8], label: Option<&str>, limits: &Limits) -> Result<Automaton, Error> {
    match known_text(bytes, label)? {
        Some(text) => parse(&text, limits),
        None => legacy(bytes, limits),
    }
}

/// The text of a file in which every character counts, so that no code page may be guessed.
pub(super) fn text<'a>(bytes: &'a [u8], label: Option<&str>) -> Result<Cow<'a, str>, Error> {
    known_text(bytes, label)?.map_or_else(|| decode(bytes, UTF_8).map(Cow::from), Ok)
}

/// The text, unless it is in a code page that nothing names.
fn known_text<'a>(bytes: &'a [u8], label: Option<&str>) -> Result<Option<Cow<'a, str>>, Error> {
    let given = label.map(|label| {
        let unknown = || Error::new(ErrorKind::Encoding, format!("{} is no encoding", cite(label)));
        Encoding::for_label_no_replacement(label.as_bytes()).ok_or_else(unknown)
    });
    let given = given.transpose()?;
    if let Some(text) = utf32(bytes) {
        return Ok(Some(text.into()));
    }
    if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xD0\xCF\x11\xE0") {
        return Err(Error::at(1, "this is a workbook or an archive; save it as CSV or text"));
    }
    let marked = Encoding::for_bom(bytes).map(|(encoding, _)| encoding);
    match marked.or(given).or_else(|| utf16(bytes)).or_else(|| declared(bytes)) {
        Some(encoding) => Ok(Some(decode(bytes, encoding)?.into())),
        None => Ok(str::from_utf8(bytes).ok().map(Cow::from)),
    }
}

fn decode(bytes: &[u8], encoding: &'static Encoding) -> Result<String, Error> {
    let (text, encoding, faulty) = encoding.decode(bytes);
    if faulty {
        let line = line_at(&text, text.find('\u{FFFD}').unwrap_or(0));
        let cause = format!("the text is not valid {}", encoding.name());
        return Err(Error::new(ErrorKind::Encoding, cause).on_line(line));
    }
    Ok(text.into_owned())
}

fn utf32(bytes: &[u8]) -> Option<String> {
    let unit = match bytes {
        [0xFF, 0xFE, 0, 0, ..] => u32::from_le_bytes,
        [0, 0, 0xFE, 0xFF, ..] => u32::from_be_bytes,
        _ => return None,
    };
    bytes.chunks(4).map(|four| char::from_u32(unit(four.try_into().ok()?))).collect()
}

/// UTF-16 without a mark shows by the zero half of each ASCII character.
fn utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let zeros = |half| bytes.iter().skip(half).step_by(2).filter(|&&byte| byte == 0).count();
    let (even, odd) = (zeros(0), zeros(1));
    (even.abs_diff(odd) > bytes.len() / 8).then_some(if even > odd { UTF_16BE } else { UTF_16LE })
}

/// The code page that an XML declaration names.
fn declared(bytes: &[u8]) -> Option<&'static Encoding> {
    let declaration = bytes.strip_prefix(b"<?xml")?.split(|&byte| byte == b'>').next()?;
    let (_, value) = str::from_utf8(declaration).ok()?.split_once("encoding")?;
    let encoding = Encoding::for_label(value.split(['"', '\'']).nth(1)?.as_bytes())?;
    (encoding.output_encoding() != UTF_8).then_some(encoding)
}

/// Passes over stray bytes in comments. For others, tries the Western code page, then those that
/// have `→` and `ε`.
fn legacy(bytes: &[u8], limits: &Limits) -> Result<Automaton, Error> {
    let text = String::from_utf8_lossy(bytes);
    let is_safe = |found: &Automaton| found.alphabet().chars().all(|symbol| symbol.is_ascii());
    let in_doubt = |line: &str| line.contains('\u{FFFD}') && !line.trim_start().starts_with('#');
    let Some(line) = text.lines().position(in_doubt).map(|index| index + 1) else {
        return parse(&text, limits);
    };
    let mut fault = None;
    for encoding in [WINDOWS_1252, SHIFT_JIS, GBK, EUC_KR, BIG5] {
        match decode(bytes, encoding).and_then(|text| parse(&text, limits)) {
            Ok(found) if is_safe(&found) => return Ok(found),
            Err(error) if error.kind() == ErrorKind::TooManyStates => return Err(error),
            Err(error) if encoding == WINDOWS_1252 => fault = Some(error),
            _ => {}
        }
    }
    let cause = match fault {
        Some(fault) => format!("the text is not UTF-8, and as windows-1252 it fails at {fault}"),
        None => "the text is not UTF-8, and its symbols depend on the code page".to_owned(),
    };
    Err(Error::new(ErrorKind::Encoding, cause).on_line(line))
}
