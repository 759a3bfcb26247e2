//! Vector scans for literals, literal sets and byte classes, and arithmetic on streams of bits.
//!
//! Each kernel is written once over [`Simd`], and compiled for every [`Level`] of the target. A
//! [`Cpu`] is a level that the processor is known to have, so every public function is safe.
//!
//! This crate is internal to nerode and has no stable interface. Use `nerode`.

#![cfg_attr(not(test), no_std)]

#[macro_use]
extern crate alloc;
mod byte_list;
mod byte_set;
mod byte_test;
mod cell;
mod class_scan;
mod compress;
#[cfg(test)]
mod fenced;
mod frequency;
mod level;
mod lookout;
mod needles;
mod streams;
mod strip;
mod tally;
mod vector;

pub use byte_list::ByteList;
pub use byte_set::ByteSet;
pub use byte_test::ByteTest;
pub use cell::{Cell, CellTable};
pub use class_scan::ClassScan;
pub use level::{Costs, Level};
pub use lookout::{Lookout, Sighting};
pub use needles::{Found, Meter, Needles, Presence, Scan};
pub use streams::occupied;
pub use strip::{Strip, below, ones};
pub use tally::Tally;
pub use vector::{Cpu, Simd, Task};
