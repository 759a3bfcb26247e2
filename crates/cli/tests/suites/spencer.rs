//! Henry Spencer's cases for basic and extended syntax, as GNU grep keeps them.
//!
//! A folder holds `bre.tests` and `ere.tests`. A case is `exit code@pattern@line`, and one with a
//! fourth field is skipped, as GNU grep skips it. A back-reference may be refused as such.

use std::fs;
use std::io::Write;
use std::path::Path;
use std::process::{Command, Output, Stdio};

use anyhow::Context;

use crate::tally::Tally;

pub fn run(folder: &Path) -> anyhow::Result<Tally> {
    let mut tally = Tally::default();
    for (name, syntax) in [("bre.tests", "-G"), ("ere.tests", "-E")] {
        let path = folder.join(name);
        let cases = fs::read_to_string(&path).with_context(|| path.display().to_string())?;
        for case in cases.lines().filter(|case| !case.starts_with('#')) {
            let [code, pattern, line] = case.split('@').collect::<Vec<_>>()[..] else {
                tally.skipped += 1;
                continue;
            };
            let output = grep(syntax, pattern, line)?;
            let message = String::from_utf8_lossy(&output.stderr);
            let refused = has_back_reference(pattern) && message.contains("back-reference");
            let passed = output.status.code() == Some(if refused { 2 } else { code.parse()? });
            tally.record((!passed).then(|| format!("{name}: {case}: {} {message}", output.status)));
        }
    }
    Ok(tally)
}

fn grep(syntax: &str, pattern: &str, line: &str) -> std::io::Result<Output> {
    let (reader, mut writer) = std::io::pipe()?;
    writeln!(writer, "{line}")?;
    drop(writer);
    let mut command = Command::new(env!("CARGO_BIN_EXE_nerode"));
    command.args(["grep", syntax, "-e", pattern]).stdin(Stdio::from(reader)).output()
}

fn has_back_reference(pattern: &str) -> bool {
    pattern.as_bytes().windows(2).any(|pair| matches!(pair, [b'\\', b'1'..=b'9']))
}
