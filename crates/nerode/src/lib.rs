//! A fast regular-expression engine that is linear in time on every input.
