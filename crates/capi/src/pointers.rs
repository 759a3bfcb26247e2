//! From C's pointers to Rust's references, with an error for null.
//!
//! Each function here asks that a pointer which is not null be valid, for the length given and
//! for as long as the result is used. The header asks the same of the library's callers.

use std::ffi::c_void;
use std::mem::MaybeUninit;
use std::panic::{AssertUnwindSafe, catch_unwind};

use crate::status::{Failure, NERODE_OK, Status};

#[cold]
fn null(name: &str) -> Failure {
    Failure::argument(format!("`{name}` is a null pointer"))
}

#[inline]
pub(crate) unsafe fn shared<'a, T>(pointer: *const T, name: &str) -> Result<&'a T, Failure> {
    // SAFETY: valid or null, as the module asks.
    unsafe { pointer.as_ref() }.ok_or_else(|| null(name))
}

#[inline]
pub(crate) unsafe fn exclusive<'a, T>(pointer: *mut T, name: &str) -> Result<&'a mut T, Failure> {
    // SAFETY: valid or null, as the module asks.
    unsafe { pointer.as_mut() }.ok_or_else(|| null(name))
}

/// A place for a result, which C may have left uninitialised.
#[inline]
pub(crate) unsafe fn output<'a, T>(
    pointer: *mut T,
    name: &str,
) -> Result<&'a mut MaybeUninit<T>, Failure> {
    // SAFETY: valid or null, as the module asks.
    unsafe { exclusive(pointer.cast(), name) }
}

#[inline]
fn check_array<T>(pointer: *const T, len: usize, name: &str) -> Result<(), Failure> {
    if pointer.is_null() {
        Err(null(name))
    } else if len > isize::MAX as usize / size_of::<T>() {
        Err(Failure::argument(format!("`{name}` cannot have the length {len}")))
    } else {
        Ok(())
    }
}

#[inline]
pub(crate) unsafe fn array<'a, T>(
    pointer: *const T,
    len: usize,
    name: &str,
) -> Result<&'a [T], Failure> {
    if len == 0 {
        return Ok(&[]);
    }
    check_array(pointer, len, name)?;
    // SAFETY: not null and of a possible size, so valid for `len` items as the module asks.
    Ok(unsafe { std::slice::from_raw_parts(pointer, len) })
}

#[inline]
pub(crate) unsafe fn bytes<'a>(
    pointer: *const c_void,
    len: usize,
    name: &str,
) -> Result<&'a [u8], Failure> {
    // SAFETY: valid or null, as the module asks.
    unsafe { array(pointer.cast(), len, name) }
}

/// Places for results, which C may have left uninitialised.
#[inline]
pub(crate) unsafe fn outputs<'a, T>(
    pointer: *mut T,
    len: usize,
    name: &str,
) -> Result<&'a mut [MaybeUninit<T>], Failure> {
    if len == 0 {
        return Ok(&mut []);
    }
    check_array(pointer, len, name)?;
    // SAFETY: not null and of a possible size, so valid for `len` items as the module asks.
    Ok(unsafe { std::slice::from_raw_parts_mut(pointer.cast(), len) })
}

/// Hands C the object that `make` returns, or null if it fails.
pub(crate) unsafe fn create<T>(
    out: *mut *mut T,
    make: impl FnOnce() -> Result<T, Failure>,
) -> Result<Status, Failure> {
    // SAFETY: valid or null, as the module asks.
    let out = unsafe { output(out, "out") }?.write(std::ptr::null_mut());
    *out = Box::into_raw(Box::new(make()?));
    Ok(NERODE_OK)
}

/// Drops an object that came from [`create`] and is not used again, or does nothing for null.
pub(crate) unsafe fn destroy<T>(object: *mut T) {
    if !object.is_null() {
        // SAFETY: `create` made it from a box, and the caller gives up that box.
        let object = unsafe { Box::from_raw(object) };
        // There is no status to return, but a panic still must not reach C.
        let _ = catch_unwind(AssertUnwindSafe(|| drop(object)));
    }
}
