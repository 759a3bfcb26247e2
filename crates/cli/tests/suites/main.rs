//! Runs the command on cases that are kept outside the project.
//!
//! ```text
//! cargo test -p nerode-cli --test suites -- spencer FOLDER
//! cargo test -p nerode-cli --test suites -- habits FOLDER|FILE...
//! ```

mod habits;
mod spencer;
mod tally;

use std::env;
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::bail;

fn main() -> anyhow::Result<ExitCode> {
    let suite = env::args().nth(1).unwrap_or_default();
    let paths: Vec<PathBuf> = env::args_os().skip(2).map(PathBuf::from).collect();
    let tally = match (&*suite, &paths[..]) {
        ("spencer", [folder]) => spencer::run(folder)?,
        ("habits", [_, ..]) => habits::run(&paths)?,
        _ => bail!("give `spencer FOLDER` or `habits FOLDER|FILE...`"),
    };
    let tally::Tally { passed, failed, skipped } = tally;
    println!("{suite}: {passed} passed, {failed} failed, {skipped} skipped");
    Ok(if failed == 0 && passed > 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
