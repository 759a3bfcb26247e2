//! Bounds on the work and the memory of searches, counted without a clock.

mod backtracking;
mod history;
mod hostile;
mod linear;
mod rules;
mod shortcuts;
mod streams;
mod warm;

use nerode_matcher::{Config, Matcher};
use nerode_parser::{Options, parse};

/// The matcher of `pattern` on bytes, with its plan made.
fn planned(pattern: &str) -> Matcher {
    let pattern = parse(pattern, &Options { utf8: false, ..Options::default() }).unwrap();
    let matcher =
        Matcher::new(vec![pattern], &Config { utf8: false, ..Config::default() }).unwrap();
    matcher.explain();
    matcher
}

/// What `search` gives, and the steps that it takes.
fn counted<T>(matcher: &Matcher, search: impl FnOnce(&Matcher) -> T) -> (T, usize) {
    let before = matcher.steps();
    (search(matcher), matcher.steps() - before)
}

/// `length` random letters of `alphabet`.
fn noise(alphabet: &[u8], length: usize) -> Vec<u8> {
    let mut rng = fastrand::Rng::with_seed(1);
    (0..length).map(|_| alphabet[rng.usize(..alphabet.len())]).collect()
}

/// How often `next` finds something, asked again from each position that it gives.
fn calls(mut next: impl FnMut(usize) -> Option<usize>) -> usize {
    std::iter::successors(next(0), |&end| next(end)).count()
}
