//! Global state that the interpreter's lock guards.

use std::cell::{RefCell, RefMut};

use pyo3::Python;

/// A value that only the thread with the GIL can reach. The module asks for the GIL in every build of
/// CPython. No Python code may run during a borrow, since that could let another thread in.
pub struct GilCell<T>(RefCell<T>);

// SAFETY: every access shows a `Python` token, so one thread at a time touches the value and its flag.
// A value that is not `Send`, such as an `Rc`, has its clones touched only under the GIL too.
unsafe impl<T> Sync for GilCell<T> {}
// SAFETY: as above.
unsafe impl<T> Send for GilCell<T> {}

impl<T> GilCell<T> {
    pub const fn new(value: T) -> GilCell<T> {
        GilCell(RefCell::new(value))
    }

    #[inline(always)]
    pub fn borrow(&self, _: Python<'_>) -> RefMut<'_, T> {
        self.0.borrow_mut()
    }
}
