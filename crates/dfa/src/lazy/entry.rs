//! The layout of a row of the lazy table, and what a cell holds.

use nerode_nfa::Symbol;

// A row begins with its state's number, its pattern or register, and the number of its skip.
pub(super) const NUMBER: usize = 0;
pub(super) const PAYLOAD: usize = 1;
pub(super) const SKIP: usize = 2;
pub(super) const HEADER: usize = 3;

/// The column of a byte that begins a wide character, which must be decoded.
pub(super) const WIDE: u16 = 0;

/// A symbol's cell in a row, in bytes from the row's start.
#[inline(always)]
pub(super) fn column(symbol: Symbol) -> usize {
    (HEADER + symbol.index()) * size_of::<Entry>()
}

/// The inverse of [`column()`].
#[inline(always)]
pub(super) fn symbol(column: usize) -> Symbol {
    Symbol((column / size_of::<Entry>() - HEADER) as u16)
}

/// A row of the table, or something that needs more than moving to one.
///
/// A plain entry is its row's offset in bytes, so the next cell is one addition away. Every other
/// kind is above all plain ones, so the hot loop makes one comparison.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(transparent)]
pub(super) struct Entry(pub(super) u32);

/// The kinds of entry. The first four carry a row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Plain,
    /// No match can follow.
    Over,
    /// The row leads to itself, and a scan may find where that ends.
    Loop,
    /// The row has capture slots to commit.
    Commit,
    /// The target depends on a look-around. Carries the number of a question.
    Ask,
    /// Not computed yet.
    Unknown,
}

const KIND_SHIFT: u32 = 29;

impl Entry {
    pub(super) const UNKNOWN: Entry = Entry::new(Kind::Unknown, 0);
    /// A table must stay below this many bytes.
    pub(super) const MAX_OFFSET: usize = 1 << KIND_SHIFT;

    pub(super) const fn new(kind: Kind, value: usize) -> Entry {
        assert!(value < Entry::MAX_OFFSET);
        Entry((kind as u32) << KIND_SHIFT | value as u32)
    }

    #[inline(always)]
    pub(super) fn is_plain(self) -> bool {
        self.0 < 1 << KIND_SHIFT
    }

    #[inline(always)]
    pub(super) fn is(self, kind: Kind) -> bool {
        self.0 >> KIND_SHIFT == kind as u32
    }

    #[inline(always)]
    pub(super) fn has_row(self) -> bool {
        self.0 < (Kind::Ask as u32) << KIND_SHIFT
    }

    /// Whether it is plain or a loop, and reports no match.
    #[inline(always)]
    pub(super) fn goes_on_unmatched(self) -> bool {
        let others = !(Kind::Loop as u32) << KIND_SHIFT;
        self.0 & (others | size_of::<Entry>() as u32) == 0
    }

    /// The plain entry of the same row.
    #[inline(always)]
    pub(super) fn plain(self) -> Entry {
        Entry(self.0 & ((1 << KIND_SHIFT) - 1))
    }

    /// The index of the row's first cell.
    #[inline(always)]
    pub(super) fn cell(self) -> usize {
        self.plain().0 as usize / size_of::<Entry>()
    }

    /// Rows that report a match start at odd cells, so telling takes no load.
    #[inline(always)]
    pub(super) fn is_match(self) -> bool {
        self.0 & size_of::<Entry>() as u32 != 0
    }
}
