//! rebar's TOML format, with three additions: the model `replace-all` with its key `replacement`;
//! `spelling`, a table of the pattern in the syntax of engines that need their own; and
//! `large-cache`, which lifts the limit on `regex`'s lazy DFA. `count` may be left out.

use std::collections::BTreeMap;

use anyhow::{Context, Result, bail};
use bstr::ByteSlice;
use serde::Deserialize;

use super::benchmark::{Benchmark, Model, Query};
use super::folder::Folder;

/// The definitions in one file.
pub(super) fn parse(group: &str, text: &str) -> Result<Vec<Definition>> {
    #[derive(Deserialize)]
    struct File {
        #[serde(default)]
        bench: Vec<Definition>,
    }
    let mut definitions = toml::from_str::<File>(text)?.bench;
    for definition in &mut definitions {
        definition.name = format!("{group}/{}", definition.name);
    }
    Ok(definitions)
}

/// One `[[bench]]` table.
#[derive(Debug, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub struct Definition {
    name: String,
    model: String,
    regex: Patterns,
    #[serde(default)]
    case_insensitive: bool,
    #[serde(default)]
    unicode: bool,
    #[serde(default)]
    large_cache: bool,
    #[serde(default)]
    pcre: bool,
    haystack: Haystack,
    count: Option<Counts>,
    engines: Vec<String>,
    replacement: Option<String>,
    #[serde(default)]
    spelling: BTreeMap<String, String>,
}

impl Definition {
    /// The full name, such as `everyday/dense/digits`.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Whether `engines` has this name.
    pub fn lists(&self, engine: &str) -> bool {
        self.engines.iter().any(|listed| listed == engine)
    }

    /// The count that `engine` must reach. `None` if the engines need only agree with each other.
    pub fn count(&self, engine: &str) -> Result<Option<u64>> {
        let entries = match &self.count {
            None => return Ok(None),
            Some(Counts::Same(count)) => return Ok(Some(*count)),
            Some(Counts::ByEngine(entries)) => entries,
        };
        for entry in entries {
            if regex::Regex::new(&format!("^(?:{})$", entry.engine))?.is_match(engine) {
                return Ok(Some(entry.count));
            }
        }
        bail!("no entry of `count` fits {engine}")
    }

    /// Reads the patterns and the haystack. `None` if the model is not one that we run.
    pub fn load(&self, folder: &Folder) -> Result<Option<Benchmark>> {
        let model = match self.model.as_str() {
            "count" => Model::Count,
            "count-spans" => Model::CountSpans,
            "count-captures" => Model::CountCaptures,
            "grep" => Model::Grep,
            "grep-captures" => Model::GrepCaptures,
            "compile" => Model::Compile,
            "replace-all" => {
                Model::ReplaceAll(self.replacement.clone().context("`replacement` is missing")?)
            }
            _ => return Ok(None),
        };
        let patterns = match &self.regex {
            Patterns::Inline(inline) => inline.to_vec(),
            Patterns::Table(table) => table.load(folder)?,
        };
        let haystack = match &self.haystack {
            Haystack::Inline(text) => text.clone().into_bytes(),
            Haystack::Table(table) => table.load(folder)?,
        };
        let Self { unicode, case_insensitive, large_cache, pcre, .. } = *self;
        let query = Query { patterns, unicode, case_insensitive, large_cache, pcre };
        Ok(Some(Benchmark { model, haystack, query, spellings: self.spelling.clone() }))
    }
}

#[derive(Debug, Deserialize)]
#[serde(untagged, expecting = "a number, or a list of { engine, count } tables")]
enum Counts {
    Same(u64),
    ByEngine(Vec<EngineCount>),
}

#[derive(Debug, Deserialize)]
struct EngineCount {
    engine: String,
    count: u64,
}

#[derive(Debug, Deserialize)]
#[serde(
    untagged,
    expecting = "a pattern, a list of patterns, or a table with keys among patterns, path, \
                 literal, per-line (alternate or pattern), prepend and append"
)]
enum Patterns {
    Inline(Inline),
    Table(PatternTable),
}

#[derive(Debug, Deserialize)]
#[serde(untagged)]
enum Inline {
    One(String),
    Many(Vec<String>),
}

impl Inline {
    fn to_vec(&self) -> Vec<String> {
        match self {
            Inline::One(pattern) => vec![pattern.clone()],
            Inline::Many(patterns) => patterns.clone(),
        }
    }
}

#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
struct PatternTable {
    patterns: Option<Inline>,
    path: Option<String>,
    literal: bool,
    per_line: Option<PerLine>,
    prepend: String,
    append: String,
}

#[derive(Debug, Deserialize, PartialEq)]
#[serde(rename_all = "kebab-case")]
enum PerLine {
    Alternate,
    Pattern,
}

impl PatternTable {
    fn load(&self, folder: &Folder) -> Result<Vec<String>> {
        let dress = |pattern: &str| {
            let pattern = if self.literal { regex::escape(pattern) } else { pattern.to_owned() };
            format!("{}{pattern}{}", self.prepend, self.append)
        };
        let path = match (&self.patterns, &self.path) {
            (Some(inline), None) => return Ok(inline.to_vec().iter().map(|p| dress(p)).collect()),
            (None, Some(path)) => path,
            _ => bail!("`regex` needs either `patterns` or `path`"),
        };
        let text = String::from_utf8(folder.read("regexes", path)?)
            .with_context(|| format!("{path} is not UTF-8"))?;
        let text = text.strip_prefix('\u{FEFF}').unwrap_or(&text);
        let lines = text.lines().map(dress);
        Ok(match self.per_line {
            None => vec![dress(text.trim())],
            Some(PerLine::Pattern) => lines.collect(),
            // The groups keep one line's flags from reaching into the next.
            Some(PerLine::Alternate) => {
                vec![lines.map(|line| format!("(?:{line})")).collect::<Vec<_>>().join("|")]
            }
        })
    }
}

#[derive(Debug, Deserialize)]
#[serde(
    untagged,
    expecting = "a string, or a table with keys among contents, path, utf8-lossy, trim, \
                 line-start, line-end, repeat, prepend and append"
)]
enum Haystack {
    Inline(String),
    Table(HaystackTable),
}

#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
struct HaystackTable {
    contents: Option<String>,
    path: Option<String>,
    utf8_lossy: bool,
    trim: bool,
    line_start: usize,
    line_end: Option<usize>,
    repeat: Option<usize>,
    prepend: String,
    append: String,
}

impl HaystackTable {
    fn load(&self, folder: &Folder) -> Result<Vec<u8>> {
        let mut text = match (&self.contents, &self.path) {
            (Some(contents), None) => contents.clone().into_bytes(),
            (None, Some(path)) => folder.read("haystacks", path)?,
            _ => bail!("`haystack` needs either `contents` or `path`"),
        };
        if self.utf8_lossy {
            text = String::from_utf8_lossy(&text).into_owned().into_bytes();
        }
        let text = if self.trim { text.trim_with(char::is_whitespace) } else { &text };
        let lines = text.lines_with_terminator().take(self.line_end.unwrap_or(usize::MAX));
        let body = bstr::concat(lines.skip(self.line_start)).repeat(self.repeat.unwrap_or(1));
        Ok([self.prepend.as_bytes(), &body, self.append.as_bytes()].concat())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn define(keys: &str) -> Result<Definition> {
        let head = "[[bench]]\nname = 'n'\nmodel = 'count'\nengines = ['x']\n";
        Ok(parse("a/b", &format!("{head}{keys}"))?.remove(0))
    }

    #[test]
    fn options_apply_in_rebars_order() {
        let definition = define(
            r#"regex = { patterns = ["a.b", "c"], literal = true, prepend = "^", append = "$" }
               count = [{ engine = "hyper", count = 1 }, { engine = "h.*", count = 2 }]
               spelling = { x = "y" }
               [bench.haystack]
               contents = "\n 0\n1\n2\n3 "
               trim = true
               line-start = 1
               line-end = 3
               repeat = 2
               prepend = "<"
               append = ">""#,
        )
        .unwrap();
        let benchmark = definition.load(&Folder::Own).unwrap().unwrap();
        assert_eq!(definition.name(), "a/b/n");
        assert_eq!(benchmark.haystack, b"<1\n2\n1\n2\n>");
        assert_eq!(benchmark.query("other").patterns, [r"^a\.b$", "^c$"]);
        assert_eq!(benchmark.query("x").patterns, ["y"]);
        assert_eq!(definition.count("hyperscan").unwrap(), Some(2));
        assert!(definition.count("re2").is_err());
    }

    #[test]
    fn a_misspelt_option_is_refused_with_its_line() {
        let error = define("regex = 'a'\ncount = 1\nhaystack = { contents = 'a', repat = 2 }");
        let message = error.unwrap_err().to_string();
        assert!(message.contains("line 7") && message.contains("repeat"), "{message}");
    }
}
