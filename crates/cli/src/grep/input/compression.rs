//! The formats of compressed files, and their decoders.
//!
//! A decoder gives all that it has decoded before it reports a fault, and goes on from one member
//! of a file to the next.

use std::fmt;
use std::io::{self, BufRead, Read};

use lzma_rust2::{Action, XzStream};
use zlib_rs::{Inflate, InflateFlush};
use zrip_decode::streaming::FrameDecoder;

use super::padding::{pass_padding, trailing_bytes};
use super::zstd_frames::Frames;

/// The KiB that an xz decoder may take. `xz -9` needs 65 MiB, and the format allows 4 GiB.
const XZ_MEMORY: u32 = 256 << 10;
/// The bytes of xz that are decoded at a time. What they expand to is lost if they are damaged.
const XZ_STEP: usize = 1 << 10;
/// Tells zlib to expect gzip's header, and a window of any size.
const GZIP_WINDOW_BITS: u8 = 16 + 15;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Compression {
    Gzip,
    Zstd,
    Xz,
    Bzip2,
}

impl Compression {
    /// The format of the file that starts with `head`, if it is compressed.
    pub fn of(head: &[u8]) -> Option<Compression> {
        match head {
            [0x1F, 0x8B, 8, ..] => Some(Compression::Gzip),
            // The second is a frame to be skipped, with which `pzstd` begins.
            [0x28, 0xB5, 0x2F, 0xFD, ..] | [0x50..=0x5F, 0x2A, 0x4D, 0x18, ..] => {
                Some(Compression::Zstd)
            }
            [0xFD, b'7', b'z', b'X', b'Z', 0, ..] => Some(Compression::Xz),
            // Text may start with `BZh1` too, so the mark of a block or of the end must follow.
            [b'B', b'Z', b'h', b'1'..=b'9', rest @ ..] => (rest.starts_with(b"1AY&SY")
                || rest.starts_with(b"\x17rE8P\x90"))
            .then_some(Compression::Bzip2),
            _ => None,
        }
    }

    /// A reader of what `input` expands to.
    pub(super) fn decoder<'a>(self, input: impl BufRead + 'a) -> Box<dyn Read + 'a> {
        let (magic, begin): (&[u8], Begin) = match self {
            Compression::Gzip => (b"\x1F\x8B", || Box::new(Inflate::new(true, GZIP_WINDOW_BITS))),
            Compression::Xz => {
                (b"\xFD7zXZ", || Box::new(XzStream::new_mem_limit(false, XZ_MEMORY)))
            }
            Compression::Bzip2 => (b"BZh", || Box::new(bzip2::Decompress::new(false))),
            Compression::Zstd => {
                return Box::new(FrameDecoder::with_limit(Frames::new(input), usize::MAX));
            }
        };
        Box::new(Members { input, magic, begin, member: None, fault: None })
    }
}

impl fmt::Display for Compression {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Compression::Gzip => "gzip",
            Compression::Zstd => "zstd",
            Compression::Xz => "xz",
            Compression::Bzip2 => "bzip2",
        })
    }
}

/// The decoder of one member. The crates' own readers drop what a failing call had decoded.
trait Member {
    /// Decodes some of `input`, which is empty at the end, and tells whether the member is over.
    fn step(&mut self, input: &[u8], output: &mut [u8]) -> io::Result<bool>;

    /// The bytes taken and the bytes given so far.
    fn totals(&self) -> (u64, u64);
}

impl Member for Inflate {
    fn step(&mut self, input: &[u8], output: &mut [u8]) -> io::Result<bool> {
        match self.decompress(input, output, InflateFlush::NoFlush) {
            Ok(status) => Ok(status == zlib_rs::Status::StreamEnd),
            Err(error) => Err(io::Error::other(self.error_message().unwrap_or(error.as_str()))),
        }
    }

    fn totals(&self) -> (u64, u64) {
        (self.total_in(), self.total_out())
    }
}

impl Member for bzip2::Decompress {
    fn step(&mut self, input: &[u8], output: &mut [u8]) -> io::Result<bool> {
        Ok(self.decompress(input, output)? == bzip2::Status::StreamEnd)
    }

    fn totals(&self) -> (u64, u64) {
        (self.total_in(), self.total_out())
    }
}

impl Member for XzStream {
    fn step(&mut self, input: &[u8], output: &mut [u8]) -> io::Result<bool> {
        let result = match input {
            // What the decoder holds back is drawn out a byte at a time, before it can fail.
            [] => self.process(input, &mut output[..1], Action::Finish),
            _ => self.process(&input[..input.len().min(XZ_STEP)], output, Action::Run),
        };
        Ok(result?.status == lzma_rust2::Status::StreamEnd)
    }

    fn totals(&self) -> (u64, u64) {
        (self.total_in(), self.total_out())
    }
}

/// Makes the decoder for a member.
type Begin = fn() -> Box<dyn Member>;

/// The members of a file as one text. Zeros between and after them are padding.
struct Members<R> {
    input: R,
    /// What a member starts with.
    magic: &'static [u8],
    begin: Begin,
    member: Option<Box<dyn Member>>,
    /// A fault that is to be reported after the text before it.
    fault: Option<io::Error>,
}

impl<R: BufRead> Read for Members<R> {
    fn read(&mut self, output: &mut [u8]) -> io::Result<usize> {
        let mut filled = 0;
        while filled < output.len() && self.fault.is_none() {
            let Some(member) = &mut self.member else {
                // To ask a pipe for more would hold back what there is.
                if filled > 0 || !pass_padding(&mut self.input)? {
                    break;
                }
                if self.input.fill_buf()?.iter().zip(self.magic).any(|(it, wanted)| it != wanted) {
                    return Err(trailing_bytes());
                }
                self.member = Some((self.begin)());
                continue;
            };
            let input = self.input.fill_buf()?;
            let (available, before) = (input.len(), member.totals());
            let result = member.step(input, &mut output[filled..]);
            let after = member.totals();
            match result {
                Ok(true) => self.member = None,
                Ok(false) if after != before => {}
                Ok(false) => self.fault = Some(io::ErrorKind::UnexpectedEof.into()),
                Err(error) => self.fault = Some(error),
            }
            let taken = (after.0 - before.0) as usize;
            filled += (after.1 - before.1) as usize;
            self.input.consume(taken);
            if taken == available && filled > 0 {
                break;
            }
        }
        self.fault.take_if(|_| filled == 0).map_or(Ok(filled), Err)
    }
}
