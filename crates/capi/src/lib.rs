//! The C interface of nerode. Its reference is `include/nerode.h`, generated from this crate.
//!
//! Every function checks its pointers through `pointers` and runs inside `status::guard`, which
//! turns errors and panics into status codes. A single pattern is a set of one, so one handle and
//! one family of functions serve both.

#![allow(unsafe_code)]
#![allow(clippy::missing_safety_doc, reason = "the header states the rules once, for all")]

mod compile;
mod iter;
mod options;
mod pointers;
mod search;
mod status;
mod stream;

use std::ffi::c_char;

/// The library's version, such as "0.1.0". The string is static.
#[unsafe(no_mangle)]
pub extern "C" fn nerode_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}
