//! Logstash's grok patterns and the tokenizers of language models, against PCRE2 on real text.

use std::collections::BTreeMap;
use std::error::Error;
use std::path::{Path, PathBuf};

use nerode::bytes::Regex;
use nerode_oracle::pcre::{Peer, builder};

/// Each pattern of the library is tried on one line in so many of each text.
const LIBRARY_STRIDE: usize = 100;

#[derive(Default)]
struct Tally {
    /// Those that PCRE2 compiles.
    patterns: usize,
    matches: usize,
    faults: usize,
}

fn read(path: &Path) -> Result<String, String> {
    std::fs::read_to_string(path).map_err(|error| format!("{}: {error}", path.display()))
}

/// Compares the rules in `folder` on its texts and on `more`, and says whether all agree.
pub fn run(folder: &Path, more: &[PathBuf]) -> Result<bool, Box<dyn Error>> {
    let rules = |name: &str| read(&folder.join("rules").join(name));
    let named = |name: &str| -> Result<Vec<String>, Box<dyn Error>> {
        Ok(serde_json::from_str::<BTreeMap<String, String>>(&rules(name)?)?.into_values().collect())
    };
    let mut texts = more.iter().map(|path| read(path)).collect::<Result<Vec<_>, _>>()?;
    for entry in folder.join("text").read_dir()? {
        texts.push(read(&entry?.path())?);
    }
    // The line breaks stay, and PCRE2 is spared checking a whole file's UTF-8 at each match.
    let lines: Vec<&str> = texts.iter().flat_map(|text| text.split_inclusive('\n')).collect();
    let mut faults = 0;
    for (name, patterns, stride) in [
        ("grok-library.json", serde_json::from_str(&rules("grok-library.json")?)?, LIBRARY_STRIDE),
        ("grok.json", named("grok.json")?, 1),
        ("tokenizers.json", named("tokenizers.json")?, 1),
    ] {
        let mut tally = Tally::default();
        for pattern in &patterns {
            let Some(peer) = Peer::new(pattern, true) else { continue };
            tally.patterns += 1;
            match builder(pattern, true).build() {
                Ok(regex) => {
                    lines
                        .iter()
                        .step_by(stride)
                        .for_each(|line| compare(&regex, &peer, line, &mut tally));
                }
                Err(error) => {
                    tally.faults += 1;
                    println!("{error}");
                }
            }
        }
        let Tally { patterns, matches, faults: own } = tally;
        println!("{name}: {patterns} patterns, {matches} matches, {own} refused or different");
        faults += own;
    }
    Ok(faults == 0)
}

/// Compares the groups of each match in `line`, up to the first that is empty.
fn compare(regex: &Regex, peer: &Peer, line: &str, tally: &mut Tally) {
    let (mut at, mut all) = (0, regex.captures_iter(line.as_bytes()));
    let mut spans = regex.find_iter(line.as_bytes()).map(|found| (found.start(), found.end()));
    while let Ok(wanted) = peer.captures_at(line.as_bytes(), at) {
        let span = wanted.as_ref().and_then(|groups| groups[0]);
        // Iteration passes over an empty match that touches the one before.
        if at > 0 && span == Some((at, at)) {
            return;
        }
        let found = all.next().map(|captures| Peer::groups_of(&captures));
        if found != wanted || spans.next() != span {
            tally.faults += 1;
            return println!("/{regex}/ on {line:?} from {at}: {found:?}, not {wanted:?}");
        }
        tally.matches += usize::from(span.is_some());
        match span {
            Some((start, end)) if start < end => at = end,
            _ => return,
        }
    }
}
