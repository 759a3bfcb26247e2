//! Tests of every dialect, against `regex-syntax`, GNU grep and a naive matcher.

mod errors;
mod limits;
mod lines;
mod naive;
mod oracle;
mod posix;
mod standard;
mod textbook;

use fastrand::Rng;
use nerode_parser::{Dialect, Expr, Options, parse};

/// The default options, in `dialect` and over bytes.
fn options(dialect: Dialect) -> Options {
    Options { dialect, utf8: false, ..Options::default() }
}

fn tree(dialect: Dialect, pattern: &str) -> Expr {
    parse(pattern, &options(dialect)).unwrap_or_else(|error| panic!("{error}")).into_expr()
}

/// Up to `most` random tokens, in which `␣` stands for a space and `␤` for a line feed.
fn soup(rng: &mut Rng, tokens: &[&str], most: usize) -> String {
    let chosen = (0..rng.usize(..=most)).map(|_| tokens[rng.usize(..tokens.len())]);
    chosen.collect::<String>().replace('␣', " ").replace('␤', "\n")
}

fn words(list: &str) -> Vec<&str> {
    list.split_whitespace().collect()
}
