//! Files that release 3fc018e wrote. They must open for ever, so they are never written anew.

use std::fs;

use crate::{assert_reads_as, read};

/// The name of each file, its language, and its number of states.
const AUTOMATA: [(&str, &str, usize); 3] = [
    ("minimal", r"-?[0-9]+(\.[0-9]+)?", 6),
    ("thompson", r#"(a|bc)*[ ,"<&#εé😀]?"#, 8),
    ("subsets", "[01]*01", 3),
];

#[test]
fn every_format_that_reads_back_still_opens() {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/released");
    for (name, pattern, states) in AUTOMATA {
        for format in ["fa", "json", "jff"] {
            let file = fs::read(format!("{folder}/{name}.{format}")).unwrap();
            assert_reads_as(&file, pattern);
            assert_eq!(read(&file).unwrap().state_count(), states, "{name}.{format}");
        }
    }
}
