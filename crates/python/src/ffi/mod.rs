//! CPython's C interface, where PyO3's own wrappers would cost more than a short search does.
//!
//! The functions here enter Rust without telling PyO3, which then puts off the release of a dropped
//! `Py<T>` until its next call. So the code behind them holds objects as `Bound<T>`.

#![allow(unsafe_code)]

mod call;
mod cell;
mod matched;
mod units;

pub use call::{Arguments, Method, Outcome, add_functions, add_methods, attached};
pub use cell::GilCell;
pub use matched::{Getter, Match, Origin, Span, UNSET};
pub use units::{Contents, Units, reference_count, tuple_of_atoms};
