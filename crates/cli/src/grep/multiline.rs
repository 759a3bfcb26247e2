//! Cuts an input into blocks that no multi-line match crosses, so that it need not be held whole.
//!
//! The text is fed to a stream, which reports each match once it is final. A line end between two
//! matches is a place to cut. So is one further back than the stream may hold, since a match that
//! was still open there would have been an error.

use std::io;

use nerode::bytes::{Stream, StreamError};

use super::input::Reading;
use super::matcher::{Found, Matcher};

/// The bytes that a match is reckoned to take on its way to the printer.
const MATCH_WEIGHT: usize = 3 * size_of::<Found>();
/// A stream may put off looking at an unfinished character.
const LONGEST_CHARACTER: usize = 4;

/// The multi-line search of one input. Positions count from the start of the text still held.
pub struct Cutter<'a> {
    matcher: &'a Matcher,
    reading: &'a Reading,
    limit: usize,
    /// `None` if the search needs groups, which only the whole text gives.
    stream: Option<Stream>,
    /// The offset of the held text in the input.
    base: u64,
    fed: usize,
    /// The last place to cut, and how far the text has been examined for one.
    cut: usize,
    examined: usize,
    matches: Vec<Found>,
    passage: Passage,
    /// Where the limit was passed. It is reported after the blocks before it.
    overflow: Option<u64>,
}

/// The matches since the last place to cut.
#[derive(Default)]
struct Passage {
    matches: usize,
    /// The offsets of the first and the last line end that they cross.
    ties: Option<(u64, u64)>,
}

/// The front of the held text, which can be searched without the rest.
pub struct Settled {
    pub length: usize,
    /// Its matches, unless they are yet to be found.
    pub matches: Option<Vec<Found>>,
}

impl<'a> Cutter<'a> {
    pub fn new(matcher: &'a Matcher, reading: &'a Reading, limit: usize) -> Cutter<'a> {
        let regex = matcher.main.for_line(b"");
        let needs_groups = matches!(regex.stream().next_match(), Err(StreamError::MovedStart))
            || matcher.replacement.as_ref().is_some_and(|template| template.contains(&b'$'));
        Cutter {
            matcher,
            reading,
            limit,
            stream: (!needs_groups).then(|| regex.stream()),
            base: 0,
            fed: 0,
            cut: 0,
            examined: 0,
            matches: Vec::new(),
            passage: Passage::default(),
            overflow: None,
        }
    }

    /// Searches what is new in `text`. The caller must drop the settled front before the next call.
    pub fn settle(&mut self, text: &[u8], ended: bool) -> io::Result<Settled> {
        let Some(mut stream) = self.stream.take() else {
            if text.len() > self.limit {
                let cause = r"with \K, or with groups in --replace, the input is held whole and is";
                return Err(self.too_long(cause));
            }
            return Ok(Settled { length: if ended { text.len() } else { 0 }, matches: None });
        };
        self.feed(&mut stream, text, ended);
        self.overflow = self.collect(&mut stream, text).err();
        self.stream = Some(stream);
        if self.overflow.is_none() {
            let decided = text.len().saturating_sub(self.limit.saturating_add(LONGEST_CHARACTER));
            if ended {
                let matches = Some(std::mem::take(&mut self.matches));
                return Ok(Settled { length: text.len(), matches });
            } else if decided > self.examined.saturating_add(self.limit / 2) {
                // Large steps repay moving the rest of the text.
                self.look_for_cut(text, decided);
            }
        }
        Ok(self.release())
    }

    /// Fails if the search cannot go on past the text that was last settled.
    pub fn check(&self) -> io::Result<()> {
        self.overflow.map_or(Ok(()), |offset| {
            Err(self.too_long(&format!("the text that may match from byte {offset} on takes")))
        })
    }

    fn too_long(&self, cause: &str) -> io::Error {
        let limit = self.limit;
        io::Error::other(format!("{cause} more than {limit} bytes; --multiline-limit allows more"))
    }

    /// Feeds the new text as the scanner will see it: in binary data a NUL byte ends a line.
    fn feed(&mut self, stream: &mut Stream, text: &[u8], ended: bool) {
        let fresh = &text[std::mem::replace(&mut self.fed, text.len())..];
        if self.reading.nul_is_binary && memchr::memchr(0, fresh).is_some() {
            let line_end = |&byte: &u8| if byte == 0 { self.reading.terminator } else { byte };
            stream.feed(&fresh.iter().map(line_end).collect::<Vec<_>>());
        } else {
            stream.feed(fresh);
        }
        if ended {
            stream.finish();
        }
    }

    /// Takes the matches that are final. The error is the offset of text that passes the limit.
    fn collect(&mut self, stream: &mut Stream, text: &[u8]) -> Result<(), u64> {
        loop {
            let found = match stream.next_match() {
                Ok(Some(found)) => found.range(),
                Ok(None) => return Ok(()),
                Err(StreamError::BufferFull { offset, .. }) => return Err(offset),
                Err(_) => return Err(self.base),
            };
            let range = (found.start - self.base) as usize..(found.end - self.base) as usize;
            self.look_for_cut(text, range.start);
            self.examined = range.end.saturating_sub(1).max(range.start);
            self.passage.matches += 1;
            if let Some(length) = self.reading.whole_lines(&text[range.start..self.examined]) {
                let first = self.passage.ties.map_or(found.start, |(first, _)| first);
                self.passage.ties = Some((first, found.start + length as u64));
            }
            let tied = self.passage.ties.map_or(0, |(first, last)| (last - first) as usize);
            if tied.max(self.passage.matches * MATCH_WEIGHT) > self.limit {
                return Err(self.base + self.cut as u64);
            }
            self.matches.push(Found { range, replacement: self.matcher.replacement.clone() });
        }
    }

    /// Moves the cut to the last line end before `end`, where no match starts earlier.
    fn look_for_cut(&mut self, text: &[u8], end: usize) {
        if let Some(length) = self.reading.whole_lines(&text[self.examined..end]) {
            self.cut = self.examined + length;
            self.passage = Passage::default();
        }
        self.examined = end;
    }

    /// Gives up the text before the cut, with its matches.
    fn release(&mut self) -> Settled {
        let length = std::mem::take(&mut self.cut);
        if length == 0 {
            return Settled { length, matches: Some(Vec::new()) };
        }
        let count = self.matches.partition_point(|found| found.range.start < length);
        let later = self.matches.split_off(count);
        let matches = Some(std::mem::replace(&mut self.matches, later));
        for Found { range, .. } in &mut self.matches {
            *range = range.start - length..range.end - length;
        }
        self.base += length as u64;
        self.fed -= length;
        self.examined -= length;
        Settled { length, matches }
    }
}
