//! A set of characters or bytes while it is being put together.

use alloc::vec::Vec;

use nerode_runtime::{Outlined, merge_sort};

use crate::{Class, Unit};

const BEFORE_SURROGATES: u32 = 0xD7FF;
const AFTER_SURROGATES: u32 = 0xE000;

/// Inclusive ranges in any order. They are sorted and merged when they are read.
#[derive(Debug, Default)]
pub(crate) struct Ranges {
    list: Vec<(u32, u32)>,
    /// How long the list was when it was last in order.
    tidy_len: usize,
    /// Some large classes that are known to be in the set.
    included: Outlined<Vec<Class>>,
}

fn successor(value: u32) -> u32 {
    if value == BEFORE_SURROGATES { AFTER_SURROGATES } else { value + 1 }
}

fn predecessor(value: u32) -> u32 {
    if value == AFTER_SURROGATES { BEFORE_SURROGATES } else { value - 1 }
}

impl Ranges {
    /// The set of these sorted ranges, no two of which touch.
    pub(crate) fn of(ranges: impl Into<Vec<(u32, u32)>>) -> Ranges {
        let list = ranges.into();
        Ranges { tidy_len: list.len(), list, included: Outlined::default() }
    }

    pub(crate) fn add(&mut self, low: u32, high: u32) {
        self.list.push((low, high));
    }

    /// Adds a class, unless it is a large one that was added before, as in `\w|\w|\w`.
    /// Gives the number of ranges added.
    #[inline(never)]
    pub(crate) fn add_class(&mut self, class: &Class) -> usize {
        const LARGE: usize = 16;
        const REMEMBERED: usize = 256;
        if class.ranges().len() >= LARGE {
            if self.included.iter().any(|known| core::ptr::eq(known.ranges(), class.ranges())) {
                return 0;
            }
            if self.included.len() < REMEMBERED {
                self.included.push(class.clone());
            }
        }
        self.add_all(class.ranges());
        class.ranges().len()
    }

    /// Adds sorted ranges, no two of which touch. Merging now and then keeps the list short.
    #[inline(never)]
    pub(crate) fn add_all(&mut self, ranges: &[(u32, u32)]) {
        if self.list.is_empty() {
            self.tidy_len = ranges.len();
        }
        self.list.extend_from_slice(ranges);
        if self.list.len() > 2 * self.tidy_len + 1024 {
            self.sorted();
        }
    }

    /// The members as sorted ranges, no two of which touch.
    #[inline(never)]
    pub(crate) fn sorted(&mut self) -> &[(u32, u32)] {
        if self.tidy_len != self.list.len() {
            merge_sort(&mut self.list, |a, b| a.0 < b.0);
            self.list.dedup_by(|next, kept| {
                let touches = next.0 <= successor(kept.1);
                if touches {
                    kept.1 = kept.1.max(next.1);
                }
                touches
            });
            self.tidy_len = self.list.len();
        }
        &self.list
    }

    #[inline(never)]
    pub(crate) fn negate(&mut self, unit: Unit) {
        let top = if unit == Unit::Char { char::MAX.into() } else { 0xFF };
        let mut gaps = Vec::with_capacity(self.list.len() + 1);
        let mut next = 0;
        for &(low, high) in self.sorted() {
            if next < low {
                gaps.push((next, predecessor(low)));
            }
            next = successor(high);
        }
        if next <= top {
            gaps.push((next, top));
        }
        *self = Ranges::of(gaps);
    }

    /// Removes the members of `other`.
    #[inline(never)]
    pub(crate) fn subtract(&mut self, other: &[(u32, u32)]) {
        self.negate(Unit::Char);
        self.add_all(other);
        self.negate(Unit::Char);
    }

    /// Keeps only the members of `other`.
    #[inline(never)]
    pub(crate) fn intersect(&mut self, other: &[(u32, u32)]) {
        let mut outside = Ranges::of(other);
        outside.negate(Unit::Char);
        self.subtract(outside.sorted());
    }

    /// Keeps what is in exactly one of the two sets.
    #[inline(never)]
    pub(crate) fn toggle(&mut self, other: &[(u32, u32)]) {
        let mut both = Ranges::of(self.sorted());
        both.intersect(other);
        self.add_all(other);
        self.subtract(both.sorted());
    }

    #[inline(never)]
    pub(crate) fn into_class(mut self, unit: Unit) -> Class {
        Class::new(unit, self.sorted())
    }
}
