//! Searching input that arrives in pieces.

use alloc::boxed::Box;
use core::fmt;
use core::ops::{Deref, Range};

use super::{Regex, RegexBuilder, RegexSet, RegexSetBuilder, quoted};
use crate::compiled::Compiled;

/// Adds the stream methods to a regex or set, and to its builder.
macro_rules! stream_methods {
    ($searcher:ident, $builder:ident) => {
        impl $searcher {
            /// Starts a search to which the caller feeds the input.
            #[inline]
            pub fn stream(&self) -> Stream {
                Stream::new(&self.compiled)
            }
        }

        impl $builder {
            /// Sets how many bytes a stream may hold while it cannot tell whether they belong to
            /// a match. Past that it gives [`StreamError::BufferFull`]. The default is 64 MiB.
            pub fn stream_buffer_limit(&mut self, bytes: usize) -> &mut $builder {
                self.settings.stream_limit = bytes;
                self
            }
        }
    };
}

stream_methods!(Regex, RegexBuilder);
stream_methods!(RegexSet, RegexSetBuilder);

/// A search over input that the caller feeds in chunks.
///
/// The matches are those of the whole input, wherever it is cut. Each is reported once no later
/// input can change it, and only the text that can still matter is kept. Take all the matches
/// after each chunk: text is released only as the search passes it.
///
/// ```
/// let mut stream = nerode::bytes::Regex::new(r"\d+")?.stream();
///
/// stream.feed(b"lot 12");
/// assert!(stream.next_match()?.is_none()); // More digits may follow.
///
/// stream.feed(b"34");
/// stream.finish();
/// let found = stream.next_match()?.unwrap();
/// assert_eq!((found.range(), found.as_bytes()), (4..8, &b"1234"[..]));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Stream {
    pub(super) inner: nerode_matcher::Stream,
    pub(super) finished: bool,
    /// What went wrong. Every later call reports it again.
    fault: Option<StreamError>,
}

impl Stream {
    #[inline]
    fn new(compiled: &Compiled) -> Stream {
        Stream {
            inner: nerode_matcher::Stream::new(compiled.matcher.clone(), compiled.stream_limit()),
            finished: false,
            fault: match compiled.matcher.advancing() {
                Some(_) => Some(StreamError::PrefersEmpty),
                None => compiled.moves_start.then_some(StreamError::MovedStart),
            },
        }
    }

    /// Appends `chunk` to the input.
    #[inline]
    pub fn feed(&mut self, chunk: &[u8]) {
        if self.finished && !chunk.is_empty() {
            self.fault.get_or_insert(StreamError::FedAfterFinish);
        } else if !self.finished && self.fault.is_none() {
            self.inner.feed(chunk);
        }
    }

    /// Marks the end of the input, which settles the matches that were waiting for more.
    #[inline]
    pub fn finish(&mut self) {
        self.finished = true;
        self.inner.finish();
    }

    /// The next match. `None` asks for more input or, after [`Self::finish`], means the end.
    ///
    /// # Errors
    ///
    /// See [`StreamError`]. An error is final: every later call returns it too.
    #[inline]
    pub fn next_match(&mut self) -> Result<Option<StreamMatch<'_>>, StreamError> {
        if let Some(fault) = &self.fault {
            return Err(fault.clone());
        }
        match self.inner.next_match() {
            Ok(hit) => Ok(hit.map(|hit| StreamMatch {
                pattern: hit.pattern,
                start: hit.start,
                bytes: Held::Borrowed(hit.bytes),
            })),
            Err(full) => {
                let fault = StreamError::BufferFull { limit: full.limit, offset: full.offset };
                Err(self.fault.insert(fault).clone())
            }
        }
    }
}

impl fmt::Debug for Stream {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut stream = f.debug_struct("Stream");
        stream.field("finished", &self.finished).field("fault", &self.fault).finish_non_exhaustive()
    }
}

/// A match in a stream. Its offsets count from the first byte of the input.
#[derive(Clone, PartialEq, Eq)]
pub struct StreamMatch<'s> {
    pattern: usize,
    start: u64,
    bytes: Held<'s>,
}

/// A match of up to this many bytes is copied out of its stream without an allocation.
const SHORT: usize = 46;

/// The bytes of a match, wherever they are kept.
#[derive(Clone, Eq)]
enum Held<'s> {
    Borrowed(&'s [u8]),
    Short([u8; SHORT], u8),
    Long(Box<[u8]>),
}

impl Held<'_> {
    #[inline]
    fn copy_of(bytes: &[u8]) -> Held<'static> {
        let mut short = [0; SHORT];
        let Some(room) = short.get_mut(..bytes.len()) else { return Held::Long(bytes.into()) };
        room.copy_from_slice(bytes);
        Held::Short(short, bytes.len() as u8)
    }
}

impl Deref for Held<'_> {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        match self {
            Held::Borrowed(bytes) => bytes,
            Held::Short(bytes, len) => &bytes[..usize::from(*len)],
            Held::Long(bytes) => bytes,
        }
    }
}

impl PartialEq for Held<'_> {
    fn eq(&self, other: &Self) -> bool {
        **self == **other
    }
}

impl StreamMatch<'_> {
    /// The index of the pattern that matched. It is 0 for a single regex.
    pub fn pattern(&self) -> usize {
        self.pattern
    }

    /// The offset of the first byte.
    #[inline]
    pub fn start(&self) -> u64 {
        self.start
    }

    /// The offset just past the last byte.
    #[inline]
    pub fn end(&self) -> u64 {
        self.start + self.bytes.len() as u64
    }

    /// `start()..end()`.
    #[inline]
    pub fn range(&self) -> Range<u64> {
        self.start..self.end()
    }

    /// The bytes that matched.
    #[inline]
    pub fn as_bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// Copies the bytes out of the stream, so that the match can outlive it.
    #[inline]
    pub fn into_owned(self) -> StreamMatch<'static> {
        StreamMatch { pattern: self.pattern, start: self.start, bytes: Held::copy_of(&self.bytes) }
    }
}

impl fmt::Debug for StreamMatch<'_> {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("StreamMatch")
            .field("pattern", &self.pattern)
            .field("start", &self.start)
            .field("end", &self.end())
            .field("bytes", &quoted(&self.bytes))
            .finish()
    }
}

/// Why a [`Stream`] cannot go on.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum StreamError {
    /// Deciding the next match needs more text at once than
    /// [`RegexBuilder::stream_buffer_limit`] allows.
    #[non_exhaustive]
    BufferFull {
        /// The limit, in bytes.
        limit: usize,
        /// Where the text that had to be held begins.
        offset: u64,
    },
    /// Input was fed after [`Stream::finish`].
    FedAfterFinish,
    /// The pattern has a `\K`, which streams do not support.
    MovedStart,
    /// The pattern is in Python's dialect, and may prefer an empty match to a longer one from the
    /// same place, as `a*?` does. Python reports both, which streams do not support.
    PrefersEmpty,
}

impl fmt::Display for StreamError {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            StreamError::BufferFull { limit, offset } => write!(
                f,
                "a possible match at offset {offset} needs more than the stream's buffer limit \
                 of {limit} bytes; raise the limit or bound the pattern's repeats"
            ),
            StreamError::FedAfterFinish => f.write_str("the stream was fed after it was finished"),
            StreamError::PrefersEmpty => f.write_str(
                "a stream cannot search for a Python pattern that prefers an empty match to a \
                 longer one; make it consume something",
            ),
            StreamError::MovedStart => {
                f.write_str(r"a stream cannot search for a pattern with \K; use a look-behind")
            }
        }
    }
}

impl core::error::Error for StreamError {}
