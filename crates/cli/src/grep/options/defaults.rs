//! The file of default flags. As in ripgrep's, each line is one argument, and `#` starts a comment.

use std::env;
use std::ffi::OsString;
use std::path::PathBuf;

use anyhow::{Context as _, anyhow, bail};
use clap::Command;
use clap::error::ErrorKind;

use super::argv::Arguments;
use crate::grep::input::{Decoding, read_list};

const VARIABLE: &str = "NERODE_CONFIG_PATH";

/// The flags in the file that the environment names, if it names one.
pub fn read(parser: &Command) -> anyhow::Result<Option<Arguments>> {
    let Some(path) = env::var_os(VARIABLE).filter(|path| !path.is_empty()).map(PathBuf::from)
    else {
        return Ok(None);
    };
    let text = read_list(&path, Decoding::Detect).context(VARIABLE)?;
    let mut lines = Vec::new();
    for (number, line) in (1_usize..).zip(text.split(|&byte| byte == b'\n')) {
        match str::from_utf8(line.trim_ascii()) {
            _ if line.trim_ascii().first().is_none_or(|&first| first == b'#') => {}
            Ok(word) => lines.push((number, word)),
            Err(_) => bail!("{}:{number}: this line is not UTF-8", path.display()),
        }
    }
    check(parser, &lines).map(Some).map_err(|mut error| {
        // The fault lies in the line after the longest start of the file that is sound.
        let sound = (0..lines.len()).rfind(|&count| check(parser, &lines[..count]).is_ok());
        let (number, word) = lines[sound.unwrap_or(0)];
        if word.contains(' ') {
            error = anyhow!("{error}; write --flag=value, or the value on a line of its own");
        }
        error.context(format!("{}:{number}", path.display()))
    })
}

fn check(parser: &Command, lines: &[(usize, &str)]) -> anyhow::Result<Arguments> {
    let words = lines.iter().map(|(_, word)| OsString::from(word));
    let arguments = Arguments::read(parser, words, false)?;
    if let Some(operand) = arguments.operands.first() {
        let advice = match &arguments.stray_colour {
            Some(when) => format!("write --color={when}"),
            None => "the file holds only flags".to_owned(),
        };
        bail!("'{}' is not a flag; {advice}", operand.display());
    }
    match parser.clone().try_get_matches_from(arguments.respelled()) {
        Ok(_) => Ok(arguments),
        Err(error)
            if matches!(error.kind(), ErrorKind::DisplayHelp | ErrorKind::DisplayVersion) =>
        {
            bail!("--help and --version cannot be defaults")
        }
        Err(error) => {
            let report = error.to_string();
            bail!("{}", report.lines().next().unwrap_or_default().trim_start_matches("error: "))
        }
    }
}
