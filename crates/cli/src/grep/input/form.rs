//! Tells from the head of a file how it was saved, and turns it into UTF-8 with LF or CRLF.

use std::io;

use encoding_rs::{Decoder, Encoding, UTF_8, UTF_16BE, UTF_16LE};

use super::buffer::Buffer;

/// How the bytes of a file become the text that is searched.
#[derive(Clone, Copy, PartialEq)]
pub enum Decoding {
    /// They are the text.
    Raw,
    /// By what the file shows of itself.
    Detect,
    /// By its byte-order mark, or else from this encoding.
    Assume(&'static Encoding),
}

impl Decoding {
    /// Decodes patterns from the assumed encoding, unless they are UTF-8 already: the code page
    /// of the files says little about the terminal or the editor that the patterns came from.
    pub fn unless_utf8(self, text: Vec<u8>) -> Vec<u8> {
        match self {
            Decoding::Assume(encoding) if str::from_utf8(&text).is_err() => {
                encoding.decode_without_bom_handling(&text).0.into_owned().into_bytes()
            }
            _ => text,
        }
    }
}

/// An encoding that a file may be in, though it is not read as such.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Suspicion {
    Utf16(&'static Encoding),
    Utf32,
}

/// What the head of a file shows.
#[derive(Debug, Default, PartialEq)]
pub struct Form {
    /// The length of the byte-order mark.
    pub mark: usize,
    /// The encoding, unless the bytes can be searched as they are.
    pub encoding: Option<&'static Encoding>,
    pub suspicion: Option<Suspicion>,
}

impl Form {
    /// Looks at `head`. `nul_is_data` says that NUL bytes are no sign of an encoding.
    pub fn of(head: &[u8], decoding: Decoding, nul_is_data: bool) -> Form {
        let decoded = |encoding, mark| Form {
            mark,
            encoding: Some(encoding).filter(|&encoding| encoding != UTF_8),
            suspicion: None,
        };
        let suspected = |suspicion| Form { suspicion: Some(suspicion), ..Form::default() };
        match (decoding, Encoding::for_bom(head)) {
            (Decoding::Raw, _) => Form::default(),
            _ if head.starts_with(b"\xFF\xFE\0\0") || head.starts_with(b"\0\0\xFE\xFF") => {
                suspected(Suspicion::Utf32)
            }
            (_, Some((encoding, mark))) => decoded(encoding, mark),
            (Decoding::Assume(encoding), None) => decoded(encoding, 0),
            (Decoding::Detect, None) if nul_is_data => Form::default(),
            (Decoding::Detect, None) => {
                let sample = &head[..head.len().min(UTF16_SAMPLE)];
                if memchr::memchr(0, sample).is_none() {
                    return Form::default();
                }
                let little = (likeness(sample, u16::from_le_bytes), UTF_16LE);
                let big = (likeness(sample, u16::from_be_bytes), UTF_16BE);
                match if big.0 > little.0 { big } else { little } {
                    (Likeness::Certain, encoding) => decoded(encoding, 0),
                    (Likeness::Possible, encoding) => suspected(Suspicion::Utf16(encoding)),
                    (Likeness::None, _) => Form::default(),
                }
            }
        }
    }
}

/// The number of bytes that are examined for UTF-16 with no mark.
const UTF16_SAMPLE: usize = 2048;

#[derive(PartialEq, PartialOrd)]
enum Likeness {
    None,
    Possible,
    Certain,
}

/// How much `sample` looks like UTF-16 text in the byte order of `unit`.
///
/// Text has no control characters, and it has line ends. The alphabets all lie below U+0900,
/// where no pair of printable ASCII bytes does, so a text made of them is beyond doubt.
fn likeness(sample: &[u8], unit: fn([u8; 2]) -> u16) -> Likeness {
    let units = || sample.as_chunks().0.iter().map(|&pair| unit(pair));
    if units().any(|unit| matches!(unit, 0..=8 | 0x0E..=0x1A | 0x1C..=0x1F | 0xFFFE..)) {
        return Likeness::None;
    }
    let count = units().count();
    let alphabetic = count >= 4 && units().filter(|&unit| unit < 0x900).count() * 4 >= count * 3;
    let line_ends = units().filter(|unit| matches!(unit, 0x0A | 0x0D)).count();
    match (alphabetic, line_ends) {
        (true, 1..) => Likeness::Certain,
        (true, 0) => Likeness::Possible,
        (false, 1..) if sample.len().is_multiple_of(2) && !is_utf8(sample) => Likeness::Possible,
        (false, _) => Likeness::None,
    }
}

/// Whether `start` could be how a UTF-8 text starts.
pub fn is_utf8(start: &[u8]) -> bool {
    simdutf8::compat::from_utf8(start).err().is_none_or(|error| error.error_len().is_none())
}

/// Whether the lines of `head` end in CR alone.
pub fn ends_lines_in_cr(head: &[u8]) -> bool {
    memchr::memchr2(b'\n', 0, head).is_none()
        && memchr::memchr(b'\r', head).is_some_and(|first| first + 1 < head.len())
}

/// Appends the UTF-8 for `raw` to `text`. `last` says that the input ends here.
pub fn decode(decoder: &mut Decoder, raw: &[u8], last: bool, text: &mut Buffer) -> io::Result<()> {
    let room = decoder.max_utf8_buffer_length(raw.len()).ok_or(io::ErrorKind::OutOfMemory)?;
    text.append(room, |room| Ok(decoder.decode_to_utf8(raw, room, last).2)).map(drop)
}

/// Rewrites CR and CRLF as LF, however the text is cut.
#[derive(Default)]
pub struct CrToLf {
    after_cr: bool,
}

impl CrToLf {
    /// Rewrites the bytes of `text` from `start` on.
    pub fn rewrite(&mut self, text: &mut Buffer, start: usize) {
        let bytes = text.bytes_mut();
        let mut kept = start;
        for at in start..bytes.len() {
            let byte = bytes[at];
            bytes[kept] = if byte == b'\r' { b'\n' } else { byte };
            kept += usize::from(!(self.after_cr && byte == b'\n'));
            self.after_cr = byte == b'\r';
        }
        text.truncate(kept);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn detect(head: &[u8]) -> Form {
        Form::of(head, Decoding::Detect, false)
    }

    #[test]
    fn unmarked_utf16_is_read_in_its_own_byte_order() {
        for text in ["one\ntwo\n", "привет мир\r\nпока\r\n"] {
            let little: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
            let big: Vec<u8> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
            assert_eq!(detect(&little).encoding, Some(UTF_16LE));
            assert_eq!(detect(&big).encoding, Some(UTF_16BE));
        }
    }

    #[test]
    fn doubtful_utf16_is_only_suspected() {
        for text in ["no line end", "你好世界\n再见\n"] {
            let little: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
            let form = detect(&little);
            assert_eq!((form.encoding, form.suspicion), (None, Some(Suspicion::Utf16(UTF_16LE))));
        }
    }

    #[test]
    fn binary_data_is_not_taken_for_utf16() {
        for head in [
            &b"hello\0world\n"[..],
            b"a\0b\0",
            b"a line\n\0line",
            b"\x7fELF\x02\x01\x01\0\0\0\0\0",
            b"\0",
        ] {
            assert_eq!(detect(head), Form::default());
        }
    }
}
