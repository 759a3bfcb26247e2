//! Reads the small files that hold an item on each line: patterns, globs and default flags.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use anyhow::anyhow;

use super::form::{self, Decoding, Form, Suspicion};
use crate::grep::system;

/// Reads all of the list at `path` as UTF-8 with lines that end in LF. `-` is standard input.
pub fn read_list(path: &Path, decoding: Decoding) -> anyhow::Result<Vec<u8>> {
    let file = if path == Path::new("-") { system::stdin() } else { File::open(path) };
    file.and_then(|file| read(&file, decoding))
        .map_err(|error| anyhow!("{}: {}", path.display(), system::describe(&error)))
}

fn read(mut file: &File, decoding: Decoding) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    file.read_to_end(&mut bytes)?;
    if decoding == Decoding::Raw {
        return Ok(bytes);
    }
    let form = Form::of(&bytes, Decoding::Detect, false);
    let text = match (form.encoding, form.suspicion) {
        (_, Some(Suspicion::Utf32)) => return Err(io::Error::other("UTF-32 cannot be read")),
        (Some(encoding), _) | (_, Some(Suspicion::Utf16(encoding))) => {
            encoding.decode_with_bom_removal(&bytes).0.into_owned().into_bytes()
        }
        (None, None) => decoding.unless_utf8(bytes.split_off(form.mark)),
    };
    if memchr::memchr(b'\r', &text).is_none() {
        return Ok(text);
    }
    let end = if form::ends_lines_in_cr(&text) { b'\r' } else { b'\n' };
    let lines = text.split(|&byte| byte == end);
    let lines: Vec<_> = lines.map(|line| line.strip_suffix(b"\r").unwrap_or(line)).collect();
    Ok(lines.join(&b'\n'))
}
