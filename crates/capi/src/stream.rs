//! Searching input that arrives in chunks.

use std::ffi::c_void;

use nerode::bytes::StreamError;

use crate::compile::Regex;
use crate::pointers::{bytes, create, destroy, exclusive, output, shared};
use crate::status::{
    Failure, NERODE_ERROR_BUFFER_FULL, NERODE_MATCH, NERODE_NO_MATCH, NERODE_OK, Status, guard,
};

/// A search over input that is fed in chunks. It finds the matches of the whole input, wherever
/// that is cut, and holds only the text that can still matter. Take all the matches after each
/// chunk: text is released only as the search passes it.
#[derive(Debug)]
pub struct Stream {
    inner: nerode::bytes::Stream,
}

/// A match in a stream. Offsets count from the first byte of the input.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct StreamMatch {
    /// The index of the pattern that matched.
    pub pattern: usize,
    /// The offset of the first byte.
    pub start: u64,
    /// The offset just past the last byte.
    pub end: u64,
    /// The `end - start` bytes that matched. They last until the next call on the stream.
    pub bytes: *const u8,
}

/// Starts a stream. It may outlive the regex.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nerode_stream_new(regex: *const Regex, out: *mut *mut Stream) -> Status {
    // SAFETY: the caller keeps the header's rules on pointers.
    guard(|| unsafe { create(out, || Ok(Stream { inner: shared(regex, "regex")?.set.stream() })) })
}

/// Appends a copy of `chunk` to the input. After nerode_stream_finish, this makes the next
/// nerode_stream_next fail.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nerode_stream_feed(
    stream: *mut Stream,
    chunk: *const c_void,
    length: usize,
) -> Status {
    guard(|| {
        // SAFETY: the caller keeps the header's rules on pointers.
        unsafe { exclusive(stream, "stream")?.inner.feed(bytes(chunk, length, "chunk")?) };
        Ok(NERODE_OK)
    })
}

/// Marks the end of the input, which settles the matches that were waiting for more.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nerode_stream_finish(stream: *mut Stream) -> Status {
    guard(|| {
        // SAFETY: the caller keeps the header's rules on pointers.
        unsafe { exclusive(stream, "stream") }?.inner.finish();
        Ok(NERODE_OK)
    })
}

/// Writes the next match. NERODE_NO_MATCH asks for more input or, after nerode_stream_finish,
/// means the end. NERODE_ERROR_BUFFER_FULL is final: every later call returns it too.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nerode_stream_next(
    stream: *mut Stream,
    found: *mut StreamMatch,
) -> Status {
    guard(|| {
        // SAFETY: the caller keeps the header's rules on pointers.
        let (stream, place) = unsafe { (exclusive(stream, "stream")?, output(found, "found")?) };
        let Some(m) = stream.inner.next_match().map_err(failure)? else {
            return Ok(NERODE_NO_MATCH);
        };
        // The match borrows its bytes from the stream, so they outlive it.
        let bytes = m.as_bytes().as_ptr();
        place.write(StreamMatch { pattern: m.pattern(), start: m.start(), end: m.end(), bytes });
        Ok(NERODE_MATCH)
    })
}

fn failure(error: StreamError) -> Failure {
    match error {
        StreamError::BufferFull { .. } => Failure(NERODE_ERROR_BUFFER_FULL, error.to_string()),
        _ => Failure::argument(error.to_string()),
    }
}

/// Releases a stream.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nerode_stream_free(stream: *mut Stream) {
    // SAFETY: the caller keeps the header's rules on ownership.
    unsafe { destroy(stream) }
}
