//! The numbers that flags take.

use std::num::{IntErrorKind, ParseIntError};

/// Reads a number of lines. One too large to hold means all of them, as it does to GNU grep.
pub fn line_count(text: &str) -> Result<usize, ParseIntError> {
    match text.parse::<usize>() {
        Err(error) if *error.kind() == IntErrorKind::PosOverflow => Ok(usize::MAX),
        count => count,
    }
}

/// Reads a number of bytes, which `K`, `M` or `G` multiplies by a power of 1024.
pub fn byte_count(text: &str) -> Result<u64, &'static str> {
    let units = [('K', 10), ('M', 20), ('G', 30)];
    let scaled = |(unit, shift): (char, u32)| {
        Some((text.strip_suffix([unit, unit.to_ascii_lowercase()])?, shift))
    };
    let (digits, shift) = units.into_iter().find_map(scaled).unwrap_or((text, 0));
    let count: u64 = digits.parse().map_err(|_| "give a whole number, and K, M or G if need be")?;
    count.checked_mul(1 << shift).ok_or("the number is too large")
}

/// The same for a limit on memory.
pub fn memory_size(text: &str) -> Result<usize, &'static str> {
    byte_count(text).map(|count| count.try_into().unwrap_or(usize::MAX))
}
