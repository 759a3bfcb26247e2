//! Code points to UTF-8, and the bits that say where each character starts.

#![allow(unsafe_code)]

/// Sixty-four bytes of UTF-8.
#[derive(Clone, Copy)]
pub struct Block {
    /// A bit for each byte that starts a character. The end of the text counts as one.
    pub starts: u64,
    /// The characters before the block.
    pub before: usize,
}

/// The code point is a surrogate, which UTF-8 cannot hold.
pub struct Surrogate;

/// The bytes of a code point, the first one lowest, and how many there are.
#[inline(always)]
fn spell(code: u32) -> Result<(u32, usize), Surrogate> {
    if code < 0x800 {
        // Words and spaces alternate too quickly for a branch on the width.
        let two = 0x80C0 | code >> 6 | (code & 0x3F) << 8;
        return Ok((
            std::hint::select_unpredictable(code < 0x80, code, two),
            1 + usize::from(code >= 0x80),
        ));
    }
    let tail = |shift: u32| 0x80 | code >> shift & 0x3F;
    match code {
        0xD800..=0xDFFF => Err(Surrogate),
        ..=0xFFFF => Ok((0xE0 | code >> 12 | tail(6) << 8 | tail(0) << 16, 3)),
        _ => Ok((0xF0 | code >> 18 | tail(12) << 8 | tail(6) << 16 | tail(0) << 24, 4)),
    }
}

/// Adds the UTF-8 of `units` to `bytes`, one code point at a time. Gives the starts of the characters
/// among the first 64 bytes of all, if they are of these.
#[inline(always)]
pub fn plain<U: Copy + Into<u32>>(units: &[U], bytes: &mut Vec<u8>) -> Result<u64, Surrogate> {
    let mut starts = 0;
    for run in units.chunks(256) {
        bytes.reserve(4 * run.len());
        let mut length = bytes.len();
        for &unit in run {
            let (word, width) = spell(unit.into())?;
            starts |= 1_u64.unbounded_shl(length as u32);
            // SAFETY: there is room for four bytes for each unit of the run.
            unsafe { bytes.as_mut_ptr().add(length).cast::<[u8; 4]>().write(word.to_le_bytes()) };
            length += width;
        }
        // SAFETY: those bytes have been written.
        unsafe { bytes.set_len(length) };
    }
    Ok(starts)
}

/// As [`plain`], eight at a time where that is possible.
pub fn encode<U: Copy + Into<u32>>(units: &[U], bytes: &mut Vec<u8>) -> Result<(), Surrogate> {
    bytes.reserve(units.len() + units.len() * size_of::<U>().min(2) / 2 + 1024);
    #[cfg(target_arch = "x86_64")]
    if x86::is_available() {
        // SAFETY: the processor has the features.
        return unsafe { x86::encode(units, bytes) };
    }
    for run in units.chunks(16) {
        match run.iter().fold(0, |all, &unit| all | unit.into()) {
            ..0x80 => bytes.extend(run.iter().map(|&unit| unit.into() as u8)),
            _ => _ = plain(run, bytes)?,
        }
    }
    Ok(())
}

/// Describes each of `blocks`.
pub fn index(bytes: &[[u8; 64]], blocks: &mut Vec<Block>) {
    #[cfg(target_arch = "x86_64")]
    if x86::is_available() {
        // SAFETY: the processor has the features.
        return unsafe { x86::index(bytes, blocks) };
    }
    index_by(bytes, blocks, |block| {
        block.as_chunks::<8>().0.iter().rfold(0, |all, word| {
            let word = u64::from_le_bytes(*word);
            let marks = word & !(word << 1) & 0x8080_8080_8080_8080;
            all << 8 | marks.wrapping_mul(0x0002_0408_1020_4081) >> 56
        })
    });
}

/// `continuations` gives a bit for each byte of the form `10xxxxxx`.
#[inline(always)]
fn index_by(bytes: &[[u8; 64]], blocks: &mut Vec<Block>, continuations: impl Fn(&[u8; 64]) -> u64) {
    let mut before = 0;
    blocks.reserve(bytes.len());
    for block in bytes {
        let starts = !continuations(block);
        blocks.push(Block { starts, before });
        before += starts.count_ones() as usize;
    }
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::*;
    use std::sync::LazyLock;

    use super::{Block, Surrogate, index_by, plain};

    /// For each set of the eight lanes that have two bytes, the shuffle that packs the bytes in use.
    static PACKS: [[u8; 16]; 256] = {
        let (mut packs, mut index) = ([[0; 16]; 256], 0);
        while index < 256 * 16 {
            let (wide, byte) = (index / 16, index % 16);
            let before: usize = wide & ((1 << (byte / 2)) - 1);
            if byte % 2 == 0 || wide >> (byte / 2) & 1 == 1 {
                packs[wide][byte / 2 + before.count_ones() as usize + byte % 2] = byte as u8;
            }
            index += 1;
        }
        packs
    };

    /// `NERODE_SIMD=scalar` turns this off, as it does the engine's vectors.
    pub fn is_available() -> bool {
        static IS_AVAILABLE: LazyLock<bool> = LazyLock::new(|| {
            let is_allowed = std::env::var_os("NERODE_SIMD").is_none_or(|level| level != "scalar");
            is_allowed && is_x86_feature_detected!("sse4.1") && is_x86_feature_detected!("popcnt")
        });
        *IS_AVAILABLE
    }

    #[inline(always)]
    fn vector(bytes: [u8; 16]) -> __m128i {
        // SAFETY: any sixteen bytes are a vector.
        unsafe { std::mem::transmute(bytes) }
    }

    #[target_feature(enable = "sse4.1,popcnt")]
    pub fn encode<U: Copy + Into<u32>>(units: &[U], bytes: &mut Vec<u8>) -> Result<(), Surrogate> {
        let (mut runs, rest) = units.as_chunks::<8>();
        while !runs.is_empty() {
            let (batch, mut done) = (&runs[..runs.len().min(64)], 0);
            bytes.reserve(16 * batch.len());
            let (room, mut length) = (bytes.as_mut_ptr(), bytes.len());
            for run in batch {
                let narrow = run.map(|unit| unit.into().min(0xFFFF) as u16);
                // SAFETY: any eight words are a vector.
                let codes: __m128i = unsafe { std::mem::transmute(narrow) };
                if _mm_testz_si128(codes, _mm_set1_epi16(!0x7FF)) == 0 {
                    break;
                }
                let is_wide = _mm_cmpgt_epi16(codes, _mm_set1_epi16(0x7F));
                let low = _mm_slli_epi16(_mm_and_si128(codes, _mm_set1_epi16(0x3F)), 8);
                let two = _mm_or_si128(
                    _mm_or_si128(_mm_srli_epi16(codes, 6), low),
                    _mm_set1_epi16(0x80C0_u16 as i16),
                );
                let wide = _mm_movemask_epi8(_mm_packs_epi16(is_wide, is_wide)) as u8;
                let packed = _mm_shuffle_epi8(
                    _mm_blendv_epi8(codes, two, is_wide),
                    vector(PACKS[usize::from(wide)]),
                );
                // SAFETY: there is room for sixteen bytes for each run of the batch.
                unsafe { _mm_storeu_si128(room.add(length).cast(), packed) };
                (length, done) = (length + 8 + wide.count_ones() as usize, done + 1);
            }
            // SAFETY: those bytes have been written.
            unsafe { bytes.set_len(length) };
            if let Some(wider) = batch.get(done) {
                plain(wider, bytes)?;
                done += 1;
            }
            runs = &runs[done..];
        }
        plain(rest, bytes).map(drop)
    }

    #[target_feature(enable = "sse4.1,popcnt")]
    pub fn index(bytes: &[[u8; 64]], blocks: &mut Vec<Block>) {
        index_by(bytes, blocks, |block| {
            let mut all = 0;
            for part in block.as_chunks::<16>().0.iter().rev() {
                all = all << 16
                    | _mm_movemask_epi8(_mm_cmplt_epi8(vector(*part), _mm_set1_epi8(-0x40))) as u64;
            }
            all
        });
    }
}
