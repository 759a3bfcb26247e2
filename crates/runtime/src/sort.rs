//! A sort that is compiled once.
//!
//! Each use of a standard sort is some ten kilobytes of code. Searches have their own; all else sorts
//! the places of its items here, through a pointer to the comparison.

use alloc::vec::Vec;
use core::cmp::Ordering;

/// Sorts `items`, and leaves equal ones in their order.
///
/// ```
/// let mut words = ["ccc", "b", "a", "dd"];
/// nerode_runtime::sort_by(&mut words, |a, b| a.len().cmp(&b.len()));
/// assert_eq!(words, ["b", "a", "dd", "ccc"]);
/// ```
pub fn sort_by<T>(items: &mut [T], compare: impl Fn(&T, &T) -> Ordering) {
    let partners = swaps(items.len(), &|a, b| compare(&items[a], &items[b]));
    for (place, &partner) in partners.iter().enumerate() {
        items.swap(place, partner);
    }
}

/// For each place in turn, the one to swap it with.
fn swaps(len: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    if (1..len).all(|place| compare(place - 1, place).is_le()) {
        return Vec::new();
    }
    let mut sources: Vec<usize> = (0..len).collect();
    sources.sort_by(|&a, &b| compare(a, b));
    for place in 0..len {
        // An item from an earlier place has been swapped away. Each swap is followed at most once.
        while sources[place] < place {
            sources[place] = sources[sources[place]];
        }
    }
    sources
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_is_the_stable_sort() {
        let mut rng = fastrand::Rng::with_seed(1);
        for len in 0..200 {
            let mut items: Vec<(u8, usize)> = (0..len).map(|place| (rng.u8(..40), place)).collect();
            let mut wanted = items.clone();
            wanted.sort_by_key(|item| item.0);
            sort_by(&mut items, |a, b| a.0.cmp(&b.0));
            assert_eq!(items, wanted);
        }
    }
}
