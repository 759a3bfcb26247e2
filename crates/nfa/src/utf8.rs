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
        if !self.spellings.contains_key(class) {
            let ends =
                class.ranges().iter().map(|&(a, b)| char::from_u32(a).zip(char::from_u32(b)));
            let sequences: Vec<_> =
                ends.flatten().flat_map(|(a, b)| Utf8Sequences::new(a, b)).collect();
            let mut spelling = Spelling::default();
            self.node(&sequences, 0, &mut spelling)?;
            let cost = SEQUENCE_COST * sequences.len() + NODE_COST * spelling.nodes.len();
            self.builder.spend(cost)?;
            self.spellings.insert(class.clone(), Rc::new(spelling));
        }
        let mut entries: Vec<StateId> = Vec::new();
        for node in &Rc::clone(&self.spellings[class]).nodes {
            let reads = node.iter().map(|&(set, target)| {
                self.builder.add(State::Read(set, target.map_or(next, |node| entries[node])))
            });
            let reads = reads.collect::<Result<Vec<_>, _>>()?;
            entries.push(self.builder.fork(&reads)?);
        }
        Ok(entries[entries.len() - 1])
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
        let node = moves.into_iter().map(|(set, target)| Ok((self.intern(set)?, target)));
        Ok(*spelling.known.entry(node.collect::<Result<_, _>>()?).or_insert_with_key(|node| {
            spelling.nodes.push(node.clone());
            spelling.nodes.len() - 1
        }))
    }
}
