//! Maps a large file into memory, if the page cache holds it.
//!
//! In large folios, as when the file was written in large pieces, mapping is nearly free. In single
//! pages it is still a little cheaper than the copy.
//!
//! A file may shrink while it is mapped, and a look past its new end raises `SIGBUS`. The handler
//! marks the map as damaged and puts zeros there. Whatever was found in a damaged map is thrown
//! away and the caller reads the file instead, so a mapped search ends as a read one would.

#![allow(unsafe_code)]

use std::cell::Cell;
use std::fs::File;
use std::ops::Range;
use std::os::fd::AsRawFd;
use std::panic::{self, AssertUnwindSafe};
use std::sync::LazyLock;
use std::sync::atomic::{AtomicBool, Ordering, compiler_fence, fence};
use std::{mem, ptr, slice};

use libc::{c_int, c_void, siginfo_t};

use super::reading::Mapping;

/// The bytes that a file needs to be mapped. A smaller one is read in a few milliseconds.
const SMALLEST_FILE: u64 = 16 << 20;
/// The number of places that are looked for in the page cache. Most of them decide.
const SAMPLES: usize = 3;
/// The largest page of any processor, in bytes, and what the kernel maps at one fault.
const PAGE: usize = 64 << 10;

thread_local! {
    /// The map that this thread is looking at.
    static WATCHED: Cell<*const Map> = const { Cell::new(ptr::null()) };
}

/// A read-only view of a file.
pub struct Map {
    address: usize,
    length: usize,
    damaged: AtomicBool,
}

impl Map {
    /// Maps the `length` bytes of `file`, if `mapping` calls for it and the system allows it.
    pub fn new(file: &File, length: u64, mapping: Mapping) -> Option<Map> {
        static GUARDED: LazyLock<bool> = LazyLock::new(install_guards);
        let may_pay = mapping == Mapping::IfCached && length >= SMALLEST_FILE;
        if !(may_pay || mapping == Mapping::Always) || !*GUARDED {
            return None;
        }
        let (length, descriptor) = (usize::try_from(length).ok()?, file.as_raw_fd());
        // SAFETY: A new mapping at an address of the kernel's choice disturbs no other memory.
        let address = unsafe {
            libc::mmap(ptr::null_mut(), length, libc::PROT_READ, libc::MAP_SHARED, descriptor, 0)
        };
        if address == libc::MAP_FAILED {
            return None;
        }
        // This spares the kernel marking each page as used when it is unmapped.
        // SAFETY: The advice covers our own mapping, and changes none of its bytes.
        unsafe { libc::madvise(address, length, libc::MADV_SEQUENTIAL) };
        let map = Map { address: address as usize, length, damaged: AtomicBool::new(false) };
        (mapping == Mapping::Always || map.is_cached()).then_some(map)
    }

    /// What `look` finds in `range`, unless that lies near the end or the file has let it down.
    ///
    /// Another process can change the bytes in mid-look. So `look` must copy what is to be kept,
    /// and if it panics over bytes that are not what they were, that too gives `None`.
    pub fn inspect<T>(
        &self,
        range: Range<u64>,
        look: impl FnOnce(&[u8]) -> Option<T>,
    ) -> Option<T> {
        let range = usize::try_from(range.start).ok()?..usize::try_from(range.end).ok()?;
        if range.end.saturating_add(PAGE) >= self.length || self.damaged.load(Ordering::SeqCst) {
            return None;
        }
        // SAFETY: The mapping lasts as long as `self`, and the slice does not outlive this call.
        // While it is watched, every byte of it can be read.
        let bytes = unsafe { slice::from_raw_parts(self.address as *const u8, self.length) };
        WATCHED.set(self);
        compiler_fence(Ordering::SeqCst);
        let wanted = &bytes[range];
        // The scan is a tenth to a fifth faster if no fault breaks into its stream of reads.
        wanted.iter().step_by(PAGE).for_each(touch);
        let found = panic::catch_unwind(AssertUnwindSafe(|| look(wanted)));
        fence(Ordering::Acquire);
        // The rest of a file's last page reads as zeros with no signal, but a later page does not.
        touch(&bytes[self.length - 1]);
        fence(Ordering::Acquire);
        compiler_fence(Ordering::SeqCst);
        WATCHED.set(ptr::null());
        found.ok().flatten().filter(|_| !self.damaged.load(Ordering::SeqCst))
    }

    /// Takes the pages of `range` out of the process, so that its resident memory stays small.
    pub fn release(&self, range: Range<u64>) {
        let page = |offset: u64| offset.min(self.length as u64) as usize / PAGE * PAGE;
        let (start, end) = (page(range.start), page(range.end));
        // SAFETY: The pages lie in the mapping, and come back unchanged if they are read again.
        unsafe { libc::madvise((self.address + start) as _, end - start, libc::MADV_DONTNEED) };
    }

    /// Whether most of the file seems to be in memory. From a disk, plain reads have the better
    /// pace. Linux always says yes to a user who neither owns the file nor may write it.
    fn is_cached(&self) -> bool {
        let places = (1..=SAMPLES).map(|sample| self.length / (SAMPLES + 1) * sample);
        2 * places.filter(|place| self.is_cached_at(place / PAGE * PAGE)).count() > SAMPLES
    }

    fn is_cached_at(&self, offset: usize) -> bool {
        let mut state = 0;
        // SAFETY: One byte of the mapping is asked about, so one byte is written.
        let failure = unsafe { libc::mincore((self.address + offset) as _, 1, &mut state) };
        failure == 0 && state & 1 == 1
    }
}

impl Drop for Map {
    fn drop(&mut self) {
        // SAFETY: The mapping is ours, and no slice of it outlives `inspect`.
        unsafe { libc::munmap(self.address as _, self.length) };
    }
}

/// Reads `byte`, though nothing comes of it.
fn touch(byte: &u8) {
    // SAFETY: A reference is valid for reading.
    unsafe { ptr::read_volatile(byte) };
}

/// Keeps a file that changes under its map from ending the process or printing a panic.
fn install_guards() -> bool {
    // A panic that the file did not cause happens again, aloud, when the same bytes are read.
    let report = panic::take_hook();
    panic::set_hook(Box::new(move |panic| {
        if WATCHED.get().is_null() {
            report(panic);
        }
    }));
    // SAFETY: All zeros are a valid `sigaction`, and the handler has the type that SA_SIGINFO
    // calls for.
    unsafe {
        let mut action: libc::sigaction = mem::zeroed();
        action.sa_sigaction = on_bus_error as *const () as usize;
        action.sa_flags = libc::SA_SIGINFO;
        let mut signals: libc::sigset_t = mem::zeroed();
        libc::sigaddset(&mut signals, libc::SIGBUS);
        libc::sigaction(libc::SIGBUS, &action, ptr::null_mut()) == 0
            && libc::pthread_sigmask(libc::SIG_UNBLOCK, &signals, ptr::null_mut()) == 0
    }
}

extern "C" fn on_bus_error(signal: c_int, details: *mut siginfo_t, _: *mut c_void) {
    // SAFETY: The kernel gives valid details, and a watched map is borrowed by the code that was
    // interrupted. The zeros replace only that map's own pages. Nothing here locks or allocates.
    unsafe {
        if let Some(map) = WATCHED.get().as_ref()
            && ((*details).si_addr() as usize).wrapping_sub(map.address) < map.length
        {
            map.damaged.store(true, Ordering::SeqCst);
            let flags = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS | libc::MAP_FIXED;
            let zeros = libc::mmap(map.address as _, map.length, libc::PROT_READ, flags, -1, 0);
            if zeros != libc::MAP_FAILED {
                return;
            }
        }
        libc::signal(signal, libc::SIG_DFL);
        libc::raise(signal);
    }
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use super::*;

    #[test]
    fn nothing_comes_of_a_look_at_a_file_that_shrinks() {
        // The new end lies before the look, inside its last page, and inside the look.
        for length in [0, 99_990, 50_000] {
            let mut file = tempfile::tempfile().unwrap();
            file.write_all(&vec![b'a'; 1 << 20]).unwrap();
            let map = Map::new(&file, 1 << 20, Mapping::Always).unwrap();
            let count = |bytes: &[u8]| Some(memchr::memchr_iter(b'a', bytes).count());
            assert_eq!(map.inspect(10..100_000, count), Some(99_990));
            let shrunk = map.inspect(10..100_000, |bytes| {
                file.set_len(length).unwrap();
                count(bytes)
            });
            assert_eq!(shrunk, None);
        }
    }
}
