//! Reads an input from front to back.
//!
//! Blocks are read into memory that fits a core's own cache, where every later pass over them is
//! nearly free.
//!
//! The encoding of an input, and whether it is binary, are decided on its head, a fixed number of
//! bytes, so they cannot depend on how the reads fall. Its lines end in CR only if it has no LF at
//! all: a log may begin with a progress bar of any length.

use std::fs::File;
use std::io::{self, Read, Seek, Write};
use std::time::{Duration, Instant};

use encoding_rs::Decoder;
use tempfile::SpooledTempFile;

use super::buffer::Buffer;
use super::compression::Compression;
use super::form::{self, CrToLf, Decoding, Form, Suspicion};
use super::reading::Reading;
use super::source::{Source, Supply};
use crate::grep::system;

/// How long a finished line waits for the rest of the head to come down a pipe.
const PATIENCE: Duration = Duration::from_millis(100);
/// The bytes of text with no LF that are set aside in memory. More go to a temporary file.
const SPOOL_IN_MEMORY: usize = 4 << 20;
/// The bytes that are set aside in all, so that an endless pipe does not fill the disk.
const LONGEST_SPOOL: u64 = 1 << 30;

/// One input, read from front to back.
pub struct Blocks<'a> {
    source: Source<'a>,
    reading: &'a Reading,
    text: &'a mut Buffer,
    form: Form,
    decoder: Option<(Decoder, Buffer)>,
    line_ends: Option<CrToLf>,
    /// Text that was read in search of an LF, and comes before the rest of the source.
    spool: Option<SpooledTempFile>,
    /// How many bytes at the front of `text` were handed out in the last block.
    lent: usize,
    /// How many bytes at the front of `text` are known to hold no line end that was not lent.
    examined: usize,
    source_ended: bool,
}

impl<'a> Blocks<'a> {
    /// Reads the head of `file` into `text`, and decodes it.
    pub fn open(
        file: &'a File,
        supply: Supply,
        reading: &'a Reading,
        text: &'a mut Buffer,
    ) -> io::Result<Blocks<'a>> {
        let mut source = Source::new(file, supply);
        let mut source_ended = read_head(&mut source, reading, text)?;
        if let Some(compression) = Compression::of(text.bytes()).filter(|_| reading.decompress) {
            source.expand(compression, text.bytes())?;
            source_ended = read_head(&mut source, reading, text)?;
        }
        let form = Form::of(text.bytes(), reading.decoding, reading.terminator == 0);
        text.consume(form.mark);
        let mut decoder = None;
        if let Some(encoding) = form.encoding {
            let fresh = (encoding.new_decoder_without_bom_handling(), std::mem::take(text));
            let (decoder, raw) = decoder.insert(fresh);
            form::decode(decoder, raw.bytes(), source_ended, text)?;
        }
        let mut blocks = Blocks {
            source,
            reading,
            text,
            form,
            decoder,
            line_ends: None,
            spool: None,
            lent: 0,
            examined: 0,
            source_ended,
        };
        let may_rewrite = reading.decoding != Decoding::Raw && reading.terminator == b'\n';
        if may_rewrite && form::ends_lines_in_cr(blocks.text.bytes()) && !blocks.has_line_feed()? {
            blocks.line_ends.insert(CrToLf::default()).rewrite(blocks.text, 0);
        }
        Ok(blocks)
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
        self.source_ended && self.spool.is_none()
    }

    /// Fails if a fault ended the input early.
    pub fn check(&mut self) -> io::Result<()> {
        self.source.fault.take().map_or(Ok(()), Err)
    }

    /// Waits at most `patience` until [`Blocks::refill`] would not block, and tells whether it
    /// came to that.
    pub fn becomes_readable(&mut self, patience: Duration) -> bool {
        self.spool.is_some() || self.source.becomes_readable(patience)
    }

    /// Where the text starts in the input, if the two are the same bytes from there on.
    pub fn verbatim_from(&self) -> Option<u64> {
        let is_rewritten = self.decoder.is_some() || self.line_ends.is_some();
        (self.source.is_verbatim() && !is_rewritten).then_some(self.form.mark as u64)
    }

    /// Takes the whole lines that have been read; at the end of the input, all that is left.
    pub fn take(&mut self) -> &mut [u8] {
        let length = if self.has_ended() {
            self.text.len()
        } else {
            let fresh = &self.text.bytes()[self.examined..];
            self.reading.whole_lines(fresh).map_or(0, |length| self.examined + length)
        };
        self.take_front(length)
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
        if let Some(spool) = &mut self.spool {
            if self.text.append(self.reading.block, |room| spool.read(room))? == 0 {
                self.spool = None;
            }
        } else {
            self.read_block()?;
        }
        if let Some(line_ends) = &mut self.line_ends {
            line_ends.rewrite(self.text, start);
        }
        Ok(())
    }

    /// Appends the next block of the source to the text, decoded.
    fn read_block(&mut self) -> io::Result<()> {
        let size = self.reading.block;
        let target = match &mut self.decoder {
            Some((_, raw)) => {
                raw.clear();
                raw
            }
            None => &mut *self.text,
        };
        let count = self.source.read(target, size)?;
        // Knowing a block to be the last saves counting and remembering its lines.
        let may_be_last = count < size && !self.source.is_live();
        self.source_ended =
            count == 0 || (may_be_last && self.source.read(target, size - count)? == 0);
        match &mut self.decoder {
            Some((decoder, raw)) => {
                form::decode(decoder, raw.bytes(), self.source_ended, self.text)
            }
            None => Ok(()),
        }
    }

    /// Whether an LF follows the head. What cannot be read twice is set aside meanwhile.
    fn has_line_feed(&mut self) -> io::Result<bool> {
        if self.source_ended {
            return Ok(false);
        }
        if self.decoder.is_none()
            && let Some(found) = self.source.holds_later(b'\n', self.reading.block)?
        {
            return Ok(found);
        }
        let (mut spool, head) = (SpooledTempFile::new(SPOOL_IN_MEMORY), self.text.len());
        let (mut found, mut spooled) = (false, 0);
        while !found && !self.source_ended && spooled < LONGEST_SPOOL {
            self.read_block()?;
            let fresh = &self.text.bytes()[head..];
            found = memchr::memchr(b'\n', fresh).is_some();
            spool.write_all(fresh).map_err(|error| {
                let cause = system::describe(&error);
                io::Error::other(format!(
                    "text with CR and no LF needs a temporary file: {cause}; -U needs none"
                ))
            })?;
            spooled += fresh.len() as u64;
            self.text.truncate(head);
        }
        self.spool.insert(spool).rewind()?;
        Ok(found)
    }
}

/// Reads the head, and tells whether the input ended in it. A live input that has given a whole
/// line and then falls silent is judged on what it gave, so that the line can be printed.
fn read_head(source: &mut Source<'_>, reading: &Reading, head: &mut Buffer) -> io::Result<bool> {
    head.clear();
    let mut deadline: Option<Instant> = None;
    while head.len() < reading.head {
        let left = deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()));
        if left.is_some_and(|left| !source.becomes_readable(left)) {
            break;
        }
        let start = head.len();
        if source.read(head, reading.head - start)? == 0 {
            return Ok(true);
        }
        let has_line = || {
            head.bytes()[start..].contains(&reading.terminator)
                || (reading.decompress && Compression::of(head.bytes()).is_some())
        };
        if source.is_live() && deadline.is_none() && has_line() {
            deadline = Some(Instant::now() + PATIENCE);
        }
    }
    Ok(false)
}
