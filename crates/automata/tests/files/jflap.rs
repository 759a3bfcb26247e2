//! JFLAP files, against a model of how JFLAP 7.1 runs them.

use std::collections::BTreeSet;

use nerode_automata::{Automaton, Builder, Format};
use roxmltree::{Document, Node};

use crate::{assert_reads_as, read, written};

/// Runs a string as JFLAP does: on UTF-16 units, with any label that holds `[` as a range, and
/// with no ε-closure after a range. Like JFLAP, it panics on a label that is too short for one.
fn jflap_accepts(document: &Document, text: &str) -> bool {
    fn field<'a>(node: Node<'a, 'a>, tag: &str) -> Option<&'a str> {
        node.children()
            .find(|child| child.has_tag_name(tag))
            .map(|child| child.text().unwrap_or(""))
    }
    let nodes =
        |tag: &'static str| document.descendants().filter(move |node| node.has_tag_name(tag));
    let marked = |mark: &'static str| {
        nodes("state")
            .filter(move |&state| field(state, mark).is_some())
            .map(|s| s.attribute("id").unwrap())
    };
    let moves: Vec<_> =
        nodes("transition").map(|t| ["from", "read", "to"].map(|f| field(t, f).unwrap())).collect();
    let units: Vec<u16> = text.encode_utf16().collect();
    // A state, the units read, and whether its ε-moves are followed.
    let mut stack: Vec<_> = marked("initial").map(|state| (state, 0, true)).collect();
    let mut seen = BTreeSet::new();
    while let Some(now @ (state, at, closes)) = stack.pop() {
        if !seen.insert(now) {
            continue;
        }
        for &[_, label, to] in moves.iter().filter(|[from, ..]| *from == state) {
            let label: Vec<u16> = label.encode_utf16().collect();
            if let Some(bracket) = label.iter().position(|&unit| unit == u16::from(b'[')) {
                let range = label[bracket + 1]..=label[bracket + 3];
                stack.extend(
                    units.get(at).filter(|unit| range.contains(unit)).map(|_| (to, at + 1, false)),
                );
            } else if units[at..].starts_with(&label) && (closes || !label.is_empty()) {
                stack.push((to, at + label.len(), true));
            }
        }
    }
    marked("final").any(|state| seen.iter().any(|&(s, at, _)| (s, at) == (state, units.len())))
}

#[test]
fn jflap_accepts_what_we_do_or_we_say_that_it_cannot() {
    let patterns = [
        ("[^a]", false),
        ("[^a]{2}", false),
        (r"a\x1B?", false),
        (r"\w*", false),
        ("[a-z]*ing", true),
        (r"a\[b", true),
        (r"[\[-z]+|[A-\[]*s?", true),
        (r"(\[|[ -~])?[\t\n]*😀?", true),
        (r"[^\x00-\x1F\x{FFFE}-\x{10FFFF}]+", true),
    ];
    let symbols =
        ["", "a", "b", "s", "[", "\\", "]", " ", "\n", "\x1B", "é", "\u{E000}", "😀", "𐐀"];
    let pairs = symbols.iter().flat_map(|a| symbols.map(|b| format!("{a}{b}")));
    let pairs = pairs.step_by(if nerode_runtime::is_thorough() { 1 } else { 11 });
    let texts: Vec<_> = pairs.chain(["sing", "ing", "a[b"].map(String::from)).collect();
    for (pattern, is_exact) in patterns {
        let nfa = Automaton::from_pattern(pattern).unwrap();
        for automaton in [nfa.minimize().unwrap().trim(), nfa.minimize().unwrap(), nfa] {
            assert_eq!(automaton.caveat(Format::Jff).is_none(), is_exact, "{pattern}");
            let file = written(&automaton, Format::Jff);
            let document = Document::parse(&file).unwrap();
            for text in &texts {
                let (theirs, ours) = (jflap_accepts(&document, text), automaton.accepts(text));
                let is_excused = !is_exact && ours && text.contains(['\x1B', '😀', '𐐀']);
                assert!(theirs == ours || is_excused, "{pattern} on {text:?}");
            }
            assert_reads_as(&file, pattern);
            assert_eq!(read(&file).unwrap().notes(), []);
        }
    }
}

fn with_label(label: &str) -> String {
    let states = r#"<state id="0"><initial/></state><state id="1"><final/></state>"#;
    let transition =
        format!("<transition><from>0</from><to>1</to><read>{label}</read></transition>");
    format!("<structure><type>fa</type><automaton>{states}{transition}</automaton></structure>")
}

#[test]
fn the_labels_of_the_first_release_always_open() {
    for (label, pattern) in
        [("[", r"\["), (r"[\x{0}-\x{60}]", r"[\x00-`]"), ("[b-\u{10FFFF}]", r"[^\x00-a]")]
    {
        assert_reads_as(with_label(label), pattern);
    }
}

#[test]
fn a_doubtful_label_is_read_as_jflap_reads_it_and_noted() {
    for (label, pattern, advice) in [
        ("0,1", "0,1", "an arrow of its own"),
        ("a, b", "a, b", "an arrow of its own"),
        ("0+1", r"0\+1", "an arrow of its own"),
        ("0..9", r"0\.\.9", "[0-9]"),
        ("a-z", "a-z", "[0-9]"),
        ("λ", "λ", "leave the label empty"),
        ("eps", "eps", "leave the label empty"),
        ("a ", "a ", "a space"),
        ("a*", r"a\*", "expression"),
        ("[0,2]", "[0-2]", "the one range"),
        ("[9-0]", r"[^\s\S]", "nothing in it"),
    ] {
        assert_reads_as(with_label(label), pattern);
        let note = read(with_label(label)).unwrap().notes()[0].to_string();
        assert!(note.contains(label) && note.contains(advice), "{note}");
    }
    for label in ["a", ",", "ab", "[0-9]", ""] {
        assert_eq!(Builder::new().read(with_label(label).as_bytes()).unwrap().notes(), []);
    }
}
