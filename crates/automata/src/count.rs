//! Exact counts. In a DFA each string has one path, so counting strings is counting paths.
//!
//! Lengths are stepped through one by one, or, where the DFA is small and the length great, reached
//! by squaring its matrix.

use std::collections::BTreeMap;
use std::fmt;

use nerode_dfa::DfaId;
use num_bigint::BigUint;

use crate::limits::Limits;
use crate::minimal::Minimal;
use crate::{Automaton, Error, ErrorKind};

/// A number of strings, of any size. It displays in decimal.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Count(pub(crate) BigUint);

impl Count {
    /// The number, if it fits.
    pub fn to_u128(&self) -> Option<u128> {
        (&self.0).try_into().ok()
    }
}

impl fmt::Display for Count {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// For some states, a number of paths that is not zero.
type Row = BTreeMap<DfaId, BigUint>;

impl Automaton {
    /// The number of accepted strings that have `length` symbols.
    ///
    /// ```
    /// let no_11 = nerode_automata::Automaton::from_pattern("(0|10)*1?")?;
    /// assert_eq!(no_11.count(100)?.to_string(), "927372692193078999176");
    /// # Ok::<(), nerode_automata::Error>(())
    /// ```
    pub fn count(&self, length: u64) -> Result<Count, Error> {
        let minimal = Minimal::new(self)?;
        let matrix = minimal.matrix();
        let start = Row::from([(DfaId::START, 1_u8.into())]);
        let paths = if (matrix.len() as u64).saturating_pow(2).saturating_mul(32) < length {
            by_squaring(start, matrix, length, &self.limits)?
        } else {
            by_stepping(start, &matrix, length, &self.limits)
        };
        let accepted = paths.into_iter().filter(|&(state, _)| minimal.dfa.accepts(state));
        Ok(Count(accepted.map(|(_, count)| count).sum()))
    }
}

impl Minimal {
    /// For each state, how many characters lead to each live state.
    pub(crate) fn matrix(&self) -> Vec<Row> {
        let sizes: Vec<_> = self.columns.sets.iter().map(|set| set.len()).collect();
        let row = |state| {
            let mut row = Row::new();
            self.live_moves(state)
                .for_each(|(column, to)| *row.entry(to).or_default() += sizes[column]);
            row
        };
        self.dfa.states().map(row).collect()
    }
}

fn times(row: &Row, matrix: &[Row]) -> Row {
    let mut product = Row::new();
    for (middle, paths) in row {
        for (&to, more) in &matrix[middle.index()] {
            *product.entry(to).or_default() += paths * more;
        }
    }
    product
}

fn by_stepping(mut paths: Row, matrix: &[Row], length: u64, limits: &Limits) -> Row {
    for done in 0..length {
        if paths.is_empty() {
            break;
        }
        paths = times(&paths, matrix);
        limits.report("symbols", done as usize);
    }
    paths
}

fn by_squaring(
    mut paths: Row,
    mut power: Vec<Row>,
    length: u64,
    limits: &Limits,
) -> Result<Row, Error> {
    // Counts that grow only as a polynomial never have more bits than this.
    let modest = 128 * power.len() as u64;
    for bit in 0..u64::BITS - length.leading_zeros() {
        if bit > 0 {
            power = power.iter().map(|row| times(row, &power)).collect();
        }
        let bits = power.iter().flat_map(Row::values).map(BigUint::bits).max().unwrap_or(0);
        if bits > modest && bits.saturating_mul(length >> bit) > 1 << 32 {
            return Err(Error::new(
                ErrorKind::Unwritable,
                "the count would have over a billion digits",
            ));
        }
        if length >> bit & 1 == 1 {
            paths = times(&paths, &power);
        }
        limits.report("symbols", 1_usize.checked_shl(bit).unwrap_or(usize::MAX));
    }
    Ok(paths)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn squaring_agrees_with_stepping() {
        let limits = Limits::default();
        for pattern in ["(0|10)*1?", r"\w+@\w+", "a*b*c*", "(aaa)*", "a{3,9}", r"[^\s\S]"] {
            let matrix = Minimal::new(&Automaton::from_pattern(pattern).unwrap()).unwrap().matrix();
            let start = Row::from([(DfaId::START, 1_u8.into())]);
            for length in 0..70 {
                let squared = by_squaring(start.clone(), matrix.clone(), length, &limits).unwrap();
                assert_eq!(squared, by_stepping(start.clone(), &matrix, length, &limits));
            }
        }
    }
}
