//! Commands as users type them, from TOML files.
//!
//! Each `[[case]]` has a `name` and a Bash script, `run`, for an empty folder with `nerode` on the
//! path. If given, `stdout` is all that it prints, and `stderr` a pattern that its messages hold.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs};

use anyhow::Context;

use crate::tally::Tally;

/// Runs the cases of `paths`, which are files or folders of them.
pub fn run(paths: &[PathBuf]) -> anyhow::Result<Tally> {
    let mut tally = Tally::default();
    for path in paths {
        for file in files(path).with_context(|| path.display().to_string())? {
            run_file(&file, &mut tally).with_context(|| file.display().to_string())?;
        }
    }
    Ok(tally)
}

fn files(path: &Path) -> std::io::Result<Vec<PathBuf>> {
    if !path.is_dir() {
        return Ok(vec![path.to_owned()]);
    }
    let entries = fs::read_dir(path)?.map(|entry| Ok(entry?.path()));
    let mut files = entries.collect::<std::io::Result<Vec<_>>>()?;
    files.retain(|file| file.extension().is_some_and(|kind| kind == "toml"));
    files.sort();
    Ok(files)
}

fn run_file(file: &Path, tally: &mut Tally) -> anyhow::Result<()> {
    let table: toml::Table = fs::read_to_string(file)?.parse()?;
    for case in table.get("case").and_then(toml::Value::as_array).context("no [[case]]")? {
        let field = |name| case.get(name).and_then(toml::Value::as_str);
        let name = field("name").context("a case has no name")?;
        let (stdout, stderr) = bash(field("run").with_context(|| format!("{name}: no script"))?)?;
        let message = nerode::Regex::new(field("stderr").unwrap_or_default())?;
        let passed = field("stdout").is_none_or(|text| text == stdout) && message.is_match(&stderr);
        tally.record((!passed).then(|| {
            format!("{}: {name}\n  stdout: {stdout:?}\n  stderr: {stderr:?}", file.display())
        }));
    }
    Ok(())
}

/// What `script` writes to standard output and standard error, with none of the user's settings.
fn bash(script: &str) -> anyhow::Result<(String, String)> {
    let (folder, home) = (tempfile::tempdir()?, tempfile::tempdir()?);
    let binaries = Path::new(env!("CARGO_BIN_EXE_nerode")).parent().context("no folder")?;
    let mut path = vec![binaries.to_owned()];
    path.extend(env::split_paths(&env::var_os("PATH").unwrap_or_default()));
    let mut shell = Command::new("bash");
    shell.env_clear().env("PATH", env::join_paths(path)?);
    shell.env("HOME", home.path()).env("LANG", "C.UTF-8");
    let output = shell.args(["-c", script]).current_dir(&folder).stdin(Stdio::null()).output()?;
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    Ok((text(&output.stdout), text(&output.stderr)))
}
