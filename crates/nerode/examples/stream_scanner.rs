//! A stream scanner: finds what looks like a secret in input of any size, in little memory.
//!
//!     tar cf - some/folder | cargo run --example stream_scanner

use std::io::{self, Read, Write};

use nerode::bytes::RegexSetBuilder;

/// Each pattern has a bounded length, so the stream never needs to hold much.
const RULES: [(&str, &str); 3] = [
    ("private key", r"-----BEGIN [A-Z ]{0,20}PRIVATE KEY-----"),
    ("password in a URL", r"(?<=://)\w{1,64}:[^\s@/]{1,64}(?=@)"),
    ("bearer token", r"(?i:bearer) [\w.-]{20,512}"),
];

fn scan(input: impl Read, mut report: impl Write) -> io::Result<()> {
    let mut rules = RegexSetBuilder::new(RULES.map(|(_, pattern)| pattern));
    let rules =
        rules.unicode(false).stream_buffer_limit(1 << 20).build().map_err(io::Error::other)?;
    for found in rules.find_iter_reader(input) {
        let found = found?;
        writeln!(report, "bytes {:?}: {}", found.range(), RULES[found.pattern()].0)?;
    }
    Ok(())
}

fn main() -> io::Result<()> {
    scan(io::stdin().lock(), io::stdout().lock())
}

#[test]
fn offsets_count_from_the_start_of_a_long_input() {
    let input = io::repeat(0).take(3_000_000).chain(&b"db://kim:opensesame@example.org"[..]);
    let mut report = Vec::new();
    scan(input, &mut report).unwrap();
    assert_eq!(String::from_utf8(report).unwrap(), "bytes 3000005..3000019: password in a URL\n");
}
