//! How far a construction may go, and whom it tells.

use std::fmt;
use std::sync::Arc;

use nerode_dfa::{Progress, Watch};
use nerode_nfa::TooBig;

use crate::{Error, ErrorKind};

/// The default limit on states. It has room for 2²⁰ and some more.
pub(crate) const DEFAULT_MAX_STATES: usize = 1_100_000;

/// Hears what is being counted, and the count so far.
pub(crate) type Listener = Arc<dyn Fn(&str, usize) + Send + Sync>;

/// The settings that an automaton hands on to whatever is made from it.
#[derive(Clone)]
pub(crate) struct Limits {
    pub max_states: usize,
    pub listener: Option<Listener>,
}

impl Limits {
    pub fn check(&self, states: usize) -> Result<(), Error> {
        if states > self.max_states { Err(self.exceeded()) } else { Ok(()) }
    }

    /// Checks a count of states that grows by one, and reports it now and then.
    pub fn grow(&self, what: &str, states: usize) -> Result<(), Error> {
        self.tick(what, states);
        self.check(states)
    }

    /// Reports now and then a count that grows by one.
    pub fn tick(&self, what: &str, count: usize) {
        if count % 1024 == 1023 {
            self.report(what, count);
        }
    }

    pub fn report(&self, what: &str, count: usize) {
        if let Some(listener) = &self.listener {
            listener(what, count);
        }
    }

    /// The memory that one construction may hold. Few states can be large, as subsets are.
    pub fn bytes(&self) -> usize {
        self.max_states.saturating_mul(512).max(32 << 20)
    }

    pub fn check_bytes(&self, bytes: usize) -> Result<(), Error> {
        if bytes > self.bytes() { Err(self.exceeded()) } else { Ok(()) }
    }

    /// Runs one of the engine's constructions under the limits.
    pub fn watch<T>(
        &self,
        what: &str,
        construct: impl FnOnce(Watch) -> Result<T, TooBig>,
    ) -> Result<T, Error> {
        let mut work = 0;
        let mut watch = |progress: Progress| {
            work += progress.work;
            if work > 1 << 18 {
                work = 0;
                self.report(what, progress.states);
            }
            let fits = progress.states <= self.max_states && progress.bytes <= self.bytes();
            if fits { Ok(()) } else { Err(TooBig) }
        };
        construct(&mut watch).map_err(|TooBig| self.exceeded())
    }

    pub fn exceeded(&self) -> Error {
        let cause = format!("the work outgrows the limit of {} states", self.max_states);
        Error::new(ErrorKind::TooManyStates, cause)
    }
}

impl Default for Limits {
    fn default() -> Limits {
        Limits { max_states: DEFAULT_MAX_STATES, listener: None }
    }
}

impl fmt::Debug for Limits {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Limits").field("max_states", &self.max_states).finish_non_exhaustive()
    }
}
