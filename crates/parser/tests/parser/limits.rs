//! Huge and deep patterns, on a small stack.

use nerode_parser::Dialect::{Basic, Extended, Fixed, Standard, Textbook};
use nerode_parser::{Expr, Options, parse};

use crate::{options, tree};

fn on_small_stack(test: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(512 << 10).spawn(test).unwrap().join().unwrap();
}

fn nested(opener: &str, closer: &str) -> String {
    format!("{}a{}", opener.repeat(200_000), closer.repeat(200_000))
}

#[test]
fn deep_nesting_is_an_error() {
    on_small_stack(|| {
        for (dialect, pattern) in [
            (Standard, "(".repeat(1_000_000)),
            (Standard, nested("(?:", ")")),
            (Standard, nested("[", "]")),
            (Standard, nested("", "*")),
            (Standard, format!("[{}]", nested("", "&&a"))),
            (Basic, nested(r"\(", r"\)")),
            (Extended, nested("", "+")),
            (Textbook, nested("¬", "")),
        ] {
            let error = parse(&pattern, &options(dialect)).unwrap_err().to_string();
            assert!(error.contains("nests deeper") && error.len() < 500, "{error}");
        }
    });
}

#[test]
fn a_deep_tree_is_built_rewritten_and_dropped() {
    on_small_stack(|| {
        let options = Options { nest_limit: u32::MAX, ..Options::default() };
        let deep = nested("(", ")");
        let mut pattern = parse(&deep, &options).unwrap();
        pattern.whole_word(true);
        pattern.confine_to_lines(b'\n', true);
        assert_eq!(pattern.depth, 200_002);
        assert_eq!(parse(&format!("{deep}{{0}}"), &options).unwrap().depth, 1);
        assert_eq!(parse(&nested("(?:.", ")"), &options).unwrap().depth, 2);
        assert_eq!(parse(&nested("[", "]"), &options).unwrap().depth, 1);
        let plain = nested("(?:", ")*");
        for broken in [format!("{deep})"), format!("{deep}|["), format!("(?b)~({plain}$)")] {
            assert!(parse(&broken, &options).is_err());
        }
    });
}

#[test]
fn long_text_is_one_literal() {
    on_small_stack(|| {
        let text = "жa".repeat(300_000);
        for dialect in [Standard, Basic, Fixed, Textbook] {
            assert!(tree(dialect, &text) == Expr::Literal(text.as_bytes().into()));
        }
    });
}

#[test]
fn the_length_limit_holds() {
    let options = Options { length_limit: 3, ..Options::default() };
    assert!(parse("aé", &options).is_ok());
    assert!(parse("éé", &options).unwrap_err().to_string().contains("limit of 3 bytes"));
}

#[test]
fn different_large_classes_cannot_fill_memory() {
    let pattern: String = ('\u{F0000}'..).take(12_000).map(|c| format!(r"[\w{c}]")).collect();
    let error = parse(&pattern, &Options::default()).unwrap_err();
    assert!(error.is_too_big() && error.to_string().contains("size limit of 67108864 bytes"));
    assert!(parse(&pattern, &Options { size_limit: 1 << 30, ..Options::default() }).is_ok());
}
