//! Runs folders of test cases in the format of the `regex-test` crate.
//!
//! `cargo run -p nerode-oracle --features suite --bin suite -- FOLDER...` puts each case that the library can
//! express to every engine, as bytes and as `str`, and prints how many ran and why others did not.

use std::collections::BTreeMap;
use std::path::Path;
use std::process::ExitCode;

use nerode_oracle::Engine;
use regex_test::anyhow::{Context, Result, ensure};
use regex_test::{
    Captures, CompiledRegex, Match, MatchKind, RegexTest, RegexTests, SearchKind, Span, TestResult,
    TestRunner,
};

/// Defines a function that compiles a case with the types of `$flavour`.
macro_rules! compiler {
    ($name:ident, $flavour:path, $view:expr) => {
        fn $name(test: &RegexTest, engine: Engine) -> Result<CompiledRegex> {
            use $flavour as flavour;
            macro_rules! build {
                ($builder:expr) => {{
                    let mut builder = $builder;
                    if let Some(limit) = engine.cache_limit() {
                        builder.dfa_size_limit(limit);
                    }
                    builder.case_insensitive(test.case_insensitive()).unicode(test.unicode());
                    builder
                        .line_terminator(test.line_terminator())
                        .tuning(engine.tuning())
                        .build()?
                }};
            }
            let set = build!(flavour::RegexSetBuilder::new(test.regexes()));
            let regex = match test.regexes() {
                [pattern] => Some(build!(flavour::RegexBuilder::new(pattern))),
                _ => None,
            };
            Ok(CompiledRegex::compiled(move |test| {
                let haystack = $view(test.haystack());
                let listed_groups = if lists_only_spans(test) { 1 } else { usize::MAX };
                let groups = |id, groups: flavour::Captures| {
                    let span = |m: flavour::Match| Span { start: m.start(), end: m.end() };
                    let spans = groups.iter().take(listed_groups).map(|group| group.map(span));
                    Captures::new(id, spans).expect("group 0")
                };
                let found = |id, range: std::ops::Range<usize>| Match {
                    id,
                    span: Span { start: range.start, end: range.end },
                };
                let (start, limit) =
                    (test.bounds().start, test.match_limit().unwrap_or(usize::MAX));
                let from = |at| match &regex {
                    _ if test.anchored() => set.captures_anchored(haystack, at),
                    Some(regex) => Some((0, regex.captures_at(haystack, at)?)),
                    None => set.captures_at(haystack, at),
                };
                match (test.additional_name(), &regex) {
                    ("which", _) if test.anchored() => TestResult::skip(),
                    ("which", _) => TestResult::which(set.matches_at(haystack, start)),
                    ("is_match", _) if test.anchored() => {
                        TestResult::matched(from(start).is_some())
                    }
                    ("is_match", Some(regex)) => {
                        TestResult::matched(regex.is_match_at(haystack, start))
                    }
                    ("is_match", None) => TestResult::matched(set.is_match_at(haystack, start)),
                    _ if !asks_for_leftmost_first(test) => TestResult::skip(),
                    _ if test.anchored() || start > 0 => {
                        let all = successive(test, |at| from(at).map(|(id, c)| groups(id, c)));
                        TestResult::captures(all.take(limit))
                    }
                    ("find", Some(regex)) => TestResult::matches(
                        regex.find_iter(haystack).take(limit).map(|m| found(0, m.range())),
                    ),
                    ("find", None) => TestResult::matches(
                        set.find_iter(haystack).take(limit).map(|m| found(m.pattern(), m.range())),
                    ),
                    (_, Some(regex)) => TestResult::captures(
                        regex.captures_iter(haystack).take(limit).map(|c| groups(0, c)),
                    ),
                    (_, None) => TestResult::captures(
                        set.captures_iter(haystack).take(limit).map(|(id, c)| groups(id, c)),
                    ),
                }
            }))
        }
    };
}

compiler!(compile_str, nerode, |haystack| str::from_utf8(haystack).expect("checked by `obstacle`"));
compiler!(compile_bytes, nerode::bytes, |haystack| haystack);

fn asks_for_leftmost_first(test: &RegexTest) -> bool {
    matches!(
        (test.match_kind(), test.search_kind()),
        (MatchKind::LeftmostFirst, SearchKind::Leftmost)
    )
}

/// Whether the case expects whole matches without their groups, which only its `Debug` form tells.
/// Should that form change, every group is compared.
fn lists_only_spans(test: &RegexTest) -> bool {
    let text = format!("{test:?}");
    nerode::regex!(r"groups: \[Some\([\d.]+\)\]").is_match(&text)
        && !nerode::regex!(r"groups: \[Some\([\d.]+\),").is_match(&text)
}

/// Iterates by searching from the end of each match.
fn successive(
    test: &RegexTest,
    from: impl Fn(usize) -> Option<Captures>,
) -> impl Iterator<Item = Captures> {
    let (start, len) = (test.bounds().start, test.haystack().len());
    std::iter::successors(from(start), move |last| {
        let end = last.to_span().end;
        let found = from(end)?;
        if found.to_span().end > end { Some(found) } else { (end < len).then(|| from(end + 1))? }
    })
}

/// Why the library cannot express a case, if it cannot.
fn obstacle(test: &RegexTest) -> Option<&'static str> {
    let lists_patterns = matches!(
        (test.match_kind(), test.search_kind()),
        (MatchKind::All, SearchKind::Overlapping)
    ) && !test.anchored();
    if !asks_for_leftmost_first(test) && !lists_patterns {
        Some("they ask for earliest, last or overlapping matches")
    } else if test.bounds().end != test.haystack().len() {
        Some("they end the search before the haystack ends")
    } else if test.utf8() && str::from_utf8(test.haystack()).is_err() {
        Some("they search invalid UTF-8 as str")
    } else {
        None
    }
}

/// Whether the case holds for bytes and for `str` alike.
fn suits_both_flavours(test: &RegexTest) -> bool {
    test.compiles() && test.haystack().is_ascii() && compile_str(test, Engine::REFERENCE).is_ok()
}

fn load(folder: &Path, tests: &mut RegexTests) -> Result<()> {
    for entry in folder.read_dir().with_context(|| format!("cannot read {}", folder.display()))? {
        let path = entry?.path();
        if path.is_dir() {
            load(&path, tests)?;
        } else if path.extension().is_some_and(|extension| extension == "toml") {
            tests.load(&path)?;
        }
    }
    Ok(())
}

fn run_folder(folder: &Path) -> Result<()> {
    let mut tests = RegexTests::new();
    load(folder, &mut tests)?;
    let mut runner = TestRunner::new()?;
    runner.expand(&["is_match", "which", "find", "captures"], RegexTest::compiles);
    let (mut single, mut sets, mut skipped) = (0, 0, BTreeMap::new());
    for test in tests.iter() {
        if let Some(why) = obstacle(test) {
            *skipped.entry(why).or_insert(0) += 1;
            continue;
        }
        *if test.regexes().len() == 1 { &mut single } else { &mut sets } += 1;
        let both = suits_both_flavours(test);
        for engine in Engine::ALL {
            if both || test.utf8() {
                runner.test(test, |_| compile_str(test, engine));
            }
            if both || !test.utf8() {
                runner.test(test, |_| compile_bytes(test, engine));
            }
        }
    }
    ensure!(single + sets > 0, "{} holds no case to run", folder.display());
    let total: usize = skipped.values().sum();
    println!("{}: ran {single} single patterns and {sets} sets, skipped {total}", folder.display());
    skipped.iter().for_each(|(why, count)| println!("  {count} because {why}"));
    runner.assert();
    Ok(())
}

fn main() -> Result<ExitCode> {
    let folders: Vec<_> = std::env::args_os().skip(1).collect();
    if folders.is_empty() {
        eprintln!("usage: suite FOLDER...");
        return Ok(ExitCode::from(2));
    }
    folders.iter().try_for_each(|folder| run_folder(folder.as_ref()))?;
    Ok(ExitCode::SUCCESS)
}
