//! Searches one input: opens it, and moves its blocks through the scanner to the reporter.

use std::fs::File;
use std::io::{self, Seek, SeekFrom};
use std::time::Duration;

use super::config::{Config, Mode};
use super::hint::{Hint, Reliance};
use super::input::{Blocks, Buffer, Decoding, Supply};
use super::multiline::Cutter;
use super::output::{Event, Pen};
use super::print::Printer;
use super::report::Reporter;
use super::scan::{Extent, Scanner};
use super::split::Split;
use super::stats::Stats;
use super::system::{self, Identity};
use super::walk::{Input, Origin};

/// How often a wait for input is broken off to see whether the output still has a reader.
const VIGIL: Duration = Duration::from_millis(200);
/// The bytes of a head that show whether a text is mostly written beyond ASCII.
const SCRIPT_SAMPLE: usize = 4 << 10;
/// The bytes of such a text that are checked to be UTF-8. By then it has shown that it is, and the
/// check takes as long as the search.
const AUDITED_SCRIPT: u64 = 4 << 20;

/// What one thread searches its inputs with.
pub struct Searcher<'a> {
    config: &'a Config,
    /// The file that lines are printed to. To search it would be to feed on our own output.
    output_file: Option<&'a Identity>,
    buffer: Buffer,
}

impl<'a> Searcher<'a> {
    pub fn new(config: &'a Config, output_file: Option<&'a Identity>) -> Searcher<'a> {
        Searcher { config, output_file, buffer: Buffer::default() }
    }

    /// Searches `input`, and says so if it cannot be read.
    pub fn search(&mut self, input: &Input, pen: &mut Pen<'_>) {
        if self.config.report.only_lists {
            return self.list(input, pen);
        }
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

    fn list(&self, input: &Input, pen: &mut Pen<'_>) {
        pen.add_stats(Stats { searches_with_match: 1, ..Stats::default() });
        match self.config.report.mode {
            Mode::Quiet => pen.event(Event::Quit),
            _ => Printer::new(&self.config.style, input, pen).list_name(),
        }
    }

    fn open_and_search(&mut self, input: &Input, pen: &mut Pen<'_>) -> io::Result<()> {
        let config @ Config { reading, report, advice, .. } = self.config;
        let is_stdin = input.origin == Origin::Stdin;
        let file = input.open()?;
        if self.output_file.is_some() && Identity::of_file(&file).as_ref() == self.output_file {
            return Err(io::Error::other("input file is also the output"));
        }
        let live = input.live && !system::is_regular(&file);
        let origin = if is_stdin && !live { (&file).stream_position()? } else { 0 };
        let supply = match &input.directory {
            _ if live => Supply::Live,
            Some(directory) if directory.reads_in_full() => Supply::Full,
            _ => Supply::Ready,
        };
        let mut blocks = Blocks::open(&file, supply, reading, &mut self.buffer)?;
        let (head, named) = (blocks.buffer().bytes(), input.is_named());
        let binary = reading.nul_is_binary && memchr::memchr(0, head).is_some();
        let suspicion = blocks.suspicion().map(Hint::Wide);
        let unread = advice.on_unread(head, reading, named);
        if binary && input.origin == Origin::FilteredWalk && !report.walks_binary {
            let name = || input.path.display().to_string();
            if let Some(hint) = suspicion {
                pen.event(Event::Hint(hint, name()));
            } else if let Some(hint) = unread {
                pen.event(Event::Doubt(hint, name()));
            }
            return blocks.check();
        }
        let compressed = advice.on_compression(head, reading, named);
        let on_a_miss =
            compressed.or(unread).or_else(|| advice.on_head(head, reading, named, !binary));
        let audits = advice.reliance == Reliance::Characters && compressed.or(unread).is_none();
        let mut printer = Printer::new(&config.style, input, pen);
        printer.fit_to(&file);
        let scanner = Scanner {
            config,
            count_lines: printer.shows_numbers(),
            audit_until: if audits { audited_length(head) } else { 0 },
        };
        let mut reporter = Reporter::new(config, printer, binary);
        let start = blocks.verbatim_from().filter(|_| !live).map(|mark| origin + mark);
        let result = Pass { file: &file, start, scanner }.run(&mut blocks, &mut reporter);
        // What matches in compressed data does so by chance, unless -a asked for its very bytes.
        let by_chance = compressed.filter(|_| named && (binary || reading.terminator == 0));
        remark(config, input, &mut reporter, suspicion.or(by_chance), on_a_miss);
        // The next command to read our standard input goes on after the last line that we took.
        let taken = reporter.limit_reached_at().filter(|_| report.leaves_rest());
        reporter.finish();
        if is_stdin && !live {
            let place = start.zip(taken).map(|(start, taken)| SeekFrom::Start(start + taken));
            // Some files, such as those of /proc, have no end to seek to.
            let _ = (&file).seek(place.unwrap_or(SeekFrom::End(0)));
        }
        blocks.check().and(result)
    }
}

/// How much of the text that starts with `head` is examined for what would earn a hint.
fn audited_length(head: &[u8]) -> u64 {
    let sample = &head[..head.len().min(SCRIPT_SAMPLE)];
    let is_long = sample.len() < head.len();
    let is_beyond_ascii =
        || 4 * sample.iter().filter(|byte| !byte.is_ascii()).count() > sample.len();
    if is_long && is_beyond_ascii() { AUDITED_SCRIPT } else { u64::MAX }
}

/// Gives the hint that a searched input has earned: one that is `sure` to matter, or one that only
/// matters `on_a_miss`.
fn remark(
    config: &Config,
    input: &Input,
    reporter: &mut Reporter<'_, '_>,
    sure: Option<Hint>,
    on_a_miss: Option<Hint>,
) {
    let decodes = config.reading.decoding != Decoding::Raw;
    let audited = reporter.hint();
    let sure = sure.or(audited.filter(|hint| decodes && matches!(hint, Hint::NotUtf8)));
    let Some(hint) = sure.or(on_a_miss.or(audited).filter(|_| !reporter.has_selected())) else {
        return;
    };
    let name = config.style.name_of(input).display().to_string();
    let is_urgent = sure.is_some() || input.is_named() || matches!(hint, Hint::Crlf);
    reporter.pen().event(if is_urgent {
        Event::Hint(hint, name)
    } else {
        Event::Doubt(hint, name)
    });
}

/// One pass over an open input.
struct Pass<'a> {
    file: &'a File,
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
        let mut start = self.start;
        loop {
            let extent = Extent { offset: reporter.offset(), last: blocks.has_ended() };
            let block = blocks.take();
            let findings = self.scanner.scan(block, extent, None);
            if reporter.block(block, &findings).is_err() || extent.last {
                return Ok(());
            }
            if let Some(start) = start.take()
                && let Some(split) = Split::new(self.file, start + reporter.offset(), self.scanner)?
            {
                // In its turn, only one file at a time has a set of threads and buffers.
                return reporter.pen().await_turn().map_or(Ok(()), |()| split.search(reporter));
            }
            if !may_read_on(blocks, reporter.pen()) {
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
            let extent = Extent { offset: reporter.offset(), last };
            let findings = self.scanner.scan(block, extent, settled.matches);
            if reporter.block(block, &findings).is_err() || last {
                return Ok(());
            }
            cutter.check()?;
            if !may_read_on(blocks, reporter.pen()) {
                return Ok(());
            }
            blocks.refill()?;
        }
    }
}

/// Waits for whatever must come before the next read. False if the output has stopped.
fn may_read_on(blocks: &mut Blocks<'_>, pen: &mut Pen<'_>) -> bool {
    let mut patience = Duration::ZERO;
    while !blocks.becomes_readable(patience) {
        if pen.flush().is_err() {
            return false;
        }
        patience = VIGIL;
    }
    if blocks.buffer().is_oversized() { pen.await_turn() } else { pen.pause() }.is_ok()
}
