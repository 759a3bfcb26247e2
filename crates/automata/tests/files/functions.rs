//! The functions in C and Rust, compiled and held equal to their automata. The C compiler is the one
//! that Rust links with.

#![cfg(unix)]

use std::fs;
use std::path::Path;
use std::process::Command;

use nerode_automata::{Automaton, Builder, Format};

const PATTERNS: [&str; 10] = [
    r"-?[0-9]+(\.[0-9]+)?",
    r"\w+@\w+",
    r"[^\s\S]",
    "",
    "(?s).*",
    "(?s).",
    r"[^a]\x00?",
    r"[\x7F-\x{7FF}\x{D7FF}\x{E000}\x{10FFFF}]*",
    "(?i)ǆ|😀+",
    "[01]*1[01]{8}",
];

/// Strings of each language, near misses, and bytes that are not UTF-8.
fn samples(automata: &[Automaton]) -> Vec<Vec<u8>> {
    let mut rng = fastrand::Rng::with_seed(1);
    let invalid: [&[u8]; 9] = [
        b"\x80",
        b"\xC0\x80",
        b"\xC2",
        b"\xE0\x9F\xBF",
        b"\xED\xA0\x80",
        b"\xF0\x8F\xBF\xBF",
        b"\xF4\x90\x80\x80",
        b"\xF8\x88\x80\x80",
        b"\xE2\x82a",
    ];
    let mut samples = Vec::from(invalid.map(Vec::from));
    let edges = "\0\x7F\u{80}\u{7FF}\u{800}\u{D7FF}\u{E000}\u{FFFF}\u{10000}\u{10FFFF}";
    samples.extend(edges.chars().map(|symbol| symbol.to_string().into_bytes()));
    for automaton in automata {
        for text in automaton
            .examples()
            .unwrap()
            .take(5)
            .chain(automaton.random_examples(1).unwrap().take(40))
        {
            let mut bytes = text.into_bytes();
            samples.push(bytes.clone());
            bytes.insert(rng.usize(..=bytes.len()), rng.u8(..));
            bytes.remove(rng.usize(..bytes.len()));
            samples.push(bytes);
        }
    }
    samples
}

/// Compiles a program and gives what it prints.
fn run(folder: &Path, name: &str, source: &str, compiler: &[&str]) -> String {
    let (file, program) = (folder.join(name), folder.join("program"));
    fs::write(&file, source).unwrap();
    let built = Command::new(compiler[0])
        .args(&compiler[1..])
        .arg(file)
        .arg("-o")
        .arg(&program)
        .output()
        .unwrap();
    assert!(built.status.success(), "{}", String::from_utf8_lossy(&built.stderr));
    String::from_utf8(Command::new(program).output().unwrap().stdout).unwrap()
}

#[test]
fn the_functions_accept_what_their_automata_do() {
    let mut automata = Vec::from(PATTERNS.map(|pattern| Automaton::from_pattern(pattern).unwrap()));
    automata.push(Builder::new().alphabet("aé".chars().collect()).pattern(".*é").unwrap());
    automata.push(Builder::new().alphabet("".chars().collect()).pattern("").unwrap());
    let samples = samples(&automata);
    let verdicts = automata.iter().flat_map(|automaton| {
        samples.iter().map(|bytes| str::from_utf8(bytes).is_ok_and(|text| automaton.accepts(text)))
    });
    let wanted: String = verdicts.map(|accepted| if accepted { '1' } else { '0' }).collect();

    let functions = |format| {
        let mut source = Vec::new();
        for (at, automaton) in automata.iter().enumerate() {
            automaton.write_named(format, &format!("f{at}"), &mut source).unwrap();
        }
        String::from_utf8(source).unwrap()
    };
    let names: String = (0..automata.len()).map(|at| format!("f{at}, ")).collect();
    let literal =
        |bytes: &Vec<u8>| String::from_iter(bytes.iter().map(|byte| format!(r"\x{byte:02x}")));
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("functions");
    fs::create_dir_all(&folder).unwrap();

    let texts: String =
        samples.iter().map(|s| format!("{{\"{}\", {}}},\n", literal(s), s.len())).collect();
    let main = format!(
        "#include <stdio.h>
        static bool (*const all[])(const char *, size_t) = {{{names}}};
        static const struct {{ const char *text; size_t length; }} samples[] = {{{texts}}};
        int main(void) {{
            for (size_t f = 0; f < sizeof all / sizeof *all; f++)
                for (size_t s = 0; s < sizeof samples / sizeof *samples; s++)
                    putchar(all[f](samples[s].text, samples[s].length) ? '1' : '0');
        }}\n"
    );
    let strict = ["cc", "-std=c99", "-pedantic", "-Wall", "-Wextra", "-Wconversion", "-Werror"];
    assert_eq!(run(&folder, "all.c", &(functions(Format::C) + &main), &strict), wanted);

    let texts: String =
        samples.iter().map(|sample| format!("b\"{}\",\n", literal(sample))).collect();
    let main = format!(
        "fn main() {{
            let (all, samples): (&[fn(&'static [u8]) -> bool], &[&[u8]]) = (&[{names}], &[{texts}]);
            all.iter().for_each(|f| samples.iter().for_each(|s| print!(\"{{}}\", u8::from(f(s)))));
        }}"
    );
    let strict = ["rustc", "--edition=2021", "-Dwarnings"];
    assert_eq!(run(&folder, "all.rs", &(functions(Format::Rust) + &main), &strict), wanted);
}

#[test]
fn a_name_must_be_an_identifier() {
    let automaton = Automaton::from_pattern("a").unwrap();
    for name in ["", "1st", "a b", "match", "int", "f(){}"] {
        assert!(automaton.write_named(Format::C, name, std::io::sink()).is_err(), "{name}");
    }
}
