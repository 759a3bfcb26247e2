//! Regular expressions, interned, so that equal ones have one number and share their memory.

use std::collections::HashMap;
use std::rc::Rc;

use crate::Symbols;

/// The number of an expression among some [`Terms`]. None of them is ∅.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Term(u32);

impl Term {
    /// The concatenation of nothing.
    pub const EPSILON: Term = Term(0);
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Node {
    Set(Rc<Symbols>),
    Concat(Rc<[Term]>),
    Union(Rc<[Term]>),
    Repeat(Repeat),
}

/// `base{min,max}`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Repeat {
    pub base: Term,
    pub min: usize,
    pub max: Option<usize>,
}

struct Entry {
    node: Node,
    size: usize,
    depth: usize,
    nullable: bool,
}

#[derive(Default)]
pub(super) struct Terms {
    entries: Vec<Entry>,
    numbers: HashMap<Node, Term>,
}

impl Terms {
    pub fn new() -> Terms {
        let mut terms = Terms::default();
        terms.intern(Node::Concat(Rc::new([])));
        terms
    }

    pub fn node(&self, term: Term) -> &Node {
        &self.entry(term).node
    }

    /// About how long the term is in print.
    pub fn size(&self, term: Term) -> usize {
        self.entry(term).size
    }

    pub fn depth(&self, term: Term) -> usize {
        self.entry(term).depth
    }

    /// Whether the term matches the empty string.
    pub fn is_nullable(&self, term: Term) -> bool {
        self.entry(term).nullable
    }

    fn entry(&self, term: Term) -> &Entry {
        &self.entries[term.0 as usize]
    }

    /// The term as a concatenation.
    pub fn parts(&self, term: Term) -> Rc<[Term]> {
        match self.node(term) {
            Node::Concat(parts) => Rc::clone(parts),
            _ => Rc::new([term]),
        }
    }

    /// The term as a union.
    pub fn branches(&self, term: Term) -> Rc<[Term]> {
        match self.node(term) {
            Node::Union(branches) => Rc::clone(branches),
            _ => Rc::new([term]),
        }
    }

    /// The term as a repetition.
    pub fn rounds(&self, term: Term) -> Repeat {
        match self.node(term) {
            Node::Repeat(repeat) => *repeat,
            _ => Repeat { base: term, min: 1, max: Some(1) },
        }
    }

    pub fn set(&mut self, symbols: Symbols) -> Term {
        self.intern(Node::Set(Rc::new(symbols)))
    }

    /// The concatenation of parts, as they are.
    pub fn sequence(&mut self, parts: &[Term]) -> Term {
        if let [only] = parts { *only } else { self.intern(Node::Concat(parts.into())) }
    }

    pub fn intern(&mut self, node: Node) -> Term {
        if let Some(&term) = self.numbers.get(&node) {
            return term;
        }
        let is_union = |term| matches!(self.node(term), Node::Union(_));
        let total = |terms: &[Term]| terms.iter().map(|&term| self.size(term)).sum::<usize>();
        let (children, size, nullable) = match &node {
            Node::Set(set) => (&[][..], if set.single().is_some() { 1 } else { 3 }, false),
            Node::Concat(parts) => {
                let brackets = 2 * parts.iter().filter(|&&part| is_union(part)).count();
                (
                    &parts[..],
                    total(parts) + brackets,
                    parts.iter().all(|&part| self.is_nullable(part)),
                )
            }
            Node::Union(branches) => {
                let nullable = branches.iter().any(|&branch| self.is_nullable(branch));
                (&branches[..], total(branches) + branches.len() - 1, nullable)
            }
            Node::Repeat(Repeat { base, min, .. }) => {
                let signs = if matches!(self.node(*base), Node::Set(_)) { 1 } else { 3 };
                (
                    std::slice::from_ref(base),
                    self.size(*base) + signs,
                    *min == 0 || self.is_nullable(*base),
                )
            }
        };
        let depth = 1 + children.iter().map(|&child| self.depth(child)).max().unwrap_or(0);
        let term = Term(self.entries.len() as u32);
        self.entries.push(Entry { node: node.clone(), size, depth, nullable });
        self.numbers.insert(node, term);
        term
    }
}
