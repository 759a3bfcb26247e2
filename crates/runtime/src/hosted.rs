//! The library's needs, met by the standard library.

use alloc::collections::BinaryHeap;
use alloc::vec::Vec;
use core::cell::Cell;
use core::cmp::Reverse;
use core::ops::DerefMut;
pub use std::hash::RandomState;
use std::sync::PoisonError;
pub use std::sync::{LazyLock, OnceLock};

#[doc(hidden)]
#[cfg(target_arch = "x86_64")]
pub use std::is_x86_feature_detected;
#[doc(hidden)]
pub use std::thread_local;

/// Whether this x86-64 processor has a feature.
#[macro_export]
macro_rules! has_x86_feature {
    ($feature:tt) => {
        $crate::is_x86_feature_detected!($feature)
    };
}

/// Exchanges an `Option<$type>` for the one that the calling thread has left at this call site.
#[macro_export]
macro_rules! exchange_spare {
    ($type:ty, $value:expr) => {{
        $crate::thread_local! {
            static SPARE: ::core::cell::Cell<Option<$type>> = const { ::core::cell::Cell::new(None) };
        }
        // This fails only while the thread ends, and then nobody needs a spare.
        SPARE.try_with(|spare| spare.replace($value)).ok().flatten()
    }};
}

/// A lock that a panic does not poison.
#[derive(Debug, Default)]
pub struct Mutex<T>(std::sync::Mutex<T>);

impl<T> Mutex<T> {
    /// Makes an open lock.
    pub const fn new(value: T) -> Mutex<T> {
        Mutex(std::sync::Mutex::new(value))
    }

    /// Waits for the value.
    pub fn lock(&self) -> impl DerefMut<Target = T> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// How many numbers were ever handed out, and those given back.
static NUMBERS: Mutex<(usize, BinaryHeap<Reverse<usize>>)> = Mutex::new((0, BinaryHeap::new()));

thread_local! {
    static NUMBER: Cell<usize> = const { Cell::new(usize::MAX) };
    static TENURE: Tenure = Tenure::begin();
}

/// A thread's hold on its number.
struct Tenure(usize);

impl Tenure {
    fn begin() -> Tenure {
        let (issued, returned) = &mut *NUMBERS.lock();
        let number = returned.pop().map_or(*issued, |Reverse(number)| number);
        *issued = (*issued).max(number + 1);
        NUMBER.set(number);
        Tenure(number)
    }
}

impl Drop for Tenure {
    fn drop(&mut self) {
        NUMBER.set(usize::MAX);
        NUMBERS.lock().1.push(Reverse(self.0));
    }
}

/// The calling thread's number, which is small and which no other live thread has. It is `usize::MAX`
/// before [`number_thread`] and while the thread ends.
#[inline(always)]
pub fn thread_number() -> usize {
    NUMBER.get()
}

/// The same, after giving the thread a number if it can have one.
pub fn number_thread() -> usize {
    TENURE.try_with(|tenure| tenure.0).unwrap_or(usize::MAX)
}

/// Runs `work` on a stack of `bytes` bytes, if one can be had.
pub fn on_new_stack<R: Send>(bytes: usize, work: impl FnOnce() -> R + Send) -> Option<R> {
    let (mut work, mut result) = (Some(work), None);
    run_on_new_stack(bytes, &mut || result = work.take().map(|work| work()));
    result
}

/// The part that is not generic, so that the spawning of a thread is compiled once.
fn run_on_new_stack(bytes: usize, work: &mut (dyn FnMut() + Send)) {
    std::thread::scope(|scope| {
        if let Ok(thread) = std::thread::Builder::new().stack_size(bytes).spawn_scoped(scope, work)
        {
            thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
        }
    });
}

/// The value of a variable of the environment.
pub fn variable(name: &str) -> Option<Vec<u8>> {
    std::env::var_os(name).map(std::ffi::OsString::into_encoded_bytes)
}

/// The square root.
#[inline]
pub fn sqrt(number: f32) -> f32 {
    number.sqrt()
}

/// `base` to a power.
#[inline]
pub fn pow(base: f32, exponent: f32) -> f32 {
    base.powf(exponent)
}
