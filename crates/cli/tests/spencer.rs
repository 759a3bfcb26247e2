//! Runs Henry Spencer's cases for basic and extended syntax, as GNU grep keeps them.
//!
//! ```text
//! cargo test -p nerode-cli --test spencer -- FOLDER
//! ```
//!
//! FOLDER holds `bre.tests` and `ere.tests`. A case is `exit code@pattern@line`, and one with a
//! fourth field is skipped, as GNU grep skips it. A back-reference must be refused as such.

use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, ExitCode, Output, Stdio};
use std::{env, fs};

use anyhow::Context;

fn main() -> anyhow::Result<ExitCode> {
    let folder = PathBuf::from(env::args_os().nth(1).context("name the folder of the cases")?);
    let (mut passed, mut failed, mut skipped) = (0, 0, 0);
    for (name, syntax) in [("bre.tests", "-G"), ("ere.tests", "-E")] {
        let path = folder.join(name);
        let cases = fs::read_to_string(&path).with_context(|| path.display().to_string())?;
        for case in cases.lines().filter(|case| !case.starts_with('#')) {
            let [code, pattern, line] = case.split('@').collect::<Vec<_>>()[..] else {
                skipped += 1;
                continue;
            };
            let output = grep(syntax, pattern, line)?;
            let message = String::from_utf8_lossy(&output.stderr);
            let refused = has_back_reference(pattern) && message.contains("back-reference");
            if output.status.code() == Some(if refused { 2 } else { code.parse()? }) {
                passed += 1;
            } else {
                failed += 1;
                println!("{name}: {case}: {} {message}", output.status);
            }
        }
    }
    println!("spencer: {passed} passed, {failed} failed, {skipped} skipped");
    Ok(if failed == 0 && passed > 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE })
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
