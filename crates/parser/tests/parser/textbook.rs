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
        (r"\{a,b\}\x{1B}$", r"\{a,b\}\x1B\$"),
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

#[test]
fn every_spelling_gives_one_tree() {
    for (spelt, plain) in [
        ("a+∈+Λ+𝜀", "a+ε+ε+ε"),
        ("Φ Ø ø ⌀ {} { }", "∅∅∅∅∅∅"),
        ("{0, 11, {a,b}*}⋆", "(0+11+(a+b)*)*"),
        ("a* − aa", "a* ∩ ¬(aa)"),
        ("a+bb ∖ c+dd – ¬e", "((a+bb) ∩ ¬(c) + dd) ∩ ¬(¬e)"),
        ("{cc, a*−b∩d}", "cc + a* ∩ ¬(b∩d)"),
        (r"$(0+1)^*$", "(0+1)*"),
        (r"0\cdot{}1 \| \epsilon{}0", "01+ε0"),
        (r"\{0,1\}^{*} \cdot \{\}", "(0+1)*∅"),
        (r"\( \left(a \cup \varepsilon\right)^\ast\, b^{+} \)", "(a+ε)*b^+"),
        (r"\overline{ab}^{12} \setminus \Sigma^2", "(¬(ab))^12 − Σ^2"),
        (r"\mathtt{01}^* \mid \emptyset", "01*+∅"),
        (r"\\cup", r"\\ c u p"),
    ] {
        assert_eq!(tree(Textbook, spelt), tree(Textbook, plain), "{spelt}");
    }
}

#[test]
fn a_listed_sign_is_a_symbol() {
    let listed = |sign| "λØ−{}$+".contains(sign);
    let parsed = nerode_parser::textbook::parse("$λØ−{}+ε$", &listed).unwrap();
    assert_eq!(parsed.expr, tree(Standard, r"\$λØ−\{\}|\$"));
}

#[test]
fn what_cannot_be_read_as_meant_is_refused() {
    for (text, place) in [
        ("{w | w}", "|"),
        ("{w : w}", ":"),
        ("{0,...,9}", "..."),
        ("{a,}", "}"),
        ("(a}", "}"),
        ("{a−b", "{"),
        ("a−b)", ")"),
        ("a−", ""),
        (r"a \cup \shuffle", r"\shuffle"),
        ("$0^21$", "^21"),
        (r"\x{D800}", r"\x{D800"),
    ] {
        assert_eq!(&text[parse(text, &options(Textbook)).unwrap_err().span()], place, "{text}");
    }
}
