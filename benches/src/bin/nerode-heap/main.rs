//! Measures nerode's use of the heap. This is a program of its own because counting allocations
//! would distort the timings of `nerode-bench`.

mod memory;
mod stream;

use std::process::ExitCode;

use clap::Parser;

#[global_allocator]
static HEAP: peak_alloc::PeakAlloc = peak_alloc::PeakAlloc;

/// Measures nerode's use of the heap
#[derive(Parser)]
enum Command {
    /// The memory of each benchmark's pattern with a warm cache, beside regex-automata's
    Memory(nerode_bench::suite::Selection),
    /// Pass gigabytes through a stream, and compare with a search in memory
    Stream(stream::Arguments),
}

fn main() -> ExitCode {
    sigpipe::reset();
    let outcome = match Command::parse() {
        Command::Memory(selection) => memory::run(&selection),
        Command::Stream(arguments) => stream::run(&arguments),
    };
    if let Err(error) = outcome {
        eprintln!("error: {error:#}");
        return ExitCode::FAILURE;
    }
    ExitCode::SUCCESS
}
