//! The automata toolbox on "the 16th symbol from the end is 1", whose minimal DFA has 65,536 states.

use std::hint::black_box;

use criterion::Criterion;
use nerode_automata::{Automaton, Builder, Format};
use regex_automata::MatchKind;
use regex_automata::dfa::{StartKind, dense};

fn from_the_end(place: u32) -> String {
    format!("[01]*1[01]{{{}}}", place - 1)
}

fn nfa(pattern: &str) -> Automaton {
    Builder::new().alphabet("01".chars().collect()).pattern(pattern).unwrap()
}

/// From the text of the pattern to its minimal DFA. The peer runs only at the size it can bear.
fn minimize(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("minimize");
    for place in [10, 16] {
        let (pattern, states) = (from_the_end(place), 1 << place);
        group.bench_function(format!("nerode/{states}"), |bencher| {
            bencher.iter(|| assert_eq!(nfa(&pattern).minimize().unwrap().state_count(), states));
        });
    }
    let config = dense::Config::new().minimize(true).match_kind(MatchKind::All);
    let mut peer = dense::Builder::new();
    peer.configure(config.start_kind(StartKind::Anchored));
    group.bench_function("regex-automata/1024", |bencher| {
        bencher.iter(|| peer.build(black_box(&from_the_end(10))).unwrap());
    });
}

fn compare(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("equiv");
    let (large, huge) = (from_the_end(16), from_the_end(61));
    let cases = [
        ("equal", [nfa(&large), nfa(&format!("(0*1)*0*1[01]{{15}}|{large}"))], None),
        ("early difference", [nfa(&huge), nfa(&format!("{huge}|101"))], Some("101")),
    ];
    for (name, [first, second], witness) in cases {
        group.bench_function(name, |bencher| {
            bencher.iter(|| {
                assert_eq!(first.shortest_difference(&second).unwrap().as_deref(), witness)
            });
        });
    }
}

fn files(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("write and read");
    let dfa = nfa(&from_the_end(16)).minimize().unwrap();
    for format in [Format::Table, Format::Json, Format::Jff] {
        group.bench_function(format!("{format:?}"), |bencher| {
            bencher.iter(|| {
                let mut file = Vec::new();
                dfa.write(format, &mut file).unwrap();
                Builder::new().read(&file[..]).unwrap()
            });
        });
    }
}

fn main() {
    let mut criterion = Criterion::default().sample_size(10).configure_from_args();
    minimize(&mut criterion);
    compare(&mut criterion);
    files(&mut criterion);
    criterion.final_summary();
}
