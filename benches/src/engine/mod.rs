//! nerode and its peers behind one interface.
//!
//! Each is called in the fastest way that its public API offers, with whatever it can reuse
//! between searches made beforehand. A peer's size limits are raised; nerode keeps its defaults.

mod drop_in;
#[cfg(feature = "fancy-regex")]
mod fancy;
#[cfg(feature = "hyperscan")]
mod hyperscan;
#[cfg(feature = "logos")]
mod logos;
#[cfg(feature = "pcre2")]
mod pcre2;
#[cfg(feature = "re2")]
mod re2;
mod registry;
#[cfg(feature = "resharp")]
mod resharp;
mod searcher;
mod sets;

pub use registry::{Engine, Job};
pub(crate) use searcher::RAISED_LIMIT;
pub use sets::meta_engine;
#[cfg(feature = "pcre2")]
pub(crate) use {pcre2::Pcre2, searcher::Searcher};
