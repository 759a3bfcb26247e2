//! Makes file names into links that a terminal can open (OSC 8), in ripgrep's formats.

use std::env;
use std::fmt::Write as _;
use std::path::Path;

use anyhow::{bail, ensure};

use crate::grep::output::Pen;
use crate::grep::system;

/// What ends a link.
pub const LINK_END: &[u8] = b"\x1b]8;;\x1b\\";

const ALIASES: [(&str, &str); 11] = [
    ("cursor", "cursor://file{path}:{line}:{column}"),
    ("default", if cfg!(windows) { "file://{path}" } else { "file://{host}{path}" }),
    ("file", "file://{host}{path}"),
    ("grep+", "grep+://{path}:{line}"),
    ("kitty", "file://{host}{path}#{line}"),
    ("macvim", "mvim://open?url=file://{path}&line={line}&column={column}"),
    ("none", ""),
    ("textmate", "txmt://open?url=file://{path}&line={line}&column={column}"),
    ("vscode", "vscode://file{path}:{line}:{column}"),
    ("vscode-insiders", "vscode-insiders://file{path}:{line}:{column}"),
    ("vscodium", "vscodium://file{path}:{line}:{column}"),
];

/// A URL with gaps for a place in a file.
pub struct LinkFormat(Vec<UrlPart>);

#[derive(PartialEq)]
enum UrlPart {
    Text(String),
    Path,
    Line,
    Column,
}

impl LinkFormat {
    /// Reads a format or the name of one. `None` stands for no links.
    pub fn parse(format: &str) -> anyhow::Result<Option<LinkFormat>> {
        let mut rest = ALIASES.iter().find(|(name, _)| *name == format).map_or(format, |it| it.1);
        if rest.is_empty() {
            return Ok(None);
        }
        let scheme = rest.split_once(':').map_or("", |(scheme, _)| scheme);
        let is_in_scheme = |c: char| c.is_ascii_alphanumeric() || "+-.".contains(c);
        ensure!(
            !scheme.is_empty() && scheme.chars().all(is_in_scheme) && rest.contains("{path}"),
            "give a URL with {{path}} in it, such as file://{{path}}, or one of {}",
            ALIASES.map(|(name, _)| name).join(", ")
        );
        let mut parts = Vec::new();
        while let Some(brace) = rest.find(['{', '}']) {
            parts.push(UrlPart::Text(rest[..brace].to_owned()));
            rest = &rest[brace..];
            let length = match rest.starts_with("{{") || rest.starts_with("}}") {
                true => 2,
                false => rest.find('}').map_or(rest.len(), |end| end + 1),
            };
            parts.push(match &rest[..length] {
                "{{" | "}}" => UrlPart::Text(rest[..1].to_owned()),
                "{path}" => UrlPart::Path,
                "{line}" => UrlPart::Line,
                "{column}" => UrlPart::Column,
                "{host}" => UrlPart::Text(system::host_name()),
                "{wslprefix}" => {
                    let name = env::var("WSL_DISTRO_NAME");
                    UrlPart::Text(name.map(|name| format!("wsl$/{name}")).unwrap_or_default())
                }
                other => bail!(
                    "'{other}' is none of {{path}}, {{line}}, {{column}}, {{host}} and {{wslprefix}}"
                ),
            });
            rest = &rest[length..];
        }
        parts.push(UrlPart::Text(rest.to_owned()));
        Ok(Some(LinkFormat(parts)))
    }

    /// Starts a link to a place in the file whose [`url_path`] is `path`.
    pub(super) fn start(&self, pen: &mut Pen<'_>, path: &str, line: u64, column: usize) {
        pen.put(b"\x1b]8;;");
        for part in &self.0 {
            let mut digits = itoa::Buffer::new();
            let text = match part {
                UrlPart::Text(text) => text,
                UrlPart::Path => path,
                UrlPart::Line => digits.format(line),
                UrlPart::Column => digits.format(column),
            };
            pen.put(text.as_bytes());
        }
        pen.put(b"\x1b\\");
    }
}

/// The absolute path of `file` as a URL spells it, with nothing in it that could end the link.
pub fn url_path(file: &Path) -> Option<String> {
    let path = file.canonicalize().ok()?;
    let mut bytes = path.as_os_str().as_encoded_bytes();
    let mut url = String::new();
    if cfg!(windows) {
        bytes = bytes.strip_prefix(br"\\?\UNC").or(bytes.strip_prefix(br"\\?\")).unwrap_or(bytes);
        url.push('/');
    }
    for &byte in bytes {
        if std::path::is_separator(byte.into()) {
            url.push('/');
        } else if byte.is_ascii_alphanumeric() || b"-._~:".contains(&byte) {
            url.push(byte.into());
        } else {
            let _ = write!(url, "%{byte:02X}");
        }
    }
    Some(url)
}
