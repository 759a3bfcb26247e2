//! Carries what the searches of many inputs have to say to standard output and standard error.
//!
//! Each job writes a [`Page`] of its own through a [`Pen`], and pages reach the one [`Output`] in
//! the order of the jobs. A job with more to say than a page holds waits for its turn and then
//! writes through.

use std::io::{self, BufWriter, Write};
use std::mem;
use std::time::{Duration, Instant};

use super::hint::{Hint, Hints};
use super::ordered::{Ordered, Sink, Stopped};
use super::stats::Stats;
use super::system::{self, Writer};
use crate::link::say;

/// The size of a write: what a pipe holds.
const WRITE_SIZE: usize = 64 << 10;
/// The most that a job puts on a page before its turn.
const PAGE_SIZE: usize = 512 << 10;
/// How long results may sit in the buffer, and a closed pipe go unnoticed.
const PULSE: Duration = Duration::from_millis(20);

/// Something whose effect depends on what earlier jobs did, or that is not for standard output.
pub enum Event {
    /// An input's first lines follow. The bytes part them from those of an earlier input.
    Gap(Vec<u8>),
    /// A remark for standard error.
    Note(String),
    /// A remark about the named input, made only for the first input that earns one of its kind.
    Hint(Hint, String),
    /// The same, to be made at the end if the whole search finds nothing.
    Doubt(Hint, String),
    /// An input could not be searched, and this is to be said about it.
    Failure(Option<String>),
    /// The answer is known, and the search ends.
    Quit,
}

/// Part of what one job has to say.
#[derive(Default)]
pub struct Page {
    text: Vec<u8>,
    /// Each with its place in `text`.
    events: Vec<(usize, Event)>,
    stats: Stats,
}

/// The standard streams, and the totals of all that went through them.
pub struct Output {
    stdout: BufWriter<Writer>,
    line_buffered: bool,
    last_pulse: Instant,
    has_written: bool,
    has_lines: bool,
    write_error: Option<io::Error>,
    pub hints: Hints,
    pub failed: bool,
    pub stats: Stats,
}

impl Output {
    pub fn new(stdout: impl Into<Writer>, line_buffered: bool) -> Output {
        Output {
            stdout: BufWriter::with_capacity(WRITE_SIZE, stdout.into()),
            line_buffered,
            last_pulse: Instant::now(),
            has_written: false,
            has_lines: false,
            hints: Hints::default(),
            write_error: None,
            failed: false,
            stats: Stats::default(),
        }
    }

    /// Writes `last` and all that is buffered, or returns the error that ended the writing.
    pub fn close(mut self, last: &[u8]) -> io::Result<()> {
        let result = match self.write_error.take() {
            Some(error) => Err(error),
            None => self.stdout.write_all(last).and_then(|()| self.stdout.flush()),
        };
        // Dropped whole, the writer would try a failed write again.
        drop(self.stdout.into_parts());
        result
    }

    fn print(&mut self, page: &mut Page) -> Result<(), Stopped> {
        self.stats += mem::take(&mut page.stats);
        let mut printed = 0;
        for (place, event) in page.events.drain(..) {
            self.write(&page.text[mem::replace(&mut printed, place)..place])?;
            self.handle(event)?;
        }
        self.write(&page.text[printed..])?;
        page.text.clear();
        self.pulse()
    }

    fn handle(&mut self, event: Event) -> Result<(), Stopped> {
        match event {
            Event::Gap(gap) if mem::replace(&mut self.has_lines, true) => self.write(&gap),
            Event::Gap(_) => Ok(()),
            Event::Note(message) => self.say(&message),
            Event::Hint(hint, name) => {
                self.hints.give(hint, &name).map_or(Ok(()), |message| self.say(&message))
            }
            Event::Doubt(hint, name) => {
                self.hints.hold(hint, &name);
                Ok(())
            }
            Event::Failure(message) => {
                self.failed = true;
                message.map_or(Ok(()), |message| self.say(&message))
            }
            Event::Quit => Err(Stopped),
        }
    }

    fn say(&mut self, message: &str) -> Result<(), Stopped> {
        self.flush()?;
        say(message);
        Ok(())
    }

    fn write(&mut self, bytes: &[u8]) -> Result<(), Stopped> {
        self.has_written |= !bytes.is_empty();
        self.stdout.write_all(bytes).map_err(|error| self.fail(error))
    }

    fn flush(&mut self) -> Result<(), Stopped> {
        self.stdout.flush().map_err(|error| self.fail(error))
    }

    /// Lets sparse results out in good time, and notices a reader that has left even if there is
    /// nothing more to write to it.
    fn pulse(&mut self) -> Result<(), Stopped> {
        if self.has_written && self.last_pulse.elapsed() >= PULSE {
            self.last_pulse = Instant::now();
            if system::is_abandoned(self.stdout.get_ref()) {
                return Err(self.fail(io::ErrorKind::BrokenPipe.into()));
            }
        } else if !self.line_buffered {
            return Ok(());
        }
        self.flush()
    }

    fn fail(&mut self, error: io::Error) -> Stopped {
        self.write_error = Some(error);
        Stopped
    }
}

impl Sink for Output {
    type Item = Page;

    fn accept(&mut self, mut page: Page) -> Result<(), Stopped> {
        self.print(&mut page)
    }
}

/// What one job writes with. Writing cannot fail: once the output has stopped, it is discarded,
/// and the job finds out at its next pause.
pub struct Pen<'a> {
    output: &'a Ordered<Output>,
    job: u64,
    page: Page,
    /// The length at which the page is next offered to the output.
    limit: usize,
    /// The bytes written that are no longer on the page.
    passed_on: u64,
}

impl<'a> Pen<'a> {
    pub fn new(output: &'a Ordered<Output>, job: u64) -> Pen<'a> {
        Pen { output, job, page: Page::default(), limit: WRITE_SIZE, passed_on: 0 }
    }

    #[inline]
    pub fn put(&mut self, bytes: &[u8]) {
        if self.page.text.len() + bytes.len() <= self.limit {
            self.page.text.extend_from_slice(bytes);
        } else {
            self.overflow(bytes);
        }
    }

    #[cold]
    fn overflow(&mut self, bytes: &[u8]) {
        let length = self.page.text.len() + bytes.len();
        if length <= PAGE_SIZE && !self.output.is_turn_of(self.job) {
            self.limit = length + WRITE_SIZE;
            return self.page.text.extend_from_slice(bytes);
        }
        self.passed_on += bytes.len() as u64;
        let _ = self.write_through(|output| output.write(bytes));
    }

    pub fn event(&mut self, event: Event) {
        self.page.events.push((self.page.text.len(), event));
    }

    pub fn add_stats(&mut self, stats: Stats) {
        self.page.stats += stats;
    }

    /// The number of bytes written so far.
    pub fn position(&self) -> u64 {
        self.passed_on + self.page.text.len() as u64
    }

    /// A pause in long work: passes on what there is if that needs no waiting.
    pub fn pause(&mut self) -> Result<(), Stopped> {
        if self.output.is_turn_of(self.job) { self.await_turn() } else { self.output.check() }
    }

    /// Waits until all earlier jobs are done. From then on no other job is in its turn.
    pub fn await_turn(&mut self) -> Result<(), Stopped> {
        self.write_through(|_| Ok(()))
    }

    /// Gets everything so far to the reader, before a wait of unknown length.
    pub fn flush(&mut self) -> Result<(), Stopped> {
        self.write_through(Output::flush)
    }

    pub fn finish(self) -> Result<(), Stopped> {
        let weight = self.page.text.capacity() + self.page.events.len() * 256;
        self.output.submit(self.job, self.page, weight)
    }

    fn write_through(
        &mut self,
        then: impl FnOnce(&mut Output) -> Result<(), Stopped>,
    ) -> Result<(), Stopped> {
        self.passed_on += self.page.text.len() as u64;
        self.limit = WRITE_SIZE;
        let page = &mut self.page;
        let result =
            self.output.in_turn(self.job, |output| output.print(page).and_then(|()| then(output)));
        page.text.clear();
        page.events.clear();
        result
    }
}

impl Write for Pen<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.put(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
