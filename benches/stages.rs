//! Criterion benchmarks of each stage, from the text of a pattern to its matches.

use std::hint::black_box;
use std::{iter, slice};

use criterion::{Criterion, Throughput};
use nerode_bench::corpus;
use nerode_dfa::{Dfa, determinize};
use nerode_nfa::{Alphabet, Nfa, Survey, Symbol};
use nerode_parser::{Expr, Options, Pattern};
use nerode_simd::{ByteSet, Cell, CellTable, ClassScan, Level, Needles};

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    construction(&mut criterion);
    scans(&mut criterion);
    search(&mut criterion);
    criterion.final_summary();
}

fn file(name: &str) -> String {
    corpus::file(name).expect("the corpus has this file")
}

/// Each stage of building a minimal DFA, given the result of the stage before.
fn construction(criterion: &mut Criterion) {
    let words = file("english-1000.txt").trim_end().replace('\n', "|");
    let patterns = [
        ("email", r"[\w.+-]{1,64}@[\w-]+(?:\.[\w-]+)+"),
        ("log-line", r#"(\S+) \S+ (\S+) \[([^\]]+)\] "(\w+) (\S+) ([^"]+)" (\d{3}) (\d+)"#),
        ("exponential", "[01]*1[01]{11}"),
        ("1000-words", &words),
    ];
    for (name, pattern) in patterns {
        let parsed = stage(criterion, "parse", name, || parse(pattern));
        let exprs = slice::from_ref(&parsed.expr);
        let alphabet = stage(criterion, "alphabet", name, || Survey::new(exprs).alphabet(true));
        let nfa = stage(criterion, "thompson", name, || thompson(exprs, &alphabet));
        let symbols: Vec<Symbol> = alphabet.symbols().collect();
        let dfa = stage(criterion, "subset", name, || subsets(&nfa, &symbols));
        stage(criterion, "minimize", name, || dfa.minimize());
    }
}

/// Benchmarks `work`, and returns what it makes.
fn stage<T>(criterion: &mut Criterion, stage: &str, name: &str, work: impl Fn() -> T) -> T {
    criterion.bench_function(&format!("{stage}/{name}"), |bencher| bencher.iter(&work));
    work()
}

fn parse(pattern: &str) -> Pattern {
    let parsed = nerode_parser::parse(black_box(pattern), &Options::default());
    parsed.expect("the pattern is valid")
}

fn thompson(exprs: &[Expr], alphabet: &Alphabet) -> Nfa {
    nerode_dfa::compile(exprs, alphabet, true, 1 << 30).expect("the pattern is small").nfa
}

fn subsets(nfa: &Nfa, symbols: &[Symbol]) -> Dfa {
    determinize(nfa, symbols, &mut |_| Ok(())).expect("there is no limit")
}

/// The vector scans, at each level that the processor has.
fn scans(criterion: &mut Criterion) {
    let text = file("english.txt").into_bytes();
    let lists = [
        ("literal", "Zanzibar".to_owned()),
        ("10-literals", file("english-10.txt")),
        ("1000-literals", file("english-1000.txt")),
    ];
    let mut group = criterion.benchmark_group("scan");
    group.throughput(Throughput::Bytes(text.len() as u64));
    for level in Level::available() {
        let digits = ClassScan::with_level(&ByteSet::range(b'0', b'9'), level);
        let next_digit = |from| Some(digits.find(&text, from) + 1).filter(|&end| end <= text.len());
        group.bench_function(format!("class/{}", level.name()), |b| b.iter(|| hits(next_digit)));
        for (name, list) in &lists {
            let cells: Vec<Vec<Cell>> =
                list.lines().map(|word| word.bytes().map(Cell::byte).collect()).collect();
            let words: Vec<&[Cell]> = cells.iter().map(Vec::as_slice).collect();
            let needles = Needles::with_level(&CellTable::default(), &words, level);
            let next_word = |from| needles.find(&text, from).map(|found| found.end);
            group
                .bench_function(format!("{name}/{}", level.name()), |b| b.iter(|| hits(next_word)));
        }
    }
    group.finish();
}

/// How many hits a scan has, given the end of the first one from any position.
fn hits(next_end: impl Fn(usize) -> Option<usize>) -> usize {
    iter::successors(next_end(black_box(0)), |&end| next_end(end)).count()
}

/// Whole searches through the public API.
fn search(criterion: &mut Criterion) {
    let cases = [
        ("inner-literal", "service.log", r"([\w.]+)@([\w.]+)"),
        ("no-literal", "english.txt", r"\b([a-z]{4}) ([a-z]{9})\b"),
        ("dense", "code.txt", r"(\w+)"),
        ("cyrillic", "russian.txt", r"\b(\w{12,})\b"),
        ("look-around", "english.txt", r"(?<=\s)([A-Z][a-z]+)(?=\s)"),
    ];
    let mut group = criterion.benchmark_group("search");
    for (name, haystack, pattern) in cases {
        let (text, regex) = (file(haystack), nerode::Regex::new(pattern).expect("it is valid"));
        group.throughput(Throughput::Bytes(text.len() as u64));
        group.bench_function(format!("{name}/find"), |b| b.iter(|| regex.find_iter(&text).count()));
        group.bench_function(format!("{name}/captures"), |bencher| {
            bencher.iter(|| regex.captures_iter(&text).count());
        });
        group.bench_function(format!("{name}/lines"), |bencher| {
            bencher.iter(|| text.lines().filter(|line| regex.is_match(line)).count());
        });
    }
    group.finish();
}
