//! RE2, through the shim in `re2.cc`. It reads Latin-1 where Unicode is off. Its `\w`, `\d`, `\s`
//! and `\b` are ASCII in both modes.

#![expect(unsafe_code, reason = "RE2 is a C++ library")]

use std::ffi::{CStr, c_char, c_void};

use anyhow::{Result, bail};

use super::searcher::{RAISED_LIMIT, Searcher, sum_from_offsets};
use crate::suite::Query;

#[derive(Default)]
#[repr(C)]
struct Found {
    start: usize,
    end: usize,
    /// How many of the wanted groups took part.
    groups: usize,
}

unsafe extern "C" {
    fn shim_new(text: *const u8, length: usize, utf8: bool, fold: bool, memory: i64)
    -> *mut c_void;
    fn shim_free(shim: *mut c_void);
    fn shim_error(shim: *const c_void) -> *const c_char;
    fn shim_find(
        shim: *mut c_void,
        text: *const u8,
        length: usize,
        at: usize,
        wanted: usize,
        found: &mut Found,
    ) -> bool;
}

/// Owns a shim from `shim_new` until it is dropped.
pub struct Re2(*mut c_void);

impl Re2 {
    pub fn new(pattern: &str, query: &Query) -> Result<Self> {
        let (utf8, fold, memory) = (query.unicode, query.case_insensitive, RAISED_LIMIT as i64);
        // SAFETY: The pointer and length are those of one string, which RE2 copies.
        let re2 = Self(unsafe { shim_new(pattern.as_ptr(), pattern.len(), utf8, fold, memory) });
        // SAFETY: The shim is alive.
        let error = unsafe { shim_error(re2.0) };
        if !error.is_null() {
            // SAFETY: The message ends in a zero byte, and lives as long as the shim.
            bail!("{}", unsafe { CStr::from_ptr(error) }.to_string_lossy());
        }
        Ok(re2)
    }

    /// RE2 chooses its engine by how many groups are `wanted`, the whole match included.
    fn find(&mut self, hay: &[u8], at: usize, wanted: usize) -> Option<Found> {
        let mut found = Found::default();
        // SAFETY: The shim is alive and ours alone, the pointer and length are those of one slice,
        // and RE2 checks `at`.
        unsafe { shim_find(self.0, hay.as_ptr(), hay.len(), at, wanted, &mut found) }
            .then_some(found)
    }
}

impl Drop for Re2 {
    fn drop(&mut self) {
        // SAFETY: The shim is alive, and is not used again.
        unsafe { shim_free(self.0) }
    }
}

impl Searcher for Re2 {
    fn sum(&mut self, hay: &[u8], weigh: impl Fn(usize, usize) -> usize) -> Result<usize> {
        sum_from_offsets(hay, |at| {
            Ok(self
                .find(hay, at, 1)
                .map(|Found { start, end, .. }| (start, end, weigh(start, end))))
        })
    }

    fn is_match(&mut self, hay: &[u8]) -> Result<bool> {
        Ok(self.find(hay, 0, 0).is_some())
    }

    fn groups(&mut self, hay: &[u8]) -> Result<usize> {
        sum_from_offsets(hay, |at| {
            Ok(self.find(hay, at, usize::MAX).map(|found| (found.start, found.end, found.groups)))
        })
    }
}
