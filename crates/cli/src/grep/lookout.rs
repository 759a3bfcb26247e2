//! Passes over text that holds neither a plain string nor a NUL byte, in one scan.
//!
//! A search must know where the first NUL is, and a scan for a rare string runs as fast as memory
//! does. A pass of its own for NUL would then add a third to the time. This scan only rules lines
//! out: from the first that it cannot, the usual passes take over.

#![allow(unsafe_code)]

use std::sync::OnceLock;

/// The bytes that are counted to find the rarest of the string. Shorter texts are not scanned.
const SAMPLE: usize = 32 << 10;

pub struct Lookout {
    string: Box<[u8]>,
    /// The offsets of the two bytes that are rarest in the first text.
    probes: OnceLock<[usize; 2]>,
}

impl Lookout {
    /// `None` if `string` is empty, or the processor lacks the instructions.
    pub fn new(string: &[u8]) -> Option<Lookout> {
        #[cfg(target_arch = "x86_64")]
        let is_able = is_x86_feature_detected!("avx2");
        #[cfg(not(target_arch = "x86_64"))]
        let is_able = false;
        (is_able && !string.is_empty())
            .then(|| Lookout { string: string.into(), probes: OnceLock::new() })
    }

    /// A position in `text` before which the string does not start and no byte is NUL.
    pub fn clear_until(&self, text: &[u8]) -> usize {
        let Some(sample) = text.get(..SAMPLE) else { return 0 };
        match *self.probes.get_or_init(|| rarest(&self.string, sample)) {
            #[cfg(target_arch = "x86_64")]
            // SAFETY: `new` saw that the processor has AVX2, and the probes lie in the string.
            probes => unsafe { avx2::clear_until(&self.string, probes, text) },
            #[cfg(not(target_arch = "x86_64"))]
            _ => 0,
        }
    }
}

/// Two offsets in `string`, in rising order. Neighbours and equal bytes tend to come together.
fn rarest(string: &[u8], sample: &[u8]) -> [usize; 2] {
    let mut counts = [1; 256];
    sample.iter().for_each(|&byte| counts[usize::from(byte)] += 1);
    let count = |at: usize| counts[usize::from(string[at])];
    let first = (0..string.len()).min_by_key(|&at| count(at)).unwrap_or(0);
    let is_tied = |at: usize| at.abs_diff(first) == 1 || string[at] == string[first];
    let others = (0..string.len()).filter(|&at| at != first);
    let second = others.min_by_key(|&at| count(at) * if is_tied(at) { 4 } else { 1 });
    let second = second.unwrap_or(first);
    [first.min(second), first.max(second)]
}

#[cfg(target_arch = "x86_64")]
mod avx2 {
    use std::arch::x86_64::*;

    const STEP: usize = 128;
    /// The false candidates after which the library's own filters are the better choice.
    const PATIENCE: u32 = 64;

    /// # Safety
    ///
    /// The probes must be offsets in `string`.
    #[target_feature(enable = "avx2")]
    pub unsafe fn clear_until(string: &[u8], probes: [usize; 2], text: &[u8]) -> usize {
        let wanted = probes.map(|offset| _mm256_set1_epi8(string[offset] as i8));
        let zeros =
            |vector| _mm256_movemask_epi8(_mm256_cmpeq_epi8(vector, _mm256_setzero_si256()));
        // NUL is looked for under the first probe, which never passes over these bytes.
        if text.iter().take(probes[0]).any(|&byte| byte == 0) {
            return 0;
        }
        let origin = text.as_ptr().addr() + probes[0];
        let (mut at, mut misses) = (0, 0);
        while at + STEP + string.len() <= text.len() {
            let start = text.as_ptr().wrapping_add(at);
            // Zero in the lanes at which both probes fit, or the first is on a NUL.
            let test = |lane: usize| {
                // SAFETY: The string fits in the text at every position of the step.
                let load =
                    |probe: usize| unsafe { _mm256_loadu_si256(start.add(lane + probe).cast()) };
                let (first, second) = (load(probes[0]), load(probes[1]));
                let differences =
                    (_mm256_xor_si256(first, wanted[0]), _mm256_xor_si256(second, wanted[1]));
                _mm256_min_epu8(first, _mm256_or_si256(differences.0, differences.1))
            };
            let [a, b, c, d] = [test(0), test(32), test(64), test(96)];
            if zeros(_mm256_min_epu8(_mm256_min_epu8(a, b), _mm256_min_epu8(c, d))) != 0 {
                let mask = |vector| u128::from(zeros(vector) as u32);
                let mut candidates = mask(a) | mask(b) << 32 | mask(c) << 64 | mask(d) << 96;
                while candidates != 0 {
                    let rest = &text[at + candidates.trailing_zeros() as usize..];
                    misses += 1;
                    if rest[probes[0]] == 0 || rest.starts_with(string) || misses > PATIENCE {
                        return at;
                    }
                    candidates &= candidates - 1;
                }
            }
            // After the first step, the loads of the first probe are aligned.
            at = (origin + at + STEP) / 64 * 64 - origin;
        }
        at
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_scan_stops_just_before_the_first_string_or_nul() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..300 {
            let string: Vec<u8> = (0..rng.usize(1..200)).map(|_| rng.u8(b'a'..=b'z')).collect();
            let Some(lookout) = Lookout::new(&string) else { return };
            let mut text = vec![b'.'; SAMPLE + rng.usize(64..500)];
            let planted = if rng.bool() { &string[..] } else { b"\0" };
            let last = text.len() - planted.len();
            let at =
                [rng.usize(..200), rng.usize(..=last), last - rng.usize(..200)][rng.usize(..3)];
            text[at..][..planted.len()].copy_from_slice(planted);
            let skipped = rng.usize(..64).min(at);
            let clear = skipped + lookout.clear_until(&text[skipped..]);
            assert!(clear <= at && at <= clear + 128 + string.len(), "{clear} for {at}");
        }
    }
}
