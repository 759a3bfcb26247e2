//! The PCRE dialect against PCRE2 itself. This needs the feature `pcre2`, which links the C library.
//!
//! With `PCRE2_SYS_STATIC=1` that is the copy in the `pcre2-sys` crate. A system's older one refuses
//! look-behinds of varying length, and such cases are then passed over.

mod compare;
mod patterns;

pub use compare::{Groups, Peer, Trial, builder, hold};
pub use patterns::{Construct, draw};
