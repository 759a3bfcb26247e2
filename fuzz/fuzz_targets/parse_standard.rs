//! The standard dialect against `regex-syntax`: the same patterns are valid, with the same meaning.
//!
//! The first two bytes choose the options, and the rest is the pattern.

#![no_main]

#[path = "../../crates/parser/tests/parser/oracle.rs"]
mod oracle;

use nerode_parser::Options;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let [low, high, text @ ..] = data else { return };
    let bit = |index: u32| u16::from_le_bytes([*low, *high]) >> index & 1 == 1;
    let options = Options {
        case_insensitive: bit(0),
        multi_line: bit(1),
        dot_matches_new_line: bit(2),
        crlf: bit(3),
        swap_greed: bit(4),
        ignore_whitespace: bit(5),
        unicode: bit(6),
        utf8: bit(7),
        octal: bit(8),
        line_terminator: if bit(9) { 0xFF } else { b'\n' },
        nest_limit: if bit(10) { u32::from(high >> 5) } else { 50 },
        ..Options::default()
    };
    oracle::check_against_regex(&String::from_utf8_lossy(text), &options);
});
