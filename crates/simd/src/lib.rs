//! Vector scans for literals, literal sets and byte classes.
//!
//! Each scan is written once over a small vector trait and has a portable twin. A constructor
//! checks the CPU, so every public function is safe.
//!
//! This crate is internal to nerode and has no stable interface. Use `nerode`.

// Only the portable paths are reached on other architectures.
#![cfg_attr(not(target_arch = "x86_64"), allow(dead_code))]

mod byte_set;
mod cell;
mod class_scan;
#[cfg(test)]
mod fenced;
mod frequency;
mod lanes;
mod level;
mod needles;
mod vector;

pub use byte_set::ByteSet;
pub use cell::{Cell, Palette};
pub use class_scan::ClassScan;
pub use lanes::{ByteTest, Lanes, Runner, Strip, Task};
pub use level::Level;
pub use needles::{Found, Meter, Needles, Scan};
