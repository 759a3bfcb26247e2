//! Random choices that come out the same on every machine.

use fastrand::Rng;

/// One of the characters of an ASCII string.
pub fn any_char(choices: &str, rng: &mut Rng) -> char {
    char::from(choices.as_bytes()[rng.u32(..choices.len() as u32) as usize])
}

/// Items that are drawn in proportion to their weights.
pub struct Weighted<T> {
    items: Vec<T>,
    /// The running total of the weights.
    bounds: Vec<u32>,
}

impl<T> Weighted<T> {
    pub fn new(weighted: impl IntoIterator<Item = (u32, T)>) -> Self {
        let mut total = 0;
        let running = weighted.into_iter().map(|(weight, item)| {
            total += weight;
            (total, item)
        });
        let (bounds, items) = running.unzip();
        Self { items, bounds }
    }

    /// Zipf's law, with Mandelbrot's offset: an item's weight falls with its rank.
    pub fn zipf(ranked: impl IntoIterator<Item = T>) -> Self {
        Self::new(ranked.into_iter().zip(2..).map(|(item, rank)| (100_000_000 / rank, item)))
    }

    pub fn pick(&self, rng: &mut Rng) -> &T {
        let draw = rng.u32(..self.bounds[self.bounds.len() - 1]);
        &self.items[self.bounds.partition_point(|&bound| bound <= draw)]
    }
}
