//! The starts that single bytes rule out.

use nerode_nfa::{Alphabet, Nfa};
use nerode_parser::{Class, Expr, Repeat, Unit};
use nerode_simd::{ByteSet, ClassScan};

use crate::classify::single_bytes;

/// The cheapest prefilter, which every pattern has.
pub(crate) struct FirstByte {
    /// The bytes that a match can begin with.
    first: ClassScan,
    /// If the pattern begins with an unbounded repeat of a class: the bytes that may end its run.
    run_ends: Option<ClassScan>,
}

impl FirstByte {
    /// The prefilter for `trees`, whose matches begin with one of the [`first_bytes`].
    pub(crate) fn new(first: &ByteSet, trees: &[Expr]) -> FirstByte {
        let run_ends = leading_run(&trees[0]).filter(|_| trees.len() == 1).map(|class| {
            let most = if class.unit() == Unit::Char { 0x7F } else { 0xFF };
            let members: ByteSet = (0..=most).filter(|&byte| class.contains(byte.into())).collect();
            ClassScan::new(&members.complement())
        });
        FirstByte { first: ClassScan::new(first), run_ends }
    }

    /// How many bytes a match can begin with.
    pub(crate) fn count(&self) -> usize {
        self.first.set().len()
    }

    /// The first position from `from` on that holds such a byte, or else the end.
    #[inline(always)]
    pub(crate) fn next(&self, haystack: &[u8], from: usize) -> usize {
        let may_start = haystack.get(from).is_none_or(|&byte| self.first.contains(byte));
        if may_start { from } else { self.first.find(haystack, from) }
    }

    /// The next start worth trying when none matches at `failed`.
    ///
    /// A match of `\w+@` that began later in the same word would have begun at `failed` too.
    #[inline(always)]
    pub(crate) fn after_failure(&self, haystack: &[u8], failed: usize) -> usize {
        let may_start = haystack.get(failed).is_some_and(|&byte| self.first.contains(byte));
        let ends = self.run_ends.as_ref().filter(|_| may_start);
        let run_end = ends.map_or(0, |ends| ends.find(haystack, failed));
        run_end.max(failed + 1)
    }
}

/// The class that `expr` begins with a run of: `[\w.]` for `[\w.]+@`, and for `\w[\w.]*@` too.
fn leading_run(expr: &Expr) -> Option<&Class> {
    match (expr, expr.children()) {
        (Expr::Concat(_), [Expr::Class(first), rest, ..]) => {
            let is_within = |run: &&Class| {
                run.unit() == first.unit()
                    && single_bytes(first).iter().all(|byte| run.contains(byte.into()))
            };
            unbounded_run(rest).filter(is_within)
        }
        (Expr::Group(_) | Expr::Concat(_), parts) => leading_run(parts.first()?),
        _ => unbounded_run(expr),
    }
}

fn unbounded_run(expr: &Expr) -> Option<&Class> {
    let Expr::Repeat(Repeat { max: None, sub, .. }) = expr else { return None };
    if let Expr::Class(class) = &**sub { Some(class) } else { None }
}

/// The bytes that a match can begin with: all, if one can be empty.
pub(crate) fn first_bytes(nfa: &Nfa, alphabet: &Alphabet) -> ByteSet {
    let Some(symbols) = nfa.first_symbols() else { return ByteSet::FULL };
    let chars = alphabet.unit() == Unit::Char;
    let lead = |value: u32| match char::from_u32(value) {
        Some(c) if chars => c.encode_utf8(&mut [0; 4]).as_bytes()[0],
        _ => value as u8,
    };
    let mut bytes = ByteSet::EMPTY;
    for (low, high, _) in alphabet.ranges().filter(|range| symbols.contains(range.2)) {
        bytes.insert_range(lead(low), lead(high));
    }
    if chars { bytes.intersection(&ByteSet::range(0x80, 0xBF).complement()) } else { bytes }
}
