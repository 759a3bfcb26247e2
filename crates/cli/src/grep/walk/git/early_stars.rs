//! The one kind of rule that versions of Git read differently.
//!
//! Git compares the plain start of a rule first, and matches the rest as a glob of its own. Before
//! version 2.52 the stars of `a**/c` thus seemed to begin a name, and stood for any number of
//! directories. Its manual, and later versions, read them as one star.

use std::process::{Command, Stdio};
use std::sync::LazyLock;

const MENDED_IN: (u32, u32) = (2, 52);

/// The two globs that `pattern` stands for, if it has such stars and the installed Git is that old.
pub fn readings(pattern: &[u8]) -> Option<[Vec<u8>; 2]> {
    static IS_OLD: LazyLock<bool> = LazyLock::new(|| version().is_some_and(|it| it < MENDED_IN));
    let (start, stars) = pattern.split_at(pattern.iter().position(|it| br"*?[\".contains(it))?);
    let mut rest = after_levels(stars)?;
    if *start.last()? == b'/' || !*IS_OLD {
        return None;
    }
    while let Some(later) = rest.strip_prefix(b"/").and_then(after_levels) {
        rest = later;
    }
    let within_the_name = match rest.strip_prefix(b"/") {
        Some(tail) => [start, tail].concat(),
        None => [start, b"*", rest].concat(),
    };
    Some([within_the_name, [start, b"*/**", rest].concat()])
}

/// What follows the `**` that is the first name of `pattern`.
fn after_levels(pattern: &[u8]) -> Option<&[u8]> {
    let stars = pattern.iter().take_while(|&&byte| byte == b'*').count();
    let rest = &pattern[stars..];
    (stars > 1 && matches!(rest, [] | [b'/', ..] | [b'\\', b'/', ..])).then_some(rest)
}

fn version() -> Option<(u32, u32)> {
    let output = Command::new("git").arg("--version").stdin(Stdio::null()).output().ok()?;
    let mut numbers = str::from_utf8(&output.stdout).ok()?.split(' ').nth(2)?.split('.');
    Some((numbers.next()?.parse().ok()?, numbers.next()?.trim().parse().ok()?))
}
