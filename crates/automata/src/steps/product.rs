//! The product construction, pair by pair.

use std::collections::HashSet;

use crate::columns::Columns;
use crate::write::{align, heading};
use crate::{Automaton, Error};

/// Which pairs of states accept in a product of two automata.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Product {
    /// Those in which either state accepts.
    Union,
    /// Those in which both accept.
    Intersection,
    /// Those in which the first accepts and the second does not.
    Difference,
    /// Those in which just one accepts. Equal languages reach none.
    SymmetricDifference,
}

impl Product {
    fn accepts(self, first: bool, second: bool) -> bool {
        match self {
            Product::Union => first || second,
            Product::Intersection => first && second,
            Product::Difference => first && !second,
            Product::SymmetricDifference => first != second,
        }
    }

    fn rule(self) -> &'static str {
        match self {
            Product::Union => "either of its states accepts",
            Product::Intersection => "both of its states accept",
            Product::Difference => "its first state accepts and its second does not",
            Product::SymmetricDifference => "just one of its states accepts",
        }
    }
}

/// An operand as a complete DFA. The last state is a dead one, which takes any missing moves.
struct Factor {
    names: Vec<String>,
    accepting: Vec<bool>,
    rows: Vec<Vec<usize>>,
    start: usize,
}

impl Factor {
    fn new(dfa: &Automaton, columns: &Columns) -> Factor {
        let (spans, dead, width) = (columns.spans(dfa), dfa.state_count(), columns.sets.len());
        let row = |state| {
            let targets = columns.targets(&spans, dfa, state);
            targets[..width].iter().map(|to| to.first().copied().unwrap_or(dead)).collect()
        };
        let names = (0..dead).map(|state| dfa.shown(state).into_owned());
        Factor {
            names: names.chain([dfa.unused_name("dead")]).collect(),
            accepting: dfa.accepting.iter().copied().chain([false]).collect(),
            rows: (0..dead).map(row).chain([vec![dead; width]]).collect(),
            start: dfa.starts[0],
        }
    }
}

impl Automaton {
    /// The product construction: each pair of states that two DFAs reach side by side, and the
    /// table of those pairs. An operand that is no DFA is first replaced by its minimal one.
    ///
    /// The lines are for people, and their wording is no stable interface.
    pub fn product_steps(
        &self,
        other: &Automaton,
        product: Product,
    ) -> Result<impl Iterator<Item = String> + use<>, Error> {
        let mut lines = Vec::new();
        let dfas = [
            self.as_factor("first", 'p', &mut lines)?,
            other.as_factor("second", 'r', &mut lines)?,
        ];
        let columns = Columns::shown(&dfas.each_ref())?;
        let [first, second] = dfas.each_ref().map(|dfa| Factor::new(dfa, &columns));
        let name = |(a, b): (usize, usize)| format!("({},{})", first.names[a], second.names[b]);
        let headings: Vec<_> = columns.sets.iter().map(heading).collect();
        let mut table = vec![["   pair".to_owned()].into_iter().chain(headings.clone()).collect()];
        let mut pairs = vec![(first.start, second.start)];
        let mut seen = HashSet::from([pairs[0]]);
        lines.push(format!(
            "Start with the pair {}. A pair accepts if {}.",
            name(pairs[0]),
            product.rule()
        ));
        let (mut accepting, mut size) = (0, 0);
        while let Some(&(a, b)) = pairs.get(table.len() - 1) {
            let accepts = product.accepts(first.accepting[a], second.accepting[b]);
            accepting += usize::from(accepts);
            lines.push(format!(
                "From {}{}:",
                name((a, b)),
                if accepts { ", which accepts" } else { "" }
            ));
            let start = if table.len() == 1 { "->" } else { "  " };
            let mut row =
                vec![format!("{start}{}{}", if accepts { '*' } else { ' ' }, name((a, b)))];
            for (column, heading) in headings.iter().enumerate() {
                let to = (first.rows[a][column], second.rows[b][column]);
                let is_new = seen.insert(to);
                pairs.extend(is_new.then_some(to));
                let line =
                    format!("  on {heading} to {}{}", name(to), if is_new { ", new" } else { "" });
                size += 2 * (line.len() + size_of::<String>());
                lines.push(line);
                row.push(name(to));
            }
            table.push(row);
            self.limits.grow("pairs", table.len() - 1)?;
            self.limits.check_bytes(size)?;
        }
        for (factor, side, which) in [(&first, 0, "first"), (&second, 1, "second")] {
            let dead = factor.names.len() - 1;
            if pairs.iter().any(|&(a, b)| [a, b][side] == dead) {
                lines.push(format!(
                    "The state {} takes the moves that the {which} DFA lacks.",
                    factor.names[dead]
                ));
            }
        }
        lines.push(format!("Pairs reached: {}. Pairs that accept: {accepting}.", pairs.len()));
        lines.extend(align(table.iter().cloned()));
        Ok(lines.into_iter())
    }

    /// This automaton if it is a DFA, and else its minimal DFA. Its table is added to the lines.
    fn as_factor(
        &self,
        which: &str,
        letter: char,
        lines: &mut Vec<String>,
    ) -> Result<Automaton, Error> {
        let mut dfa = self.clone();
        if self.is_deterministic() {
            lines.push(format!("The {which} DFA:"));
        } else {
            dfa = self.minimize()?;
            dfa.names = (0..dfa.state_count()).map(|state| format!("{letter}{state}")).collect();
            lines.push(format!("The {which} language has this minimal DFA:"));
        }
        lines.extend(dfa.to_string().lines().map(str::to_owned));
        Ok(dfa)
    }
}
