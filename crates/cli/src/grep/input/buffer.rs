//! Memory that files are read into, used again from block to block and from file to file.

use std::io;
use std::ops::Range;

/// The kernel copies fastest to the start of a cache line.
const ALIGNMENT: usize = 64;
/// The most by which a buffer grows beyond need, so that it stays close to the longest line.
const LARGEST_STEP: usize = 4 << 20;
/// A buffer that holds more than this is taken up by one long line.
const USUAL_SIZE: usize = 1 << 20;

/// A queue of bytes: filled at the back, consumed from the front.
#[derive(Default)]
pub struct Buffer {
    memory: Vec<u8>,
    held: Range<usize>,
}

impl Buffer {
    pub fn bytes(&self) -> &[u8] {
        &self.memory[self.held.clone()]
    }

    pub fn bytes_mut(&mut self) -> &mut [u8] {
        &mut self.memory[self.held.clone()]
    }

    pub fn len(&self) -> usize {
        self.held.len()
    }

    /// Whether it holds so much that only one thread at a time should go on filling one.
    pub fn is_oversized(&self) -> bool {
        self.len() > USUAL_SIZE
    }

    /// Empties the buffer, and gives back the memory that a long line took.
    pub fn clear(&mut self) {
        if self.memory.len() > 2 * USUAL_SIZE {
            self.memory = Vec::new();
        }
        self.held = 0..0;
    }

    /// Drops `count` bytes from the front.
    pub fn consume(&mut self, count: usize) {
        self.held.start += count;
    }

    /// Keeps only the first `length` bytes.
    pub fn truncate(&mut self, length: usize) {
        self.held.end = self.held.start + length;
    }

    /// Offers `fill` room for `size` bytes at the back, and keeps as many as it says it wrote.
    pub fn append(
        &mut self,
        size: usize,
        mut fill: impl FnMut(&mut [u8]) -> io::Result<usize>,
    ) -> io::Result<usize> {
        self.make_room(size)?;
        loop {
            match fill(&mut self.memory[self.held.end..][..size]) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                result => return result.inspect(|count| self.held.end += count),
            }
        }
    }

    fn make_room(&mut self, size: usize) -> io::Result<()> {
        let length = self.len();
        if length > 0 && self.held.end + size <= self.memory.len() {
            return Ok(());
        }
        let needed = length + size + ALIGNMENT;
        if needed > self.memory.len() {
            let wanted = needed + (needed / 8).min(LARGEST_STEP);
            if length == 0 {
                // Fresh zeroed pages cost nothing until they are touched.
                self.memory = vec![0; wanted];
                self.held = 0..0;
            } else {
                self.memory.try_reserve_exact(wanted - self.memory.len())?;
                self.memory.resize(wanted, 0);
            }
        }
        if self.held.start >= ALIGNMENT || length == 0 {
            let start = (self.memory.as_ptr().addr() + length).wrapping_neg() % ALIGNMENT;
            self.memory.copy_within(self.held.clone(), start);
            self.held = start..start + length;
        }
        Ok(())
    }
}
