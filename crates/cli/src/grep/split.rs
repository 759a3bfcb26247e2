//! Searches one large file on all cores.
//!
//! The file is cut into pieces at fixed offsets, and each cut is moved to just after the next line
//! end. Both neighbours can find that place alone, so threads read and scan their pieces without
//! a word to each other. The findings then reach the reporter in order, exactly as the blocks of
//! a plain read would, and it adds up line numbers and carries context across the cuts.

use std::fs::File;
use std::io;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};

use super::input::{Buffer, Reading};
use super::ordered::{Ordered, Sink, Stopped, lock};
use super::report::Reporter;
use super::scan::{Findings, Scanner};
use super::system;

/// A file repays starting threads if it has this many pieces for each.
const PIECES_A_THREAD: u64 = 2;

/// The number of threads worth giving to `length` bytes.
pub fn threads_for(length: u64, scanner: &Scanner<'_>) -> usize {
    let config = scanner.config;
    match length / config.reading.block as u64 / PIECES_A_THREAD {
        0 | 1 => 1,
        most => config.threads.count().min(most.try_into().unwrap_or(usize::MAX)),
    }
}

/// Searches `file` from `start`, where a line starts, to its end.
pub fn search(
    file: &File,
    start: u64,
    threads: usize,
    scanner: Scanner<'_>,
    reporter: &mut Reporter<'_, '_>,
) -> io::Result<()> {
    let spare = Mutex::new(Vec::new());
    let order = Ordered::new(Assembly { reporter, spare: &spare, result: Ok(()) });
    let cuts = Cuts { file, start, reading: &scanner.config.reading };
    let next = AtomicU64::new(0);
    order.run(threads, || {
        let mut text = Buffer::default();
        loop {
            let index = next.fetch_add(1, Ordering::Relaxed);
            // Only the piece whose turn it is may grow to hold a long line.
            let may_grow = || order.in_turn(index, |_| Ok(())).is_ok();
            let findings = cuts
                .read(index, &mut text, may_grow)
                .map(|last| scanner.scan(text.bytes_mut(), last));
            let (mut weight, mut last, mut lent) = (0, true, None);
            if let Ok(findings) = &findings {
                (weight, last) = (findings.weight(), findings.last);
                if Reporter::needs_text(&scanner.config.report, findings) {
                    weight += text.len().max(cuts.reading.block);
                    lent = Some(std::mem::take(&mut text));
                } else {
                    text.clear();
                }
            }
            let replace = lent.is_some();
            order.submit(index, Piece { findings, text: lent }, weight)?;
            if last {
                return Ok(());
            }
            if replace {
                text = lock(&spare).pop().unwrap_or_default();
            }
        }
    });
    order.into_sink().result
}

/// Where the pieces of a file lie.
struct Cuts<'a> {
    file: &'a File,
    start: u64,
    reading: &'a Reading,
}

impl Cuts<'_> {
    /// Reads the lines of piece `index` into `text`, and tells whether the file ends with them.
    fn read(&self, index: u64, text: &mut Buffer, may_grow: impl Fn() -> bool) -> io::Result<bool> {
        let block = self.reading.block as u64;
        let cut = |index| (self.start / block + index) * block;
        let from = cut(index).max(self.start);
        let size = (cut(index + 1) - from) as usize;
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

struct Piece {
    findings: io::Result<Findings>,
    /// Its lines, if the reporter needs them.
    text: Option<Buffer>,
}

/// Feeds the pieces to the reporter, and hands their buffers back.
struct Assembly<'s, 'a, 'o> {
    reporter: &'s mut Reporter<'a, 'o>,
    spare: &'s Mutex<Vec<Buffer>>,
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
        if findings.last { Err(Stopped) } else { self.reporter.pen().pause() }
    }
}
