//! Moves a new thread off the core of the one that started it.
//!
//! Linux may put both on one core and take several milliseconds to part them, which is a quarter
//! of a search through half a gigabyte.

#[cfg(target_os = "linux")]
use rustix::thread::{CpuSet, sched_getaffinity, sched_getcpu, sched_setaffinity};

/// The core that a thread was seen on.
pub struct Core(#[cfg(target_os = "linux")] usize);

#[cfg(target_os = "linux")]
impl Core {
    pub fn current() -> Core {
        Core(sched_getcpu())
    }

    /// Moves the calling thread to another core if it is on this one. It stays free to come back.
    pub fn leave(&self) {
        if sched_getcpu() == self.0
            && self.0 < CpuSet::MAX_CPU
            && let Ok(allowed) = sched_getaffinity(None)
        {
            let mut others = allowed;
            others.unset(self.0);
            // It fails if there is no other.
            let _ =
                sched_setaffinity(None, &others).and_then(|()| sched_setaffinity(None, &allowed));
        }
    }
}

#[cfg(not(target_os = "linux"))]
impl Core {
    pub fn current() -> Core {
        Core()
    }

    pub fn leave(&self) {}
}
