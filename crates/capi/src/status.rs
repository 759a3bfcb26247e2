//! Status codes, the text of the last error, and the guard that keeps panics out of C.

use std::cell::RefCell;
use std::ffi::{CString, c_char};
use std::panic::{AssertUnwindSafe, catch_unwind};

/// The result of a call. Every error is negative, and later releases may add errors.
pub type Status = i32;

/// The call succeeded.
pub const NERODE_OK: Status = 0;
/// The search found nothing.
pub const NERODE_NO_MATCH: Status = 0;
/// The search found a match.
pub const NERODE_MATCH: Status = 1;
/// A pointer was null, an offset or value out of range, or a call out of order.
pub const NERODE_ERROR_ARGUMENT: Status = -1;
/// A pattern is not UTF-8, is malformed, or passes the limit on length or nesting.
pub const NERODE_ERROR_PATTERN: Status = -2;
/// The compiled patterns would pass NERODE_SIZE_LIMIT.
pub const NERODE_ERROR_TOO_BIG: Status = -3;
/// A stream would have to hold more than NERODE_STREAM_BUFFER_LIMIT.
pub const NERODE_ERROR_BUFFER_FULL: Status = -4;
/// A fault in nerode itself. Free the objects that the call was given.
pub const NERODE_ERROR_INTERNAL: Status = -5;

/// An error's status and text.
#[derive(Debug)]
pub(crate) struct Failure(pub Status, pub String);

impl Failure {
    pub fn argument(text: impl Into<String>) -> Failure {
        Failure(NERODE_ERROR_ARGUMENT, text.into())
    }
}

thread_local! {
    static LAST_ERROR: RefCell<Option<CString>> = const { RefCell::new(None) };
}

/// Runs the body of an exported function.
#[inline]
pub(crate) fn guard(body: impl FnOnce() -> Result<Status, Failure>) -> Status {
    match catch_unwind(AssertUnwindSafe(body)) {
        Ok(Ok(status)) => status,
        Ok(Err(failure)) => record(failure),
        Err(panic) => {
            let owned = panic.downcast_ref::<String>().map(String::as_str);
            let cause = owned.or(panic.downcast_ref::<&str>().copied()).unwrap_or("a panic");
            record(Failure(NERODE_ERROR_INTERNAL, format!("internal error: {cause}")))
        }
    }
}

#[cold]
fn record(Failure(status, text): Failure) -> Status {
    // A thread that is exiting may have lost its storage. It still gets the status.
    let _ = LAST_ERROR.try_with(|last| last.replace(CString::new(text.replace('\0', "␀")).ok()));
    status
}

/// Describes this thread's latest error in UTF-8, perhaps over several lines, or is empty if there
/// was none. The string belongs to the library and lasts until the thread's next error or its end.
#[unsafe(no_mangle)]
pub extern "C" fn nerode_last_error() -> *const c_char {
    let text = LAST_ERROR.try_with(|last| last.borrow().as_ref().map(|text| text.as_ptr()));
    text.ok().flatten().unwrap_or(c"".as_ptr())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_becomes_an_error_with_its_text() {
        assert_eq!(guard(|| panic!("lost\0 {}", 7)), NERODE_ERROR_INTERNAL);
        // SAFETY: the text is NUL-terminated and lasts until this thread's next error.
        let text = unsafe { std::ffi::CStr::from_ptr(nerode_last_error()) };
        assert_eq!(text.to_str(), Ok("internal error: lost␀ 7"));
    }
}
