//! The passes over every byte that a search makes beside the matching.
//!
//! With AVX2 each has a loop of its own for the bulk of a text. `memchr` does the rest, and all of
//! it on other processors.

#![allow(unsafe_code)]

/// Brings `block` into the cache, and tells whether it holds a NUL byte.
pub fn fetch(block: &[u8]) -> bool {
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx2") {
        // SAFETY: The processor has AVX2.
        return unsafe { avx2::fetch(block) };
    }
    memchr::memchr(0, block).is_some()
}

/// How often `wanted` occurs in `text`.
pub fn count(wanted: u8, text: &[u8]) -> usize {
    #[cfg(target_arch = "x86_64")]
    if text.len() >= avx2::SHORTEST_COUNTED && is_x86_feature_detected!("avx2") {
        // SAFETY: The processor has AVX2.
        return unsafe { avx2::count(wanted, text) };
    }
    memchr::memchr_iter(wanted, text).count()
}

#[cfg(target_arch = "x86_64")]
mod avx2 {
    use std::arch::x86_64::*;
    use std::mem::transmute;

    const CACHE_LINE: usize = 64;
    /// The number of places at which a block is fetched at once. One stream of reads leaves half of
    /// the memory's bandwidth unused, and an odd number spreads them over the cache's sets.
    const STREAMS: usize = 13;
    /// The bytes that a text needs for counters in a vector to repay being added up.
    pub const SHORTEST_COUNTED: usize = 512;

    #[target_feature(enable = "avx2")]
    pub fn fetch(block: &[u8]) -> bool {
        let (start, block) = aligned(block);
        let lines = block.as_chunks::<CACHE_LINE>().0;
        let length = lines.len() / STREAMS;
        let streams: [_; STREAMS] = std::array::from_fn(|index| &lines[index * length..][..length]);
        let mut least = _mm256_set1_epi8(1);
        for index in 0..length {
            for stream in &streams {
                let [low, high] = halves(&stream[index]);
                least = _mm256_min_epu8(least, _mm256_min_epu8(low, high));
            }
        }
        _mm256_movemask_epi8(_mm256_cmpeq_epi8(least, _mm256_setzero_si256())) != 0
            || memchr::memchr(0, start).is_some()
            || memchr::memchr(0, &block[STREAMS * length * CACHE_LINE..]).is_some()
    }

    /// Counts in the bytes of a vector, which is twice as fast as counting the bits of each mask.
    #[target_feature(enable = "avx2")]
    pub fn count(wanted: u8, text: &[u8]) -> usize {
        let (start, text) = aligned(text);
        let (lines, rest) = text.as_chunks::<CACHE_LINE>();
        let (zero, needle) = (_mm256_setzero_si256(), _mm256_set1_epi8(wanted as i8));
        let mut sums = zero;
        for lines in lines.chunks(u8::MAX.into()) {
            let mut counters = [zero; 2];
            for line in lines {
                for (counter, half) in counters.iter_mut().zip(halves(line)) {
                    *counter = _mm256_sub_epi8(*counter, _mm256_cmpeq_epi8(half, needle));
                }
            }
            for counter in counters {
                sums = _mm256_add_epi64(sums, _mm256_sad_epu8(counter, zero));
            }
        }
        // SAFETY: The types have one size, and any bits are valid for both.
        let sums = unsafe { transmute::<__m256i, [u64; 4]>(sums) };
        let plain = |part| memchr::memchr_iter(wanted, part).count();
        sums.iter().sum::<u64>() as usize + plain(start) + plain(rest)
    }

    /// Splits `text` where a cache line starts, since a load across two costs as much as two.
    fn aligned(text: &[u8]) -> (&[u8], &[u8]) {
        text.split_at(text.as_ptr().align_offset(CACHE_LINE).min(text.len()))
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    fn halves(line: &[u8; CACHE_LINE]) -> [__m256i; 2] {
        let start = line.as_ptr().cast::<__m256i>();
        // SAFETY: The line holds both vectors, and the loads need no alignment.
        unsafe { [_mm256_loadu_si256(start), _mm256_loadu_si256(start.add(1))] }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn fetching_finds_a_nul_wherever_it_lies() {
        for length in [1, 63, 832, 1700] {
            let mut block = vec![1; length];
            assert!(!fetch(&block));
            for at in 0..length {
                block[at] = 0;
                assert!(fetch(&block), "{at} of {length}");
                block[at] = 0xFF;
            }
        }
    }

    #[test]
    fn counting_agrees_with_a_plain_loop() {
        let mut rng = fastrand::Rng::with_seed(1);
        for length in [0, 511, 512, 577, 16_320, 16_384, 40_001] {
            for kinds in [1, 2, 40] {
                let text: Vec<u8> = (0..length).map(|_| rng.u8(..kinds)).collect();
                assert_eq!(count(0, &text), text.iter().filter(|&&byte| byte == 0).count());
            }
        }
    }
}
