//! The names under which the command is GNU grep.

use std::env;
use std::io::{self, Write};
use std::path::Path;

/// The name of the link that the command was called through.
#[derive(Clone, Copy, PartialEq)]
pub enum Link {
    Grep,
    Egrep,
    Fgrep,
}

impl Link {
    /// `None` if the command was called by any other name.
    pub fn of_process() -> Option<Link> {
        let program = env::args_os().next()?;
        let name = Path::new(&program).file_name()?.to_str()?.to_ascii_lowercase();
        match name.strip_suffix(".exe").unwrap_or(&name) {
            "grep" => Some(Link::Grep),
            "egrep" => Some(Link::Egrep),
            "fgrep" => Some(Link::Fgrep),
            _ => None,
        }
    }
}

/// Writes a line to standard error, under the name of the command. The work is still of use if
/// that fails.
pub fn say(message: &str) {
    let name = if Link::of_process().is_some() { "grep" } else { "nerode" };
    let _ = io::stderr().write_all(format!("{name}: {message}\n").as_bytes());
}
