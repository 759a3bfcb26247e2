//! Decompresses an input, as a rule on a thread of its own, a few chunks ahead of the search.

use std::fs::File;
use std::io::{self, BufReader, Cursor, Read};
use std::ops::Range;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread;
use std::time::Duration;

use super::compression::Compression;
use crate::grep::system;

/// The bytes in a chunk of text. Each chunk costs the decoder a call to wake the search.
const CHUNK: usize = 512 << 10;
/// The bytes in one read of the file.
const READ_SIZE: usize = 64 << 10;
/// The number of chunks that may wait for the search.
const CHUNKS_AHEAD: usize = 2;

/// Memory, and the text in it that has not been read. With no text, it marks the end.
type Chunk = (Vec<u8>, Range<usize>);

/// A reader of what an input expands to.
pub enum Expander {
    Ahead(Chunks),
    /// zstd is so fast that to hand its text to another core would cost more than most searches.
    InPlace(Compression, Box<dyn Read>),
}

/// The reading end of a thread. Once it is dropped, the thread stops at its next chunk.
pub struct Chunks {
    chunks: Receiver<io::Result<Chunk>>,
    spent: Sender<Vec<u8>>,
    current: Option<io::Result<Chunk>>,
}

impl Expander {
    /// Starts on the input that is made of `head` and the rest of `file`. If that is `live`, no text
    /// waits for its chunk to fill.
    pub fn start(
        compression: Compression,
        head: Vec<u8>,
        file: File,
        live: bool,
    ) -> io::Result<Expander> {
        let input = BufReader::with_capacity(READ_SIZE, Cursor::new(head).chain(file));
        if compression == Compression::Zstd && !live {
            return Ok(Expander::InPlace(compression, compression.decoder(input)));
        }
        let (sender, chunks) = mpsc::sync_channel(CHUNKS_AHEAD);
        let (spent, spare) = mpsc::channel();
        thread::Builder::new().spawn(move || {
            let mut decoder = compression.decoder(input);
            loop {
                let mut memory = spare.try_recv().unwrap_or_else(|_| vec![0; CHUNK]);
                let (mut filled, mut result) = (0, Ok(1));
                while matches!(result, Ok(1..)) && filled < if live { 1 } else { CHUNK } {
                    result = decoder.read(&mut memory[filled..]).inspect(|count| filled += count);
                }
                if filled > 0 && sender.send(Ok((memory, 0..filled))).is_err() {
                    return;
                }
                if !matches!(result, Ok(1..)) {
                    let end = result.map_err(|error| explain(compression, error));
                    // The search may have left by now.
                    return drop(sender.send(end.map(|_| Chunk::default())));
                }
            }
        })?;
        Ok(Expander::Ahead(Chunks { chunks, spent, current: None }))
    }

    /// Waits at most `patience` until a read would not block, and tells whether it came to that.
    pub fn becomes_readable(&mut self, patience: Duration) -> bool {
        if let Expander::Ahead(Chunks { chunks, current: current @ None, .. }) = self {
            match chunks.recv_timeout(patience) {
                Err(RecvTimeoutError::Timeout) => return false,
                next => *current = next.ok(),
            }
        }
        true
    }
}

impl Read for Expander {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        match self {
            Expander::Ahead(chunks) => chunks.read(room),
            Expander::InPlace(compression, decoder) => {
                decoder.read(room).map_err(|error| explain(*compression, error))
            }
        }
    }
}

impl Read for Chunks {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        let next = self.current.take().or_else(|| self.chunks.recv().ok());
        let (memory, mut text) = next.ok_or_else(|| io::Error::other("the decoder failed"))??;
        let count = text.len().min(room.len());
        room[..count].copy_from_slice(&memory[text.start..][..count]);
        text.start += count;
        if text.is_empty() && count > 0 {
            // The thread may have ended, and needs no memory then.
            let _ = self.spent.send(memory);
        } else {
            self.current = Some(Ok((memory, text)));
        }
        Ok(count)
    }
}

fn explain(compression: Compression, error: io::Error) -> io::Error {
    io::Error::other(match error.kind() {
        _ if error.raw_os_error().is_some() => system::describe(&error),
        io::ErrorKind::UnexpectedEof => format!("the {compression} data is cut short"),
        io::ErrorKind::OutOfMemory => format!("the {compression} data needs too much memory"),
        _ => format!("the {compression} data cannot be decoded any further: {error}"),
    })
}
