//! Holds the PCRE dialect to outside material, which it reads from the paths that it is given.

mod field;
mod script;
mod suite;

use std::error::Error;
use std::path::PathBuf;
use std::process::ExitCode;

const USAGE: &str = "usage: pcre2 suite FOLDER          PCRE2's testinput1 and testoutput1
       pcre2 field FOLDER [TEXT...]  rules/ and text/ of grok and tokenizer patterns";

fn main() -> Result<ExitCode, Box<dyn Error>> {
    let arguments: Vec<PathBuf> = std::env::args_os().skip(1).map(PathBuf::from).collect();
    let passed = match &arguments[..] {
        [command, folder] if command.as_os_str() == "suite" => suite::run(folder)?,
        [command, folder, texts @ ..] if command.as_os_str() == "field" => {
            field::run(folder, texts)?
        }
        _ => {
            eprintln!("{USAGE}");
            false
        }
    };
    Ok(if passed { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
