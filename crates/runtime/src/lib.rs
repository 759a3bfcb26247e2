//! All that the library takes from `std` beyond `core` and `alloc`, and forms of its maps, sorts
//! and `collect` that are cheap to compile.
//!
//! `hosted.rs` takes it from there, and `freestanding.rs` gives the same names without. So no other
//! crate has a condition on either.
//!
//! This crate is internal to nerode and has no stable interface. Use `nerode`.

#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;
#[cfg(any(feature = "std", not(feature = "no-std")))]
extern crate std;

mod collect;
mod map;
mod outlined;
mod sort;
#[cfg_attr(any(feature = "std", not(feature = "no-std")), path = "hosted.rs")]
#[cfg_attr(all(not(feature = "std"), feature = "no-std"), path = "freestanding.rs")]
mod system;

// The pool takes this from here, so that `fuzz/loom` can put another in its place.
pub use core::sync::atomic::AtomicBool;

pub use collect::CollectVec;
pub use map::{HashMap, HashSet};
pub use outlined::Outlined;
pub use rustc_hash::FxBuildHasher;
pub use sort::{merge_sort, sort_by};
pub use system::*;

/// Whether tests are to try all their cases and not a sample, which `NERODE_THOROUGH` asks for.
#[inline]
pub fn is_thorough() -> bool {
    variable("NERODE_THOROUGH").is_some()
}

/// A map with a quick hash, for keys that the author of a pattern cannot choose freely.
pub type FxHashMap<K, V> = HashMap<K, V, FxBuildHasher>;
/// A set with the same hash.
pub type FxHashSet<T> = HashSet<T, FxBuildHasher>;
