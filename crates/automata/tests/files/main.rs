//! Files as people save them, their faults, and what is written.

mod functions;
mod jflap;
mod notes;
mod pictures;
mod released;

use nerode_automata::{Automaton, Builder, Error, ErrorKind, Format};

fn read(file: impl AsRef<[u8]>) -> Result<Automaton, Error> {
    Builder::new().read(file.as_ref())
}

#[track_caller]
fn assert_reads_as(file: impl AsRef<[u8]>, pattern: &str) {
    let shown = String::from_utf8_lossy(file.as_ref());
    let automaton = read(&file).unwrap_or_else(|error| panic!("{error}\n{shown}"));
    let wanted = Automaton::from_pattern(pattern).unwrap();
    assert_eq!(automaton.shortest_difference(&wanted).unwrap(), None, "{shown}");
}

fn written(automaton: &Automaton, format: Format) -> String {
    let mut file = Vec::new();
    automaton.write(format, &mut file).unwrap();
    String::from_utf8(file).unwrap()
}

#[test]
fn tables_are_read_however_they_are_typed() {
    let tables = [
        "0 1\n->p {p,q} p\nq - r\n*r ∅ {}",
        "δ 0 1\n→ p { p, q } {p}\nq φ {r}\n* r — —\n",
        "Table 1\n\nPresent state  0  1\n-> p  p,q  p\nq - r  # a remark\nr* - -",
        "NFA -> DFA, part 2\nQ\\Σ 0 1 λ\n*r - - -\nq - r -\n->p {p q} p -",
        "state,0,1\n->p,{p,q},p\nq,,r\n*r,,",
        "0,1\n->p,{p,q},p\nq,,r\n*r,,",
        "\"state\",\"0\",\"1\"\n\"->p\",\"{p,q}\",\"p\"\n\"q\",\"\",\"r\"\n\"*r\",\"-\",\"-\"",
        "sep=;\nMy automaton;;;;\n;;;;\n;;0;1;\n->;p;p,q;p;\n;q;;r;\n*;r;;;\n;;;;",
        "\t0\t1\n->p\tp, q\tp\nq\t\tr\n*r\t\t\n",
        "\t\t0\t\t1\n->p\t\t{p,q}\tp\nq\t\t-\t\tr\n*r\t\t-\t\t-\n",
        "# NFA\n| **δ** | `0` | `1` |\n|:-:|:-:|:-:|\n| → **p** | {p, q} | p |\n| q | | r |\n| \\*r | | |",
        "     | 0     1\n-----+--------\n-> p | {p,q} p\n   q | -     r\n * r | -     -",
        "<b>state</b>,,0,1\n->p,,{p,q},p\nq,,,r\n<-r,,,",
        "0 1\n1 - 2\n*2 - -\n->0 {0,1} 0",
        "0 1\n->{p} {q,p} {p}\n{p,q} {p,q} {p,r}\n*{p,r} {p,q} {p}",
    ];
    for table in tables {
        for line_end in ["\n", "\r\n", "\r"] {
            assert_reads_as(table.replace('\n', line_end), "[01]*01");
        }
    }
    assert_reads_as(
        "a-z \\d [,;] +\n->*s s t t -\n*t - t - s",
        r"([a-z]|[\d,;]\d*\+)*([\d,;]\d*)?",
    );
    assert_reads_as("a,b\n<->p,p,", "a*");
    assert_reads_as("a b\n->p r -\n->q - r\n*r - -", "a|b");
}

#[test]
fn encodings_are_found() {
    let table = "état a ε\n→é - f\n*f f ∅\n";
    let marked = format!("\u{FEFF}{table}");
    assert_reads_as(&marked, "a*");
    for text in [table, &marked] {
        assert_reads_as(Vec::from_iter(text.encode_utf16().flat_map(u16::to_le_bytes)), "a*");
        assert_reads_as(Vec::from_iter(text.encode_utf16().flat_map(u16::to_be_bytes)), "a*");
    }
    assert_reads_as(Vec::from_iter(marked.chars().flat_map(|c| u32::from(c).to_le_bytes())), "a*");
    assert_eq!(read(b"a\n->*\xE9 \xE9").unwrap().name(0), "é");
    assert_reads_as(encoding_rs::SHIFT_JIS.encode("a ε\n→p φ f\n*f f φ").0, "a*");

    assert_reads_as([b"# caf\xE9\n", table.as_bytes()].concat(), "a*");

    // This byte is å in the West and ε in Greece.
    let doubtful = b"# title\na \xE5\n->p - f\n*f f -";
    let error = read(doubtful).unwrap_err();
    assert_eq!((error.kind(), error.line()), (ErrorKind::Encoding, Some(2)));
    assert!(Builder::new().encoding("windows-1253").read(&doubtful[..]).unwrap().accepts(""));
    assert!(Builder::new().encoding("latin1").read(&doubtful[..]).unwrap().accepts("å"));
}

const JFLAP_7: &str = include_str!("../fixtures/version-7.jff");

const JFLAP_8: &str = include_str!("../fixtures/version-8.jflap");

#[test]
fn both_layouts_of_jflap_are_read() {
    assert_reads_as(JFLAP_7, "(a b[0-9]*)+");
    assert_reads_as(JFLAP_8, "(10)*");
    assert_eq!(read(JFLAP_8).unwrap().alphabet().to_string(), "[012]");
}

#[test]
fn json_of_version_1_always_opens() {
    let file = include_str!("../fixtures/version-1.json");
    assert_reads_as(file, "(-?[0-9]|😀)[0-9é]*");
    assert_eq!(read(file).unwrap().alphabet().len(), 14);
    assert_eq!(written(&read(file).unwrap(), Format::Json), file.replace("\r\n", "\n"));
}

#[test]
fn a_fault_has_its_line_and_cause() {
    let json = include_str!("../fixtures/version-1.json");
    let faults = [
        ("", 1, "no automaton"),
        ("a b\np p p", 2, "no start state"),
        ("->p p p", 1, "header"),
        ("a b\n->p p q\n\nq q x", 4, "`x` has no row"),
        ("a b\n->p p q\nq q", 3, "has 1 cell"),
        ("a b\n->p p\nq q q", 2, "has 1 cell"),
        ("a b\n->p p p p\nq q q", 2, "has 3 cells"),
        ("s,a,b\n->p,p,q\nq,q,q,q", 3, "has 3 cells"),
        ("a b\n->p p p\np p p", 3, "already has a row, on line 2"),
        ("a a\n->p p p", 1, "two columns"),
        ("state on off\n->p p p", 1, "`on` in the header is not a symbol"),
        ("a b\n->p {p,p p", 2, "closing brace"),
        (&JFLAP_7.replace(">fa<", ">pda<"), 1, "pushdown"),
        (&JFLAP_8.replace("\"fsa\"", "\"pda\""), 1, "pushdown"),
        (&JFLAP_7.replace("<to>4", "<to>5"), 5, "no state has the id `5`"),
        (&JFLAP_7.replace("<initial/>", ""), 1, "initial"),
        (&JFLAP_7.replace("b</read>", "b</red>"), 3, "faulty XML"),
        (&"<a>".repeat(200_000), 1, "nested"),
        (&json.replace("\"version\": 1", "\"version\": 2"), 2, "version 2"),
        (&json.replace("\"name\": \"😀\"", "\"name\": \"sign\""), 8, "a second state"),
        (&json.replace("\"accepting\": true", "\"acepting\": true"), 7, "unknown field"),
        (&json.replace("[\"-\"]", "[\"+\"]"), 5, "`+` is not in the alphabet"),
        (&json.replace("\"name\": \"{more}\"", "\"name\": \"x\""), 6, "no state is named"),
    ];
    for (file, line, cause) in faults {
        let error = read(file).unwrap_err();
        assert!(error.line() == Some(line) && error.to_string().contains(cause), "{error}\n{file}");
    }
}

#[test]
fn files_are_limited() {
    let table = "a\n->p q\nq p".as_bytes();
    let kind = |builder: Builder| builder.read(table).map(|_| ()).map_err(|error| error.kind());
    assert_eq!(kind(Builder::new().max_file_size(11).max_states(2)), Ok(()));
    assert_eq!(kind(Builder::new().max_file_size(10)), Err(ErrorKind::FileTooLarge));
    assert_eq!(kind(Builder::new().max_states(1)), Err(ErrorKind::TooManyStates));
}

#[test]
fn signs_pasted_from_slides_keep_their_meaning() {
    let plain = read("a ε\n-> p p q\n* q - -").unwrap().to_string();
    for (epsilon, arrow, nothing) in [('∈', '🡪', '⌀'), ('𝜀', '\u{F0E0}', '𝜙'), ('𝜆', '→', '𝜑')]
    {
        let pasted = read(format!("a {epsilon}\n{arrow} p p q\n* q {nothing} {nothing}")).unwrap();
        assert_eq!(pasted.to_string(), plain);
        let symbol = epsilon.to_string();
        let table = Builder::new().pattern(&symbol).unwrap().to_string();
        let back = read(&table).unwrap();
        assert!(back.accepts(&symbol) && !back.accepts(""), "{table}");
    }
}
