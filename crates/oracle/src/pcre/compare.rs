//! The same questions put to PCRE2 and to each of nerode's engines.

use std::panic::{AssertUnwindSafe, catch_unwind};

use nerode::bytes::{Captures, Regex, RegexBuilder, RegexSetBuilder};
use nerode::{Dialect, Error};

use crate::Engine;
use crate::check::Verdict;
use crate::judge::same;

/// The size limit in a trial, in bytes. A pattern that needs more is slow and shows nothing new.
const SIZE_LIMIT: usize = 1 << 20;

/// Words of the refusals that a pattern of PCRE2's may meet.
const FAIR_REFUSALS: [&str; 4] =
    ["different strings", "is not supported", "look-behind of varying length", r"cannot hold `\K`"];

/// The span of each group of a match.
pub type Groups = Vec<Option<(usize, usize)>>;

/// A pattern and some texts.
#[derive(Clone, Debug)]
pub struct Trial {
    /// In the PCRE dialect.
    pub pattern: String,
    /// Whether it is read with Unicode on, which for PCRE2 is its modes UTF and UCP.
    pub utf: bool,
    /// What it is tried on.
    pub haystacks: Vec<String>,
}

/// A pattern compiled by PCRE2.
#[derive(Debug)]
pub struct Peer(pcre2::bytes::Regex);

impl Peer {
    /// Compiles `pattern`, without the optimisations that are known to change PCRE2's results.
    pub fn new(pattern: &str, utf: bool) -> Option<Peer> {
        let modes = if utf { "(*UTF)(*UCP)" } else { "" };
        let pattern =
            format!("(*NO_AUTO_POSSESS)(*NO_START_OPT)(*NO_DOTSTAR_ANCHOR){modes}{pattern}");
        pcre2::bytes::Regex::new(&pattern).ok().map(Peer)
    }

    /// The first match from `at` on. It is an error if PCRE2 reaches one of its limits.
    pub fn captures_at(&self, haystack: &[u8], at: usize) -> Result<Option<Groups>, pcre2::Error> {
        let mut groups = self.0.capture_locations();
        let found = self.0.captures_read_at(&mut groups, haystack, at)?;
        Ok(found.map(|_| (0..groups.len()).map(|group| groups.get(group)).collect()))
    }

    /// The spans of a match of nerode's, to compare.
    pub fn groups_of(captures: &Captures<'_>) -> Groups {
        captures.iter().map(|group| group.map(|m| (m.start(), m.end()))).collect()
    }
}

/// nerode's builder for what [`Peer::new`] compiles.
pub fn builder(pattern: &str, utf: bool) -> RegexBuilder {
    let mut builder = RegexBuilder::new(pattern);
    builder.dialect(Dialect::Pcre).unicode(utf);
    builder
}

/// Checks a trial, and says whether both engines took its pattern.
///
/// # Panics
///
/// With the shrunk trial, if they differ.
pub fn hold(mut trial: Trial) -> bool {
    let run = |trial: &Trial| {
        catch_unwind(AssertUnwindSafe(|| check(trial))).unwrap_or(Err("a panic".into()))
    };
    let mut fault = match run(&trial) {
        Ok(compared) => return compared,
        Err(fault) => fault,
    };
    while let Some(smaller) = simpler(&trial).into_iter().find_map(|t| Some((run(&t).err()?, t))) {
        (fault, trial) = smaller;
    }
    panic!("{trial:?}\n{fault}");
}

fn simpler(trial: &Trial) -> Vec<Trial> {
    let with = |haystack: String| Trial { haystacks: vec![haystack], ..trial.clone() };
    let [haystack] = &trial.haystacks[..] else {
        return trial.haystacks.iter().cloned().map(with).collect();
    };
    let patterns =
        cuts(&trial.pattern).into_iter().map(|pattern| Trial { pattern, ..trial.clone() });
    patterns.chain(cuts(haystack).into_iter().map(with)).collect()
}

/// `text` less each stretch of it, the longest first.
fn cuts(text: &str) -> Vec<String> {
    let chars: Vec<char> = text.chars().collect();
    let gaps =
        (1..=chars.len()).rev().flat_map(|n| (n..=chars.len()).map(move |end| (end - n, end)));
    gaps.map(|(start, end)| chars[..start].iter().chain(&chars[end..]).collect()).collect()
}

fn check(trial: &Trial) -> Result<bool, String> {
    let Trial { pattern, utf, haystacks } = trial;
    let Some(peer) = Peer::new(pattern, *utf) else { return Ok(false) };
    // The `\E` and the comment end any quotation or comment that is open, with or without `x`.
    let whole = Peer::new(&format!("\\A(?:{pattern}\\E(?x)#\n)\\z"), *utf);
    let pick = pattern.len() % (Engine::ALL.len() - 1);
    for engine in [Engine::ALL[0], Engine::ALL[1 + pick]] {
        let mut builder = builder(pattern, *utf);
        builder.size_limit(SIZE_LIMIT).tuning(engine.tuning());
        engine.cache_limit().map(|limit| builder.dfa_size_limit(limit));
        let regex = match builder.build() {
            Ok(regex) => regex,
            Err(Error::Syntax(text)) if !FAIR_REFUSALS.iter().any(|fair| text.contains(fair)) => {
                return Err(text);
            }
            Err(_) => return Ok(false),
        };
        for haystack in haystacks {
            let verdict = compare(&regex, &peer, whole.as_ref(), haystack);
            verdict.map_err(|fault| format!("{engine:?}: {fault}"))?;
        }
    }
    let mut set = RegexSetBuilder::new([r"(\x02)(?=(\x03))\1", pattern]);
    let set = set.dialect(Dialect::Pcre).unicode(*utf).build().map_err(|e| e.to_string())?;
    for haystack in haystacks.iter().map(String::as_bytes) {
        let Ok(wanted) = peer.captures_at(haystack, 0) else { continue };
        same("in a set", set.matches(haystack).matched(1), wanted.is_some())?;
        let found = set.captures_at(haystack, 0).map(|(_, captures)| Peer::groups_of(&captures));
        same("groups in a set", found, wanted)?;
    }
    Ok(true)
}

fn compare(regex: &Regex, peer: &Peer, whole: Option<&Peer>, text: &str) -> Verdict {
    let haystack = text.as_bytes();
    // In UTF mode PCRE2 sees no text before its longest look-behind from the offset, though a boundary at
    // the start of that look-behind needs one more character. It finds no `(?<=\Bb)` in `ab` from 2.
    let has = |parts: &[&str]| parts.iter().any(|part| regex.as_str().contains(part));
    let is_blind =
        has(&["(?<", "(*"]) && has(&[r"\b", r"\B", ":]]"]) && peer.0.as_str().contains("(*UTF)");
    for at in (0..=if is_blind { 0 } else { text.len() }).filter(|&at| text.is_char_boundary(at)) {
        let Ok(wanted) = peer.captures_at(haystack, at) else { return Ok(()) };
        let found = regex.captures_at(haystack, at).map(|captures| Peer::groups_of(&captures));
        same(("captures_at", at), &found, &wanted)?;
        let span = regex.find_at(haystack, at).map(|found| (found.start(), found.end()));
        same(("find_at", at), span, wanted.as_ref().and_then(|groups| groups[0]))?;
        same(("is_match_at", at), regex.is_match_at(haystack, at), wanted.is_some())?;
    }
    if let Some(Ok(wanted)) = whole.map(|whole| whole.captures_at(haystack, 0)) {
        same("is_whole_match", regex.is_whole_match(haystack), wanted.is_some())?;
        same(
            "captures_whole",
            regex.captures_whole(haystack).map(|c| Peer::groups_of(&c)),
            wanted,
        )?;
    }
    let all: Vec<_> = regex.find_iter(haystack).map(|found| found.range()).collect();
    let with_groups: Vec<_> =
        regex.captures_iter(haystack).map(|c| c.get_match().range()).collect();
    same("captures_iter", &with_groups, &all)?;
    if regex.as_str().contains(r"\K") {
        // Streams refuse it.
        return Ok(());
    }
    same("a stream", &streamed(regex, haystack)?, &all)
}

/// The matches in `haystack` when it comes a byte at a time.
fn streamed(regex: &Regex, haystack: &[u8]) -> Result<Vec<std::ops::Range<usize>>, String> {
    let (mut stream, mut all) = (regex.stream(), Vec::new());
    for chunk in haystack.chunks(1).map(Some).chain([None]) {
        match chunk {
            Some(chunk) => stream.feed(chunk),
            None => stream.finish(),
        }
        while let Some(found) = stream.next_match().map_err(|error| error.to_string())? {
            all.push(found.start() as usize..found.end() as usize);
        }
    }
    Ok(all)
}
