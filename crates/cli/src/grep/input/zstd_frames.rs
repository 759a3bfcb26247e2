//! Follows the frames of zstd (RFC 8878), since its decoder does not say where one ends.

use std::io::{self, BufRead, Cursor, Read, Take};

use super::padding::{pass_padding, trailing_bytes};

const FRAME_MAGIC: u32 = 0xFD2F_B528;
/// That of a frame to be skipped, whose lowest four bits are free.
const SKIPPED_MAGIC: u32 = 0x184D_2A50;
/// The kind of block that holds one byte, however long its text is.
const RUN_BLOCK: u32 = 1;

/// A reader of the frames of an input, without the zeros between and after them.
pub(super) struct Frames<R> {
    /// A header that has been looked at, and is yet to be read.
    header: Cursor<Vec<u8>>,
    /// The input, as far as that header governs it.
    body: Take<R>,
    next: Part,
}

#[derive(Clone, Copy)]
enum Part {
    Frame,
    /// `checksum` is the number of bytes that follow the frame's last block.
    Block {
        checksum: u64,
    },
}

impl<R: BufRead> Frames<R> {
    pub(super) fn new(input: R) -> Frames<R> {
        Frames { header: Cursor::default(), body: input.take(0), next: Part::Frame }
    }

    /// Takes the next header, and tells whether there was one.
    fn advance(&mut self) -> io::Result<bool> {
        let input = self.body.get_mut();
        let mut header = Vec::new();
        let mut field = |input: &mut R, length: usize| {
            let mut bytes = [0; 4];
            input.read_exact(&mut bytes[..length])?;
            header.extend_from_slice(&bytes[..length]);
            io::Result::Ok(u32::from_le_bytes(bytes))
        };
        let length = match self.next {
            Part::Frame if !pass_padding(input)? => return Ok(false),
            Part::Frame if !matches!(input.fill_buf()?, [0x28 | 0x50..=0x5F, ..]) => {
                return Err(trailing_bytes());
            }
            Part::Frame => match field(input, 4)? {
                FRAME_MAGIC => {
                    let descriptor = field(input, 1)? as usize;
                    self.next = Part::Block { checksum: if descriptor & 4 == 0 { 0 } else { 4 } };
                    let has_window = u64::from(descriptor & 0x20 == 0);
                    let content_size = [1 - has_window, 2, 4, 8][descriptor >> 6];
                    has_window + [0, 1, 2, 4][descriptor & 3] + content_size
                }
                magic if magic & !0xF == SKIPPED_MAGIC => field(input, 4)?.into(),
                _ => return Err(trailing_bytes()),
            },
            Part::Block { checksum } => {
                let block = field(input, 3)?;
                let size = if block >> 1 & 3 == RUN_BLOCK { 1 } else { u64::from(block >> 3) };
                let is_last = block & 1 == 1;
                self.next = if is_last { Part::Frame } else { self.next };
                size + if is_last { checksum } else { 0 }
            }
        };
        self.header = Cursor::new(header);
        self.body.set_limit(length);
        Ok(true)
    }
}

impl<R: BufRead> Read for Frames<R> {
    fn read(&mut self, output: &mut [u8]) -> io::Result<usize> {
        loop {
            match self.header.read(output)? {
                0 if self.body.limit() > 0 || output.is_empty() => return self.body.read(output),
                0 if self.advance()? => {}
                count => return Ok(count),
            }
        }
    }
}
