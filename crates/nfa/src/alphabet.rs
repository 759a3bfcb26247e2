//! Σ: the coarsest partition of the input that respects every class of a pattern.
//!
//! `[a-z]+\d` tells apart three kinds of character: letters, digits and the rest. Its automata have
//! three columns, and `\d` is one transition although it has members all over Unicode.

use alloc::vec::Vec;

use nerode_parser::{Class, Unit};
use nerode_runtime::{OnceLock, merge_sort};

use crate::pages::Pages;
use crate::{Symbol, SymbolSet};

/// A partition of the characters, or of the bytes, into [`Symbol`]s.
///
/// Symbols are numbered by their least member. After them come [`invalid`](Alphabet::invalid) and
/// [`edge`](Alphabet::edge), which no class holds.
#[derive(Clone, Debug)]
pub struct Alphabet {
    unit: Unit,
    /// Where each run of values with one symbol starts, and that symbol.
    pub(crate) runs: Vec<(u32, Symbol)>,
    least: Vec<u32>,
    pub(crate) pages: OnceLock<Pages>,
}

impl Alphabet {
    /// The most symbols that an alphabet can have.
    pub const MAX_SYMBOLS: usize = 65_000;

    /// Partitions the values of `unit` so that each class is a union of symbols and each of
    /// `singles` a symbol by itself. Gives `None` if that takes more than `limit` symbols.
    pub fn new(unit: Unit, classes: &[Class], singles: &[u32], limit: usize) -> Option<Alphabet> {
        let limit = limit.min(Alphabet::MAX_SYMBOLS);
        let end = Class::any(unit).ranges()[0].1 + 1;
        let count = classes.iter().fold(singles.len(), |count, class| count + class.ranges().len());
        let mut cuts = Vec::with_capacity(2 * count + 1);
        cuts.push(0);
        let mut add = |low: u32, high: u32| {
            cuts.extend_from_slice(&[past_surrogates(low), past_surrogates(high + 1)]);
        };
        for class in classes {
            class.ranges().iter().for_each(|&(low, high)| add(low, high));
        }
        singles.iter().for_each(|&value| add(value, value));
        merge_sort(&mut cuts, u32::lt);
        cuts.dedup();
        cuts.truncate(cuts.partition_point(|&cut| cut < end));

        let mut blocks = Blocks::new(cuts.len());
        let mut inside = Vec::new();
        for class in classes {
            inside.clear();
            let mut index = 0;
            for &(low, high) in class.ranges() {
                if cuts.get(index + 8).is_some_and(|&cut| cut < low) {
                    index += cuts[index..].partition_point(|&cut| cut < low);
                }
                while let Some(&cut) = cuts.get(index).filter(|&&cut| cut <= high) {
                    if cut >= low {
                        inside.push(index);
                    }
                    index += 1;
                }
            }
            blocks.split(&inside, limit)?;
        }
        for single in singles {
            blocks.split(cuts.binary_search(single).ok().as_slice(), limit)?;
        }

        let mut names = vec![None; blocks.sizes.len()];
        let (mut runs, mut least) = (Vec::with_capacity(cuts.len()), Vec::new());
        for (&cut, &block) in cuts.iter().zip(&blocks.of) {
            let symbol = *names[block as usize].get_or_insert_with(|| {
                least.push(cut);
                Symbol(least.len() as u16 - 1)
            });
            runs.push((cut, symbol));
        }
        Some(Alphabet { unit, runs, least, pages: OnceLock::new() })
    }

    /// Whether symbols stand for characters or for bytes.
    #[inline]
    pub fn unit(&self) -> Unit {
        self.unit
    }

    /// How many symbols have members.
    #[inline]
    pub fn count(&self) -> usize {
        self.least.len()
    }

    /// The symbols that have members.
    pub fn symbols(&self) -> impl Iterator<Item = Symbol> + use<> {
        (0..self.count() as u16).map(Symbol)
    }

    /// What an alphabet of characters reads for each byte that is not part of one.
    #[inline]
    pub fn invalid(&self) -> Symbol {
        Symbol(self.count() as u16)
    }

    /// What lies beyond either end of the text. It is the last symbol.
    #[inline]
    pub fn edge(&self) -> Symbol {
        Symbol(self.count() as u16 + 1)
    }

    /// The symbol of a character or byte.
    pub fn symbol(&self, value: u32) -> Symbol {
        self.runs[self.runs.partition_point(|&(start, _)| start <= value) - 1].1
    }

    /// The symbols of the values from `low` to `high`. Some may come more than once.
    pub(crate) fn between(&self, low: u32, high: u32) -> impl Iterator<Item = Symbol> {
        let runs = &self.runs[self.runs.partition_point(|&(start, _)| start <= low) - 1..];
        runs.iter().take_while(move |&&(start, _)| start <= high).map(|&(_, symbol)| symbol)
    }

    /// The least member of a symbol.
    pub fn least(&self, symbol: Symbol) -> u32 {
        self.least[symbol.index()]
    }

    /// Every value in order, as inclusive ranges with their symbols. One may span the surrogates.
    pub fn ranges(&self) -> impl Iterator<Item = (u32, u32, Symbol)> + '_ {
        let last = if self.unit == Unit::Char { char::MAX.into() } else { 0xFF };
        (0..self.runs.len()).map(move |index| {
            let (start, symbol) = self.runs[index];
            let end = self.runs.get(index + 1).map_or(last, |&(next, _)| next - 1);
            (start, if end == 0xDFFF { 0xD7FF } else { end }, symbol)
        })
    }

    /// The symbols that make up `class`, which the alphabet must respect.
    #[inline(never)]
    pub fn set(&self, class: &Class) -> SymbolSet {
        self.symbols().filter(|&symbol| class.contains(self.least(symbol))).collect()
    }

    /// Every symbol outside `set`, the invalid symbol and the edge included.
    #[inline(never)]
    pub fn outside(&self, set: &SymbolSet) -> SymbolSet {
        (0..self.edge().0 + 1).map(Symbol).filter(|&symbol| !set.contains(symbol)).collect()
    }

    /// The bytes of heap in use.
    pub fn memory_usage(&self) -> usize {
        size_of_val(&*self.runs)
            + size_of_val(&*self.least)
            + self.pages.get().map_or(0, Pages::memory_usage)
    }
}

/// Moves a cut out of the surrogates, so that no symbol consists of them alone.
fn past_surrogates(cut: u32) -> u32 {
    if (0xD800..0xE000).contains(&cut) { 0xE000 } else { cut }
}

/// A partition of the intervals between cuts, refined one class at a time.
struct Blocks {
    of: Vec<u32>,
    sizes: Vec<u32>,
    /// For each block, how many of its intervals the current class holds, and where they go.
    moving: Vec<(u32, u32)>,
}

impl Blocks {
    fn new(intervals: usize) -> Blocks {
        Blocks { of: vec![0; intervals], sizes: vec![intervals as u32], moving: vec![(0, 0)] }
    }

    /// Separates `inside` from the other intervals. Gives `None` past `limit` blocks.
    #[inline(never)]
    fn split(&mut self, inside: &[usize], limit: usize) -> Option<()> {
        for &interval in inside {
            self.moving[self.of[interval] as usize].0 += 1;
        }
        for &interval in inside {
            let block = self.of[interval] as usize;
            let count = core::mem::take(&mut self.moving[block].0);
            if count == self.sizes[block] {
                self.moving[block].1 = block as u32;
            } else if count > 0 {
                self.moving[block].1 = self.sizes.len() as u32;
                self.sizes[block] -= count;
                self.sizes.push(count);
                self.moving.push((0, 0));
            }
            self.of[interval] = self.moving[block].1;
        }
        (self.sizes.len() <= limit).then_some(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_share_a_symbol_exactly_when_no_class_parts_them() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..200 {
            let classes: Vec<Class> = (0..rng.usize(..5))
                .map(|_| {
                    let members = (0..40).filter(|_| rng.bool()).map(|n| (n * 6, n * 6 + 3));
                    Class::new(Unit::Byte, Vec::from_iter(members))
                })
                .collect();
            let singles = [rng.u32(..256), rng.u32(..256)];
            let alphabet = Alphabet::new(Unit::Byte, &classes, &singles, 256).unwrap();
            let signature = |value: u32| -> Vec<bool> {
                let held = classes.iter().map(|class| class.contains(value));
                held.chain(singles.map(|single| single == value)).collect()
            };
            for _ in 0..200 {
                let (a, b) = (rng.u32(..256), rng.u32(..256));
                assert_eq!(alphabet.symbol(a) == alphabet.symbol(b), signature(a) == signature(b));
            }
        }
    }

    #[test]
    fn surrogates_make_no_symbol() {
        let all = Class::new(Unit::Char, [(0, 0xD7FF), (0xE000, 0x10_FFFF)]);
        assert_eq!(Alphabet::new(Unit::Char, &[all], &[], 10).unwrap().count(), 1);
    }
}
