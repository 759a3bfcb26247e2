//! Regular languages as values: build, compare, convert, trace and draw finite automata.
//!
//! An [`Automaton`] comes from a pattern, a textbook expression or a file, by way of a [`Builder`].
//! The subset construction, minimiser and product behind it are those of the `nerode` engine.
//!
//! Did a rewrite change what a pattern accepts?
//!
//! ```
//! use nerode_automata::Automaton;
//!
//! let old = Automaton::from_pattern(r"[0-9]+(\.[0-9]+)?")?;
//! let new = Automaton::from_pattern(r"[0-9]*\.?[0-9]+")?;
//! let witness = old.shortest_difference(&new)?.expect("they differ");
//! assert_eq!(witness, ".0");
//! assert!(new.accepts(&witness) && !old.accepts(&witness));
//! # Ok::<(), nerode_automata::Error>(())
//! ```
//!
//! A course's exercise, from the table to the minimal DFA and on to an expression:
//!
//! ```
//! use nerode_automata::{Builder, Notation};
//!
//! let table = "
//!            0        1
//!     -> p   {p,q}    {p}
//!        q   {}       {r}
//!      * r   {}       {}";
//! let nfa = Builder::new().read(table.as_bytes())?;
//! assert_eq!(nfa.determinize()?.name(1), "{p,q}");
//! assert_eq!(nfa.minimize()?.state_count(), 3);
//! assert_eq!(nfa.to_pattern(Notation::Textbook)?, "(0+1)*01");
//! assert_eq!(nfa.count(10)?.to_string(), "256");
//! # Ok::<(), nerode_automata::Error>(())
//! ```

#![forbid(unsafe_code)]

mod assertions;
mod automaton;
mod builder;
mod closure;
mod columns;
mod combine;
mod compare;
mod count;
mod determinize;
mod eliminate;
mod error;
mod examples;
mod info;
mod limits;
mod lookalikes;
mod minimal;
mod note;
mod pattern;
mod picture;
mod read;
mod slips;
mod spelling;
mod steps;
mod symbols;
mod write;

pub use automaton::Automaton;
pub use builder::{Builder, Notation};
pub use count::Count;
pub use error::{Error, ErrorKind};
pub use info::{Info, Pumping};
pub use note::{Note, NoteKind};
pub use spelling::quote;
pub use steps::Product;
pub use symbols::Symbols;
pub use write::Format;
