//! What a caller chooses, and how building can fail.

use core::fmt;

use crate::strategy::tuning::Tuning;

/// How to build a [`Matcher`](crate::Matcher).
#[derive(Clone, Debug)]
pub struct Config {
    /// Whether haystacks are valid UTF-8, and no match may split a character.
    pub utf8: bool,
    /// Whether the longest of the leftmost matches wins, instead of the most preferred.
    pub longest: bool,
    /// Whether a lone pattern iterates as in Python: an empty match may follow any match but an empty
    /// one, and one that consumes text may start where an empty one was.
    pub python_iteration: bool,
    /// The most bytes that the NFA may take.
    pub size_limit: usize,
    /// The most bytes that each lazy DFA of a thread may take. By default that is 2 MiB, or eight
    /// times the NFA if that is more.
    pub cache_limit: Option<usize>,
    /// Which engines may run.
    pub tuning: Tuning,
}

impl Default for Config {
    fn default() -> Config {
        let tuning = Tuning::default();
        Config {
            utf8: true,
            longest: false,
            python_iteration: false,
            size_limit: 64 << 20,
            cache_limit: None,
            tuning,
        }
    }
}

/// Why patterns could not be compiled.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BuildError {
    /// The automaton, or the work of making it, would exceed this size limit.
    TooBig(usize),
    /// Look-arounds lie more than this many deep in one another.
    LookaroundTooDeep(usize),
    /// There is no room for a stack that can compile this many levels of nesting.
    NoStack(u32),
    /// Python's iteration cannot tell whether a back-reference has consumed anything.
    UnreadReference,
}

impl fmt::Display for BuildError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            BuildError::TooBig(limit) => {
                write!(f, "the compiled pattern exceeds the size limit of {limit} bytes")
            }
            BuildError::LookaroundTooDeep(limit) => {
                write!(f, "look-arounds are nested more than {limit} deep")
            }
            BuildError::UnreadReference => f.write_str(
                "a pattern that may match the empty string cannot have both a back-reference and \
                 a group in a look-around",
            ),
            BuildError::NoStack(depth) => {
                write!(f, "no stack can be had that is large enough for {depth} levels of nesting")
            }
        }
    }
}

impl core::error::Error for BuildError {}
