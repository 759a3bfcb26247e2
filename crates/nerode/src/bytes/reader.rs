//! Searching all that a reader yields. This alone needs the standard library.

extern crate std;

use core::iter::FusedIterator;
use std::io::{self, Read};

use super::stream::{Stream, StreamError, StreamMatch};
use super::{Regex, RegexSet};

/// Adds the search of a reader to a regex or set.
macro_rules! reader_method {
    ($searcher:ident) => {
        impl $searcher {
            /// The matches in all that `reader` yields, exactly as [`Self::find_iter`] would find
            /// them in memory. The reader needs no buffer of its own.
            ///
            /// ```
            /// let serial = nerode::bytes::Regex::new(r"SN-\d+")?;
            /// let input: &[u8] = b"unit SN-204 replaced";
            /// for found in serial.find_iter_reader(input) {
            ///     let found = found?;
            ///     assert_eq!((found.start(), found.as_bytes()), (5, &b"SN-204"[..]));
            /// }
            /// # Ok::<(), Box<dyn std::error::Error>>(())
            /// ```
            pub fn find_iter_reader<R: Read>(&self, reader: R) -> ReaderMatches<R> {
                ReaderMatches { stream: self.stream(), reader, failed: false }
            }
        }
    };
}

reader_method!(Regex);
reader_method!(RegexSet);

impl From<StreamError> for io::Error {
    #[inline]
    fn from(error: StreamError) -> io::Error {
        io::Error::other(error)
    }
}

/// The matches in what a reader yields. See [`Regex::find_iter_reader`].
///
/// An error is the reader's own, or wraps a [`StreamError`], and it ends the iteration. The
/// exceptions are [`io::ErrorKind::WouldBlock`] and [`io::ErrorKind::TimedOut`], after which the
/// next call reads on, and [`io::ErrorKind::Interrupted`], which is retried at once.
#[derive(Debug)]
pub struct ReaderMatches<R> {
    stream: Stream,
    reader: R,
    failed: bool,
}

impl<R: Read> ReaderMatches<R> {
    /// Reads once. Says whether the stream may have more to give.
    #[inline(never)]
    fn read_more(&mut self) -> io::Result<bool> {
        if self.stream.finished {
            return Ok(false);
        }
        match self.stream.inner.fill(|room| self.reader.read(room)) {
            Ok(0) => self.stream.finish(),
            Err(error) if error.kind() != io::ErrorKind::Interrupted => return Err(error),
            _ => {}
        }
        Ok(true)
    }
}

impl<R: Read> Iterator for ReaderMatches<R> {
    type Item = io::Result<StreamMatch<'static>>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        use io::ErrorKind::{TimedOut, WouldBlock};
        while !self.failed {
            let error = match self.stream.next_match() {
                Ok(Some(found)) => return Some(Ok(found.into_owned())),
                Ok(None) => match self.read_more() {
                    Ok(true) => continue,
                    Ok(false) => break,
                    Err(error) => error,
                },
                Err(error) => error.into(),
            };
            self.failed = !matches!(error.kind(), WouldBlock | TimedOut);
            return Some(Err(error));
        }
        None
    }
}

impl<R: Read> FusedIterator for ReaderMatches<R> {}
