//! Cuts text down to a size that is affordable, and still like the whole.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use walkdir::WalkDir;

/// The text of a file, or of each file under a folder, in pieces of whole lines. A piece ends with
/// its file, or at the first line end after `bytes`. Hidden and binary files are passed over.
pub fn pieces(path: &Path, bytes: usize) -> Result<Vec<String>> {
    let mut pieces = Vec::new();
    let walk = WalkDir::new(path).sort_by_file_name().into_iter().filter_entry(|entry| {
        entry.depth() == 0 || !entry.file_name().as_encoded_bytes().starts_with(b".")
    });
    for entry in walk {
        let file = entry?.into_path();
        if !file.is_file() {
            continue;
        }
        let text = fs::read(&file).with_context(|| format!("cannot read {}", file.display()))?;
        let mut rest = if text.contains(&0) { &[] } else { text.as_slice() };
        while !rest.is_empty() {
            let line_end = rest.iter().skip(bytes).position(|&byte| byte == b'\n');
            let (piece, after) = rest.split_at(line_end.map_or(rest.len(), |end| bytes + end + 1));
            pieces.push(String::from_utf8_lossy(piece).into_owned());
            rest = after;
        }
    }
    ensure!(!pieces.is_empty(), "{} has no UTF-8 text", path.display());
    Ok(pieces)
}

/// `count` of the texts at even intervals, or all if there are no more.
pub fn evenly(texts: &[String], count: usize) -> Vec<String> {
    let count = count.min(texts.len());
    (0..count).map(|i| texts[i * texts.len() / count].clone()).collect()
}

/// As many of the texts, at even intervals, as make about `bytes`.
pub fn about(bytes: usize, texts: &[String]) -> Vec<String> {
    evenly(texts, bytes.saturating_mul(texts.len()).div_ceil(size(texts).max(1)))
}

/// The bytes in all the texts.
pub fn size(texts: &[String]) -> usize {
    texts.iter().map(String::len).sum()
}

/// The lines of a text, without their ends.
pub fn lines(text: &str) -> Vec<String> {
    text.lines().map(str::to_owned).collect()
}

#[test]
fn a_sample_spans_the_whole_and_is_never_empty() {
    let texts = lines("aa\r\nbb\ncc\ndd\nee\nff\n");
    assert_eq!(about(6, &texts), ["aa", "cc", "ee"]);
    assert_eq!(about(1, &texts), ["aa"]);
    assert_eq!(about(usize::MAX, &texts), texts);
}
