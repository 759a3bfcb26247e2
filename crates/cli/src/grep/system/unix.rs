//! Files, pipes and terminals on Unix.

use std::fs::{self, File, Metadata};
use std::io::{self, IsTerminal};
use std::os::fd::AsFd;
use std::os::unix::fs::{FileExt, FileTypeExt, MetadataExt};
use std::path::Path;
use std::time::Duration;

use rustix::event::{PollFd, PollFlags, Timespec, poll};

/// What standard output is written through.
pub type Writer = File;

/// Standard input, without the standard library's buffer.
pub fn stdin() -> io::Result<File> {
    io::stdin().as_fd().try_clone_to_owned().map(File::from)
}

/// Standard output, without the standard library's buffer.
pub fn stdout() -> io::Result<File> {
    io::stdout().as_fd().try_clone_to_owned().map(File::from)
}

/// Whether standard input is the null device, as editors leave it for the commands that they run.
pub fn stdin_is_null() -> bool {
    let device = |file: Metadata| file.file_type().is_char_device().then(|| file.rdev());
    let own = stdin().and_then(|file| file.metadata()).ok().and_then(device);
    own.is_some() && own == fs::metadata("/dev/null").ok().and_then(device)
}

/// Whether standard output is a terminal that understands escape sequences.
pub fn stdout_takes_escapes() -> bool {
    io::stdout().is_terminal()
}

/// Whether `file` is neither a pipe nor a device.
pub fn is_regular(file: &File) -> bool {
    file.metadata().is_ok_and(|file| file.is_file())
}

/// Only its name hides a file here.
#[cfg(not(target_os = "linux"))]
pub fn is_marked_hidden(_: &fs::DirEntry) -> bool {
    false
}

/// One read, without the C library's bookkeeping for threads that may be cancelled.
pub fn read(file: &File, buffer: &mut [u8]) -> io::Result<usize> {
    Ok(rustix::io::read(file, buffer)?)
}

/// One read at `offset`, which other threads may do on the same file at the same time.
pub fn read_at(file: &File, buffer: &mut [u8], offset: u64) -> io::Result<usize> {
    file.read_at(buffer, offset)
}

/// What tells a file from all others, under whatever names.
#[derive(PartialEq)]
pub struct Identity {
    device: u64,
    inode: u64,
}

impl Identity {
    pub fn of_path(path: &Path) -> Option<Identity> {
        fs::metadata(path).ok().map(Identity::new)
    }

    pub fn of_file(file: &File) -> Option<Identity> {
        file.metadata().ok().map(Identity::new)
    }

    pub fn shares_device(&self, other: &Identity) -> bool {
        self.device == other.device
    }

    fn new(file: Metadata) -> Identity {
        Identity { device: file.dev(), inode: file.ino() }
    }
}

/// Waits at most `patience` until a read of `file` would not block, and tells whether it came to
/// that. Where the system cannot tell, the answer is yes.
pub fn becomes_readable(file: &File, patience: Duration) -> bool {
    let timeout = Timespec::try_from(patience).ok();
    poll(&mut [PollFd::new(file, PollFlags::IN)], timeout.as_ref()) != Ok(0)
}

/// Whether `output` is a pipe that nobody reads any more.
pub fn is_abandoned(output: &Writer) -> bool {
    let mut watched = [PollFd::new(output, PollFlags::empty())];
    poll(&mut watched, Some(&Timespec::default())).is_ok()
        && watched[0].revents().intersects(PollFlags::ERR | PollFlags::HUP)
}

pub fn host_name() -> String {
    rustix::system::uname().nodename().to_string_lossy().into_owned()
}
