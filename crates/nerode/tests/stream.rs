//! Streams under faults and limits. `nerode-oracle` checks their matches against whole input.

use std::collections::VecDeque;
use std::io::{self, ErrorKind, Read};

use nerode::Dialect;
use nerode::bytes::{Regex, RegexBuilder, StreamError};

/// A reader that gives one scripted result for each call.
struct Script(VecDeque<Result<&'static str, ErrorKind>>);

impl Read for Script {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.pop_front().unwrap_or(Ok(""))?.as_bytes().read(buffer)
    }
}

fn numbers_in(script: &[Result<&'static str, ErrorKind>]) -> Vec<Result<(u64, u64), ErrorKind>> {
    let matches = Regex::new("[0-9]+").unwrap().find_iter_reader(Script(script.to_vec().into()));
    matches.map(|found| found.map(|m| (m.start(), m.end())).map_err(|e| e.kind())).collect()
}

#[test]
fn a_passing_fault_loses_nothing() {
    let script =
        [Ok("a1"), Err(ErrorKind::Interrupted), Ok("2"), Err(ErrorKind::WouldBlock), Ok("3")];
    assert_eq!(numbers_in(&script), [Err(ErrorKind::WouldBlock), Ok((1, 4))]);
}

#[test]
fn a_lasting_fault_ends_the_iteration_without_a_cut_off_match() {
    let script = [Ok("1 and then 2"), Err(ErrorKind::BrokenPipe), Ok("3")];
    assert_eq!(numbers_in(&script), [Ok((0, 1)), Err(ErrorKind::BrokenPipe)]);
}

#[test]
fn a_match_is_reported_as_soon_as_it_is_certain() {
    let mut stream = Regex::new(r"ERROR \w+").unwrap().stream();
    stream.feed(b"ERROR disk\n");
    assert_eq!(stream.next_match().unwrap().unwrap().as_bytes(), b"ERROR disk");
}

#[test]
fn text_that_cannot_matter_does_not_count_against_the_limit() {
    for pattern in [r"<\w+>", r"(?<=<)\w+(?=>)", r"\bend\b"] {
        let regex = RegexBuilder::new(pattern).stream_buffer_limit(256).build().unwrap();
        let input = "some filler ".repeat(100_000) + "<end>";
        let matches: io::Result<Vec<_>> = regex.find_iter_reader(input.as_bytes()).collect();
        assert_eq!(matches.unwrap().len(), 1, "{pattern}");

        let mut stream = regex.stream();
        stream.feed(input.as_bytes());
        stream.feed(b"    ");
        assert!(stream.next_match().unwrap().is_some(), "{pattern}");
    }
}

#[test]
fn an_undecided_match_past_the_limit_is_an_error_that_names_the_place() {
    let regex = RegexBuilder::new("<[^>]*>").stream_buffer_limit(1000).build().unwrap();
    let mut matches = regex.find_iter_reader(b"<a> <".chain(io::repeat(b'x')));
    assert_eq!(matches.next().unwrap().unwrap().range(), 0..3);
    let error = matches.next().unwrap().unwrap_err().downcast::<StreamError>().unwrap();
    assert!(matches!(error, StreamError::BufferFull { limit: 1000, offset: 4, .. }), "{error}");
    assert!(matches.next().is_none());
}

#[test]
fn misuse_is_an_error() {
    let mut stream = Regex::new("a").unwrap().stream();
    stream.finish();
    stream.feed(b"a");
    assert_eq!(stream.next_match(), Err(StreamError::FedAfterFinish));

    let keep = RegexBuilder::new(r"a\Kb").dialect(Dialect::Perl).build().unwrap();
    assert_eq!(keep.stream().next_match(), Err(StreamError::MovedStart));
}

#[test]
fn a_reader_gives_the_bytes_of_matches_of_every_length() {
    let numbers: Vec<_> = (1..100).map(|len| "1234567890".repeat(10)[..len].to_owned()).collect();
    let input = numbers.join(" ");
    let matches = Regex::new("[0-9]+").unwrap().find_iter_reader(input.as_bytes());
    let texts = matches.map(|found| String::from_utf8(found.unwrap().as_bytes().into()).unwrap());
    assert_eq!(texts.collect::<Vec<_>>(), numbers);
}

#[test]
fn an_iterator_stays_at_its_end() {
    let mut matches = Regex::new("a*").unwrap().find_iter_reader(io::empty());
    assert_eq!(matches.next().unwrap().unwrap().range(), 0..0);
    assert!(matches.next().is_none() && matches.next().is_none());
}
