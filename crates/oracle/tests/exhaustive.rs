//! Every engine against the naive matcher, on all small patterns over all small strings.

use nerode_oracle::{Anchor, Case, Class, Engine, Subject, Tree, check};

type Unary = fn(Box<Tree>) -> Tree;
type Binary = fn(Vec<Tree>) -> Tree;

const STAR: Unary = |sub| Tree::Repeat(0, None, true, sub);

/// All trees of up to `size` nodes.
fn trees(size: usize, leaves: &[Tree], unary: &[Unary], binary: &[Binary]) -> Vec<Tree> {
    let mut by_size = vec![Vec::new(), leaves.to_vec()];
    for size in 2..=size {
        let mut trees = Vec::new();
        for sub in &by_size[size - 1] {
            trees.extend(unary.iter().map(|make| make(Box::new(sub.clone()))));
        }
        for (lefts, rights) in (1..size - 1).map(|left| (&by_size[left], &by_size[size - 1 - left]))
        {
            for (left, right) in lefts.iter().flat_map(|l| rights.iter().map(move |r| (l, r))) {
                trees.extend(binary.iter().map(|make| make(vec![left.clone(), right.clone()])));
            }
        }
        by_size.push(trees);
    }
    by_size.concat()
}

/// All strings of up to `len` symbols.
fn strings(symbols: &[&[u8]], len: usize) -> Vec<Vec<u8>> {
    let longer = |shorter: &Vec<Vec<u8>>| {
        Some(shorter.iter().flat_map(|s| symbols.iter().map(|end| [s, *end].concat())).collect())
    };
    std::iter::successors(Some(vec![Vec::new()]), longer).take(len + 1).flatten().collect()
}

fn check_all(trees: Vec<Tree>, haystacks: &[Vec<u8>], utf8: bool, longest: bool) {
    for tree in trees.into_iter().step_by(if nerode_runtime::is_thorough() { 1 } else { 23 }) {
        let mut case = Case { trees: vec![tree], haystack: Vec::new(), utf8, longest, only: None };
        let subjects = Engine::ALL.map(|engine| Subject::new(&case, engine).unwrap());
        for haystack in haystacks {
            case.haystack.clone_from(haystack);
            if let Err(fault) = check::compiled_against_naive(&subjects, &case) {
                panic!("{case}\n{fault}");
            }
        }
    }
}

fn letters() -> [Tree; 3] {
    [Tree::Text("a"), Tree::Text("b"), Tree::Class(Class(".", |c| c != '\n'))]
}

#[test]
fn repeats_and_groups() {
    let unary: [Unary; 4] = [
        STAR,
        |sub| Tree::Repeat(1, None, false, sub),
        |sub| Tree::Repeat(0, Some(1), true, sub),
        Tree::Group,
    ];
    let trees = trees(4, &letters(), &unary, &[Tree::Concat, Tree::Union]);
    check_all(trees.clone(), &strings(&[b"a", b"b"], 4), true, false);
    check_all(trees, &strings(&[b"a", b"b"], 3), false, true);
}

#[test]
fn anchors_beside_every_kind_of_text() {
    let mut leaves: Vec<_> = Anchor::ALL.iter().copied().map(Tree::Anchor).collect();
    let symbols: [&[u8]; 7] =
        [b"a", b"\n", b"\r", "é".as_bytes(), "€".as_bytes(), b"\x80", b"\xC3"];
    check_all(leaves.clone(), &strings(&symbols[..5], 3), true, false);
    check_all(leaves.clone(), &strings(&symbols, 3), false, false);
    leaves.extend([letters()[2].clone(), Tree::Byte(0, 0xFF)]);
    check_all(trees(3, &leaves, &[], &[Tree::Concat]), &strings(&symbols, 2), false, false);
}

#[test]
fn look_around() {
    let unary: [Unary; 5] = [
        STAR,
        |sub| Tree::Ahead(true, sub),
        |sub| Tree::Ahead(false, sub),
        |sub| Tree::Behind(true, sub),
        |sub| Tree::Behind(false, sub),
    ];
    let trees = trees(4, &letters()[1..], &unary, &[Tree::Concat, Tree::Union]);
    check_all(trees, &strings(&[b"a", b"b"], 3), true, false);
}

#[test]
fn intersection_and_complement() {
    let trees =
        trees(5, &letters()[1..], &[STAR, Tree::Not], &[Tree::Concat, Tree::Union, Tree::And]);
    check_all(trees, &strings(&["é".as_bytes(), b"b"], 3), true, false);
}
