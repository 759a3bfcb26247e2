//! Exact matchers.

pub(crate) mod runs;
