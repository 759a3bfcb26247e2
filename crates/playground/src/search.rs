//! The matches of a pattern in a text.

use serde_json::{Value, json};

use crate::failure::Failure;
use crate::source::Source;

/// The most matches whose places are sent. The rest are only counted.
const MOST_MATCHES: usize = 5000;

pub fn search(source: &Source, text: &str) -> Result<Value, Failure> {
    let (regex, notes) = source.regex()?;
    // The page counts in UTF-16 units.
    let mut units = vec![0; text.len() + 1];
    for (at, symbol) in text.char_indices() {
        units[at + symbol.len_utf8()] = units[at] + symbol.len_utf16();
    }
    let spans = |captures: nerode::Captures| -> Vec<_> {
        let span = |group: nerode::Match| [units[group.start()], units[group.end()]];
        captures.iter().map(|group| group.map(span)).collect()
    };
    let matches: Vec<_> = regex.captures_iter(text).take(MOST_MATCHES).map(spans).collect();
    let is_all = matches.len() < MOST_MATCHES;
    Ok(json!({
        "total": if is_all { matches.len() } else { regex.find_iter(text).count() },
        "matches": matches,
        "names": regex.capture_names().collect::<Vec<_>>(),
        "pattern": regex.as_str(),
        "explanation": regex.explain(),
        "notes": notes,
    }))
}
