//! Exact matchers. Each takes its automaton and its text as arguments, and reports how far it read.
//! None of them chooses whether it should run.

pub(crate) mod automata;
pub(crate) mod backward;
pub(crate) mod forward;
pub(crate) mod glushkov;
pub(crate) mod lookaround;
pub(crate) mod pike_vm;
pub(crate) mod runs;
pub(crate) mod viable;
