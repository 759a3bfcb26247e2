//! What nerode's benchmark programs share: generated text, benchmark definitions, the engines
//! behind one interface, rule files, and a clock. This crate is not published.

pub mod corpus;
pub mod engine;
pub mod field;
pub mod rules;
pub mod sample;
pub mod suite;
pub mod timing;
