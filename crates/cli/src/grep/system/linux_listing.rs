//! Lists directories, and keeps them open for the files in them.
//!
//! A small file takes longer to open than to search, and the kernel opens a name in an open
//! directory without walking the whole path again.

use std::ffi::OsStr;
use std::fs::File;
use std::io;
use std::mem::MaybeUninit;
use std::os::fd::{AsFd, OwnedFd};
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::sync::LazyLock;
use std::sync::atomic::{AtomicU64, Ordering};

use rustix::fs::{self, FileType, Mode, OFlags, RawDir};
use rustix::process::{Resource, getrlimit};

use super::portable::{FileKind, Listed};

/// The bytes of a listing that are asked for at a time.
const LISTING_BUFFER: usize = 32 << 10;
/// The number of directories that may be kept open: a quarter of what the process may open, up to
/// the usual limit. The files in any others are opened by their paths.
static MOST_OPEN: LazyLock<u64> =
    LazyLock::new(|| getrlimit(Resource::Nofile).current.map_or(1024, |most| most.min(1024)) / 4);
static OPEN: AtomicU64 = AtomicU64::new(0);
/// The magic numbers of ext4, XFS, Btrfs, F2FS, tmpfs and OverlayFS. Unlike `/proc` and FUSE, they
/// fill every read unless the file ends or a sector is bad.
const PLAIN_FILE_SYSTEMS: [u32; 6] =
    [0xEF53, 0x5846_5342, 0x9123_683E, 0xF2F5_2010, 0x0102_1994, 0x794C_7630];

pub struct OpenDirectory {
    descriptor: OwnedFd,
    reads_in_full: bool,
}

impl OpenDirectory {
    /// Shows `visit` each entry of the directory at `path`, which lies in `parent` if that is given.
    pub fn list(
        parent: Option<&OpenDirectory>,
        path: &Path,
        mut visit: impl FnMut(&OsStr, Listed),
    ) -> io::Result<Option<OpenDirectory>> {
        let descriptor = open(parent, path, OFlags::DIRECTORY)?;
        let mut buffer = [MaybeUninit::uninit(); LISTING_BUFFER];
        let mut entries = RawDir::new(&descriptor, &mut buffer);
        while let Some(entry) = entries.next().transpose()? {
            let kind = match entry.file_type() {
                FileType::RegularFile => FileKind::Regular,
                FileType::Directory => FileKind::Directory,
                FileType::Symlink => FileKind::Link,
                FileType::Unknown => FileKind::Unknown,
                _ => FileKind::Special,
            };
            match entry.file_name().to_bytes() {
                b"." | b".." => {}
                name => visit(OsStr::from_bytes(name), Listed { kind, is_marked_hidden: false }),
            }
        }
        if OPEN.load(Ordering::Relaxed) >= *MOST_OPEN {
            return Ok(None);
        }
        OPEN.fetch_add(1, Ordering::Relaxed);
        let is_plain = |system: fs::StatFs| PLAIN_FILE_SYSTEMS.contains(&(system.f_type as u32));
        let reads_in_full = fs::fstatfs(&descriptor).is_ok_and(is_plain);
        Ok(Some(OpenDirectory { descriptor, reads_in_full }))
    }

    /// Opens the file at `path`, which lies in this directory.
    pub fn open(&self, path: &Path) -> io::Result<File> {
        open(Some(self), path, OFlags::empty()).map(File::from)
    }

    /// Whether a read of a regular file here that stops inside a sector has come to its end.
    pub fn reads_in_full(&self) -> bool {
        self.reads_in_full
    }
}

impl Drop for OpenDirectory {
    fn drop(&mut self) {
        OPEN.fetch_sub(1, Ordering::Relaxed);
    }
}

fn open(parent: Option<&OpenDirectory>, path: &Path, flags: OFlags) -> io::Result<OwnedFd> {
    let path = path.as_os_str().as_bytes();
    let (start, rest) = match (parent, path.iter().rposition(|&byte| byte == b'/')) {
        (Some(parent), Some(slash)) => (parent.descriptor.as_fd(), &path[slash + 1..]),
        _ => (fs::CWD, path),
    };
    Ok(fs::openat(start, rest, flags | OFlags::RDONLY | OFlags::CLOEXEC, Mode::empty())?)
}
