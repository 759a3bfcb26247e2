//! Where a match may start.

pub(crate) mod literals;
pub(crate) mod sieve;
