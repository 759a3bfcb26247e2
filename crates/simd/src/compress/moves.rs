//! Packs the bits of words by shifts and masks, as in Warren's *Hacker's Delight*.

use core::array::from_fn;

use crate::Strip;

/// How the bits of eight masks move when each is packed. A bit moves down by the number of gaps
/// below it, one binary digit of that number in each round.
///
/// Every step waits for the one before, so the masks go side by side, in loops that compilers turn
/// into whatever vectors the target always has.
pub(super) struct Moves {
    masks: [u64; 8],
    /// The bits that move in each round, in the places that they have by then.
    rounds: [[u64; 8]; 6],
}

impl Moves {
    #[inline]
    pub(super) fn new(masks: [u64; 8]) -> Moves {
        let (mut rounds, mut left, mut gaps) = ([[0; 8]; 6], masks, masks.map(|mask| !mask << 1));
        for (round, moving) in rounds.iter_mut().enumerate() {
            for index in 0..8 {
                let odd = (0..6).fold(gaps[index], |odd, step| odd ^ odd << (1 << step));
                moving[index] = odd & left[index];
                left[index] = left[index] ^ moving[index] | moving[index] >> (1 << round);
                gaps[index] &= !odd;
            }
        }
        Moves { masks, rounds }
    }

    pub(super) fn compress(&self, strip: &mut Strip) {
        let mut bits: [u64; 8] = from_fn(|i| strip.0[i] & self.masks[i]);
        for (round, moving) in self.rounds.iter().enumerate() {
            bits = from_fn(|i| bits[i] & !moving[i] | (bits[i] & moving[i]) >> (1 << round));
        }
        strip.0 = bits;
    }

    pub(super) fn expand(&self, strip: &mut Strip) {
        let mut bits = strip.0;
        for (round, moving) in self.rounds.iter().enumerate().rev() {
            bits = from_fn(|i| bits[i] & !moving[i] | bits[i] << (1 << round) & moving[i]);
        }
        strip.0 = from_fn(|i| bits[i] & self.masks[i]);
    }
}
