//! The allocator that counts the bytes in use.

#[global_allocator]
pub static HEAP: peak_alloc::PeakAlloc = peak_alloc::PeakAlloc;

/// The bytes of heap that `value` held.
pub fn freed_by_dropping<T>(value: T) -> usize {
    let before = HEAP.current_usage();
    drop(value);
    before.saturating_sub(HEAP.current_usage())
}
