//! The tree builder that every dialect drives, left to right and without recursion.

mod groups;
mod items;

pub(crate) use items::{Build, Builder};
