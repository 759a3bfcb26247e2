//! The letters that automata read, and sets of them.

use alloc::vec::Vec;

/// A letter of an [`Alphabet`](crate::Alphabet): a class of input that a pattern cannot tell apart.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Symbol(pub u16);

impl Symbol {
    /// The symbol's column in a table.
    #[inline]
    pub fn index(self) -> usize {
        self.0.into()
    }
}

/// A set of symbols.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct SymbolSet {
    // Most alphabets are small, so most sets need no allocation.
    low: u64,
    high: Vec<u64>,
}

impl SymbolSet {
    /// The set of one symbol.
    #[inline(never)]
    pub fn of(symbol: Symbol) -> SymbolSet {
        let mut set = SymbolSet::default();
        set.insert(symbol);
        set
    }

    /// Adds a symbol.
    #[inline]
    pub fn insert(&mut self, symbol: Symbol) {
        match symbol.0 {
            ..64 => self.low |= 1 << symbol.0,
            _ => self.insert_high(symbol),
        }
    }

    #[inline(never)]
    fn insert_high(&mut self, symbol: Symbol) {
        let words = symbol.index() / 64;
        self.high.resize(self.high.len().max(words), 0);
        self.high[words - 1] |= 1 << (symbol.0 % 64);
    }

    /// Adds the members of `other`.
    #[inline(never)]
    pub fn add_all(&mut self, other: &SymbolSet) {
        self.low |= other.low;
        self.high.resize(self.high.len().max(other.high.len()), 0);
        for (word, more) in self.high.iter_mut().zip(&other.high) {
            *word |= more;
        }
    }

    /// Whether `symbol` is a member.
    #[inline]
    pub fn contains(&self, symbol: Symbol) -> bool {
        let word = match symbol.index() / 64 {
            0 => self.low,
            word => self.high.get(word - 1).copied().unwrap_or(0),
        };
        word >> (symbol.0 % 64) & 1 != 0
    }

    /// Whether there is no member.
    pub fn is_empty(&self) -> bool {
        self.low == 0 && self.high.is_empty()
    }

    /// Whether the two sets share a member.
    pub fn meets(&self, other: &SymbolSet) -> bool {
        self.low & other.low != 0 || self.high.iter().zip(&other.high).any(|(a, b)| a & b != 0)
    }

    /// The members, in order.
    pub fn iter(&self) -> impl Iterator<Item = Symbol> + '_ {
        let (mut word, mut index) = (self.low, 0);
        core::iter::from_fn(move || {
            while word == 0 {
                (word, index) = (*self.high.get(index)?, index + 1);
            }
            let bit = word.trailing_zeros();
            word &= word - 1;
            Some(Symbol((index * 64) as u16 + bit as u16))
        })
    }

    pub(crate) fn memory_usage(&self) -> usize {
        size_of::<SymbolSet>() + self.high.capacity() * size_of::<u64>()
    }
}

impl Extend<Symbol> for SymbolSet {
    #[inline]
    fn extend<I: IntoIterator<Item = Symbol>>(&mut self, symbols: I) {
        for symbol in symbols {
            self.insert(symbol);
        }
    }
}

impl FromIterator<Symbol> for SymbolSet {
    #[inline]
    fn from_iter<I: IntoIterator<Item = Symbol>>(symbols: I) -> SymbolSet {
        let mut set = SymbolSet::default();
        set.extend(symbols);
        set
    }
}
