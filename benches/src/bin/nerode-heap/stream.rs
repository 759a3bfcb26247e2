//! Passes one block of text through a stream over and over.
//!
//! The reader copies from memory, as a read from the page cache does. The search in memory runs on
//! the same block, which is by default too large for the processor's caches, as a file would be.
//! It runs between copies of the block, off the stream's clock, so both meet the same noise.

use std::hint::black_box;
use std::io::{self, Read};

use anyhow::{Result, ensure};
use nerode::bytes::Regex;
use nerode_bench::corpus;
use nerode_bench::timing::{rounded, throughput};

use crate::allocator::HEAP;

/// A name, a haystack and a pattern. No match spans two copies of the haystack.
const CASES: [(&str, &str, &str); 6] = [
    ("rare literal", "service.log", "out of memory"),
    ("few literals", "service.log", "(?i)fatal|panic|refused"),
    ("addresses", "service.log", r"\b(?:\d{1,3}\.){3}\d{1,3}\b"),
    ("dense numbers", "access.log", r"\d+"),
    ("look-around", "english.txt", r"(?<= )[A-Z][a-z]+(?=\s)"),
    ("long Russian words", "russian.txt", r"\b\w{12,}\b"),
];

#[derive(clap::Args)]
pub struct Arguments {
    /// How much to pass through the stream for each pattern
    #[arg(short, long, default_value_t = 10.0)]
    gigabytes: f64,
    /// The size of the block, in megabytes
    #[arg(short, long, default_value_t = 250, value_parser = clap::value_parser!(u16).range(1..))]
    block: u16,
    /// Only patterns whose name contains this
    #[arg(short, long, default_value = "")]
    filter: String,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    println!(
        "pattern                  GB     matches    in memory     streamed  share    peak heap"
    );
    for (name, file, pattern) in CASES.iter().filter(|case| case.0.contains(&arguments.filter)) {
        let block = corpus::file(file)?.repeat(arguments.block.into()).into_bytes();
        let copies = (arguments.gigabytes * 1e9 / block.len() as f64).ceil().max(1.0) as u64;
        let bytes = copies * block.len() as u64;

        let regex = Regex::new(pattern)?;
        let search = || regex.find_iter(&block).map(|m| black_box(m.range())).fold(0, |n, _| n + 1);
        let in_block = search();
        let streamed = stream(pattern, &block, copies, &|| _ = black_box(search()))?;
        let in_memory = streamed.seconds_in_memory;

        let (matches, expected) = (streamed.matches, in_block * copies);
        ensure!(matches == expected, "{name}: the stream gave {matches} matches, not {expected}");
        println!(
            "{name:20} {:>6} {matches:>11} {:>12} {:>12} {:>5.0}% {:>9} kB",
            rounded(bytes as f64 / 1e9),
            throughput(block.len() as u64, in_memory),
            throughput(bytes, streamed.seconds),
            100.0 * in_memory * copies as f64 / streamed.seconds,
            rounded(streamed.peak_heap as f64 / 1e3),
        );
    }
    Ok(())
}

struct Streamed {
    matches: u64,
    seconds: f64,
    /// The mean time for one block.
    seconds_in_memory: f64,
    /// Of the compiled pattern, its cache and the stream together.
    peak_heap: usize,
}

fn stream(pattern: &str, block: &[u8], copies: u64, in_memory: &dyn Fn()) -> Result<Streamed> {
    HEAP.reset_peak_usage();
    let heap_before = HEAP.current_usage();
    let regex = Regex::new(pattern)?;
    let start = cpu_time::ThreadTime::now();
    let mut matches = 0;
    let (mut aside, mut passes) = (0.0, 0.0);
    let between = &mut || {
        let start = cpu_time::ThreadTime::now();
        in_memory();
        (aside, passes) = (aside + start.elapsed().as_secs_f64(), passes + 1.0);
    };
    for found in regex.find_iter_reader(Repeated { block, rest: &[], copies, between }) {
        let found = found?;
        black_box(found.start()..found.end());
        matches += 1;
    }
    let seconds = start.elapsed().as_secs_f64() - aside;
    let peak_heap = HEAP.peak_usage().saturating_sub(heap_before);
    Ok(Streamed { matches, seconds, seconds_in_memory: aside / passes, peak_heap })
}

/// Reads `rest`, and then `block` so many times.
struct Repeated<'a> {
    block: &'a [u8],
    rest: &'a [u8],
    copies: u64,
    /// Called before every other copy.
    between: &'a mut dyn FnMut(),
}

impl Read for Repeated<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.rest.is_empty() && self.copies > 0 {
            self.rest = self.block;
            self.copies -= 1;
            if self.copies.is_multiple_of(2) {
                (self.between)();
            }
        }
        self.rest.read(buffer)
    }
}
