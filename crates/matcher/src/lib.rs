//! Internal to nerode: plans a search and runs it through dense tables.

mod runs;
mod sieve;
mod window;

pub use runs::{Runs, RunsState};
pub use sieve::{Sieve, SieveState};
