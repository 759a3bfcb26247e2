//! A lexer: one set of patterns, asked for the longest match at each offset.
//!
//!     cargo run --example lexer -- 'if rate >= 2.5 /* percent */ { alarm("high") }'

use std::process::ExitCode;

use nerode::{RegexSet, RegexSetBuilder};

/// Each kind of token and its pattern. Of two equally long matches, the earlier kind wins.
const KINDS: [(&str, &str); 7] = [
    ("space", r"\s+"),
    ("comment", r"(?bs)/\*~(.*\*/.*)\*/"),
    ("keyword", r"if|else|while"),
    ("name", r"\p{XID_Start}\p{XID_Continue}*"),
    ("number", r"[0-9]+(\.[0-9]+)?"),
    ("string", r#""([^"\\]|\\.)*""#),
    ("operator", r"[-+*/(){},;]|[<>=!]=?"),
];

fn lexer() -> RegexSet {
    let patterns = KINDS.map(|(_, pattern)| pattern);
    RegexSetBuilder::new(patterns).leftmost_longest(true).build().expect("the patterns are valid")
}

/// The kind and text of each token but spaces, or the offset at which no token starts.
fn tokens<'s>(lexer: &RegexSet, source: &'s str) -> Result<Vec<(&'static str, &'s str)>, usize> {
    let (mut tokens, mut at) = (Vec::new(), 0);
    while at < source.len() {
        let token = lexer.find_anchored(source, at).ok_or(at)?;
        let (kind, _) = KINDS[token.pattern()];
        if kind != "space" {
            tokens.push((kind, token.as_str()));
        }
        at = token.end();
    }
    Ok(tokens)
}

fn main() -> ExitCode {
    let Some(source) = std::env::args().nth(1) else {
        eprintln!("usage: lexer SOURCE");
        return ExitCode::FAILURE;
    };
    let lexer = lexer();
    match tokens(&lexer, &source) {
        Ok(tokens) => {
            tokens.iter().for_each(|(kind, text)| println!("{kind:8} {text}"));
            return ExitCode::SUCCESS;
        }
        Err(at) if lexer.could_match(&source[at..]) => eprintln!("unfinished token at byte {at}"),
        Err(at) => eprintln!("no token starts at byte {at}"),
    }
    ExitCode::FAILURE
}

#[test]
fn the_longest_token_wins_and_then_the_earliest_kind() {
    let found = tokens(&lexer(), "if iffy>=2.5 /* a */ */").unwrap();
    let wanted = [
        ("keyword", "if"),
        ("name", "iffy"),
        ("operator", ">="),
        ("number", "2.5"),
        ("comment", "/* a */"),
        ("operator", "*"),
        ("operator", "/"),
    ];
    assert_eq!(found, wanted);
    assert_eq!(tokens(&lexer(), "x = \"open"), Err(4));
}
