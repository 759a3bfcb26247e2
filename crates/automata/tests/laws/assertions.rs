//! Patterns with anchors and nested look-around, against the definitions of those.

use std::collections::BTreeSet;
use std::rc::Rc;

use fastrand::Rng;
use nerode_automata::{Automaton, Builder, Notation};

use crate::cases;
use crate::model::{files, strings};

/// Where a pattern can end in a text, if it begins at a position.
type Ends = Rc<dyn Fn(&[u8], usize) -> BTreeSet<usize>>;

fn test(holds: impl Fn(&[u8], usize) -> bool + 'static) -> Ends {
    Rc::new(move |text, at| holds(text, at).then_some(at).into_iter().collect())
}

fn one_of(symbols: &'static [u8]) -> Ends {
    Rc::new(|text, at| {
        text.get(at).filter(|c| symbols.contains(c)).map(|_| at + 1).into_iter().collect()
    })
}

fn leaf(rng: &mut Rng) -> (&'static str, Ends) {
    let is_boundary = |text: &[u8], at: usize| {
        text[..at].last().is_some_and(|&c| c != b'\n') != text.get(at).is_some_and(|&c| c != b'\n')
    };
    match rng.u8(..16) {
        0 => ("^", test(|_, at| at == 0)),
        1 => ("$", test(|text, at| at == text.len())),
        2 => (r"\b", test(is_boundary)),
        3 => (r"\B", test(move |text, at| !is_boundary(text, at))),
        4 => ("(?m:^)", test(|text, at| text[..at].last().is_none_or(|&c| c == b'\n'))),
        5..9 => ("a", one_of(b"a")),
        9..11 => ("b", one_of(b"b")),
        11..13 => (".", one_of(b"ab")),
        _ => (r"[\s\S]", one_of(b"ab\n")),
    }
}

fn pattern(rng: &mut Rng, depth: u32) -> (String, Ends) {
    if depth == 0 {
        let (text, ends) = leaf(rng);
        return (text.to_owned(), ends);
    }
    let ((x, left), depth) = (pattern(rng, depth - 1), rng.u32(..depth));
    let ((y, right), negated) = (pattern(rng, depth), rng.bool());
    let sign = if negated { '!' } else { '=' };
    match rng.u8(..9) {
        0 => (format!("(?:{x}|{y})"), Rc::new(move |text, at| &left(text, at) | &right(text, at))),
        1 | 2 => {
            let ends = move |text: &[u8], at| {
                let mut ends = BTreeSet::from([at]);
                for from in at..text.len() {
                    if ends.contains(&from) {
                        ends.extend(left(text, from));
                    }
                }
                ends
            };
            (format!("(?:{x})*"), Rc::new(ends))
        }
        3 | 4 => {
            (format!("(?{sign}{x})"), test(move |text, at| left(text, at).is_empty() == negated))
        }
        5 => {
            let holds = move |text: &[u8], at| (0..=at).any(|from| left(text, from).contains(&at));
            (format!("(?<{sign}{x})"), test(move |text, at| holds(text, at) != negated))
        }
        _ => {
            let ((x, left), (y, right)) =
                if negated { ((x, left), (y, right)) } else { ((y, right), (x, left)) };
            let ends = move |text: &[u8], at| {
                left(text, at).iter().flat_map(|&mid| right(text, mid)).collect()
            };
            (x + &y, Rc::new(ends))
        }
    }
}

#[test]
fn assertions_mean_what_they_are_defined_to() {
    let (mut rng, texts) = (Rng::with_seed(2), strings("ab\n", 4));
    for _ in 0..cases(600) {
        let (source, ends) = pattern(&mut rng, 6);
        let whole = Automaton::from_pattern(&source).unwrap();
        let anywhere = Builder::new().search(true).alphabet("ab\n".chars().collect());
        let anywhere = anywhere.pattern(&source).unwrap().minimize().unwrap();
        for text in &texts {
            let (bytes, end) = (text.as_bytes(), text.len());
            assert_eq!(whole.accepts(text), ends(bytes, 0).contains(&end), "{source} on {text:?}");
            let is_found = (0..=end).any(|from| !ends(bytes, from).is_empty());
            assert_eq!(anywhere.accepts(text), is_found, "{source} in {text:?}");
        }
    }
}

#[test]
fn unicode_languages_survive_files_and_elimination() {
    let mut rng = Rng::with_seed(3);
    for _ in 0..cases(40) {
        let automaton = Builder::new().search(true).pattern(&pattern(&mut rng, 4).0).unwrap();
        files(&automaton.minimize().unwrap());
        let source = automaton.to_pattern(Notation::Standard).unwrap();
        let back = Automaton::from_pattern(&source).unwrap();
        assert_eq!(back.shortest_difference(&automaton).unwrap(), None, "{source}");
    }
}

#[test]
fn the_matcher_confirms_every_witness() {
    let mut rng = Rng::with_seed(4);
    for _ in 0..cases(300) {
        let (sources, search) = ([pattern(&mut rng, 4).0, pattern(&mut rng, 4).0], rng.bool());
        let [a, b] = sources.each_ref().map(|s| Builder::new().search(search).pattern(s).unwrap());
        let anchored = |s: &String| if search { s.clone() } else { format!(r"\A(?:{s})\z") };
        let regexes = sources.each_ref().map(|s| nerode::Regex::new(&anchored(s)).unwrap());
        let verdicts = |text: String| regexes.each_ref().map(|regex| regex.is_match(&text));
        let differing = a.shortest_difference(&b).unwrap().map(verdicts);
        assert!(differing.is_none_or(|[first, second]| first != second), "{sources:?}");
        let outside = a.shortest_outside(&b).unwrap().map(verdicts);
        assert!(outside.is_none_or(|found| found == [true, false]), "{sources:?}");
        let common = a.shortest_common(&b).unwrap().map(verdicts);
        assert!(common.is_none_or(|found| found == [true, true]), "{sources:?}");
        assert!(a.random_examples(0).unwrap().take(5).all(|text| verdicts(text)[0]), "{sources:?}");
    }
}

#[test]
fn atomic_groups_and_back_references_have_their_languages() {
    let builder = Builder::new().notation(Notation::Pcre).alphabet("abc".chars().collect());
    for (pattern, plain) in [
        ("(?>a|ab)c", "ac"),
        ("(?:a*|b)*+", "a*"),
        ("(?>(?:ab)+|a)b?(?=(c))c", "(?:(?:ab)+b?|a)c"),
        (r"(.)\1", "aa|bb|cc"),
        (r"([^c]).*\1", "a.*a|b.*b"),
        ("(a)?b(?(1)c)$", "abc|b"),
    ] {
        let [left, right] = [pattern, plain].map(|text| builder.pattern(text).unwrap());
        for text in strings("abc", 5) {
            assert_eq!(left.accepts(&text), right.accepts(&text), "{pattern} on {text}");
        }
    }
}
