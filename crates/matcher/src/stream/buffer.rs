//! The part of a stream's input that is still held.

use alloc::vec::Vec;

/// How many bytes are asked of a reader at once. They stay in the processor's cache while they are searched.
const READ_SIZE: usize = 128 << 10;
/// The first read is this small, so that a short input does not pay for clearing a large buffer.
const FIRST_READ_SIZE: usize = 8 << 10;

/// The input from some offset on.
#[derive(Default)]
pub(super) struct Buffer {
    /// The input is `room[..filled]`. The rest has been cleared for a reader.
    room: Vec<u8>,
    filled: usize,
    /// The offset of the first byte in the whole input.
    base: u64,
}

impl Buffer {
    #[inline]
    pub(super) fn bytes(&self) -> &[u8] {
        &self.room[..self.filled]
    }

    /// The offset in the whole input of a position in the buffer.
    #[inline]
    pub(super) fn offset(&self, at: usize) -> u64 {
        self.base + at as u64
    }

    pub(super) fn push(&mut self, chunk: &[u8]) {
        self.room.truncate(self.filled);
        self.room.extend_from_slice(chunk);
        self.filled += chunk.len();
    }

    /// Adds what one read gives, and says how much that was. It asks for more than usual if more is `wanted`.
    pub(super) fn fill<E>(
        &mut self,
        wanted: usize,
        read: impl FnOnce(&mut [u8]) -> Result<usize, E>,
    ) -> Result<usize, E> {
        let seen = usize::try_from(self.offset(self.filled)).unwrap_or(usize::MAX);
        let end = self.filled + seen.clamp(FIRST_READ_SIZE, READ_SIZE.max(wanted));
        self.room.resize(self.room.len().max(end), 0);
        let count = read(&mut self.room[self.filled..end])?;
        self.filled = end.min(self.filled + count);
        Ok(count)
    }

    /// Drops the first `count` bytes.
    #[inline]
    pub(super) fn drop_front(&mut self, count: usize) {
        self.room.copy_within(count..self.filled, 0);
        // One large piece must not fix the size of the buffer for good.
        let ample = 2 * (self.filled + READ_SIZE);
        if self.room.capacity() / 2 > ample {
            self.room.truncate(self.filled);
            self.room.shrink_to(ample);
        }
        self.base += count as u64;
        self.filled -= count;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_room_of_one_large_piece_is_given_back() {
        let mut buffer = Buffer::default();
        for size in [32 * READ_SIZE, 1000] {
            buffer.push(&vec![b'.'; size]);
            buffer.drop_front(size - 10);
        }
        assert_eq!(buffer.bytes().len(), 20);
        assert!(buffer.room.capacity() < 4 * READ_SIZE);
    }
}
