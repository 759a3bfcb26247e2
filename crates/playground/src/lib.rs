//! The engine and the automata toolbox as WebAssembly, for the page in `web/`.
//!
//! The page and this module exchange JSON through one buffer. The page calls [`reserve`] and writes
//! a request there, calls [`answer`], and reads the reply from [`buffer`]. `web/protocol.d.ts` gives
//! the shape of each. Both sides are built together, so none of this is a stable interface.

mod failure;
mod request;
mod search;
mod source;
mod toolbox;

use std::cell::RefCell;

thread_local! {
    static BUFFER: RefCell<Vec<u8>> = const { RefCell::new(Vec::new()) };
}

/// Makes room for a request of this many bytes, and gives its address.
#[allow(unsafe_code, reason = "the page calls it by its name, which nothing else has")]
#[unsafe(no_mangle)]
pub extern "C" fn reserve(length: usize) -> *mut u8 {
    BUFFER.with_borrow_mut(|buffer| {
        *buffer = vec![0; length];
        buffer.as_mut_ptr()
    })
}

/// Replaces the request by its reply, and gives the length of that.
#[allow(unsafe_code, reason = "the page calls it by its name, which nothing else has")]
#[unsafe(no_mangle)]
pub extern "C" fn answer() -> usize {
    BUFFER.with_borrow_mut(|buffer| {
        *buffer = request::reply(buffer).to_string().into_bytes();
        buffer.len()
    })
}

/// The address of the reply.
#[allow(unsafe_code, reason = "the page calls it by its name, which nothing else has")]
#[unsafe(no_mangle)]
pub extern "C" fn buffer() -> *const u8 {
    BUFFER.with_borrow(|buffer| buffer.as_ptr())
}
