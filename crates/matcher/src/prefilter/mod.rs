//! Where a match may start.
//!
//! A prefilter only ever rules starts out, and an engine tries those that are left in order. So no
//! prefilter can change an answer.

pub(crate) mod first_byte;
pub(crate) mod literals;
pub(crate) mod sieve;
