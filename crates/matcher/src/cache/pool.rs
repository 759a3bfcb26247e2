//! A cache for each thread, taken without a lock or an atomic exchange.
//!
//! Every live thread has a small number of its own, and each pool an entry for each number. Only
//! that thread ever marks the entry busy, so a load and a store are enough. A thread whose entry is
//! busy, because it searches from inside a search, takes a spare from behind a lock.
//!
//! `fuzz/loom` checks this file under every order of two threads' steps.

#![allow(unsafe_code)]

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::cell::UnsafeCell;
use core::ops::{Deref, DerefMut};
use core::panic::{RefUnwindSafe, UnwindSafe};
use core::ptr::NonNull;
use core::sync::atomic::Ordering;

use nerode_runtime::{AtomicBool, Mutex, OnceLock, Outlined, number_thread, thread_number};

/// The first threads have their entries in the pool itself, and the next in an array made on demand.
/// Any further ones use the spares.
const NEAR: usize = 4;
const FAR: usize = 252;

/// Aligned so that no two threads write to one cache line.
#[repr(align(128))]
struct Entry<T> {
    busy: AtomicBool,
    value: UnsafeCell<T>,
}

// SAFETY: `value` is reached only through the one `Guard` that exists while `busy` is set.
unsafe impl<T: Send + Sync> Sync for Entry<T> {}

type Place<T> = OnceLock<Box<Entry<T>>>;

/// Values to be lent to one borrower at a time.
pub(crate) struct Pool<T> {
    near: Outlined<[Place<T>; NEAR]>,
    far: Outlined<OnceLock<Box<[Place<T>]>>>,
    spares: Outlined<Mutex<Vec<Box<Entry<T>>>>>,
}

// A search calls no code of the user's, so no panic of theirs can leave a value half changed.
impl<T> UnwindSafe for Pool<T> {}
impl<T> RefUnwindSafe for Pool<T> {}

impl<T> Pool<T> {
    pub(crate) fn new() -> Pool<T> {
        Pool { near: Outlined::default(), far: Outlined::default(), spares: Outlined::default() }
    }

    /// Lends a value, made by `make` if none is free.
    #[inline(always)]
    pub(crate) fn get(&self, make: impl Fn() -> T) -> Guard<'_, T> {
        self.own().unwrap_or_else(|| self.get_slowly(&make))
    }

    /// Lends the calling thread's own value, if it has one and that is free.
    #[inline(always)]
    pub(crate) fn own(&self) -> Option<Guard<'_, T>> {
        let entry: &Entry<T> = self.place(thread_number())?.get()?;
        if entry.busy.load(Ordering::Acquire) {
            return None;
        }
        entry.busy.store(true, Ordering::Relaxed);
        Some(Guard { entry: entry.into(), spare_of: None })
    }

    #[inline(always)]
    fn place(&self, number: usize) -> Option<&Place<T>> {
        self.near.get(number).or_else(|| self.far.get()?.get(number - NEAR))
    }

    #[cold]
    fn get_slowly(&self, make: &dyn Fn() -> T) -> Guard<'_, T> {
        let make = || Box::new(Entry { busy: AtomicBool::new(false), value: make().into() });
        let number = number_thread();
        if (NEAR..NEAR + FAR).contains(&number) {
            self.far.get_or_init(|| (0..FAR).map(|_| Place::new()).collect());
        }
        if let Some(place) = self.place(number) {
            place.get_or_init(make);
        }
        self.own().unwrap_or_else(|| {
            let spare = self.spares.lock().pop();
            Guard { entry: Box::leak(spare.unwrap_or_else(make)).into(), spare_of: Some(self) }
        })
    }

    #[cold]
    fn give_back(&self, entry: Box<Entry<T>>) {
        self.spares.lock().push(entry);
    }
}

/// A value on loan. It may move to another thread.
pub(crate) struct Guard<'p, T> {
    entry: NonNull<Entry<T>>,
    /// Where to return the entry if it is a spare, whose box this guard then owns.
    spare_of: Option<&'p Pool<T>>,
}

// SAFETY: a guard is a unique borrow of a `T`, beside shared ones of an `Entry` and a `Pool`.
unsafe impl<T: Send + Sync> Send for Guard<'_, T> {}
// SAFETY: a shared guard gives only a shared `T`.
unsafe impl<T: Send + Sync> Sync for Guard<'_, T> {}

impl<T> Deref for Guard<'_, T> {
    type Target = T;

    #[inline(always)]
    fn deref(&self) -> &T {
        // SAFETY: the entry outlives the guard, which owns it or set its `busy`, and so is the only
        // way to the value.
        unsafe { &*self.entry.as_ref().value.get() }
    }
}

impl<T> DerefMut for Guard<'_, T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut T {
        // SAFETY: as in `deref`, and the guard is borrowed mutably.
        unsafe { &mut *self.entry.as_ref().value.get() }
    }
}

impl<T> Drop for Guard<'_, T> {
    #[inline(always)]
    fn drop(&mut self) {
        match self.spare_of {
            // SAFETY: the pool keeps the entry, and outlives the guard.
            None => unsafe { self.entry.as_ref() }.busy.store(false, Ordering::Release),
            // SAFETY: the pointer came from the spare's box, and is not used again.
            Some(pool) => pool.give_back(unsafe { Box::from_raw(self.entry.as_ptr()) }),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_value_is_lent_twice_at_once() {
        let pool = Pool::<u64>::new();
        let work = |mark: u64| {
            for _ in 0..200 {
                let (mut outer, mut inner) = (pool.get(|| 0), pool.get(|| 0));
                (*outer, *inner) = (mark, !mark);
                std::thread::yield_now();
                assert_eq!((*outer, *inner), (mark, !mark));
            }
        };
        for _ in 0..3 {
            std::thread::scope(|scope| {
                (0..12).for_each(|mark| _ = scope.spawn(move || work(mark)))
            });
        }
    }

    #[test]
    fn a_guard_returns_home_from_another_thread() {
        let pool = Pool::<u64>::new();
        let mut guard = pool.get(|| 1);
        std::thread::scope(|scope| _ = scope.spawn(move || *guard = 2));
        assert_eq!(*pool.get(|| 3), 2);
    }
}
