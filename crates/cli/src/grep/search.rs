//! Searches one input: opens it, and moves its blocks through the scanner to the reporter.

use std::fs::{File, Metadata};
use std::io::{self, Seek, SeekFrom};
use std::time::Duration;

use super::hint::Hint;
use super::input::{Blocks, Buffer, Decoding, is_utf8};
use super::matcher::Reliance;
use super::multiline::Cutter;
use super::options::Config;
use super::output::{Event, Pen};
use super::print::Printer;
use super::report::Reporter;
use super::scan::Scanner;
use super::walk::{Input, Origin};
use super::{split, system};

/// How often a wait for input is broken off to see whether the output still has a reader.
const VIGIL: Duration = Duration::from_millis(200);

/// What one thread searches its inputs with.
pub struct Searcher<'a> {
    config: &'a Config,
    /// The file that lines are printed to. To search it would be to feed on our own output.
    output_file: Option<&'a Metadata>,
    buffer: Buffer,
}

impl<'a> Searcher<'a> {
    pub fn new(config: &'a Config, output_file: Option<&'a Metadata>) -> Searcher<'a> {
        Searcher { config, output_file, buffer: Buffer::default() }
    }

    /// Searches `input`, and says so if it cannot be read.
    pub fn search(&mut self, input: &Input, pen: &mut Pen<'_>) {
        // What is read from a pipe cannot be put back, and the wait for it may be long.
        if input.live && pen.flush().is_err() {
            return;
        }
        if let Err(error) = self.open_and_search(input, pen) {
            let name = self.config.style.name_of(input).display();
            let message = format!("{name}: {}", system::describe(&error));
            pen.event(Event::Failure(self.config.report.messages.then_some(message)));
        }
        self.buffer.clear();
    }

    fn open_and_search(&mut self, input: &Input, pen: &mut Pen<'_>) -> io::Result<()> {
        let config = self.config;
        let is_stdin = input.origin == Origin::Stdin;
        let file = if is_stdin { system::stdin() } else { File::open(&input.path) }?;
        if let Some(output) = self.output_file
            && system::is_same_file(&file.metadata()?, output)
        {
            return Err(io::Error::other("input file is also the output"));
        }
        let live = input.live && !file.metadata()?.is_file();
        let origin = if is_stdin && !live { (&file).stream_position()? } else { 0 };
        let mut blocks = Blocks::open(&file, live, &config.reading, &mut self.buffer)?;
        let head = blocks.buffer().bytes();
        let binary = config.reading.nul_is_binary && memchr::memchr(0, head).is_some();
        let suspicion = blocks.suspicion().map(Hint::Wide);
        if binary && input.origin == Origin::FilteredWalk {
            if let Some(hint) = suspicion {
                pen.event(Event::Hint(hint, input.path.display().to_string()));
            }
            return Ok(());
        }
        let on_a_miss = if binary { None } else { likely_cause_of_a_miss(config, input, head) };
        let printer = Printer::new(&config.style, input, pen);
        let scanner = Scanner {
            config,
            count_lines: printer.shows_numbers(),
            check_utf8: config.matcher.reliance == Reliance::Characters
                && config.reading.decoding == Decoding::Detect,
        };
        let mut reporter = Reporter::new(config, printer, binary);
        let start = blocks.verbatim_from().filter(|_| !live).map(|mark| origin + mark);
        let result = Pass { file: &file, live, start, scanner }.run(&mut blocks, &mut reporter);
        if let Some(hint) = suspicion.or(on_a_miss.filter(|_| !reporter.has_selected())) {
            reporter.hint(hint);
        }
        // The next command to read our standard input goes on after the last line that we took.
        let taken = reporter.limit_reached_at().filter(|_| config.report.leaves_rest());
        reporter.finish();
        if is_stdin && !live {
            let place = start.zip(taken).map(|(start, taken)| SeekFrom::Start(start + taken));
            // Some files, such as those of /proc, have no end to seek to.
            let _ = (&file).seek(place.unwrap_or(SeekFrom::End(0)));
        }
        result
    }
}

/// What to tell the user if nothing is selected in the input that starts with `head`.
fn likely_cause_of_a_miss(config: &Config, input: &Input, head: &[u8]) -> Option<Hint> {
    let named = matches!(input.origin, Origin::Stdin | Origin::Operand);
    match config.reading.decoding {
        Decoding::Raw => None,
        _ if config.matcher.expects_bare_newline
            && memchr::memmem::find(head, b"\r\n").is_some() =>
        {
            Some(Hint::Crlf)
        }
        Decoding::Detect if named && config.matcher.reliance == Reliance::Classes => {
            (!is_utf8(head)).then_some(Hint::NotUtf8)
        }
        _ => None,
    }
}

/// One pass over an open input.
struct Pass<'a> {
    file: &'a File,
    live: bool,
    /// Where the text starts in the file, if any part of it can be read without the rest.
    start: Option<u64>,
    scanner: Scanner<'a>,
}

impl Pass<'_> {
    fn run(&self, blocks: &mut Blocks<'_>, reporter: &mut Reporter<'_, '_>) -> io::Result<()> {
        if let Some(limit) = self.scanner.config.reading.multiline_limit
            && !blocks.has_ended()
        {
            return self.run_multiline(blocks, reporter, limit);
        }
        let mut may_split = true;
        loop {
            let last = blocks.has_ended();
            let block = blocks.take();
            let findings = self.scanner.scan(block, last);
            if reporter.block(block, &findings).is_err() || last {
                return Ok(());
            }
            if let Some(start) = self.start.filter(|_| std::mem::take(&mut may_split)) {
                let start = start + reporter.offset();
                let rest = self.file.metadata()?.len().saturating_sub(start);
                let threads = split::threads_for(rest, &self.scanner);
                // In its turn, only one file at a time has a set of threads and buffers.
                if threads > 1 && reporter.pen().await_turn().is_ok() {
                    return split::search(self.file, start, threads, self.scanner, reporter);
                }
            }
            if !self.may_read_on(blocks.buffer(), reporter.pen()) {
                return Ok(());
            }
            blocks.refill()?;
        }
    }

    fn run_multiline(
        &self,
        blocks: &mut Blocks<'_>,
        reporter: &mut Reporter<'_, '_>,
        limit: usize,
    ) -> io::Result<()> {
        let Config { matcher, reading, .. } = self.scanner.config;
        let mut cutter = Cutter::new(matcher, reading, limit);
        loop {
            let settled = cutter.settle(blocks.buffer().bytes(), blocks.has_ended())?;
            let last = blocks.has_ended() && cutter.check().is_ok();
            let block = blocks.take_front(settled.length);
            let findings = self.scanner.scan_with(block, last, settled.matches);
            if reporter.block(block, &findings).is_err() || last {
                return Ok(());
            }
            cutter.check()?;
            if !self.may_read_on(blocks.buffer(), reporter.pen()) {
                return Ok(());
            }
            blocks.refill()?;
        }
    }

    /// Waits for whatever must come before the next read. False if the output has stopped.
    fn may_read_on(&self, buffer: &Buffer, pen: &mut Pen<'_>) -> bool {
        let mut patience = Duration::ZERO;
        while self.live && !system::becomes_readable(self.file, patience) {
            if pen.flush().is_err() {
                return false;
            }
            patience = VIGIL;
        }
        if buffer.is_oversized() { pen.await_turn() } else { pen.pause() }.is_ok()
    }
}
