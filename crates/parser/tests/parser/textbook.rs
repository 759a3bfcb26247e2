//! Textbook notation, by its translation into the standard dialect.

use nerode_parser::Dialect::{Standard, Textbook};
use nerode_parser::parse;

use crate::{options, tree};

#[test]
fn notation_means_what_courses_mean() {
    for (textbook, standard) in [
        ("(0 ∪ 1)* ∘ 01", "[01]*01"),
        ("ab+c·d|e f", "ab|cd|ef"),
        ("Σ*1Σ^9", "(?s).*1.{9}"),
        ("0^2 1^{10}0³a^*b^+c⁺", "0{2}1{10}0{3}a*b+c+"),
        ("(b+ε)(a+λ)ε*", "(?:b|)(?:a|)"),
        ("∅*φ", r"\P{Any}*\P{Any}"),
        ("aa + b* ∩ bb", "(?b)aa|b*&bb"),
        ("¬a*b", "(?b)~(a*)b"),
        ("a¬¬(b+cc)* ∩ ¬d", "(?b)a~(~((?:b|cc)*))&~(d)"),
        ("(¬a)*", "(?b)~(a)*"),
        (r"\+\ .\\", r"\+ \.\\"),
    ] {
        assert_eq!(tree(Textbook, textbook), tree(Standard, standard), "{textbook}");
    }
}

#[test]
fn incomplete_expressions_are_refused() {
    for text in ["", "a+", "+a", "*a", "()", "(a", "(¬a", "a)", "¬a)", "¬", "a∘", "a^", "a∩", "a\\"]
    {
        assert!(parse(text, &options(Textbook)).is_err(), "{text}");
    }
}
