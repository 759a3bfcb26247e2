//! A class of characters spelt out in UTF-8, for an alphabet of bytes.

use alloc::rc::Rc;
use alloc::vec::Vec;

use nerode_parser::Class;
use regex_syntax::utf8::{Utf8Sequence, Utf8Sequences};

use crate::compiler::{Compiler, Spelling};
use crate::{State, StateId, SymbolSet, TooBig};

/// What making a spelling counts for against the size limit: the work for each sequence of byte
/// ranges, and the memory for each node.
const SEQUENCE_COST: usize = 32;
const NODE_COST: usize = 256;

impl Compiler<'_, '_> {
    #[inline(never)]
    pub(crate) fn spell(&mut self, class: &Class, next: StateId) -> Result<StateId, TooBig> {
        let spelling = match self.spellings.get(class) {
            Some(known) => Rc::clone(known),
            None => self.new_spelling(class)?,
        };
        let (mut entries, mut reads) = (Vec::<StateId>::new(), Vec::new());
        for node in &spelling.nodes {
            reads.clear();
            for &(set, target) in node {
                let target = target.map_or(next, |node| entries[node]);
                reads.push(self.builder.add(State::Read(set, target))?);
            }
            entries.push(self.builder.fork(&reads)?);
        }
        Ok(entries[entries.len() - 1])
    }

    fn new_spelling(&mut self, class: &Class) -> Result<Rc<Spelling>, TooBig> {
        let mut sequences = Vec::new();
        for &(low, high) in class.ranges() {
            if let (Some(low), Some(high)) = (char::from_u32(low), char::from_u32(high)) {
                Utf8Sequences::new(low, high).for_each(|sequence| sequences.push(sequence));
            }
        }
        let mut spelling = Spelling::default();
        self.node(&sequences, 0, &mut spelling)?;
        self.builder.spend(SEQUENCE_COST * sequences.len() + NODE_COST * spelling.nodes.len())?;
        Ok(Rc::clone(self.spellings.insert_new(class.clone(), Rc::new(spelling))))
    }

    /// The node for sorted `sequences` that agree before `depth`.
    fn node(
        &mut self,
        sequences: &[Utf8Sequence],
        depth: usize,
        spelling: &mut Spelling,
    ) -> Result<usize, TooBig> {
        let mut moves: Vec<(SymbolSet, Option<usize>)> = Vec::new();
        for group in sequences.chunk_by(|a, b| a.as_slice()[depth] == b.as_slice()[depth]) {
            let last = group[0].len() == depth + 1;
            let target = if last { None } else { Some(self.node(group, depth + 1, spelling)?) };
            let range = group[0].as_slice()[depth];
            let symbols = self.alphabet.between(range.start.into(), range.end.into());
            match moves.iter_mut().find(|(_, known)| *known == target) {
                Some((set, _)) => set.extend(symbols),
                None => moves.push((symbols.collect(), target)),
            }
        }
        let mut node = Vec::with_capacity(moves.len());
        for (set, target) in &mut moves {
            node.push((self.intern(core::mem::take(set))?, *target));
        }
        if let Some(&number) = spelling.known.get(&node) {
            return Ok(number);
        }
        spelling.nodes.push(node.clone());
        Ok(*spelling.known.insert_new(node, spelling.nodes.len() - 1))
    }
}
