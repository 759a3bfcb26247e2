//! Files, pipes and the console on Windows.

use std::env;
use std::fs::{DirEntry, File};
use std::io::{self, IsTerminal, Read, Write};
use std::os::windows::fs::{FileExt, MetadataExt};
use std::os::windows::io::{AsHandle, AsRawHandle};
use std::path::Path;
use std::ptr::null_mut;
use std::thread;
use std::time::{Duration, Instant};

use encoding_rs::{Decoder, UTF_8};
use winapi_util::console::Console;
use winapi_util::file;
use windows_sys::Win32::Storage::FileSystem::FILE_ATTRIBUTE_HIDDEN;
use windows_sys::Win32::System::Pipes::PeekNamedPipe;

/// The longest wait for a pipe that is made by asking it again and again.
const LONGEST_POLL: Duration = Duration::from_millis(100);

/// What standard output is written through. A file or a pipe gets the bytes as they are. A console
/// would show them in its code page, so it is given text, with U+FFFD for what is not UTF-8.
pub struct Writer {
    file: File,
    console: Option<Decoder>,
}

impl From<File> for Writer {
    fn from(file: File) -> Writer {
        Writer {
            console: file.is_terminal().then(|| UTF_8.new_decoder_without_bom_handling()),
            file,
        }
    }
}

impl Write for Writer {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let Some(decoder) = &mut self.console else { return self.file.write(bytes) };
        let room = decoder.max_utf8_buffer_length(bytes.len()).ok_or(io::ErrorKind::OutOfMemory)?;
        let mut text = String::with_capacity(room);
        let (_, taken, _) = decoder.decode_to_string(bytes, &mut text, false);
        let mut console = io::stdout().lock();
        console.write_all(text.as_bytes())?;
        console.flush().map(|()| taken)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

pub fn stdin() -> io::Result<File> {
    io::stdin().as_handle().try_clone_to_owned().map(File::from)
}

pub fn stdout() -> io::Result<File> {
    io::stdout().as_handle().try_clone_to_owned().map(File::from)
}

/// Whether standard input is `NUL`, or is not there at all.
pub fn stdin_is_null() -> bool {
    let kind = stdin().and_then(|input| file::typ(&input));
    kind.ok().is_none_or(|kind| kind.is_char() && !io::stdin().is_terminal())
}

/// Switches the console's escape sequences on. A terminal that is no console has them anyway.
pub fn stdout_takes_escapes() -> bool {
    match Console::stdout() {
        Ok(mut console) => console.set_virtual_terminal_processing(true).is_ok(),
        Err(_) => io::stdout().is_terminal(),
    }
}

/// Whether `file` lies on a disk. Its metadata would pass a pipe for a file too.
pub fn is_regular(file: &File) -> bool {
    file::typ(file).is_ok_and(|kind| kind.is_disk())
}

/// Whether `entry` has the attribute that hides it from Explorer and `dir`.
pub fn is_marked_hidden(entry: &DirEntry) -> bool {
    entry.metadata().is_ok_and(|file| file.file_attributes() & FILE_ATTRIBUTE_HIDDEN != 0)
}

pub fn read(mut file: &File, buffer: &mut [u8]) -> io::Result<usize> {
    file.read(buffer)
}

pub fn read_at(file: &File, buffer: &mut [u8], offset: u64) -> io::Result<usize> {
    file.seek_read(buffer, offset)
}

/// What tells a file from all others, under whatever names.
#[derive(PartialEq)]
pub struct Identity {
    volume: u64,
    index: u64,
}

impl Identity {
    pub fn of_path(path: &Path) -> Option<Identity> {
        Identity::of_file(winapi_util::Handle::from_path_any(path).ok()?.as_file())
    }

    pub fn of_file(file: &File) -> Option<Identity> {
        let facts = file::information(file).ok()?;
        Some(Identity { volume: facts.volume_serial_number(), index: facts.file_index() })
    }

    pub fn shares_device(&self, other: &Identity) -> bool {
        self.volume == other.volume
    }
}

/// Waits at most `patience` until a read of `file` would not block, and tells whether it came to
/// that. A pipe can be asked but not waited for, so a long wait is left to the read.
pub fn becomes_readable(file: &File, patience: Duration) -> bool {
    let started = Instant::now();
    while patience <= LONGEST_POLL && !has_input(file) {
        if started.elapsed() >= patience {
            return false;
        }
        thread::sleep(Duration::from_millis(1));
    }
    true
}

/// Whether `file` is a pipe with bytes in it, or one whose writer has left.
#[allow(unsafe_code)]
fn has_input(file: &File) -> bool {
    let mut count = 0;
    // SAFETY: The handle is open, and the only place to write to is `count`.
    let answered = unsafe {
        PeekNamedPipe(file.as_raw_handle(), null_mut(), 0, null_mut(), &mut count, null_mut()) != 0
    };
    if answered {
        count > 0
    } else {
        io::Error::last_os_error().kind() == io::ErrorKind::BrokenPipe
    }
}

/// There is no asking: a closed pipe shows at the next write.
pub fn is_abandoned(_: &Writer) -> bool {
    false
}

pub fn host_name() -> String {
    env::var("COMPUTERNAME").unwrap_or_default()
}
