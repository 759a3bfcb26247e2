//! The laws of regular languages, on two automata that the input describes.

#![no_main]

#[path = "../../crates/automata/tests/laws/model.rs"]
mod model;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let mut bytes = input.iter();
    model::check(&mut |bound| bytes.next().map_or(0, |&byte| usize::from(byte) % bound));
});
