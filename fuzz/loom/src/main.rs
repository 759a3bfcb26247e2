//! Runs the matcher's own `pool.rs` under loom, which tries every order of the threads' steps and
//! every stale value that a load may see. A value is a cell of loom's, so two loans of it that are not
//! ordered fail as a data race.

extern crate alloc;
// The pool takes its atomics and locks from this name.
extern crate self as nerode_runtime;

mod model;
#[path = "../../../crates/runtime/src/outlined.rs"]
mod outlined;
#[path = "../../../crates/matcher/src/cache/pool.rs"]
mod pool;

use std::sync::atomic::{AtomicUsize, Ordering};

use loom::cell::Cell;
use loom::sync::atomic::AtomicBool;
use model::{Mutex, Numbers, OnceLock, number_thread, thread_number};
use outlined::Outlined;

/// The number of a thread whose entry is in the array that the pool makes on demand.
const IN_ARRAY: usize = 100;
/// Each order makes that whole array, so there only those with this few interruptions are tried.
const PREEMPTIONS: usize = 3;

type Pool = pool::Pool<Cell<u32>>;
type Scenario = fn(&'static Pool, &'static Numbers);

fn lend(pool: &Pool) -> pool::Guard<'_, Cell<u32>> {
    let guard = pool.get(|| Cell::new(0));
    guard.set(guard.get() + 1);
    guard
}

/// Each thread searches from inside a search, and so they compete for the spares.
fn nested(pool: &'static Pool, numbers: &'static Numbers) {
    let search = move || {
        let (outer, inner) = (lend(pool), lend(pool));
        assert!(!std::ptr::eq(&*outer, &*inner));
    };
    let other = loom::thread::spawn(move || numbers.hold(search));
    numbers.hold(search);
    other.join().unwrap();
}

/// An iterator ends on another thread, while the one that began it searches again.
fn moved(pool: &'static Pool, numbers: &'static Numbers) {
    numbers.hold(|| {
        let guard = lend(pool);
        let other = loom::thread::spawn(move || guard.set(7));
        lend(pool);
        lend(pool);
        other.join().unwrap();
    });
}

/// A thread ends while its value is on loan elsewhere, and a new thread may get its number.
fn inherited(pool: &'static Pool, numbers: &'static Numbers) {
    let heir = loom::thread::spawn(move || numbers.hold(|| _ = lend(pool)));
    let guard = numbers.hold(|| lend(pool));
    guard.set(7);
    drop(guard);
    heir.join().unwrap();
}

fn main() {
    static RUNS: AtomicUsize = AtomicUsize::new(0);
    let scenarios: [(&str, Scenario); 3] =
        [("nested", nested), ("moved", moved), ("inherited", inherited)];
    for (name, scenario) in scenarios {
        // The entries are in the pool itself, in the array made on demand, or all spares.
        for first in [0, IN_ARRAY, 1000] {
            let mut checker = loom::model::Builder::new();
            checker.preemption_bound = (first == IN_ARRAY).then_some(PREEMPTIONS);
            checker.check(move || {
                RUNS.fetch_add(1, Ordering::Relaxed);
                scenario(
                    Box::leak(Pool::new().into()),
                    Box::leak(Numbers::starting_at(first).into()),
                );
            });
            println!("{name}, from thread {first}: {} orders", RUNS.swap(0, Ordering::Relaxed));
        }
    }
}
