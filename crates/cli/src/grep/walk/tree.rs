//! Walks a directory depth first, in the order of its listings.
//!
//! Only one thread at a time can advance a walk that has an order. So the slow part, listing the
//! directories and applying the rules, is done ahead of it by all threads. The walk lists a
//! directory itself if nobody has, so looking ahead cannot change what it yields.

use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};
use std::{mem, vec};

use super::directory::{Child, Directory};
use super::entry::Entry;
use super::scope::Scope;
use crate::grep::ordered::lock;

/// The number of entries that may be listed ahead of the walk: a job for each of many threads.
const MOST_AHEAD: usize = 512;

/// A directory at some stage of being listed.
type Slot = Arc<Mutex<Stage>>;

enum Stage {
    Unlisted(Directory),
    Listed(Vec<Branch>),
    Entered,
}

enum Branch {
    Entry(Entry),
    Directory(Slot),
}

/// The directories that a walk will come to.
pub struct Lookahead<'a> {
    pub(super) scope: &'a Scope,
    /// The nearest last.
    pending: Mutex<Vec<Slot>>,
    /// The number of entries in the listings that the walk has not entered.
    ahead: AtomicUsize,
}

impl<'a> Lookahead<'a> {
    pub fn new(scope: &'a Scope) -> Lookahead<'a> {
        Lookahead { scope, pending: Mutex::default(), ahead: AtomicUsize::new(0) }
    }

    /// Lists the nearest directories, until they have about `entries` entries.
    pub(super) fn advance(&self, mut entries: usize) {
        while entries > 0 && self.ahead.load(Ordering::Relaxed) < MOST_AHEAD {
            let Some(slot) = lock(&self.pending).pop() else { return };
            if let Ok(mut stage) = slot.try_lock() {
                entries = entries.saturating_sub(self.list(&mut stage));
            }
        }
    }

    /// Lists a directory unless that has been done, and tells how many entries this added.
    fn list(&self, stage: &mut Stage) -> usize {
        let Stage::Unlisted(directory) = stage else { return 0 };
        let mut slots = Vec::new();
        let branch = |child| match child {
            Child::Entry(entry) => Branch::Entry(entry),
            Child::Directory(directory) => {
                let slot = Arc::new(Mutex::new(Stage::Unlisted(directory)));
                slots.push(Arc::clone(&slot));
                Branch::Directory(slot)
            }
        };
        let branches: Vec<Branch> = directory.list(self.scope).into_iter().map(branch).collect();
        if !slots.is_empty() {
            lock(&self.pending).extend(slots.into_iter().rev());
        }
        let count = branches.len() + 1;
        self.ahead.fetch_add(count, Ordering::Relaxed);
        *stage = Stage::Listed(branches);
        count
    }

    fn enter(&self, stage: &mut Stage) -> vec::IntoIter<Branch> {
        self.list(stage);
        let Stage::Listed(branches) = mem::replace(stage, Stage::Entered) else {
            unreachable!("a directory is entered once");
        };
        self.ahead.fetch_sub(branches.len() + 1, Ordering::Relaxed);
        branches.into_iter()
    }
}

/// The inputs under one directory.
pub struct Tree<'a> {
    lookahead: &'a Lookahead<'a>,
    /// What is left of each listing, from the root down.
    levels: Vec<vec::IntoIter<Branch>>,
}

impl<'a> Tree<'a> {
    pub fn new(lookahead: &'a Lookahead<'a>, root: &Path) -> Tree<'a> {
        let top = lookahead.enter(&mut Stage::Unlisted(Directory::root(root)));
        Tree { lookahead, levels: vec![top] }
    }
}

impl Iterator for Tree<'_> {
    type Item = Entry;

    fn next(&mut self) -> Option<Entry> {
        loop {
            match self.levels.last_mut()?.next() {
                Some(Branch::Entry(entry)) => return Some(entry),
                Some(Branch::Directory(slot)) => {
                    self.levels.push(self.lookahead.enter(&mut lock(&slot)));
                }
                None => drop(self.levels.pop()),
            }
        }
    }
}
