//! The sets `tokenizers` and `grok`, whose patterns come from a field folder. They have no stored
//! counts, so the engines must agree with each other.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Context, Result};
use serde_json::{Value, from_value, json};

use super::definition::Definition;
use super::folder::Folder;
use crate::field;

/// What the splitters run on: a name, and the file among rebar's haystacks.
const SPLIT_TEXTS: [(&str, &str); 4] = [
    ("english", "opensubtitles/en-sampled.txt"),
    ("russian", "opensubtitles/ru-sampled.txt"),
    ("chinese", "opensubtitles/zh-sampled.txt"),
    ("code", "wild/cargo-0.80.0-src.txt"),
];
/// How many lines of a text are split. This keeps the subtitles whole, and a megabyte of the code.
const SPLIT_LINES: usize = 30_000;

/// Each grok pattern, with the log that it is for.
const GROK_LOGS: [(&str, &str); 4] = [
    ("syslog", "OpenSSH.log"),
    ("failed-login", "OpenSSH.log"),
    ("httpd-error", "Apache.log"),
    ("java", "Zookeeper.log"),
];

/// Both sets. A text that none of `folders` has is replaced by generated text, as its name says.
pub fn definitions(field: &Path, folders: &[Folder]) -> Result<Vec<(Folder, Definition)>> {
    let mut all = Vec::new();
    for (splitter, pattern) in field::rules::<BTreeMap<String, String>>(field, "tokenizers")? {
        let mut engines = vec!["nerode", "pcre2/jit", "fancy-regex"];
        engines.extend((splitter == "gpt2").then_some("logos"));
        for (text, path) in SPLIT_TEXTS {
            let (folder, text, path) = match folders.iter().find(|f| f.has_haystack(path)) {
                Some(folder) => (folder.clone(), text.to_owned(), path.to_owned()),
                None => (Folder::Own, format!("generated-{text}"), format!("{text}.txt")),
            };
            let keys = json!({
                "name": format!("tokenizers/{splitter}/{text}"),
                "model": "count",
                "unicode": true,
                "haystack": { "path": path, "utf8-lossy": true, "line-end": SPLIT_LINES },
                "engines": engines,
            });
            all.push((folder, in_pcre_syntax(&pattern, keys)?));
        }
    }
    let patterns: BTreeMap<String, String> = field::rules(field, "grok")?;
    for (name, log) in GROK_LOGS {
        let pattern = patterns.get(name).with_context(|| format!("grok.json has no {name}"))?;
        let keys = json!({
            "name": format!("grok/{name}"),
            "model": "grep-captures",
            "haystack": field::text(field, log)?,
            "engines": ["nerode", "pcre2/jit"],
        });
        all.push((Folder::Own, in_pcre_syntax(pattern, keys)?));
    }
    Ok(all)
}

/// The definition with these keys and a pattern that was written for PCRE.
fn in_pcre_syntax(pattern: &str, mut keys: Value) -> Result<Definition> {
    keys["regex"] = pattern.into();
    keys["pcre"] = true.into();
    Ok(from_value(keys)?)
}
