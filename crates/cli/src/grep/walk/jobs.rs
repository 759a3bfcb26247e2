//! Deals the inputs out to the threads, in numbered jobs.

use std::sync::Mutex;

use super::entry::Entry;
use super::operands::{self, Entries};
use super::tree::Lookahead;
use crate::grep::ordered::lock;

/// The most inputs in one job. Fewer jobs mean fewer meetings between the threads.
const LARGEST_JOB: u64 = 32;
/// Jobs grow by one input after this many, so that a few files still spread over the threads.
const JOBS_OF_A_SIZE: u64 = 4;

pub struct Jobs<'a> {
    lookahead: &'a Lookahead<'a>,
    /// The inputs that are left, and the number of the next job.
    rest: Mutex<(Entries<'a>, u64)>,
}

impl<'a> Jobs<'a> {
    pub fn new(lookahead: &'a Lookahead<'a>) -> Jobs<'a> {
        Jobs { lookahead, rest: Mutex::new((operands::entries(lookahead), 0)) }
    }

    /// The next job and its number. The caller also lists more than it takes, for later jobs.
    pub fn take(&self) -> Option<(u64, Vec<Entry>)> {
        let mut rest = lock(&self.rest);
        let job = rest.1;
        let size = (job / JOBS_OF_A_SIZE + 1).min(LARGEST_JOB) as usize;
        let mut entries = Vec::with_capacity(size);
        entries.extend(rest.0.by_ref().take(size));
        rest.1 += 1;
        drop(rest);
        self.lookahead.advance(2 * size);
        (!entries.is_empty()).then_some((job, entries))
    }
}
