//! The readers of tables, JFLAP files and JSON. Any input gives a fault with a line, or an
//! automaton that can be written in every format and read back.

#![no_main]

#[allow(dead_code, reason = "this target needs only part of the model")]
#[path = "../../crates/automata/tests/laws/model.rs"]
mod model;

use nerode_automata::{Automaton, Builder, ErrorKind, Format};

/// Valid files, into which the input is spliced so that it gets past the first checks.
const FILES: [&str; 6] = [
    "",
    include_str!("../../crates/automata/tests/textbook/epsilon-six.fa"),
    include_str!("../../crates/automata/tests/textbook/five-to-four.fa"),
    include_str!("../../crates/automata/tests/fixtures/version-1.json"),
    include_str!("../../crates/automata/tests/fixtures/version-7.jff"),
    include_str!("../../crates/automata/tests/fixtures/version-8.jflap"),
];

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let [file, high, low, cut, patch @ ..] = input else { return };
    let file = FILES[usize::from(*file) % FILES.len()].as_bytes();
    let (head, tail) =
        file.split_at(usize::from(u16::from_be_bytes([*high, *low])) % (file.len() + 1));
    let file = [head, patch, tail.get(usize::from(*cut)..).unwrap_or_default()].concat();
    match Builder::new().max_states(16).read(&file[..]) {
        Ok(automaton) => check(&automaton),
        Err(error) => assert!(error.line().is_some() || error.kind() != ErrorKind::File, "{error}"),
    }
});

fn check(automaton: &Automaton) {
    for format in [Format::Dot, Format::Mermaid, Format::Svg] {
        automaton.write(format, std::io::sink()).unwrap();
    }
    // The comparisons are made under the limit that the copy is read with.
    let mut json = Vec::new();
    automaton.write(Format::Json, &mut json).unwrap();
    model::files(&Builder::new().read(&json[..]).unwrap());
}
