//! A log extractor: named groups turn a web server's access log into a table of failed requests.
//!
//!     cargo run --example log_extractor < access.log

use std::io::{self, BufRead, Write};

use nerode::bytes::regex;

/// Writes the status, client and path of each failed request. A log need not be UTF-8.
fn extract(log: impl BufRead, mut table: impl Write) -> io::Result<()> {
    let failure = regex!(
        r#"(?x-u)
        ^ (?<client>\S+) \s \S+ \s \S+ \s \[ [^\]]+ \] \s
        " [A-Z]+ \s (?<path>[^\s?"]+) [^"]* " \s
        (?<status>[45]\d\d) \b"#
    );
    let mut row = Vec::new();
    for line in log.split(b'\n') {
        if let Some(fields) = failure.captures(&line?) {
            row.clear();
            fields.expand(b"$status\t$client\t$path\n", &mut row);
            table.write_all(&row)?;
        }
    }
    Ok(())
}

fn main() -> io::Result<()> {
    extract(io::stdin().lock(), io::stdout().lock())
}

#[test]
fn only_failures_are_listed() {
    let log = r#"192.0.2.1 - - [03/May/2024:10:00:01 +0000] "GET / HTTP/1.1" 200 512
192.0.2.9 - kim [03/May/2024:10:00:02 +0000] "POST /pay?card=1 HTTP/1.1" 503 0
not a request
"#;
    let mut table = Vec::new();
    extract(log.as_bytes(), &mut table).unwrap();
    assert_eq!(table, b"503\t192.0.2.9\t/pay\n");
}
