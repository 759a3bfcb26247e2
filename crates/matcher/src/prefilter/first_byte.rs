//! The starts that single bytes rule out.

use nerode_nfa::{Alphabet, Nfa, State};
use nerode_parser::{Class, Expr, Repeat, Side, Unit};
use nerode_simd::{ByteSet, ClassScan};

use crate::classify::single_bytes;

/// The scans for the two bytes take turns so many times at most. The next start is then left to an
/// attempt, whose failure counts towards the sieve (`everyday/anchored/line-start`).
const MOST_ROUNDS: usize = 2;

/// The cheapest prefilter, which every pattern has.
pub(crate) struct FirstByte {
    /// The bytes that a match can begin with.
    first: ClassScan,
    /// A guess at their share of a text.
    pub(crate) rate: f32,
    /// If few bytes can come before a match, as only a line feed can for `(?m)^`: those.
    behind: Option<ClassScan>,
    /// If the pattern begins with an unbounded repeat of a class: the bytes that may end its run.
    run_ends: Option<ClassScan>,
}

impl FirstByte {
    /// The prefilter for `trees`, whose matches begin with one of the [`first_bytes`].
    pub(crate) fn new(
        first: &ByteSet,
        trees: &[Expr],
        nfa: &Nfa,
        alphabet: &Alphabet,
    ) -> FirstByte {
        let run_ends = leading_run(&trees[0]).filter(|_| trees.len() == 1).map(|class| {
            let most = if class.unit() == Unit::Char { 0x7F } else { 0xFF };
            let members: ByteSet = (0..=most).filter(|&byte| class.contains(byte.into())).collect();
            ClassScan::new(&members.complement())
        });
        let behind = nfa.starts_by_looking_back().then(|| bytes_behind(nfa, alphabet));
        let behind =
            behind.filter(|bytes| *bytes != ByteSet::FULL).map(|bytes| ClassScan::new(&bytes));
        FirstByte { first: ClassScan::new(first), rate: first.rate(), behind, run_ends }
    }

    /// How many bytes a match can begin with.
    pub(crate) fn count(&self) -> usize {
        self.first.set().len()
    }

    /// Whether a match can begin with `byte`.
    #[inline(always)]
    pub(crate) fn may_start(&self, byte: u8) -> bool {
        self.first.contains(byte)
    }

    /// A position from `from` on, or the end, before which those bytes allow no start.
    #[inline(always)]
    pub(crate) fn next(&self, haystack: &[u8], from: usize) -> usize {
        let start = self.next_first(haystack, from);
        self.behind.as_ref().map_or(start, |behind| self.next_after(behind, haystack, start))
    }

    #[inline(never)]
    fn next_after(&self, behind: &ClassScan, haystack: &[u8], mut start: usize) -> usize {
        for _ in 0..MOST_ROUNDS {
            if !(1..haystack.len()).contains(&start) || behind.contains(haystack[start - 1]) {
                break;
            }
            start = self.next_first(haystack, haystack.len().min(behind.find(haystack, start) + 1));
        }
        start
    }

    #[inline(always)]
    fn next_first(&self, haystack: &[u8], from: usize) -> usize {
        let may_start = haystack.get(from).is_none_or(|&byte| self.first.contains(byte));
        if may_start { from } else { self.first.find(haystack, from) }
    }

    /// The next start worth trying when none matches at `failed`.
    ///
    /// A match of `\w+@` that began later in the same word would have begun at `failed` too.
    #[inline(always)]
    pub(crate) fn after_failure(&self, haystack: &[u8], failed: usize) -> usize {
        match &self.run_ends {
            Some(ends) if haystack.get(failed).is_some_and(|&byte| self.may_start(byte)) => {
                ends.find(haystack, failed).max(failed + 1)
            }
            _ => failed + 1,
        }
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

/// The bytes that can come before a match, and perhaps more.
fn bytes_behind(nfa: &Nfa, alphabet: &Alphabet) -> ByteSet {
    let last = if alphabet.unit() == Unit::Char { 0x7F } else { 0xFF };
    let (mut bytes, mut opens) = (ByteSet::range(0, last).complement(), vec![None; nfa.width()]);
    for (low, high, symbol) in alphabet.ranges().take_while(|range| range.0 <= last.into()) {
        let passes = |state| match state {
            State::Peek(Side::Behind, set, _) => nfa.set(set).contains(symbol),
            _ => true,
        };
        let context = nfa.context(symbol, [nfa.start()].into_iter());
        if *opens[context.index()]
            .get_or_insert_with(|| !nfa.openings(nfa.start(), &passes).is_empty())
        {
            bytes.insert_range(low as u8, high.min(last.into()) as u8);
        }
    }
    bytes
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
