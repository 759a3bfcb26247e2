//! Values that are dropped by a call.
//!
//! In a release build, every codegen unit that might drop a value, if only while unwinding, gets its
//! own copy of the code that drops it and all its parts. Around a large structure this wrapper leaves
//! one copy.

use core::mem::{self, ManuallyDrop};
use core::ops::{Deref, DerefMut};

/// A `T` whose drop is never inlined. The default of `T` is left in its place, so must own nothing.
///
/// ```
/// use std::rc::Rc;
///
/// let shared = Rc::new(1);
/// let holder = nerode_runtime::Outlined::from(Some(Rc::clone(&shared)));
/// assert!(holder.is_some());
/// drop(holder);
/// assert_eq!(Rc::strong_count(&shared), 1);
/// ```
#[derive(Clone, Debug, Default)]
pub struct Outlined<T: Default>(ManuallyDrop<T>);

impl<T: Default> From<T> for Outlined<T> {
    #[inline(always)]
    fn from(value: T) -> Outlined<T> {
        Outlined(ManuallyDrop::new(value))
    }
}

impl<T: Default> Deref for Outlined<T> {
    type Target = T;

    #[inline(always)]
    fn deref(&self) -> &T {
        &self.0
    }
}

impl<T: Default> DerefMut for Outlined<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut T {
        &mut self.0
    }
}

impl<T: Default> Drop for Outlined<T> {
    #[inline(never)]
    fn drop(&mut self) {
        mem::take(&mut *self.0);
    }
}
