//! The working, as a course would show it. The wording is for people, and may change.

mod minimize;
mod product;
mod subsets;

pub use product::Product;
