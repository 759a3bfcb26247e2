//! Sorts that are cheap to compile.
//!
//! Each use of a standard sort is some ten kilobytes of code. Searches have their own. All else sorts
//! the places of its items through a pointer to the comparison, or has a merge sort of a tenth that size.

use alloc::vec::Vec;
use core::cmp::Ordering;

/// Up to this many items are sorted by insertion.
const FEW: usize = 12;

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
    merge_sort(&mut sources, |&a, &b| compare(a, b).is_lt());
    for place in 0..len {
        // An item from an earlier place has been swapped away. Each swap is followed at most once.
        while sources[place] < place {
            sources[place] = sources[sources[place]];
        }
    }
    sources
}

/// Sorts small items, and leaves equal ones in their order. Stretches that are in order cost little.
///
/// ```
/// let mut cuts = [10, 30, 50, 20, 40];
/// nerode_runtime::merge_sort(&mut cuts, |a, b| a < b);
/// assert_eq!(cuts, [10, 20, 30, 40, 50]);
/// ```
#[inline]
pub fn merge_sort<T: Copy>(items: &mut [T], is_less: impl Fn(&T, &T) -> bool) {
    sort_with(items, &mut Vec::new(), &is_less);
}

#[inline(never)]
fn sort_with<T: Copy>(items: &mut [T], spare: &mut Vec<T>, is_less: &impl Fn(&T, &T) -> bool) {
    let mut sorted = 1;
    while sorted < items.len() && !is_less(&items[sorted], &items[sorted - 1]) {
        sorted += 1;
    }
    if items.len() <= FEW || sorted == items.len() {
        for next in sorted..items.len() {
            let (item, mut place) = (items[next], next);
            while place > 0 && is_less(&item, &items[place - 1]) {
                items[place] = items[place - 1];
                place -= 1;
            }
            items[place] = item;
        }
        return;
    }
    let middle = items.len() / 2;
    if sorted < middle {
        sort_with(&mut items[..middle], spare, is_less);
    }
    let middle = middle.max(sorted);
    sort_with(&mut items[middle..], spare, is_less);
    spare.clear();
    spare.extend_from_slice(&items[..middle]);
    let (mut place, mut right) = (0, middle);
    for &left in &*spare {
        while right < items.len() && is_less(&items[right], &left) {
            items[place] = items[right];
            (place, right) = (place + 1, right + 1);
        }
        items[place] = left;
        place += 1;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_is_the_stable_sort() {
        let mut rng = fastrand::Rng::with_seed(1);
        for len in 0..200 {
            let mut items: Vec<(u8, usize)> = (0..len).map(|place| (rng.u8(..40), place)).collect();
            items[..rng.usize(..=len)].sort_by_key(|item| item.0);
            let mut wanted = items.clone();
            wanted.sort_by_key(|item| item.0);
            sort_by(&mut items, |a, b| a.0.cmp(&b.0));
            assert_eq!(items, wanted);
        }
    }
}
