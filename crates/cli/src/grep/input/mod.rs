//! Reads an input as blocks of whole, decoded lines.
//!
//! Blocks are read into memory that fits a core's own cache, where every later pass over them is
//! nearly free. That is faster than mapping the file, and a file that shrinks merely ends early.
//!
//! Whatever is decided about a whole input (its encoding, its line ends, whether it is binary) is
//! decided on its head, a fixed number of bytes, so it cannot depend on how the reads fall.

mod buffer;
mod form;

use std::fs::File;
use std::io::{self, Read};
use std::time::{Duration, Instant};

use encoding_rs::Decoder;

pub use self::buffer::Buffer;
use self::form::{CrToLf, Form};
pub use self::form::{Decoding, Suspicion, is_utf8};
use super::system;

/// How long a finished line waits for the rest of the head to come down a pipe.
const PATIENCE: Duration = Duration::from_millis(100);

/// How inputs are read.
pub struct Reading {
    pub terminator: u8,
    /// Whether a NUL byte marks binary data, and ends a line of it.
    pub nul_is_binary: bool,
    /// Where matches may span lines, how much text may be held for the sake of one.
    pub multiline_limit: Option<usize>,
    pub decoding: Decoding,
    /// The length of the head.
    pub head: usize,
    /// The number of bytes asked for in one read.
    pub block: usize,
}

impl Default for Reading {
    fn default() -> Reading {
        Reading {
            terminator: b'\n',
            nul_is_binary: true,
            multiline_limit: None,
            decoding: Decoding::Detect,
            // As far as GNU grep looks for a NUL byte before it prints anything.
            head: 96 << 10,
            block: 256 << 10,
        }
    }
}

impl Reading {
    /// The length of the first line of `bytes`, if it ends there.
    pub fn first_line(&self, bytes: &[u8]) -> Option<usize> {
        memchr::memchr2(self.terminator, self.other_terminator(), bytes).map(|at| at + 1)
    }

    /// The length of the lines that end in `bytes`, if any does.
    pub fn whole_lines(&self, bytes: &[u8]) -> Option<usize> {
        memchr::memrchr2(self.terminator, self.other_terminator(), bytes).map(|at| at + 1)
    }

    fn other_terminator(&self) -> u8 {
        if self.nul_is_binary { 0 } else { self.terminator }
    }
}

/// One input, read from front to back.
pub struct Blocks<'a> {
    file: &'a File,
    /// Whether a read may have to wait for a writer.
    live: bool,
    reading: &'a Reading,
    text: &'a mut Buffer,
    form: Form,
    decoder: Option<(Decoder, Buffer)>,
    line_ends: Option<CrToLf>,
    /// How many bytes at the front of `text` were handed out in the last block.
    lent: usize,
    /// How many bytes at the front of `text` are known to hold no line end that was not lent.
    examined: usize,
    ended: bool,
}

impl<'a> Blocks<'a> {
    /// Reads the head of `file` into `text`, and decodes it.
    pub fn open(
        file: &'a File,
        live: bool,
        reading: &'a Reading,
        text: &'a mut Buffer,
    ) -> io::Result<Blocks<'a>> {
        text.clear();
        let ended = read_head(file, live, reading, text)?;
        let form = Form::of(text.bytes(), reading.decoding, reading.terminator == 0);
        text.consume(form.mark);
        let mut decoder = None;
        if let Some(encoding) = form.encoding {
            let fresh = (encoding.new_decoder_without_bom_handling(), std::mem::take(text));
            let (decoder, raw) = decoder.insert(fresh);
            form::decode(decoder, raw.bytes(), ended, text)?;
        }
        let mut line_ends = None;
        let may_rewrite = reading.decoding != Decoding::Raw && reading.terminator == b'\n';
        if may_rewrite && form::ends_lines_in_cr(text.bytes()) {
            line_ends.insert(CrToLf::default()).rewrite(text, 0);
        }
        let (lent, examined) = (0, 0);
        Ok(Blocks { file, live, reading, text, form, decoder, line_ends, lent, examined, ended })
    }

    /// The text that has been read and not yet consumed; at first, the head.
    pub fn buffer(&self) -> &Buffer {
        self.text
    }

    pub fn suspicion(&self) -> Option<Suspicion> {
        self.form.suspicion
    }

    /// Whether the whole input has been read.
    pub fn has_ended(&self) -> bool {
        self.ended
    }

    /// Where the text starts in the input, if the two are the same bytes from there on.
    pub fn verbatim_from(&self) -> Option<u64> {
        (self.decoder.is_none() && self.line_ends.is_none()).then_some(self.form.mark as u64)
    }

    /// Takes the whole lines that have been read; at the end of the input, all that is left.
    pub fn take(&mut self) -> &mut [u8] {
        let fresh = &self.text.bytes()[self.examined..];
        self.take_front(match self.reading.whole_lines(fresh) {
            _ if self.ended => self.text.len(),
            Some(length) => self.examined + length,
            None => 0,
        })
    }

    /// Takes the first `length` bytes that have been read.
    pub fn take_front(&mut self, length: usize) -> &mut [u8] {
        self.lent = length;
        self.examined = self.text.len();
        &mut self.text.bytes_mut()[..self.lent]
    }

    /// Forgets the block that was taken, and reads on.
    pub fn refill(&mut self) -> io::Result<()> {
        self.text.consume(self.lent);
        self.examined -= std::mem::take(&mut self.lent);
        let start = self.text.len();
        let (mut file, size) = (self.file, self.reading.block);
        let target = match &mut self.decoder {
            Some((_, raw)) => {
                raw.clear();
                raw
            }
            None => &mut *self.text,
        };
        let count = target.append(size, |room| file.read(room))?;
        // Knowing a block to be the last saves counting and remembering its lines.
        let may_be_last = count < size && !self.live;
        self.ended = count == 0
            || (may_be_last && target.append(size - count, |room| file.read(room))? == 0);
        if let Some((decoder, raw)) = &mut self.decoder {
            form::decode(decoder, raw.bytes(), self.ended, self.text)?;
        }
        if let Some(line_ends) = &mut self.line_ends {
            line_ends.rewrite(self.text, start);
        }
        Ok(())
    }
}

/// Reads the head, and tells whether the input ended in it. A live input that has given a whole
/// line and then falls silent is judged on what it gave, so that the line can be printed.
fn read_head(
    mut file: &File,
    live: bool,
    reading: &Reading,
    head: &mut Buffer,
) -> io::Result<bool> {
    let mut deadline: Option<Instant> = None;
    while head.len() < reading.head {
        let left = deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()));
        if left.is_some_and(|left| !system::becomes_readable(file, left)) {
            break;
        }
        let start = head.len();
        if head.append(reading.head - start, |room| file.read(room))? == 0 {
            return Ok(true);
        }
        if live && deadline.is_none() && head.bytes()[start..].contains(&reading.terminator) {
            deadline = Some(Instant::now() + PATIENCE);
        }
    }
    Ok(false)
}

/// Reads all of a list, such as a file of patterns, as UTF-8 with lines that end in LF.
pub fn read_list(mut file: &File, decoding: Decoding) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    file.read_to_end(&mut bytes)?;
    if decoding == Decoding::Raw {
        return Ok(bytes);
    }
    let form = Form::of(&bytes, Decoding::Detect, false);
    let text = match (form.encoding, form.suspicion) {
        (_, Some(Suspicion::Utf32)) => return Err(io::Error::other("UTF-32 cannot be read")),
        (Some(encoding), _) | (_, Some(Suspicion::Utf16(encoding))) => {
            encoding.decode_with_bom_removal(&bytes).0.into_owned().into_bytes()
        }
        (None, None) => decoding.unless_utf8(bytes.split_off(form.mark)),
    };
    if memchr::memchr(b'\r', &text).is_none() {
        return Ok(text);
    }
    let end = if form::ends_lines_in_cr(&text) { b'\r' } else { b'\n' };
    let lines = text.split(|&byte| byte == end);
    let lines: Vec<_> = lines.map(|line| line.strip_suffix(b"\r").unwrap_or(line)).collect();
    Ok(lines.join(&b'\n'))
}
