//! PCRE2's own Perl-compatible tests: every result, and the refusals by reason.

use std::collections::BTreeMap;
use std::error::Error;
use std::path::Path;

use nerode::bytes::{Captures, Regex};
use nerode_oracle::Engine;
use nerode_oracle::pcre::{Peer, builder};

use crate::script::{self, Block};

/// Words of the refusals of patterns that are not regular. Any other counts against the dialect.
const IRREGULAR: [&str; 3] = ["recursion", "backtracking verb", "unlimited different strings"];

/// Runs the suite in `folder`, prints the counts, and says whether it passed.
pub fn run(folder: &Path) -> Result<bool, Box<dyn Error>> {
    let blocks = script::read(folder)?;
    let mut refusals: BTreeMap<String, Vec<usize>> = BTreeMap::new();
    let (mut compiled, mut subjects, mut different) = (0, 0, 0);
    for block in &blocks {
        let pattern = with_flags(block);
        let regexes = [Engine::ALL[0], Engine::ALL[1], Engine::REFERENCE]
            .map(|engine| builder(&pattern, false).tuning(engine.tuning()).build());
        if let Err(error) = &regexes[0] {
            let text = error.to_string();
            let cause = text.lines().find_map(|line| line.strip_prefix("error: ")).unwrap_or(&text);
            let cause = cause.split(": ").next().unwrap_or(cause);
            refusals.entry(cause.into()).or_default().push(block.line);
            continue;
        }
        compiled += 1;
        let peer = Peer::new(&pattern, false);
        for (subject, wanted) in &block.subjects {
            subjects += 1;
            let wanted: Vec<&str> = wanted.iter().map(String::as_str).collect();
            let spans = peer.as_ref().and_then(|peer| peer.captures_at(subject, 0).ok());
            let fault = regexes.iter().flatten().find_map(|regex| {
                let printed = results(block, regex, subject);
                let found = regex.captures(subject).map(|captures| Peer::groups_of(&captures));
                let differs =
                    printed != wanted || spans.as_ref().is_some_and(|spans| *spans != found);
                differs.then(|| format!("{printed:?} at {found:?}, not {wanted:?} at {spans:?}"))
            });
            if let Some(fault) = fault {
                different += 1;
                println!(
                    "line {}: /{pattern}/ on \"{}\": {fault}",
                    block.line,
                    subject.escape_ascii()
                );
            }
        }
    }
    println!("{} patterns: {compiled} compiled", blocks.len());
    println!("{subjects} subjects: {different} with a different span or group");
    let mut regular = 0;
    for (cause, lines) in &refusals {
        if IRREGULAR.iter().any(|words| cause.contains(words)) {
            println!("{:5} refused, not regular: {cause}", lines.len());
        } else {
            regular += lines.len();
            println!("{:5} refused, regular: {cause} (lines {lines:?})", lines.len());
        }
    }
    let share = 100.0 * regular as f64 / (compiled + regular) as f64;
    println!("{regular} of {} regular patterns refused: {share:.2}%", compiled + regular);
    Ok(different == 0 && share < 1.0)
}

/// The pattern, with its modifiers as flags after any leading settings.
fn with_flags(block: &Block) -> String {
    let flags = [
        ("i", "i"),
        ("m", "m"),
        ("n", "n"),
        ("s", "s"),
        ("x", "x"),
        ("xx", "x"),
        ("dupnames", "J"),
    ];
    let flags: String =
        flags.iter().filter(|(name, _)| block.has(name)).map(|flag| flag.1).collect();
    if flags.is_empty() { block.pattern.clone() } else { format!("(?{flags}){}", block.pattern) }
}

/// What `pcre2test` would print.
fn results(block: &Block, regex: &Regex, subject: &[u8]) -> Vec<String> {
    let (mut lines, mut next) = (Vec::new(), regex.captures(subject));
    while let Some(captures) = next.take() {
        let whole = captures.get_match();
        let count =
            (0..captures.len()).rfind(|&group| captures.get(group).is_some()).unwrap_or(0) + 1;
        for (number, group) in captures.iter().take(count).enumerate() {
            let text = group.map_or("<unset>".into(), |group| shown(group.as_bytes()));
            lines.push(format!("{number:2}: {text}"));
            if number == 0 && block.has("aftertext") {
                lines.push(format!(" 0+ {}", shown(&subject[whole.end()..])));
            }
        }
        if block.has("g") {
            next = following(regex, subject, whole.end(), whole.is_empty());
        }
    }
    if lines.is_empty() { vec!["No match".into()] } else { lines }
}

/// The next match by Perl's rule: after an empty one, a longer one from the same place comes first.
fn following<'h>(
    regex: &Regex,
    subject: &'h [u8],
    at: usize,
    was_empty: bool,
) -> Option<Captures<'h>> {
    if !was_empty {
        return regex.captures_at(subject, at);
    }
    let longer = builder(&format!(r"(?:{regex})(?<!\A(?s:.){{{at}}})"), false).build().ok()?;
    let later = || (at < subject.len()).then(|| regex.captures_at(subject, at + 1))?;
    longer.captures_anchored(subject, at).or_else(later)
}

fn shown(bytes: &[u8]) -> String {
    let show = |&byte: &u8| match byte {
        b' '..=b'~' => char::from(byte).to_string(),
        _ => format!(r"\x{byte:02x}"),
    };
    bytes.iter().map(show).collect()
}
