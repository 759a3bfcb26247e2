//! What nerode's benchmark programs share: generated text, benchmark definitions, the engines
//! behind one interface, and a clock. This crate is not published.

pub mod corpus;
pub mod engine;
pub mod suite;
pub mod timing;
