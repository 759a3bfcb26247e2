//! Files, pipes and the console on Windows.

use std::env;
use std::fs::File;
use std::io::{self, IsTerminal, Read, Write};
use std::os::windows::fs::FileExt;
use std::os::windows::io::AsHandle;
use std::path::Path;
use std::time::Duration;

use encoding_rs::{Decoder, UTF_8};
use winapi_util::console::Console;
use winapi_util::file;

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

/// There is no asking, so a brief wait is taken to have failed and a long one is left to the read.
pub fn becomes_readable(_: &File, patience: Duration) -> bool {
    patience > Duration::from_millis(100)
}

/// There is no asking: a closed pipe shows at the next write.
pub fn is_abandoned(_: &Writer) -> bool {
    false
}

pub fn host_name() -> String {
    env::var("COMPUTERNAME").unwrap_or_default()
}
