//! From the flags to the way that inputs are read.

use anyhow::Context as _;
use encoding_rs::Encoding;

use super::flags::{BinaryFiles, Flags};
use crate::grep::input::{Decoding, Mapping, Reading};

pub fn reading(flags: &Flags) -> anyhow::Result<Reading> {
    let read = &flags.reading;
    let decoding = match read.encoding.as_deref() {
        _ if read.binary => Decoding::Raw,
        None if flags.as_gnu => Decoding::Raw,
        None | Some("auto") => Decoding::Detect,
        Some("none") => Decoding::Raw,
        Some(name) => Decoding::Assume(encoding(name)?),
    };
    let text = read.text || read.binary_files == Some(BinaryFiles::Text);
    let (usual, multiline) = (Reading::default(), flags.matching.multiline);
    Ok(Reading {
        terminator: if read.null_data { 0 } else { b'\n' },
        nul_is_binary: !text && !read.null_data,
        multiline_limit: multiline.then_some(flags.matching.multiline_limit),
        // The multi-line matches of a block are all held, and there may be one for each byte.
        block: if multiline { usual.block / 2 } else { usual.block },
        decoding,
        decompress: read.search_zip,
        mapping: match (read.mmap, read.no_mmap) {
            (true, _) => Mapping::Always,
            (_, true) => Mapping::Never,
            _ => Mapping::IfCached,
        },
        ..usual
    })
}

/// Looks an encoding up by its label, forgiving spellings such as `latin-1` and `utf_16_le`.
fn encoding(name: &str) -> anyhow::Result<&'static Encoding> {
    let bare = name.to_lowercase().replace(['-', '_'], "");
    let known = match bare.as_str() {
        "cp932" => "shift_jis",
        "cp936" => "gbk",
        "cp949" => "euc-kr",
        "cp950" => "big5",
        "macroman" => "macintosh",
        _ => &bare,
    };
    [name, known, &name.replace('_', "-"), &bare.replace("utf16", "utf-16")]
        .iter()
        .find_map(|label| Encoding::for_label_no_replacement(label.as_bytes()))
        .with_context(|| {
            format!(
                "unknown encoding '{name}'; --encoding takes the labels of the WHATWG Encoding \
                 Standard, such as latin1, windows-1251, shift_jis, gbk and utf-16le"
            )
        })
}
