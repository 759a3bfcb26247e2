//! Ties each mention of a group to the group, once the whole pattern has been read.
//!
//! A back-reference or a condition reads a [`Variable`](crate::Variable) that its group records. A
//! call becomes a copy of its group. These passes recurse, and so refuse very deep trees.

mod arounds;
mod copy;
mod doubled;
mod mentions;
mod strings;

pub(crate) use mentions::link;
