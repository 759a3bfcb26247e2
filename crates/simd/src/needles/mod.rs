//! Finds many short sequences of byte sets at once.
//!
//! A [`filter`] proposes candidates, and a [`search`] verifies them. There are three filters:
//!
//! | Filter | For | Looks at |
//! |---|---|---|
//! | [`probes`] | One needle | Its rarest bytes |
//! | [`teddy`] | Up to a few hundred | A fingerprint of a few bytes, through shuffle tables |
//! | [`grams`] | Any number | A hash of up to eight bytes, at every few positions |

mod buckets;
mod choice;
mod columns;
mod filter;
mod grams;
mod meter;
mod method;
mod needle;
mod probes;
mod sampling;
mod search;
mod set;
mod teddy;
#[cfg(test)]
mod tests;
mod verifier;

pub use meter::{Meter, Scan};
pub use needle::{Found, Presence};
pub(crate) use probes::rarest;
pub use set::Needles;
