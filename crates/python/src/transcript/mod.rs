//! A `str` beyond ASCII as UTF-8, with an index between its bytes and its code points.

pub mod cache;
mod encode;

use std::cell::Cell;

use nerode_parser::python::{Repertoire, STAND_INS, SURROGATES};

use self::encode::{Block, Surrogate};
use crate::ffi::Units;

/// So many code points, and the end of the text, lie in the first block.
const FEW: usize = 15;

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
        let encoded = match units {
            Units::Bytes(units) | Units::Ascii(units) | Units::Latin1(units) => self.encode(units),
            Units::Ucs2(units) => self.encode(units),
            Units::Ucs4(units) => self.encode(units),
        };
        let is_ascii = self.bytes.len() == units.len();
        self.repertoire = if is_ascii { Repertoire::Ascii } else { Repertoire::Scalars };
        self.is_crowded = false;
        if encoded.is_err() {
            self.encode_stand_ins(units);
        }
    }

    #[cold]
    fn encode_stand_ins(&mut self, units: Units<'_>) {
        _ = self.encode(&Vec::from_iter(units.iter().map(stand_in)));
        self.repertoire = Repertoire::Surrogates;
        self.is_crowded = units.iter().any(|code| STAND_INS.contains(&code));
    }

    #[inline(always)]
    fn encode<U: Copy + Into<u32>>(&mut self, units: &[U]) -> Result<(), Surrogate> {
        let Transcript { bytes, blocks, last, .. } = self;
        bytes.clear();
        blocks.clear();
        last.set((0, 0));
        if units.len() <= FEW {
            let starts = encode::plain(units, bytes)? | 1 << bytes.len();
            blocks.push(Block { starts, before: 0 });
            return Ok(());
        }
        encode::encode(units, bytes)?;
        let length = bytes.len();
        bytes.extend_from_slice(&[0; 64]);
        encode::index(bytes.as_chunks().0, blocks);
        bytes.truncate(length);
        Ok(())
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
