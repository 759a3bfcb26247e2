//! JSON Lines in ripgrep's schema.
//!
//! Messages are written piece by piece, so that a long line is never copied.

use std::io::Write;
use std::path::Path;
use std::time::Duration;

use base64::display::Base64Display;
use base64::engine::general_purpose::STANDARD;

use super::line::{Line, LineKind};
use crate::grep::matcher::Found;
use crate::grep::output::Pen;
use crate::grep::stats::Stats;

pub fn begin(pen: &mut Pen<'_>, path: &Path) {
    open(pen, "begin", path);
    pen.put(b"}}\n");
}

pub fn line(
    pen: &mut Pen<'_>,
    path: &Path,
    line: Line<'_>,
    numbered: bool,
    matches: impl Iterator<Item = Found>,
) {
    open(pen, if line.kind == LineKind::Selected { "match" } else { "context" }, path);
    pen.put(br#","lines":"#);
    data(pen, line.text);
    field(pen, "line_number", numbered.then_some(line.number));
    field(pen, "absolute_offset", Some(line.offset));
    pen.put(br#","submatches":["#);
    for (index, found) in matches.enumerate() {
        pen.put(if index == 0 { br#"{"match":"# } else { br#",{"match":"# });
        data(pen, &line.text[found.range.clone()]);
        if let Some(replacement) = &found.replacement {
            pen.put(br#","replacement":"#);
            data(pen, replacement);
        }
        field(pen, "start", Some(found.range.start as u64));
        field(pen, "end", Some(found.range.end as u64));
        pen.put(b"}");
    }
    pen.put(b"]}}\n");
}

pub fn end(pen: &mut Pen<'_>, path: &Path, first_nul: Option<u64>, stats: &Stats) {
    open(pen, "end", path);
    field(pen, "binary_offset", first_nul);
    pen.put(format!(",\"stats\":{}}}}}\n", totals(stats)).as_bytes());
}

pub fn summary(stats: &Stats, total: Duration) -> String {
    let (total, stats) = (duration(total), totals(stats));
    format!(r#"{{"type":"summary","data":{{"elapsed_total":{total},"stats":{stats}}}}}"#) + "\n"
}

fn open(pen: &mut Pen<'_>, kind: &str, path: &Path) {
    for part in [r#"{"type":""#, kind, r#"","data":{"path":"#] {
        pen.put(part.as_bytes());
    }
    data(pen, path.as_os_str().as_encoded_bytes());
}

fn field(pen: &mut Pen<'_>, name: &str, value: Option<u64>) {
    let mut digits = itoa::Buffer::new();
    for part in [",\"", name, "\":", value.map_or("null", |value| digits.format(value))] {
        pen.put(part.as_bytes());
    }
}

/// Writes `bytes` as text if they are UTF-8, and in Base64 if not. A pen takes every write.
fn data(pen: &mut Pen<'_>, bytes: &[u8]) {
    if let Ok(text) = str::from_utf8(bytes) {
        pen.put(br#"{"text":"#);
        let _ = serde_json::to_writer(&mut *pen, text);
    } else {
        let _ = write!(pen, r#"{{"bytes":"{}""#, Base64Display::new(bytes, &STANDARD));
    }
    pen.put(b"}");
}

fn totals(stats: &Stats) -> String {
    let counts = [
        ("searches", stats.searches),
        ("searches_with_match", stats.searches_with_match),
        ("bytes_searched", stats.bytes_searched),
        ("bytes_printed", stats.bytes_printed),
        ("matched_lines", stats.matched_lines),
        ("matches", stats.matches),
    ];
    let counts = counts.map(|(name, count)| format!(r#""{name}":{count}"#)).join(",");
    format!(r#"{{"elapsed":{},{counts}}}"#, duration(stats.elapsed))
}

fn duration(time: Duration) -> String {
    let (secs, nanos, human) = (time.as_secs(), time.subsec_nanos(), time.as_secs_f64());
    format!(r#"{{"secs":{secs},"nanos":{nanos},"human":"{human:.6}s"}}"#)
}
