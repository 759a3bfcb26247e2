//! Collecting into a vector, by a loop that is cheap to compile.
//!
//! [`Iterator::collect`] goes through three functions that land in codegen units of their own. Each is
//! compiled there with the whole iterator in it, and then once more where it is inlined.

use alloc::vec::Vec;

/// For iterators outside searches.
pub trait CollectVec: Iterator + Sized {
    /// The items in a vector.
    ///
    /// ```
    /// use nerode_runtime::CollectVec;
    ///
    /// assert_eq!((1..4).map(|n| n * n).collect_vec(), [1, 4, 9]);
    /// ```
    #[inline(always)]
    fn collect_vec(self) -> Vec<Self::Item> {
        let mut items = Vec::with_capacity(self.size_hint().0);
        for item in self {
            items.push(item);
        }
        items
    }
}

impl<I: Iterator> CollectVec for I {}
