//! Measures nerode's use of the heap. This is a program of its own because counting allocations
//! would distort the timings of `nerode-bench`.

mod allocator;
mod cost;
mod memory;
mod monsters;
mod rules;
mod sizes;
mod stream;

use std::process::ExitCode;

use clap::Parser;

/// Measures nerode's use of the heap
#[derive(Parser)]
enum Command {
    /// The memory of each benchmark's pattern with a warm cache, beside regex-automata's
    Memory(nerode_bench::suite::Selection),
    /// Pass gigabytes through a stream, and compare with a search in memory
    Stream(stream::Arguments),
    /// The time and memory of hostile patterns, on a stack of 512 KiB
    Monsters(monsters::Arguments),
    /// The memory of warm rule sets beside regex-filtered, and of building ten times the rules
    Rules(rules::Arguments),
    /// The time and memory of large jobs, beside those of a tenth of the size
    Sizes(sizes::Arguments),
}

fn main() -> ExitCode {
    sigpipe::reset();
    let outcome = match Command::parse() {
        Command::Memory(selection) => memory::run(&selection),
        Command::Stream(arguments) => stream::run(&arguments),
        Command::Monsters(arguments) => monsters::run(&arguments),
        Command::Rules(arguments) => rules::run(&arguments),
        Command::Sizes(arguments) => sizes::run(&arguments),
    };
    if let Err(error) = outcome {
        eprintln!("error: {error:#}");
        return ExitCode::FAILURE;
    }
    ExitCode::SUCCESS
}
