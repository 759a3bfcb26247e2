//! What the search needs from the operating system beyond the portable standard library.

use std::io;

pub use self::platform::*;

/// The cause of `error` as other commands word it, without its number.
pub fn describe(error: &io::Error) -> String {
    let mut text = error.to_string();
    text.truncate(text.find(" (os error").unwrap_or(text.len()));
    text
}

#[cfg(unix)]
mod platform {
    use std::fs::{File, Metadata};
    use std::io;
    use std::os::fd::AsFd;
    use std::os::unix::fs::{FileExt, MetadataExt};
    use std::time::Duration;

    use rustix::event::{PollFd, PollFlags, Timespec, poll};

    /// Standard input, without the standard library's buffer.
    pub fn stdin() -> io::Result<File> {
        io::stdin().as_fd().try_clone_to_owned().map(File::from)
    }

    /// Standard output, without the standard library's buffer.
    pub fn stdout() -> io::Result<File> {
        io::stdout().as_fd().try_clone_to_owned().map(File::from)
    }

    /// One read at `offset`, which other threads may do on the same file at the same time.
    pub fn read_at(file: &File, buffer: &mut [u8], offset: u64) -> io::Result<usize> {
        file.read_at(buffer, offset)
    }

    /// Whether the two are one file, under whatever names.
    pub fn is_same_file(one: &Metadata, other: &Metadata) -> bool {
        (one.dev(), one.ino()) == (other.dev(), other.ino())
    }

    /// Waits at most `patience` until a read of `file` would not block, and tells whether it came
    /// to that. Where the system cannot tell, the answer is yes.
    pub fn becomes_readable(file: &File, patience: Duration) -> bool {
        let timeout = Timespec::try_from(patience).ok();
        poll(&mut [PollFd::new(file, PollFlags::IN)], timeout.as_ref()) != Ok(0)
    }

    /// Whether `output` is a pipe that nobody reads any more.
    pub fn is_abandoned(output: &File) -> bool {
        let mut watched = [PollFd::new(output, PollFlags::empty())];
        poll(&mut watched, Some(&Timespec::default())).is_ok()
            && watched[0].revents().intersects(PollFlags::ERR | PollFlags::HUP)
    }
}

#[cfg(windows)]
mod platform {
    use std::fs::{File, Metadata};
    use std::io;
    use std::os::windows::fs::FileExt;
    use std::os::windows::io::AsHandle;
    use std::time::Duration;

    pub fn stdin() -> io::Result<File> {
        io::stdin().as_handle().try_clone_to_owned().map(File::from)
    }

    pub fn stdout() -> io::Result<File> {
        io::stdout().as_handle().try_clone_to_owned().map(File::from)
    }

    pub fn read_at(file: &File, buffer: &mut [u8], offset: u64) -> io::Result<usize> {
        file.seek_read(buffer, offset)
    }

    pub fn is_same_file(_: &Metadata, _: &Metadata) -> bool {
        false
    }

    /// There is no asking, so a brief wait is taken to have failed and a long one is left to the
    /// read itself.
    pub fn becomes_readable(_: &File, patience: Duration) -> bool {
        patience > Duration::from_millis(100)
    }

    pub fn is_abandoned(_: &File) -> bool {
        false
    }
}
