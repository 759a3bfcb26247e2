//! Numbers for the states of a construction, which are sequences of words.

use alloc::vec::Vec;

/// Gives equal keys the same number, counting from 0. The keys lie end to end in one vector.
#[derive(Clone, Debug, Default)]
pub struct Interner {
    words: Vec<u32>,
    ends: Vec<usize>,
    /// Open addressing. A bucket holds a hash, and a number plus one or else zero.
    buckets: Vec<(u32, u32)>,
}

impl Interner {
    /// How many keys there are.
    pub fn count(&self) -> usize {
        self.ends.len()
    }

    /// The key with this number.
    #[inline]
    pub fn key(&self, number: u32) -> &[u32] {
        let start = number.checked_sub(1).map_or(0, |before| self.ends[before as usize]);
        &self.words[start..self.ends[number as usize]]
    }

    /// The number of `key`, and whether it is new.
    pub fn intern(&mut self, key: &[u32]) -> (u32, bool) {
        if 2 * self.count() >= self.buckets.len() {
            self.grow();
        }
        let mix = |hash: u64, &word: &u32| {
            (hash.rotate_left(23) ^ u64::from(word)).wrapping_mul(0x9E37_79B9_7F4A_7C15)
        };
        let hash = (key.iter().fold(key.len() as u64, mix) >> 32) as u32;
        let place = self.probe(hash, |number| self.key(number) == key);
        if let Some(number) = self.buckets[place].1.checked_sub(1) {
            return (number, false);
        }
        self.words.extend_from_slice(key);
        self.ends.push(self.words.len());
        self.buckets[place] = (hash, self.count() as u32);
        (self.count() as u32 - 1, true)
    }

    /// The first bucket for `hash` that is empty or holds the `wanted` key.
    #[inline]
    fn probe(&self, hash: u32, wanted: impl Fn(u32) -> bool) -> usize {
        let mut place = ((u64::from(hash) * self.buckets.len() as u64) >> 32) as usize;
        loop {
            match self.buckets[place] {
                (_, 0) => return place,
                (held, number) if held == hash && wanted(number - 1) => return place,
                _ => place = (place + 1) & (self.buckets.len() - 1),
            }
        }
    }

    fn grow(&mut self) {
        let empty = vec![(0, 0); (2 * self.buckets.len()).max(16)];
        for bucket in core::mem::replace(&mut self.buckets, empty) {
            if bucket.1 != 0 {
                let place = self.probe(bucket.0, |_| false);
                self.buckets[place] = bucket;
            }
        }
    }

    /// Forgets every key, but keeps the memory.
    pub fn clear(&mut self) {
        self.words.clear();
        self.ends.clear();
        self.buckets.fill((0, 0));
    }

    /// The bytes that the keys need.
    pub fn size(&self) -> usize {
        size_of_val(&*self.words) + self.count() * (size_of::<usize>() + 16)
    }

    /// The bytes of heap in use.
    #[inline]
    pub fn memory_usage(&self) -> usize {
        4 * self.words.capacity()
            + size_of::<usize>() * self.ends.capacity()
            + 8 * self.buckets.len()
    }
}
