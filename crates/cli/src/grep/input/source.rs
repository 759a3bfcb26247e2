//! The bytes of an input, expanded if it is compressed.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::time::Duration;

use super::buffer::Buffer;
use super::compression::Compression;
use super::expander::Expander;
use crate::grep::system;

/// The bytes in the smallest sector. A read that meets a bad one stops at its edge.
const SECTOR: usize = 512;

/// How a file gives its bytes.
#[derive(Clone, Copy, PartialEq)]
pub enum Supply {
    /// A read may have to wait for a writer.
    Live,
    /// A read never waits for one, but may give less than there is.
    Ready,
    /// A read that stops inside a sector has come to the end, so there is no need to ask again.
    Full,
}

/// An input that ends at its first fault, so that all that came before is still searched.
pub struct Source<'a> {
    file: &'a File,
    supply: Supply,
    ended: bool,
    expander: Option<Expander>,
    pub fault: Option<io::Error>,
}

impl<'a> Source<'a> {
    pub fn new(file: &'a File, supply: Supply) -> Source<'a> {
        Source { file, supply, ended: false, expander: None, fault: None }
    }

    /// Starts again, and gives what the input expands to. `head` is all that has been read.
    pub fn expand(&mut self, compression: Compression, head: &[u8]) -> io::Result<()> {
        let file = self.file.try_clone()?;
        self.expander = Some(Expander::start(compression, head.to_vec(), file, self.is_live())?);
        self.ended = false;
        Ok(())
    }

    pub fn is_live(&self) -> bool {
        self.supply == Supply::Live
    }

    /// Whether the bytes given are those of the file.
    pub fn is_verbatim(&self) -> bool {
        self.expander.is_none()
    }

    /// Appends at most `size` bytes to `buffer`, and tells how many. None come only at the end.
    pub fn read(&mut self, buffer: &mut Buffer, size: usize) -> io::Result<usize> {
        if self.ended {
            return Ok(0);
        }
        buffer.append(size, |room| {
            let result = match &mut self.expander {
                Some(expander) => expander.read(room),
                None => system::read(self.file, room).inspect(|&count| {
                    let is_short = count < size && !count.is_multiple_of(SECTOR);
                    self.ended = is_short && self.supply == Supply::Full;
                }),
            };
            match result {
                Err(error) if error.kind() != io::ErrorKind::Interrupted => {
                    (self.fault, self.ended) = (Some(error), true);
                    Ok(0)
                }
                result => result,
            }
        })
    }

    /// Waits at most `patience` until a read would not block, and tells whether it came to that.
    pub fn becomes_readable(&mut self, patience: Duration) -> bool {
        match &mut self.expander {
            _ if self.supply != Supply::Live || self.ended => true,
            Some(expander) => expander.becomes_readable(patience),
            None => system::becomes_readable(self.file, patience),
        }
    }

    /// Whether `byte` is yet to come, if that can be found out without using the input up.
    pub fn holds_later(&mut self, byte: u8, block: usize) -> io::Result<Option<bool>> {
        let may_seek = !self.is_live() && self.is_verbatim();
        let Some(place) = may_seek.then(|| self.file.stream_position().ok()).flatten() else {
            return Ok(None);
        };
        let (mut buffer, mut found) = (Buffer::default(), false);
        while !found && buffer.append(block, |room| self.file.read(room))? > 0 {
            found = memchr::memchr(byte, buffer.bytes()).is_some();
            buffer.clear();
        }
        self.file.seek(SeekFrom::Start(place))?;
        Ok(Some(found))
    }
}
