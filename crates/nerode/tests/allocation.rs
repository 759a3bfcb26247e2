//! A warm search allocates nothing.

#![allow(unsafe_code, reason = "counting allocations takes an allocator")]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::hint::black_box;

use nerode::{Regex, RegexSet};

thread_local!(static ALLOCATIONS: Cell<usize> = const { Cell::new(0) });

struct Counting;

// SAFETY: every call is passed on to the system's allocator unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        // SAFETY: the caller's contract is the same.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        // SAFETY: the caller's contract is the same.
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

/// The allocations of ten searches, after enough others to build every table.
fn warm_allocations<T>(mut search: impl FnMut() -> T) -> usize {
    (0..200).for_each(|_| drop(black_box(search())));
    let before = ALLOCATIONS.get();
    (0..10).for_each(|_| drop(black_box(search())));
    ALLOCATIONS.get() - before
}

const PATTERNS: [&str; 8] = [
    "needle",
    r"\w+",
    r"(?i)thread|needle|pin",
    r"(?<user>\w+)@(\w+)\.(\w+)",
    r"\b[а-я]{3,}\b",
    r"(?<=\s)(\d+)(?= )",
    r"(?b)[a-z]+&~(.*e.*)",
    r".*[^A-Z]|[A-Z]",
];

fn haystack() -> String {
    "mail kim@example.org about 12 иголки and a needle\nAAAAAAAAAAAAAAAAAAAAAAAA\n".repeat(20)
}

#[test]
fn searching_with_a_regex() {
    let text = &haystack();
    for pattern in PATTERNS {
        let regex = Regex::new(pattern).unwrap();
        let mut locations = regex.capture_locations();
        let counts = [
            warm_allocations(|| regex.is_match(text)),
            warm_allocations(|| regex.find(text)),
            warm_allocations(|| regex.find_iter(text).last()),
            warm_allocations(|| regex.captures(text)),
            warm_allocations(|| regex.captures_read(&mut locations, text)),
            warm_allocations(|| regex.captures_iter(text).last()),
            warm_allocations(|| regex.split(text).last()),
            warm_allocations(|| regex.captures_anchored(text, 5)),
            warm_allocations(|| regex.is_whole_match("needle")),
            warm_allocations(|| regex.replace_all("", "$1")),
            warm_allocations(|| regex.clone()),
        ];
        assert_eq!(counts, [0; 11], "{pattern}");
    }
}

#[test]
fn searching_with_a_set() {
    let (set, text) = (RegexSet::new(PATTERNS).unwrap(), &haystack());
    let counts = [
        warm_allocations(|| set.is_match(text)),
        warm_allocations(|| set.matches(text)),
        warm_allocations(|| set.find_iter(text).last()),
        warm_allocations(|| set.captures_anchored(text, 5)),
        warm_allocations(|| set.captures_by_priority(text)),
        warm_allocations(|| set.captures_each(text).last()),
    ];
    assert_eq!(counts, [0; 6]);
}
