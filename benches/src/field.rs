//! Reads a field folder: rule files that people use in production under `rules/`, and the text
//! that they run on under `text/`. `benches/README.md` lists the files.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result};
use serde::de::DeserializeOwned;

/// The file `rules/NAME.json`.
pub fn rules<T: DeserializeOwned>(folder: &Path, name: &str) -> Result<T> {
    let path = folder.join(format!("rules/{name}.json"));
    serde_json::from_str(&read(&path)?).with_context(|| format!("cannot read {}", path.display()))
}

/// The file `text/NAME`.
pub fn text(folder: &Path, name: &str) -> Result<String> {
    read(&folder.join("text").join(name))
}

/// A UTF-8 file, without its byte-order mark.
pub fn read(path: &Path) -> Result<String> {
    let refusal = || format!("cannot read {}", path.display());
    let text = fs::read_to_string(path).with_context(refusal)?;
    anyhow::ensure!(!text.contains('\0'), "{}: it is UTF-16 or binary, not UTF-8", refusal());
    Ok(text.strip_prefix('\u{FEFF}').map(str::to_owned).unwrap_or(text))
}
