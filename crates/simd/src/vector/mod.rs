//! The vector layer: one trait, one file for each kind of processor, and the step from one to the
//! other.
//!
//! To add a processor with 128-bit registers, implement `narrow::Register` in a new file. For any
//! other, implement [`Simd`] itself. Then name it in [`Level`](crate::Level) and in [`cpu`].

#![allow(unsafe_code)]

#[macro_use]
mod features;

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
#[cfg(all(target_arch = "aarch64", target_endian = "little", target_feature = "neon"))]
mod neon;
mod portable;
#[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
mod simd128;
#[cfg(target_arch = "x86_64")]
mod ssse3;

mod cpu;
mod flag_table;
mod kernel;
#[allow(dead_code, reason = "some targets have only the portable level")]
mod narrow;
mod simd;
#[allow(dead_code, reason = "each target's levels use only some of these")]
mod tables;
#[cfg(test)]
mod tests;

pub(crate) use cpu::Compiled;
pub use cpu::Cpu;
pub(crate) use flag_table::{FlagTable, Indexing};
pub(crate) use kernel::{Candidates, Kernel, base, next_step, prefetch, repeat};
pub use simd::{Simd, Task};
