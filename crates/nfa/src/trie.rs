//! Union, with the branches' common beginnings built once.
//!
//! A list of 100,000 words would otherwise put 100,000 states into every subset. Sharing must keep
//! the order of preference: `sam|s.|sat` may not become `s(?:a[mt]|.)`. So a branch joins an earlier
//! one only across siblings that cannot read the same symbol. Only single symbols and anchors are
//! shared, because they match in one way: `x.*?z|x.*?y` is not `x.*?(?:z|y)`.

use alloc::vec::Vec;

use nerode_parser::{Anchor, Expr};

use crate::compiler::Compiler;
use crate::{SetId, State, StateId, TooBig};

#[derive(Clone, Copy, PartialEq)]
enum Label {
    Read(SetId),
    Anchor(Anchor),
    /// The rest of a branch, already built.
    Rest(StateId),
}

/// Node 0 is the root, so 0 also stands for "none". Children come after their parent.
struct Node {
    label: Label,
    last_child: u32,
    previous_sibling: u32,
}

impl Compiler<'_, '_> {
    /// Builds the union of branches, each followed by its own state.
    #[inline(never)]
    pub(crate) fn union<'e>(
        &mut self,
        branches: impl Iterator<Item = (&'e Expr, StateId)>,
    ) -> Result<StateId, TooBig> {
        let root = Node { label: Label::Rest(StateId(0)), last_child: 0, previous_sibling: 0 };
        let mut trie = vec![root];
        for (branch, next) in branches {
            let parts = match branch {
                Expr::Concat(parts) => parts,
                _ => core::slice::from_ref(branch),
            };
            let (node, shared) = self.share(&mut trie, parts)?;
            let rest = self.concat(&parts[shared..], next)?;
            self.child(&mut trie, node, Label::Rest(rest));
        }
        self.emit(&trie)
    }

    /// Enters the leading parts that can be shared. Gives the node reached, and their number.
    #[inline(never)]
    fn share(&mut self, trie: &mut Vec<Node>, parts: &[Expr]) -> Result<(u32, usize), TooBig> {
        let mut node = 0;
        for (index, part) in parts.iter().enumerate() {
            match part {
                Expr::Anchor(anchor) => node = self.child(trie, node, Label::Anchor(*anchor)),
                Expr::Literal(bytes) => {
                    for value in self.values(bytes) {
                        let set = self.single_set(value)?;
                        node = self.child(trie, node, Label::Read(set));
                        // Each node will cost a state.
                        if trie.len() > self.builder.room() / size_of::<State>() {
                            return Err(TooBig);
                        }
                    }
                }
                Expr::Class(class) => match self.class_set(class)? {
                    Some(set) => node = self.child(trie, node, Label::Read(set)),
                    None => return Ok((node, index)),
                },
                _ => return Ok((node, index)),
            }
        }
        Ok((node, parts.len()))
    }

    #[inline]
    fn child(&self, trie: &mut Vec<Node>, parent: u32, label: Label) -> u32 {
        let last = trie[parent as usize].last_child;
        let (mut sibling, mut later) = (last, 0);
        while sibling != 0 {
            let Node { label: old, previous_sibling, .. } = trie[sibling as usize];
            match (old, label) {
                _ if old == label && sibling == last => return sibling,
                // It shares no symbol with those passed, so it may move to where it is found sooner.
                _ if old == label => {
                    trie[later as usize].previous_sibling = previous_sibling;
                    trie[sibling as usize].previous_sibling = last;
                    trie[parent as usize].last_child = sibling;
                    return sibling;
                }
                (Label::Read(old), Label::Read(new))
                    if !self.builder.set(old).meets(self.builder.set(new)) => {}
                _ => break,
            }
            (sibling, later) = (previous_sibling, sibling);
        }
        trie[parent as usize].last_child = trie.len() as u32;
        trie.push(Node { label, last_child: 0, previous_sibling: last });
        trie.len() as u32 - 1
    }

    #[inline(never)]
    fn emit(&mut self, trie: &[Node]) -> Result<StateId, TooBig> {
        let mut entries = vec![StateId(0); trie.len()];
        for (index, node) in trie.iter().enumerate().rev() {
            let mut child = node.last_child as usize;
            let mut fork = entries[child];
            while trie[child].previous_sibling != 0 {
                child = trie[child].previous_sibling as usize;
                let choice = self.choice(entries[child], fork)?;
                fork = self.builder.add(choice)?;
            }
            entries[index] = match node.label {
                _ if trie.len() == 1 => self.builder.reserve()?,
                _ if index == 0 => fork,
                Label::Read(set) => self.builder.add(State::Read(set, fork))?,
                Label::Anchor(anchor) => self.anchor(anchor, fork)?,
                Label::Rest(rest) => rest,
            };
        }
        Ok(entries[0])
    }
}
