//! Hopcroft's minimisation.
//!
//! States start in two blocks, accepting and not. A block is split whenever some of its states go
//! into a splitter block on a symbol and others do not. Only the smaller half of a split needs to
//! become a splitter, so the work is O(columns · n log n).

use alloc::vec::Vec;
use core::ops::Range;

use nerode_runtime::CollectVec;

use crate::{Dfa, DfaId};

/// Blocks of states, each a stretch of `order` with its marked states at the front.
struct Partition {
    order: Vec<u32>,
    place: Vec<u32>,
    block_of: Vec<u32>,
    blocks: Vec<Block>,
    touched: Vec<u32>,
}

#[derive(Clone, Copy)]
struct Block {
    start: u32,
    unmarked: u32,
    end: u32,
}

impl Block {
    fn span(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

impl Partition {
    fn new(states: u32) -> Partition {
        Partition {
            order: (0..states).collect_vec(),
            place: (0..states).collect_vec(),
            block_of: vec![0; states as usize],
            blocks: vec![Block { start: 0, unmarked: 0, end: states }],
            touched: Vec::new(),
        }
    }

    /// Marks a state that is not yet marked.
    fn mark(&mut self, state: u32) {
        let number = self.block_of[state as usize];
        let block = &mut self.blocks[number as usize];
        if block.unmarked == block.start {
            self.touched.push(number);
        }
        let (old, displaced) = (self.place[state as usize], self.order[block.unmarked as usize]);
        self.order.swap(old as usize, block.unmarked as usize);
        self.place[displaced as usize] = old;
        self.place[state as usize] = block.unmarked;
        block.unmarked += 1;
    }

    /// Parts the marked states of each block from the others. The smaller half is the new block.
    #[inline(never)]
    fn split(&mut self) {
        while let Some(number) = self.touched.pop() {
            let Block { start, unmarked: middle, end } = self.blocks[number as usize];
            let block = |start, end| Block { start, unmarked: start, end };
            let (mut smaller, mut larger) = (block(start, middle), block(middle, end));
            if middle - start > end - middle {
                (smaller, larger) = (larger, smaller);
            }
            self.blocks[number as usize] = larger;
            if !smaller.span().is_empty() {
                for &state in &self.order[smaller.span()] {
                    self.block_of[state as usize] = self.blocks.len() as u32;
                }
                self.blocks.push(smaller);
            }
        }
    }
}

impl Dfa {
    /// The minimal complete DFA of the same language. Its states are numbered breadth first, so two
    /// DFAs over the same columns have the same language exactly when their minimal DFAs are equal.
    pub fn minimize(&self) -> Dfa {
        self.quotient(&self.equivalence()).0
    }

    /// For each state, a number that it shares with just the states that accept the same strings.
    pub fn equivalence(&self) -> Vec<u32> {
        let (starts, sources) = self.sources();
        let mut partition = Partition::new(self.states().len() as u32);
        for state in self.states().filter(|&state| self.accepts(state)) {
            partition.mark(state.0);
        }
        partition.split();
        // Every new block is a smaller half, so the splitters are simply all blocks but the first.
        let (mut waiting, mut queued, mut splitter) = (Vec::new(), 1, Vec::new());
        loop {
            (queued..partition.blocks.len()).for_each(|number| waiting.push(number));
            queued = partition.blocks.len();
            let Some(number) = waiting.pop() else { return partition.block_of };
            splitter.clear();
            splitter.extend_from_slice(&partition.order[partition.blocks[number].span()]);
            for column in 0..self.width {
                for &target in &splitter {
                    let cell = target as usize * self.width + column;
                    for &source in &sources[starts[cell]..starts[cell + 1]] {
                        partition.mark(source);
                    }
                }
                partition.split();
            }
        }
    }

    /// The table inverted: for each cell (target, column), where its sources start in the list.
    fn sources(&self) -> (Vec<usize>, Vec<u32>) {
        let cells =
            |state| self.row(state).iter().enumerate().map(|(c, to)| to.index() * self.width + c);
        let mut starts = vec![0; self.table.len() + 1];
        for state in self.states() {
            for cell in cells(state) {
                starts[cell] += 1;
            }
        }
        for cell in 1..starts.len() {
            starts[cell] += starts[cell - 1];
        }
        let mut sources = vec![0; self.table.len()];
        for state in self.states() {
            for cell in cells(state) {
                starts[cell] -= 1;
                sources[starts[cell]] = state.0;
            }
        }
        (starts, sources)
    }

    /// Merges the states of each block of an [`equivalence`](Dfa::equivalence). Also gives each
    /// block's new state, if it is reachable.
    pub fn quotient(&self, block_of: &[u32]) -> (Dfa, Vec<Option<DfaId>>) {
        let mut names = vec![None; block_of.len()];
        let (mut members, mut table, mut accepting) = (vec![DfaId::START], Vec::new(), Vec::new());
        names[block_of[0] as usize] = Some(DfaId::START);
        while let Some(&member) = members.get(accepting.len()) {
            for &target in self.row(member) {
                table.push(*names[block_of[target.index()] as usize].get_or_insert_with(|| {
                    members.push(target);
                    DfaId(members.len() as u32 - 1)
                }));
            }
            accepting.push(self.accepts(member));
        }
        (Dfa::new(self.width, table, accepting), names)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn hopcroft_agrees_with_table_filling() {
        let mut rng = fastrand::Rng::with_seed(3);
        for _ in 0..2000 {
            let (count, width) = (rng.usize(1..14), rng.usize(..4));
            let table = (0..count * width).map(|_| DfaId(rng.u32(..count as u32))).collect();
            let dfa = Dfa::new(width, table, (0..count).map(|_| rng.u8(..4) == 0).collect());
            let pairs = || dfa.states().flat_map(|a| dfa.states().map(move |b| (a, b)));
            let cell = |a: DfaId, b: DfaId| a.index() * count + b.index();
            let mut apart: Vec<bool> =
                pairs().map(|(a, b)| dfa.accepts(a) != dfa.accepts(b)).collect();
            for (a, b) in (0..count).flat_map(|_| pairs()) {
                let mut moves = dfa.row(a).iter().zip(dfa.row(b));
                apart[cell(a, b)] |= moves.any(|(&a, &b)| apart[cell(a, b)]);
            }
            let blocks = dfa.equivalence();
            for (a, b) in pairs() {
                assert_eq!(blocks[a.index()] != blocks[b.index()], apart[cell(a, b)]);
            }
            assert_eq!(dfa.minimize(), dfa.minimize().minimize());
        }
    }
}
