//! The source of every random choice.

/// Makes choices from a fuzzer's bytes while they last, and then from a seeded generator. One
/// byte is one choice, so a small change to the bytes is a small change to the case.
#[derive(Debug)]
pub struct Dice<'a> {
    bytes: &'a [u8],
    rng: fastrand::Rng,
}

impl<'a> Dice<'a> {
    /// Dice for a seeded test.
    pub fn seeded(seed: u64) -> Dice<'a> {
        Dice { bytes: &[], rng: fastrand::Rng::with_seed(seed) }
    }

    /// Dice for a fuzz target.
    pub fn from_bytes(bytes: &'a [u8]) -> Dice<'a> {
        Dice { bytes, rng: fastrand::Rng::with_seed(bytes.first().map_or(0, |&byte| byte.into())) }
    }

    /// A number in `0..bound`.
    pub fn below(&mut self, bound: usize) -> usize {
        match self.bytes.split_off_first() {
            Some(&byte) if bound <= 256 => usize::from(byte) % bound,
            Some(&byte) => usize::from(byte) * bound / 256,
            None => self.rng.usize(..bound),
        }
    }

    /// True once in `times`.
    pub fn one_in(&mut self, times: usize) -> bool {
        self.below(times) == times - 1
    }

    /// One of `options`.
    pub fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.below(options.len())]
    }
}
