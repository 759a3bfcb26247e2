//! Pictures, measured in their SVG.

use nerode_automata::{Automaton, Builder, Format};
use roxmltree::{Document, Node};

use crate::{read, written};

type Point = [f64; 2];

fn distance(a: Point, b: Point) -> f64 {
    (a[0] - b[0]).hypot(a[1] - b[1])
}

struct Picture {
    size: Point,
    /// The centre and radius of each state.
    states: Vec<(Point, f64)>,
    /// Where each arrow starts, and the tip of its head.
    arrows: Vec<[Point; 2]>,
}

fn picture(automaton: &Automaton) -> Picture {
    let svg = written(automaton, Format::Svg);
    let svg = Document::parse(&svg).unwrap();
    let pair =
        |node: Node, names: [&str; 2]| names.map(|n| node.attribute(n).unwrap().parse().unwrap());
    let first_point = |text: &str| {
        let (x, y) =
            text.trim_start_matches('M').split(' ').next().unwrap().split_once(',').unwrap();
        [x.parse().unwrap(), y.parse().unwrap()]
    };
    let of_class = |class: &'static str| {
        svg.descendants()
            .filter(move |n| n.attribute("class").is_some_and(|c| c.starts_with(class)))
    };
    let circles =
        of_class("state").map(|g| g.children().find(|n| n.has_tag_name("circle")).unwrap());
    let ends = |g: Node| {
        [g.first_child().unwrap().attribute("d"), g.last_child().unwrap().attribute("points")]
            .map(|text| first_point(text.unwrap()))
    };
    Picture {
        size: pair(svg.root_element(), ["width", "height"]),
        states: circles.map(|c| (pair(c, ["cx", "cy"]), pair(c, ["r", "r"])[0])).collect(),
        arrows: of_class("arrow").map(ends).collect(),
    }
}

#[test]
fn no_two_states_touch_and_no_head_meets_another_arrow() {
    let patterns = [
        "(a|bc)*a(b|c?d)+",
        "[01]*1[01]{3}",
        r"\w+@\w+(\.\w+)+",
        "(ab)*",
        "(a{16})*",
        "abcdefghijklmn",
        "(b*a){18}(cd|ef)g",
        "x(abcdefg)+y*",
    ];
    for pattern in patterns.into_iter().step_by(if nerode_runtime::is_thorough() { 1 } else { 4 }) {
        let nfa = Automaton::from_pattern(pattern).unwrap();
        for automaton in [nfa.minimize().unwrap(), nfa.minimize().unwrap().trim(), nfa] {
            let Picture { size, states, arrows } = picture(&automaton);
            assert_eq!(states.len(), automaton.state_count());
            for (at, &(a, r)) in states.iter().enumerate() {
                assert!((0..2).all(|axis| a[axis] > r && a[axis] + r < size[axis]), "{pattern}");
                assert!(
                    states[..at].iter().all(|&(b, s)| distance(a, b) > r + s + 6.0),
                    "{pattern}"
                );
            }
            for (at, &[_, head]) in arrows.iter().enumerate() {
                let mut others = arrows.iter().enumerate().filter(|(other, _)| *other != at);
                let is_clear =
                    others.all(|(_, ends)| ends.iter().all(|&end| distance(head, end) > 8.0));
                assert!(is_clear, "{pattern}: {head:?}");
            }
        }
    }
}

#[test]
fn a_long_cycle_is_a_ring() {
    for (pattern, alphabet) in [("(a{16})*", "a"), ("(a{16})*", "ab"), ("(b*(ab*){16})*", "ab")] {
        let builder = Builder::new().alphabet(alphabet.chars().collect());
        let [width, height] = picture(&builder.pattern(pattern).unwrap().minimize().unwrap()).size;
        assert!(width < 900.0 && height < 900.0, "{pattern}: {width} by {height}");
    }
}

#[test]
fn a_long_chain_is_wound_onto_the_page() {
    for pattern in ["a{24}", "(b*a){24}"] {
        let whole = Automaton::from_pattern(pattern).unwrap().minimize().unwrap();
        for [width, height] in [picture(&whole).size, picture(&whole.trim()).size] {
            assert!(width < 1200.0 && height < 1200.0, "{pattern}: {width} by {height}");
        }
    }
}

#[test]
fn a_small_sign_is_quoted() {
    assert!(written(&Automaton::from_pattern("[+-]").unwrap(), Format::Svg).contains(">+,'-'<"));
    assert!(written(&Automaton::from_pattern(r"\.").unwrap(), Format::Svg).contains(">'.'</text>"));
}

#[test]
fn no_name_is_a_statement_of_mermaid() {
    let automaton = read("a\n->*\"direction LR\" -").unwrap();
    assert!(written(&automaton, Format::Mermaid).contains("direction#32;LR"));
}

#[test]
fn odd_names_and_symbols_stay_text_in_pictures() {
    let odd = read(
        r#"[<] ["] %
        ->*"<b>&\"\\N$_\u0000" "<b>&\"\\N$_\u0000" "<b>&\"\\N$_\u0000" "<b>&\"\\N$_\u0000""#,
    )
    .unwrap();
    let svg = written(&odd, Format::Svg);
    let svg = roxmltree::Document::parse(&svg).unwrap();
    let texts = svg.descendants().filter(|node| node.has_tag_name("text"));
    assert!(texts.filter_map(|node| node.text()).eq([r#"<b>&"\N$_\x00"#, r#"",%,<"#]));
    assert!(written(&odd, Format::Dot).contains(r#"[label="<b>&amp;\"\\N$_\\x00", shape"#));
    assert!(
        written(&odd, Format::Mermaid).contains("(((\"#60;b#62;#38;#34;#92;N#36;#95;#92;x00\")))")
    );
    assert!(
        written(&odd, Format::Tikz).contains(r"{$<$b$>$\&\texttt{\char34}\texttt{\char92}N\$\_")
    );
}
