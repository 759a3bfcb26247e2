//! Lets threads work on numbered jobs in any order while their results are used in order.
//!
//! A thread that finishes ahead of its turn leaves its result and takes another job; the thread
//! that fills the gap hands the sink all the results that are then in line. Results left waiting
//! have a budget, so a slow sink stalls the threads and does not fill the memory. The files of a
//! search and the pieces of one large file both go through this.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Condvar, Mutex, MutexGuard, OnceLock, PoisonError};
use std::thread;

use super::system::Core;

/// The bytes that waiting results may hold before their threads have to wait with them.
const BUDGET: usize = 4 << 20;
/// The same for each thread that works 2 MiB ahead of another, and for all of them together.
const BUDGET_A_THREAD: usize = 3 << 20;
const LARGEST_BUDGET: usize = 32 << 20;
/// Memory runs out of bandwidth before a machine runs out of cores.
const MOST_THREADS_BY_DEFAULT: usize = 12;
const MOST_THREADS: usize = 256;

/// The sink wants no more.
#[derive(Debug)]
pub struct Stopped;

/// Takes results in the order of their jobs.
pub trait Sink {
    type Item;

    fn accept(&mut self, item: Self::Item) -> Result<(), Stopped>;
}

/// A sink, and the results that wait for it. Jobs are numbered from 0 without gaps.
pub struct Ordered<S: Sink> {
    queue: Mutex<Queue<S::Item>>,
    budget: usize,
    advanced: Condvar,
    stopped: AtomicBool,
    sink: Mutex<S>,
}

struct Queue<T> {
    /// The job whose turn it is. It moves on only when the sink has taken that job's result.
    turn: u64,
    waiting: BTreeMap<u64, (T, usize)>,
    weight: usize,
    sleepers: usize,
}

impl<S: Sink> Ordered<S> {
    pub fn new(sink: S) -> Ordered<S> {
        Ordered {
            queue: Mutex::new(Queue { turn: 0, waiting: BTreeMap::new(), weight: 0, sleepers: 0 }),
            budget: BUDGET,
            advanced: Condvar::new(),
            stopped: AtomicBool::new(false),
            sink: Mutex::new(sink),
        }
    }

    /// Lets more results wait, for `threads` that each take many jobs at a time.
    pub fn with_room_for(self, threads: usize) -> Ordered<S> {
        Ordered { budget: (threads * BUDGET_A_THREAD).min(LARGEST_BUDGET), ..self }
    }

    /// Hands in the result of `job`, which holds `weight` bytes.
    pub fn submit(&self, job: u64, mut item: S::Item, weight: usize) -> Result<(), Stopped> {
        let mut queue = lock(&self.queue);
        if job != queue.turn {
            let weight = weight + size_of::<S::Item>();
            queue.weight += weight;
            queue.waiting.insert(job, (item, weight));
            // Once its result is taken a thread must go on, since it may hold the next job too.
            return self.wait(queue, |queue| queue.weight <= self.budget || queue.turn > job);
        }
        loop {
            drop(queue);
            self.use_sink(|sink| sink.accept(item))?;
            queue = lock(&self.queue);
            queue.turn += 1;
            let turn = queue.turn;
            let next = queue.waiting.remove(&turn);
            queue.weight -= next.as_ref().map_or(0, |(_, weight)| *weight);
            if queue.sleepers > 0 {
                self.advanced.notify_all();
            }
            let Some(next) = next else { return Ok(()) };
            item = next.0;
        }
    }

    pub fn is_turn_of(&self, job: u64) -> bool {
        lock(&self.queue).turn == job
    }

    /// Waits for the turn of `job`, which has not been handed in, and lets it use the sink.
    pub fn in_turn(
        &self,
        job: u64,
        action: impl FnOnce(&mut S) -> Result<(), Stopped>,
    ) -> Result<(), Stopped> {
        self.wait(lock(&self.queue), |queue| queue.turn == job)?;
        self.use_sink(action)
    }

    pub fn check(&self) -> Result<(), Stopped> {
        if self.stopped.load(Ordering::Relaxed) { Err(Stopped) } else { Ok(()) }
    }

    pub fn into_sink(self) -> S {
        self.sink.into_inner().unwrap_or_else(PoisonError::into_inner)
    }

    /// Runs `work` on up to `threads` threads, this one among them, until each has returned.
    pub fn run(&self, threads: usize, work: impl Fn() -> Result<(), Stopped> + Sync)
    where
        Self: Sync,
    {
        let work = || {
            let _guard = StopOnPanic(self);
            let _ = work();
        };
        let core = Core::current();
        let helper = || {
            core.leave();
            work();
        };
        thread::scope(|scope| {
            for _ in 1..threads {
                // If the system has no thread to spare, the others do its share.
                let _ = thread::Builder::new().spawn_scoped(scope, helper);
            }
            if threads > 1 {
                // A thread that was put on this core gets its chance to leave.
                thread::yield_now();
            }
            work();
        });
    }

    fn use_sink(&self, action: impl FnOnce(&mut S) -> Result<(), Stopped>) -> Result<(), Stopped> {
        self.check()?;
        let result = action(&mut lock(&self.sink));
        result.inspect_err(|_| self.stop())
    }

    fn stop(&self) {
        let _queue = lock(&self.queue);
        self.stopped.store(true, Ordering::Relaxed);
        self.advanced.notify_all();
    }

    fn wait(
        &self,
        mut queue: MutexGuard<'_, Queue<S::Item>>,
        ready: impl Fn(&Queue<S::Item>) -> bool,
    ) -> Result<(), Stopped> {
        while !ready(&queue) {
            self.check()?;
            queue.sleepers += 1;
            queue = self.advanced.wait(queue).unwrap_or_else(PoisonError::into_inner);
            queue.sleepers -= 1;
        }
        self.check()
    }
}

/// Keeps the other threads from waiting for ever on the job of one that panicked.
struct StopOnPanic<'a, S: Sink>(&'a Ordered<S>);

impl<S: Sink> Drop for StopOnPanic<'_, S> {
    fn drop(&mut self) {
        if thread::panicking() {
            self.0.stop();
        }
    }
}

/// Locks `mutex`. A panic reaches `main` through its thread's scope, so poison adds nothing.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The number of threads to use. Asking the system takes longer than searching a small file, so
/// that is put off until it matters.
pub struct Threads(OnceLock<usize>);

impl Threads {
    /// Zero stands for the default.
    pub fn new(count: usize) -> Threads {
        Threads(if count == 0 { OnceLock::new() } else { count.min(MOST_THREADS).into() })
    }

    pub fn count(&self) -> usize {
        *self.0.get_or_init(|| {
            thread::available_parallelism().map_or(1, usize::from).min(MOST_THREADS_BY_DEFAULT)
        })
    }
}
