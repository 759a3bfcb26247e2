//! What to tell a user whose search may have missed what was meant.
//!
//! A hint goes to standard error and changes nothing else. One about a named input is given as
//! soon as that input has been searched in vain. One about the command line, or about a file that
//! was met in a directory, waits until the whole search has found nothing.

use std::fmt;
use std::mem::{Discriminant, discriminant};

use memchr::memmem;

use super::input::{Compression, Decoding, Reading, Suspicion, is_utf8};

const BYTE_ORDER_MARK: &[u8] = "\u{FEFF}".as_bytes();
/// The formats that are not read: what each starts with, its name, and a command that unpacks it.
const UNREAD: [(&[u8], &str, &str); 8] = [
    (b"PK\x03\x04", "ZIP", "unzip -p"),
    (b"7z\xBC\xAF\x27\x1C", "7z", "7z x -so"),
    (b"\x04\x22\x4D\x18", "LZ4", "lz4 -dc"),
    (b"\x02\x21\x4C\x18", "LZ4", "lz4 -dc"),
    (b"\x5D\0\0", "LZMA", "xz -dc"),
    (b"LZIP\x01", "lzip", "lzip -dc"),
    (b"\x89LZO\0", "lzop", "lzop -dc"),
    (b"\x1F\x9D", "compress", "gzip -dc"),
];

/// Something about the way an input was saved.
#[derive(Clone, Copy)]
pub enum Hint {
    /// The pattern looks for UTF-8, and the text is in a legacy code page.
    NotUtf8,
    /// The file was searched as binary data, but looks like text in a wide encoding.
    Wide(Suspicion),
    /// A multi-line pattern has `\n` where the text has CRLF.
    Crlf,
    Compressed(Compression),
    /// The same under `-z`, which to ripgrep means to decompress.
    CompressedUnderZ(Compression),
    /// What `--search-zip` has unpacked is compressed again.
    CompressedTwice(Compression),
    /// The input is compressed in a format that is not read, and that `command` unpacks.
    Unread {
        format: &'static str,
        command: &'static str,
    },
    /// The pattern has an accented letter that the text spells as a letter and a mark.
    Decomposed,
    /// The bytes are taken as they are, and begin with a byte-order mark.
    MarkKept,
    /// A byte-order mark begins a later line, as it does where files were joined.
    MarkInside,
}

impl fmt::Display for Hint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Hint::NotUtf8 => f.write_str(
                "the text is not UTF-8, so the pattern may miss its non-ASCII characters; name \
                 its code page with --encoding (such as --encoding latin1), or pass --no-unicode \
                 to match bytes",
            ),
            Hint::Wide(Suspicion::Utf16(encoding)) => write!(
                f,
                "this looks like UTF-16 with no byte-order mark; --encoding {} reads it as that",
                encoding.name().to_lowercase()
            ),
            Hint::Wide(Suspicion::Utf32) => f.write_str(
                "this is UTF-32, which --encoding cannot decode; pipe it through \
                 iconv -f UTF-32 -t UTF-8",
            ),
            Hint::Crlf => f.write_str(
                r"lines end in CRLF; with --multiline, write \r?\n where the pattern has \n",
            ),
            Hint::Compressed(format) => {
                write!(f, "this is compressed with {format}; --search-zip searches what it holds")
            }
            Hint::CompressedUnderZ(format) => write!(
                f,
                "this is compressed with {format}; -z is GNU grep's --null-data here, and \
                 ripgrep's -z is --search-zip"
            ),
            Hint::CompressedTwice(format) => write!(
                f,
                "what this holds is compressed again, with {format}; unpack it once into a pipe"
            ),
            Hint::Unread { format, command } => write!(
                f,
                "this is in the {format} format, which --search-zip does not read; {command} \
                 unpacks it into a pipe"
            ),
            Hint::Decomposed => f.write_str(
                "the text has decomposed accents (a letter, then a combining mark) where the \
                 pattern has composed ones; write the letter and \\p{M}, as in e\\p{M}, or \
                 normalize the text with uconv -x nfc",
            ),
            Hint::MarkKept => f.write_str(
                "this starts with a byte-order mark, which -U and --encoding none keep as part \
                 of the text; leave them out to read the file by its mark",
            ),
            Hint::MarkInside => f.write_str(
                r"a byte-order mark starts a line after the first; write ^\x{FEFF}? to get past it",
            ),
        }
    }
}

/// How far the patterns rely on the text being UTF-8.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reliance {
    #[default]
    None,
    /// They hold classes, such as `.`, which match no byte of another encoding's letters.
    Classes,
    /// They name characters beyond ASCII.
    Characters,
}

/// What the command line gives cause to look out for. The default gives no hints.
#[derive(Default)]
pub struct Advice {
    /// Whether to remark on compressed inputs and byte-order marks.
    pub on_forms: bool,
    pub reliance: Reliance,
    /// Whether the pattern spells out a line end with no room for a CR.
    pub expects_bare_newline: bool,
    /// Whether the pattern may be tied to the start of a line.
    pub anchored: bool,
    /// The combining marks that the pattern's letters decompose into.
    pub accents: Vec<memmem::Finder<'static>>,
    /// What to say if nothing is found, and if an operand cannot be read.
    pub on_a_miss: Option<String>,
    pub on_a_failure: Option<String>,
}

impl Advice {
    /// The hint for an input that starts with `head`, if it is compressed.
    pub fn on_compression(&self, head: &[u8], reading: &Reading, named: bool) -> Option<Hint> {
        let format = Compression::of(head).filter(|_| self.on_forms && !reading.decompress)?;
        match reading.terminator {
            0 => Some(Hint::CompressedUnderZ(format)),
            _ => named.then_some(Hint::Compressed(format)),
        }
    }

    /// The hint for an input that starts with `head`, if `--search-zip` would leave it compressed.
    pub fn on_unread(&self, head: &[u8], reading: &Reading, named: bool) -> Option<Hint> {
        if !self.on_forms || !(named || reading.decompress) {
            return None;
        }
        let known = UNREAD.iter().find(|(signature, ..)| head.starts_with(signature));
        let twice = Compression::of(head).filter(|_| reading.decompress).map(Hint::CompressedTwice);
        twice.or(known.map(|&(_, format, command)| Hint::Unread { format, command }))
    }

    /// What to say if nothing is selected in the input that starts with `head`.
    pub fn on_head(&self, head: &[u8], reading: &Reading, named: bool, text: bool) -> Option<Hint> {
        let raw = reading.decoding == Decoding::Raw;
        let is_wide = head.starts_with(b"\xFF\xFE") || head.starts_with(b"\xFE\xFF");
        let hides_start = self.on_forms && self.anchored;
        let holds = |part: &[u8]| memmem::find(head, part).is_some();
        if raw && ((self.on_forms && is_wide) || (hides_start && head.starts_with(BYTE_ORDER_MARK)))
        {
            Some(Hint::MarkKept)
        } else if !text {
            None
        } else if self.expects_bare_newline && holds(b"\r\n") {
            Some(Hint::Crlf)
        } else if named && self.reliance == Reliance::Classes && !is_utf8(head) {
            Some(Hint::NotUtf8)
        } else {
            (named && hides_start && holds("\n\u{FEFF}".as_bytes())).then_some(Hint::MarkInside)
        }
    }

    /// What keeps the pattern's non-ASCII characters from being found in `text`, if anything.
    pub fn on_block(&self, text: &[u8]) -> Option<Hint> {
        if simdutf8::basic::from_utf8(text).is_err() {
            return Some(Hint::NotUtf8);
        }
        let is_there = |accent: &memmem::Finder<'_>| accent.find(text).is_some();
        let may_be = !self.accents.is_empty() && !text.is_ascii();
        (may_be && self.accents.iter().any(is_there)).then_some(Hint::Decomposed)
    }

    /// The one hint that ends a search, if it calls for one.
    pub fn last_word(&self, found: bool, failed: bool, hints: &Hints) -> Option<String> {
        let on_a_miss = self.on_a_miss.as_ref().or(hints.held.as_ref());
        let on_a_miss = on_a_miss.filter(|_| !found && hints.given.is_empty());
        self.on_a_failure.as_ref().filter(|_| failed).or(on_a_miss).cloned()
    }
}

/// The hints about inputs that a search has come to.
#[derive(Default)]
pub struct Hints {
    given: Vec<Discriminant<Hint>>,
    /// The first of those that wait for the end.
    held: Option<String>,
}

impl Hints {
    /// The message for `hint` about the input `name`, unless one of its kind has been given.
    pub fn give(&mut self, hint: Hint, name: &str) -> Option<String> {
        (!self.given.contains(&discriminant(&hint))).then(|| {
            self.given.push(discriminant(&hint));
            format!("{name}: {hint}")
        })
    }

    /// Keeps `hint` in case the search finds nothing.
    pub fn hold(&mut self, hint: Hint, name: &str) {
        self.held.get_or_insert_with(|| format!("{name}: {hint}"));
    }
}
