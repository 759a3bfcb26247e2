//! Searches one large file on all cores.
//!
//! The file is cut into pieces at fixed offsets, and each cut is moved to just after the next line
//! end. Both neighbours can find that place alone, so threads read and scan their pieces without
//! a word to each other. The findings then reach the reporter in order, exactly as the blocks of
//! a plain read would, and it adds up line numbers and carries context across the cuts.
//!
//! If the file is mapped, a piece is first tried there. Anything out of the ordinary (binary data,
//! a long line, the end of the file, a file that shrinks) is left to reading.

use std::fs::File;
use std::io;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};

use super::input::{Buffer, Map, Reading};
use super::ordered::{Ordered, Sink, Stopped, lock};
use super::report::Reporter;
use super::scan::{Extent, Findings, Scanner};
use super::system;
use super::trial::Trial;

/// A file repays starting threads if it has this many pieces for each.
const PIECES_A_THREAD: u64 = 4;
/// The blocks in a piece of a mapped file. Each cut restarts the stream of reads, but a piece should
/// still be in the core's own cache for its later passes.
const MAPPED_PIECE: usize = 4;
/// More threads than this take pieces of half the size, since each holds the findings of one.
const FEW_THREADS: usize = 4;
/// The blocks of a mapped file that a thread takes at a time: 2 MiB, which is what one page table
/// or one huge page covers, so that threads seldom fault on the same one. A lone thread gives
/// their pages back at once, while the kernel's records of them are in its cache.
const MAPPED_STRETCH: usize = 16;
/// The blocks whose pages several threads give back at a time. Each time interrupts them all.
const RELEASED_STRETCH: usize = 128;

/// A file, and the way to search it from some line on.
pub struct Split<'a> {
    file: &'a File,
    start: u64,
    /// The bytes between two cuts.
    piece: usize,
    threads: usize,
    map: Option<Map>,
    scanner: Scanner<'a>,
    reading: &'a Reading,
}

struct Piece {
    findings: io::Result<Findings>,
    /// Its lines, as far as the reporter needs them.
    text: Option<Buffer>,
}

impl<'a> Split<'a> {
    /// `None` if what follows `start`, where a line starts, is best read from front to back.
    pub fn new(file: &'a File, start: u64, scanner: Scanner<'a>) -> io::Result<Option<Split<'a>>> {
        let (length, reading) = (file.metadata()?.len(), &scanner.config.reading);
        let threads = match length.saturating_sub(start) / reading.block as u64 / PIECES_A_THREAD {
            0 | 1 => 1,
            most => scanner.config.threads.count().min(most.try_into().unwrap_or(usize::MAX)),
        };
        let map = Map::new(file, length, reading.mapping);
        let blocks = if threads > FEW_THREADS { MAPPED_PIECE / 2 } else { MAPPED_PIECE };
        let piece = reading.block * if map.is_some() { blocks } else { 1 };
        Ok((threads > 1 || map.is_some()).then_some(Split {
            file,
            start,
            piece,
            threads,
            map,
            scanner,
            reading,
        }))
    }

    /// Searches to the end of the file.
    pub fn search(&self, reporter: &mut Reporter<'_, '_>) -> io::Result<()> {
        let spare = Mutex::new(Vec::new());
        let assembly = Assembly { split: self, reporter, spare: &spare, next: 0, result: Ok(()) };
        let order = Ordered::new(assembly).with_room_for(self.threads);
        let blocks = self.piece / self.reading.block;
        let stretch = if self.map.is_some() { (MAPPED_STRETCH / blocks) as u64 } else { 1 };
        let skipped = self.start / self.piece as u64 % stretch;
        let next = AtomicU64::new(0);
        order.run(self.threads, || {
            let (mut text, mut in_binary_data) = (Buffer::default(), false);
            let mut trial = Trial::default();
            loop {
                let first = next.fetch_add(stretch, Ordering::Relaxed);
                for index in first.saturating_sub(skipped)..first + stretch - skipped {
                    // Only the piece whose turn it is may grow to hold a long line.
                    let may_grow = || order.in_turn(index, |_| Ok(())).is_ok();
                    let mapped =
                        if in_binary_data { None } else { self.map(index, &mut text, &mut trial) };
                    let findings = mapped.map_or_else(|| self.read(index, &mut text, may_grow), Ok);
                    // Mapped pages stay with the process until their piece has been reported. They
                    // weigh less than a copy, being the page cache's own.
                    let mut weight = self.map.as_ref().map_or(0, |_| self.piece / 4);
                    let (mut last, mut lent) = (true, None);
                    if let Ok(findings) = &findings {
                        (last, in_binary_data) = (findings.last, findings.first_nul.is_some());
                        weight += findings.weight();
                        if Reporter::needs_text(&self.scanner.config.report, findings) {
                            weight += text.len().max(self.piece);
                            lent = Some(std::mem::take(&mut text));
                        }
                    }
                    text.clear();
                    let replace = lent.is_some();
                    order.submit(index, Piece { findings, text: lent }, weight)?;
                    if last {
                        return Ok(());
                    }
                    if replace {
                        text = lock(&spare).pop().unwrap_or_default();
                    }
                }
            }
        });
        order.into_sink().result
    }

    /// The offset of the cut before piece `index`, before it is moved to a line end.
    fn cut(&self, index: u64) -> u64 {
        let piece = self.piece as u64;
        ((self.start / piece + index) * piece).max(self.start)
    }

    /// Scans piece `index` in the map, and copies to `text` what the reporter will look at.
    fn map(&self, index: u64, text: &mut Buffer, trial: &mut Trial) -> Option<Findings> {
        let (from, report) = (self.cut(index), &self.scanner.config.report);
        let size = (self.cut(index + 1) - from) as usize;
        let end = self.cut(index + 1) + self.reading.block as u64 / 2;
        self.map.as_ref()?.inspect(from..end, |bytes| {
            let first = if index == 0 { 0 } else { self.reading.first_line(&bytes[..size])? };
            let block = &bytes[first..size + self.reading.first_line(&bytes[size..])?];
            let findings = trial.run(|first| self.scanner.scan_mapped(block, from, first))?;
            if Reporter::needs_text(report, &findings) {
                let copy = |room: &mut [u8]| {
                    if report.has_context() {
                        room.copy_from_slice(block);
                    } else {
                        for run in &findings.selection.runs {
                            room[run.range.clone()].copy_from_slice(&block[run.range.clone()]);
                        }
                    }
                    Ok(block.len())
                };
                text.append(block.len(), copy).ok()?;
            }
            Some(findings)
        })
    }

    /// Reads the lines of piece `index` into `text`, and scans them.
    fn read(
        &self,
        index: u64,
        text: &mut Buffer,
        may_grow: impl Fn() -> bool,
    ) -> io::Result<Findings> {
        let extent =
            Extent { offset: self.cut(index), last: self.read_lines(index, text, may_grow)? };
        Ok(self.scanner.scan(text.bytes_mut(), extent, None))
    }

    /// Reads the lines of piece `index` into `text`, and tells whether the file ends with them.
    fn read_lines(
        &self,
        index: u64,
        text: &mut Buffer,
        may_grow: impl Fn() -> bool,
    ) -> io::Result<bool> {
        let from = self.cut(index);
        let size = (self.cut(index + 1) - from) as usize;
        text.clear();
        // A little more than the piece usually holds the end of its last line.
        let mut ended = self.fill(text, from, size + self.reading.block.div_ceil(256))?;
        let own = &text.bytes()[..size.min(text.len())];
        let Some(first) = (if index == 0 { Some(0) } else { self.reading.first_line(own) }) else {
            let last = ended && text.len() <= size;
            text.clear();
            return Ok(last);
        };
        let mut examined = own.len();
        loop {
            if let Some(length) = self.reading.first_line(&text.bytes()[examined..]) {
                text.truncate(examined + length);
                ended = false;
                break;
            }
            if ended || (text.is_oversized() && !may_grow()) {
                break;
            }
            examined = text.len();
            let step = (examined - size).min(self.reading.block) * 4;
            ended = self.fill(text, from + examined as u64, step)?;
        }
        text.consume(first);
        Ok(ended)
    }

    /// Appends the `size` bytes at `offset`, and tells whether the file ended before them.
    fn fill(&self, text: &mut Buffer, mut offset: u64, mut size: usize) -> io::Result<bool> {
        while size > 0 {
            let count = text.append(size, |room| system::read_at(self.file, room, offset))?;
            if count == 0 {
                return Ok(true);
            }
            offset += count as u64;
            size -= count;
        }
        Ok(false)
    }
}

/// Feeds the pieces to the reporter, and hands their buffers and their pages back.
struct Assembly<'s, 'a, 'o> {
    split: &'s Split<'s>,
    reporter: &'s mut Reporter<'a, 'o>,
    spare: &'s Mutex<Vec<Buffer>>,
    /// The index of the next piece.
    next: u64,
    result: io::Result<()>,
}

impl Sink for Assembly<'_, '_, '_> {
    type Item = Piece;

    fn accept(&mut self, piece: Piece) -> Result<(), Stopped> {
        let findings = piece.findings.map_err(|error| {
            self.result = Err(error);
            Stopped
        })?;
        self.reporter.block(piece.text.as_ref().map_or(&[], Buffer::bytes), &findings)?;
        if let Some(mut text) = piece.text {
            text.clear();
            lock(self.spare).push(text);
        }
        self.next += 1;
        let blocks = if self.split.threads > 1 { RELEASED_STRETCH } else { MAPPED_STRETCH };
        let stretch = (blocks * self.split.reading.block) as u64;
        let done = self.split.cut(self.next);
        if let Some(map) = self.split.map.as_ref().filter(|_| done.is_multiple_of(stretch)) {
            map.release(done - stretch..done);
        }
        if findings.last { Err(Stopped) } else { self.reporter.pen().pause() }
    }
}
