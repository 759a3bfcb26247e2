//! The library's needs, met with `core` and `alloc` alone.
//!
//! Locks spin. Threads cannot be told apart, so each search takes its cache from behind a lock.

use alloc::vec::Vec;
use core::panic::{RefUnwindSafe, UnwindSafe};

pub use hashbrown::DefaultHashBuilder as RandomState;
pub use libm::{powf as pow, sqrtf as sqrt};
pub use spin::LazyLock;
pub use spin::mutex::SpinMutex as Mutex;

/// Whether the target has a feature of x86-64. Nothing says whether a system would save its registers,
/// so the processor is not asked.
#[macro_export]
macro_rules! has_x86_feature {
    ($feature:tt) => {
        cfg!(target_feature = $feature)
    };
}

/// Exchanges an `Option<$type>` for the one that any thread has left at this call site.
#[macro_export]
macro_rules! exchange_spare {
    ($type:ty, $value:expr) => {{
        static SPARE: $crate::Mutex<Option<$type>> = $crate::Mutex::new(None);
        let value = $value;
        ::core::mem::replace(&mut *SPARE.lock(), value)
    }};
}

/// A value that is made once, by the first thread to ask for it.
#[derive(Debug)]
pub struct OnceLock<T>(spin::Once<T>);

impl<T> OnceLock<T> {
    /// Makes one that has no value yet.
    pub const fn new() -> OnceLock<T> {
        OnceLock(spin::Once::new())
    }

    /// The value, if it has been made.
    #[inline]
    pub fn get(&self) -> Option<&T> {
        self.0.get()
    }

    /// The value, which `make` gives if there is none.
    #[inline]
    pub fn get_or_init(&self, make: impl FnOnce() -> T) -> &T {
        self.0.call_once(make)
    }
}

impl<T> Default for OnceLock<T> {
    fn default() -> OnceLock<T> {
        OnceLock::new()
    }
}

impl<T> From<T> for OnceLock<T> {
    fn from(value: T) -> OnceLock<T> {
        OnceLock(spin::Once::initialized(value))
    }
}

impl<T: Clone> Clone for OnceLock<T> {
    fn clone(&self) -> OnceLock<T> {
        self.get().cloned().map_or_else(OnceLock::new, OnceLock::from)
    }
}

impl<T: UnwindSafe> UnwindSafe for OnceLock<T> {}
impl<T: RefUnwindSafe + UnwindSafe> RefUnwindSafe for OnceLock<T> {}

/// No thread has a number.
#[inline(always)]
pub fn thread_number() -> usize {
    usize::MAX
}

/// Nor can it be given one.
pub fn number_thread() -> usize {
    usize::MAX
}

/// No other stack can be had.
pub fn on_new_stack<R: Send>(_bytes: usize, _work: impl FnOnce() -> R + Send) -> Option<R> {
    None
}

/// There is no environment.
pub fn variable(_name: &str) -> Option<Vec<u8>> {
    None
}
