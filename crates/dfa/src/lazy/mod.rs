//! The lazy DFA: the subset construction, done only for the transitions that a search takes.
//!
//! States go into a table of bounded size. When it is full it is emptied, all but the few states
//! that the current walk stands on, and the walk goes on. At worst every symbol costs one step of
//! the construction, which is still linear in the text.
//!
//! A [`Lazy`] is both the table and the one walk through it. A walk has three calls:
//! [`begin`](Lazy::begin) puts it on a position, [`run`](Lazy::run) takes it to a bound, and
//! [`finish`](Lazy::finish) also reads the symbol there, because a match shows one symbol late.
//!
//! No row leaves this module, so none can outlive a clearing. Every entry that has a row points at a
//! whole row of the present table, which is what lets [`walk`] do without bounds checks.

mod begin_tagged;
mod entry;
mod failed;
mod preview;
mod resolve;
mod skip;
mod spec;
mod table;
mod trace;
mod walk;

pub use preview::Preview;
pub use spec::{Oracle, Spec, Start, Stop, Until};
pub use table::Lazy;
