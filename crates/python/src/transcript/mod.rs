//! A `str` beyond ASCII as UTF-8, with an index between its bytes and its code points.

use std::cell::Cell;

use nerode_parser::python::{Repertoire, STAND_INS, SURROGATES};

use crate::ffi::Units;

/// So many code points are encoded by one method.
const RUN: usize = 16;

/// Sixty-four bytes of the text.
#[derive(Clone, Copy)]
struct Block {
    /// A bit for each byte that starts a character. The end of the text counts as one.
    starts: u64,
    /// The characters before the block.
    before: usize,
}

#[derive(Default)]
pub struct Transcript {
    bytes: Vec<u8>,
    blocks: Vec<Block>,
    pub repertoire: Repertoire,
    /// Whether the text has some of the [`STAND_INS`] as well as surrogates. They are then spelled as
    /// the equally unassigned characters that follow them.
    pub is_crowded: bool,
    /// The last code point that was looked up, and its byte. A lexer tries many patterns at one place.
    last: Cell<(usize, usize)>,
}

impl Transcript {
    /// Encodes `units` in place of the text that this had.
    pub fn fill(&mut self, units: Units<'_>) {
        let has_surrogates = match units {
            Units::Bytes(units) | Units::Ascii(units) | Units::Latin1(units) => self.encode(units),
            Units::Ucs2(units) => self.encode(units),
            Units::Ucs4(units) => self.encode(units),
        };
        self.is_crowded = has_surrogates && units.iter().any(|code| STAND_INS.contains(&code));
        self.repertoire = match has_surrogates {
            true => Repertoire::Surrogates,
            false if self.bytes.len() == units.len() => Repertoire::Ascii,
            false => Repertoire::Scalars,
        };
        if has_surrogates {
            self.bytes.clear();
            for c in units.iter().map(stand_in) {
                self.bytes.extend_from_slice(c.encode_utf8(&mut [0; 4]).as_bytes());
            }
        }
        self.index();
    }

    /// Encodes the units, or else says that they have a surrogate.
    fn encode<U: Copy + Into<u32>>(&mut self, units: &[U]) -> bool {
        self.bytes.clear();
        self.bytes.reserve(units.len() + units.len() * size_of::<U>().min(2) / 2 + 4 * RUN);
        for run in units.chunks(RUN) {
            let (mut room, mut length) = ([0; 4 * RUN], 0);
            let codes = run.iter().map(|&unit| unit.into());
            match codes.clone().fold(0, |all, code| all | code) {
                ..0x80 => {
                    room.iter_mut().zip(codes).for_each(|(byte, code)| *byte = code as u8);
                    length = run.len();
                }
                // Words and spaces alternate too quickly for a branch on the width.
                0x80..0x800 => {
                    for code in codes {
                        let two = 0x80C0 | code >> 6 | (code & 0x3F) << 8;
                        let pair = std::hint::select_unpredictable(code < 0x80, code, two) as u16;
                        room[length % (2 * RUN)..][..2].copy_from_slice(&pair.to_le_bytes());
                        length += 1 + usize::from(code >= 0x80);
                    }
                }
                _ => {
                    for code in codes {
                        let Some(c) = char::from_u32(code) else { return true };
                        length += c.encode_utf8(&mut room[length..]).len();
                    }
                }
            }
            // A copy of a fixed size needs no call.
            let end = self.bytes.len() + length;
            self.bytes.extend_from_slice(&room);
            self.bytes.truncate(end);
        }
        false
    }

    fn index(&mut self) {
        let length = self.bytes.len();
        self.bytes.extend_from_slice(&[0; 64]);
        let mut before = 0;
        self.blocks.clear();
        self.blocks.extend(self.bytes.as_chunks::<64>().0.iter().map(|block| {
            let words = block.as_chunks::<8>().0.iter().rev();
            let starts = !words.fold(0, |all, word| all << 8 | continuations(*word));
            let block = Block { starts, before };
            before += starts.count_ones() as usize;
            block
        }));
        self.bytes.truncate(length);
        self.last.set((0, 0));
    }

    #[inline(always)]
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// The code points before a byte.
    #[inline(always)]
    pub fn point_at(&self, byte: usize) -> usize {
        let Block { starts, before } = self.blocks[byte / 64];
        before + (starts & ((1 << (byte % 64)) - 1)).count_ones() as usize
    }

    /// The bytes before a code point.
    #[inline]
    pub fn byte_at(&self, point: usize) -> usize {
        let (last_point, last_byte) = self.last.get();
        if point == last_point {
            return last_byte;
        }
        let near = last_byte / 64;
        let is_near = self.blocks[near].before <= point
            && self.blocks.get(near + 1).is_none_or(|next| point < next.before);
        let index = match is_near {
            true => near,
            false => self.blocks.partition_point(|block| block.before <= point) - 1,
        };
        let Block { starts, before } = self.blocks[index];
        let later = (before..point).fold(starts, |starts, _| starts & (starts - 1));
        let byte = 64 * index + later.trailing_zeros() as usize;
        self.last.set((point, byte));
        byte
    }
}

/// A bit for each of eight bytes that is of the form `10xxxxxx`.
#[inline(always)]
fn continuations(bytes: [u8; 8]) -> u64 {
    let word = u64::from_le_bytes(bytes);
    let marks = word & !(word << 1) & 0x8080_8080_8080_8080;
    marks.wrapping_mul(0x0002_0408_1020_4081) >> 56
}

/// The character that spells `code` under [`Repertoire::Surrogates`].
pub fn stand_in(code: u32) -> char {
    let moved = match code {
        _ if SURROGATES.contains(&code) => code - SURROGATES.start() + STAND_INS.start(),
        _ if STAND_INS.contains(&code) => code - STAND_INS.start() + STAND_INS.end() + 1,
        _ => code,
    };
    char::from_u32(moved).unwrap_or(char::REPLACEMENT_CHARACTER)
}

/// The inverse of [`stand_in`], for a text that is not crowded.
pub fn stood_for(c: char) -> u32 {
    match u32::from(c) {
        code if STAND_INS.contains(&code) => code - STAND_INS.start() + SURROGATES.start(),
        code => code,
    }
}
