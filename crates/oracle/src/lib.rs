//! Random cases and independent judges, shared by nerode's tests and fuzz targets.
//!
//! A [`Case`] is some patterns and a haystack, drawn with [`Dice`]. A function of [`check`] puts
//! every kind of question about it to nerode and to a judge. [`run`] does so for many seeds, and
//! shrinks the first case on which they differ. This crate is not published.

mod case;
pub mod check;
mod dice;
mod engine;
mod focus;
mod haystack;
mod judge;
mod leaves;
mod naive;
#[cfg(feature = "pcre2")]
pub mod pcre;
mod peers;
mod rules;
mod sequence;
mod shapes;
mod shrink;
mod subject;
mod syntax;
mod tree;

pub use case::Case;
pub use dice::Dice;
pub use engine::Engine;
pub use focus::Focus;
pub use leaves::{Anchor, Class};
pub use naive::Naive;
pub use rules::against_a_loop;
pub use sequence::history_is_forgotten;
pub use shrink::{hold, run, seeds};
pub use subject::Subject;
pub use syntax::Syntax;
pub use tree::Tree;

/// The pages whose Rust code runs as doctests. They lie outside the published packages, so they
/// are included from here.
#[cfg(doctest)]
mod manual {
    #[doc = include_str!("../../../docs/embedding.md")]
    mod embedding {}
    #[doc = include_str!("../../../docs/limits.md")]
    mod limits {}
    #[doc = include_str!("../../../docs/syntax.md")]
    mod syntax {}
    #[doc = include_str!("../../../README.md")]
    mod readme {}
}
