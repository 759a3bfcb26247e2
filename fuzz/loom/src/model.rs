//! What the pool takes from `nerode-runtime`, made of loom's parts and ordering no more than it does.

use std::cell::{Cell, OnceCell};
use std::sync::atomic::Ordering;

use loom::sync::MutexGuard;
use loom::sync::atomic::AtomicBool;

#[derive(Default)]
pub struct Mutex<T>(loom::sync::Mutex<T>);

impl<T> Mutex<T> {
    pub fn lock(&self) -> MutexGuard<'_, T> {
        self.0.lock().unwrap()
    }
}

pub struct OnceLock<T> {
    is_set: AtomicBool,
    making: Mutex<()>,
    value: OnceCell<T>,
}

impl<T> Default for OnceLock<T> {
    fn default() -> OnceLock<T> {
        OnceLock::new()
    }
}

impl<T> OnceLock<T> {
    pub fn new() -> OnceLock<T> {
        OnceLock {
            is_set: AtomicBool::new(false),
            making: Mutex::default(),
            value: OnceCell::new(),
        }
    }

    pub fn get(&self) -> Option<&T> {
        if self.is_set.load(Ordering::Acquire) { self.value.get() } else { None }
    }

    pub fn get_or_init(&self, make: impl FnOnce() -> T) -> &T {
        self.get().unwrap_or_else(|| {
            let _making = self.making.lock();
            let value = self.value.get_or_init(make);
            self.is_set.store(true, Ordering::Release);
            value
        })
    }
}

loom::thread_local! {
    static NUMBER: Cell<usize> = Cell::new(usize::MAX);
}

pub fn thread_number() -> usize {
    NUMBER.with(Cell::get)
}

pub fn number_thread() -> usize {
    thread_number()
}

/// The free numbers of threads, which are taken and given back under a lock.
pub struct Numbers(Mutex<Vec<usize>>);

impl Numbers {
    pub fn starting_at(first: usize) -> Numbers {
        Numbers(Mutex(loom::sync::Mutex::new(vec![first + 1, first])))
    }

    /// Runs `work` as the whole life of a thread.
    pub fn hold<R>(&self, work: impl FnOnce() -> R) -> R {
        let number = self.0.lock().pop().expect("there are two threads");
        NUMBER.with(|own| own.set(number));
        let result = work();
        NUMBER.with(|own| own.set(usize::MAX));
        self.0.lock().push(number);
        result
    }
}
