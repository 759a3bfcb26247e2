//! A plain model of an automaton, and the laws that the library must keep on any two of them. The
//! property test draws its choices from a seed, and the fuzz target from its input.

use std::collections::BTreeSet;

use nerode_automata::{Automaton, Builder, Format, Notation, quote};

/// Gives a number below its argument.
pub type Draw<'a> = &'a mut dyn FnMut(usize) -> usize;

const ALPHABETS: [&str; 9] = ["ab", "ab", "abc", "01", "a", "ε, ", "\"\\|", "\n\0{", "#<-"];
const NAMES: [&str; 20] = [
    "a",
    "b",
    "{a,b}",
    "{}",
    "-",
    "",
    "two words",
    "*x",
    "->",
    "# x",
    "\"",
    "<&>",
    "\n",
    "ε",
    "state",
    "a,b",
    "x|y",
    "start",
    "{a}",
    "q*",
];
const LONGEST: usize = 4;

/// An ε-NFA, with no code in common with the library.
struct Model {
    alphabet: &'static str,
    names: Vec<&'static str>,
    starts: Vec<usize>,
    accepting: Vec<bool>,
    moves: Vec<(usize, Option<char>, usize)>,
}

impl Model {
    fn new(draw: Draw) -> Model {
        let (alphabet, count) = (ALPHABETS[draw(ALPHABETS.len())], 1 + draw(5));
        let mut unused = NAMES.to_vec();
        let names = (0..count).map(|_| unused.remove(draw(unused.len()))).collect();
        let starts = (0..1 + draw(5) / 4).map(|_| draw(count)).collect();
        let accepting = (0..count).map(|_| draw(3) == 0).collect();
        let symbols = alphabet.chars().count();
        let moves = (0..draw(4 * count))
            .map(|_| (draw(count), alphabet.chars().nth(draw(2 * symbols + 1) / 2), draw(count)));
        Model { alphabet, names, starts, accepting, moves: moves.collect() }
    }

    fn automaton(&self) -> Automaton {
        let symbol = |symbol: char| quote(&symbol.to_string());
        let states = self.names.iter().enumerate().map(|(state, name)| {
            let moves = self.moves.iter().filter(|(from, ..)| *from == state).map(|&(_, on, to)| {
                let on = on.map_or("null".to_owned(), |on| format!("[{}]", symbol(on)));
                format!(r#"{{"on":{on},"to":{}}}"#, quote(self.names[to]))
            });
            let (name, moves) = (quote(name), moves.collect::<Vec<_>>().join(","));
            let (start, accepting) = (self.starts.contains(&state), self.accepting[state]);
            format!(r#"{{"name":{name},"start":{start},"accepting":{accepting},"transitions":[{moves}]}}"#)
        });
        let states = states.collect::<Vec<_>>().join(",");
        let alphabet = self.alphabet.chars().map(symbol).collect::<Vec<_>>().join(",");
        let json = format!(r#"{{"version":1,"alphabet":[{alphabet}],"states":[{states}]}}"#);
        Builder::new().read(json.as_bytes()).unwrap()
    }

    fn closed(&self, mut states: BTreeSet<usize>) -> BTreeSet<usize> {
        for _ in &self.names {
            states.extend(self.moved(&states, None));
        }
        states
    }

    fn moved(&self, states: &BTreeSet<usize>, symbol: Option<char>) -> BTreeSet<usize> {
        let moves =
            self.moves.iter().filter(|(from, on, _)| states.contains(from) && *on == symbol);
        moves.map(|&(.., to)| to).collect()
    }

    fn after(&self, text: &str) -> BTreeSet<usize> {
        let start = self.closed(self.starts.iter().copied().collect());
        text.chars().fold(start, |states, symbol| self.closed(self.moved(&states, Some(symbol))))
    }

    fn accepts(&self, text: &str) -> bool {
        self.after(text).iter().any(|&state| self.accepting[state])
    }

    fn reachable_subsets(&self) -> usize {
        let (mut seen, mut stack) = (BTreeSet::new(), vec![self.after("")]);
        while let Some(states) = stack.pop() {
            if seen.insert(states.clone()) {
                stack.extend(
                    self.alphabet.chars().map(|c| self.closed(self.moved(&states, Some(c)))),
                );
            }
        }
        seen.len()
    }
}

/// Every string up to a length, shortest first.
pub fn strings(alphabet: &str, longest: usize) -> Vec<String> {
    let alphabet: BTreeSet<_> = alphabet.chars().collect();
    let longer = |texts: &Vec<String>| {
        Some(
            texts
                .iter()
                .flat_map(|text| alphabet.iter().map(move |c| format!("{text}{c}")))
                .collect(),
        )
    };
    std::iter::successors(Some(vec![String::new()]), longer).take(longest + 1).flatten().collect()
}

fn splits(text: &str) -> impl Iterator<Item = (&str, &str)> {
    (0..=text.len()).filter_map(|at| text.split_at_checked(at))
}

#[track_caller]
fn assert_same(left: &Automaton, right: &Automaton) {
    assert_eq!(left.shortest_difference(right).unwrap(), None, "\n{left}\n{right}");
}

#[track_caller]
fn assert_language(automaton: &Automaton, texts: &[String], accepts: impl Fn(&str) -> bool) {
    for text in texts {
        assert_eq!(automaton.accepts(text), accepts(text), "{text:?}\n{automaton}");
    }
}

/// Checks every law on two automata.
pub fn check(draw: Draw) {
    let (first, second) = (Model::new(draw), Model::new(draw));
    conversions(&first);
    files(&first.automaton());
    files(&first.automaton().determinize().unwrap().determinize().unwrap());
    files(&first.automaton().determinize().unwrap().reverse().unwrap());
    facts(&first);
    operations(&first, &second);
    comparisons(&first, &second);
}

fn conversions(model: &Model) {
    let (a, texts) = (model.automaton(), strings(model.alphabet, LONGEST));
    let (dfa, min, free) =
        (a.determinize().unwrap(), a.minimize().unwrap(), a.remove_epsilon().unwrap());
    for converted in [&a, &dfa, &min, &free, &a.trim()] {
        assert_language(converted, &texts, |text| model.accepts(text));
        assert_eq!(converted.minimize().unwrap().to_string(), min.to_string());
    }
    assert!(dfa.is_deterministic() && min.is_deterministic());
    assert!((0..free.state_count()).all(|s| free.transitions(s).all(|(on, _)| on.is_some())));
    assert_eq!(dfa.state_count(), model.reachable_subsets());
    let found = a.determinize_steps().unwrap().filter(|line| line.ends_with(", new")).count();
    assert_eq!(found + 1, dfa.state_count());
    // Table filling ends with a line for each class, and Hopcroft's algorithm has a state for each.
    let classes = a.minimize_steps().unwrap().filter(|line| line.contains(" the new q"));
    assert_eq!(classes.count(), min.state_count());
    for notation in [Notation::Standard, Notation::Textbook] {
        let pattern = a.to_pattern(notation).unwrap();
        let back = Builder::new().notation(notation).pattern(&pattern).unwrap();
        assert_eq!(back.shortest_difference(&a).unwrap(), None, "{pattern}\n{a}");
    }
}

/// Checks that what is written reads back as the same language over the same alphabet.
pub fn files(automaton: &Automaton) {
    for format in [Format::Table, Format::Json, Format::Jff] {
        let mut file = Vec::new();
        automaton.write(format, &mut file).unwrap();
        let back = Builder::new().read(&file[..]);
        let back =
            back.unwrap_or_else(|error| panic!("{error}\n{}", String::from_utf8_lossy(&file)));
        assert_eq!(back.alphabet(), automaton.alphabet());
        assert_same(&back, automaton);
        let names =
            |a: &Automaton| (0..a.state_count()).map(|s| a.name(s).to_owned()).collect::<Vec<_>>();
        assert!(format == Format::Jff || names(&back) == names(automaton), "{automaton}");
    }
}

fn facts(model: &Model) {
    let (a, texts) = (model.automaton(), strings(model.alphabet, LONGEST));
    let length = |text: &String| text.chars().count();
    let accepted: BTreeSet<_> = texts.iter().filter(|text| model.accepts(text)).cloned().collect();
    let listed: Vec<_> = a.examples().unwrap().take_while(|text| length(text) <= LONGEST).collect();
    assert!(listed.is_sorted_by_key(length) && listed.len() == accepted.len());
    assert!(listed.iter().all(|text| accepted.contains(text)));
    assert!(a.random_examples(1).unwrap().take(5).all(|text| model.accepts(&text)));
    for n in 0..=LONGEST {
        let count = accepted.iter().filter(|text| length(text) == n).count();
        assert_eq!(a.count(n as u64).unwrap().to_u128(), Some(count as u128));
    }
    let info = a.info().unwrap();
    assert_eq!(info.shortest, a.examples().unwrap().next());
    assert_eq!(info.is_everything, a.complement().unwrap().examples().unwrap().next().is_none());
    assert_eq!(info.size.is_some(), info.pumping.is_none());
    if let Some(split) = info.pumping {
        let (x, y, z) = (&split.x, &split.y, &split.z);
        assert!((0..4).all(|i| model.accepts(&format!("{x}{}{z}", y.repeat(i)))));
        assert!(!y.is_empty() && length(x) + length(y) <= info.pumping_length);
        assert!(length(x) + length(y) + length(z) >= info.pumping_length);
    } else {
        // With five states, a finite language has no string of more than four symbols.
        assert_eq!(info.size.unwrap().to_u128(), Some(accepted.len() as u128));
        assert_eq!(info.longest, accepted.iter().map(length).max());
    }
}

fn operations(p: &Model, q: &Model) {
    let (a, b) = (p.automaton(), q.automaton());
    let texts = strings(&[p.alphabet, q.alphabet].concat(), 3);
    assert_language(&a.union(&b).unwrap(), &texts, |t| p.accepts(t) || q.accepts(t));
    assert_language(&a.intersect(&b).unwrap(), &texts, |t| p.accepts(t) && q.accepts(t));
    assert_language(&a.difference(&b).unwrap(), &texts, |t| p.accepts(t) && !q.accepts(t));
    assert_language(&a.concat(&b).unwrap(), &texts, |t| {
        splits(t).any(|(x, y)| p.accepts(x) && q.accepts(y))
    });
    assert_language(&a.reverse().unwrap(), &texts, |t| {
        p.accepts(&t.chars().rev().collect::<String>())
    });
    assert_language(&a.complement().unwrap(), &texts, |t| {
        t.chars().all(|c| p.alphabet.contains(c)) && !p.accepts(t)
    });
    fn in_star(p: &Model, text: &str) -> bool {
        text.is_empty() || splits(text).skip(1).any(|(x, y)| p.accepts(x) && in_star(p, y))
    }
    assert_language(&a.star().unwrap(), &texts, |t| in_star(p, t));

    // De Morgan's laws, once the two have one alphabet.
    let (a, b) =
        (a.union(&a.intersect(&b).unwrap()).unwrap(), b.union(&b.intersect(&a).unwrap()).unwrap());
    let not = |automaton: &Automaton| automaton.complement().unwrap();
    assert_same(&not(&a.union(&b).unwrap()), &not(&a).intersect(&not(&b)).unwrap());
    assert_same(&not(&a.intersect(&b).unwrap()), &not(&a).union(&not(&b)).unwrap());
}

fn comparisons(p: &Model, q: &Model) {
    let (a, b) = (p.automaton(), q.automaton());
    let (outside, common) = (a.difference(&b).unwrap(), a.intersect(&b).unwrap());
    let either = outside.union(&b.difference(&a).unwrap()).unwrap();
    let first = |automaton: Automaton| automaton.examples().unwrap().next();
    assert_eq!(a.shortest_difference(&b).unwrap(), first(either));
    assert_eq!(a.shortest_outside(&b).unwrap(), first(outside));
    assert_eq!(a.shortest_common(&b).unwrap(), first(common));
    assert!(a.shortest_difference(&b).unwrap().is_none_or(|t| p.accepts(&t) != q.accepts(&t)));
}
