//! Memory between two unreadable pages, so that a test dies if a scan reads one byte too many.

#![allow(unsafe_code)]

/// A multiple of every common page size.
const SPAN: usize = 1 << 16;

/// Room for a haystack, with a guard page on each side where the system offers them.
pub(crate) struct Fenced(&'static mut [u8]);

impl Fenced {
    #[cfg(unix)]
    pub(crate) fn new() -> Fenced {
        let flags = libc::MAP_PRIVATE | libc::MAP_ANON;
        // SAFETY: the mapping is fresh and never unmapped, and the slice is its writable third.
        unsafe {
            let all = libc::mmap(std::ptr::null_mut(), 3 * SPAN, libc::PROT_NONE, flags, -1, 0);
            assert_ne!(all, libc::MAP_FAILED);
            let middle = all.byte_add(SPAN);
            assert_eq!(libc::mprotect(middle, SPAN, libc::PROT_READ | libc::PROT_WRITE), 0);
            Fenced(std::slice::from_raw_parts_mut(middle.cast(), SPAN))
        }
    }

    #[cfg(not(unix))]
    pub(crate) fn new() -> Fenced {
        Fenced(vec![0; SPAN].leak())
    }

    /// Calls `test` with a copy of `text` against the first fence, then against the second.
    pub(crate) fn each_side(&mut self, text: &[u8], mut test: impl FnMut(&[u8])) {
        for start in [0, SPAN - text.len()] {
            let hay = &mut self.0[start..start + text.len()];
            hay.copy_from_slice(text);
            test(hay);
        }
    }
}
