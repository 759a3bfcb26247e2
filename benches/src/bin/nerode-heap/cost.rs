//! What a job costs in CPU time and heap, on the small stack that an embedder may have.

use std::fmt;

use cpu_time::ProcessTime;

use crate::allocator::HEAP;

pub struct Cost {
    pub seconds: f64,
    /// The most heap in use, beyond what was in use before.
    pub bytes: usize,
}

impl Cost {
    pub fn of<T: Send>(job: impl FnOnce() -> T + Send) -> (T, Cost) {
        HEAP.reset_peak_usage();
        let (before, start) = (HEAP.current_usage(), ProcessTime::now());
        let result = std::thread::scope(|scope| {
            let thread = std::thread::Builder::new().stack_size(512 << 10).spawn_scoped(scope, job);
            thread.expect("a thread starts").join().expect("the job does not panic")
        });
        let seconds = start.elapsed().as_secs_f64();
        (result, Cost { seconds, bytes: HEAP.peak_usage().saturating_sub(before) })
    }
}

impl fmt::Display for Cost {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:8.1} ms {:7.1} MB", self.seconds * 1e3, self.bytes as f64 / 1e6)
    }
}
