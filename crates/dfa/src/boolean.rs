//! Patterns to NFAs, intersection and complement included.
//!
//! Thompson's construction has no rule for `&` and `~`. Their operands are determinised, combined
//! by a product and minimised, and the result is copied into the surrounding NFA.

use alloc::boxed::Box;
use alloc::vec::Vec;

use nerode_nfa::{Alphabet, NfaFamily, Recogniser, SymbolSet, TooBig, thompson};
use nerode_parser::{Class, Expr, Repeat};
use nerode_runtime::CollectVec;

use crate::{Dfa, determinize};

/// Builds the automaton of `patterns`, as [`thompson`] does. The work of determinising all operands
/// together is bounded in proportion to `size_limit`, so an explosion ends soon.
pub fn compile(
    patterns: &[Expr],
    alphabet: &Alphabet,
    whole_chars: bool,
    size_limit: usize,
) -> Result<NfaFamily, TooBig> {
    let mut operands = Operands { alphabet, room: size_limit, fuel: size_limit / 2 };
    thompson(patterns, alphabet, whole_chars, size_limit, &mut |expr, room| {
        operands.recogniser(expr, room)
    })
}

struct Operands<'a> {
    alphabet: &'a Alphabet,
    /// What the automata under construction have left of the size limit.
    room: usize,
    /// The work still allowed, in NFA states visited.
    fuel: usize,
}

impl Operands<'_> {
    fn burn(&mut self, fuel: usize) -> Result<(), TooBig> {
        self.fuel = self.fuel.checked_sub(fuel).ok_or(TooBig)?;
        Ok(())
    }

    fn dfa(&mut self, expr: &Expr) -> Result<Dfa, TooBig> {
        match expr {
            Expr::Intersect(operands) => {
                let mut all = self.dfa(&operands[0])?;
                for operand in &operands[1..] {
                    let next = self.dfa(operand)?;
                    all = self.both(&all, &next)?;
                }
                Ok(all)
            }
            Expr::Complement(unit, operand) => {
                let sub = Box::new(Expr::Class(Class::any(*unit)));
                let all =
                    self.dfa(&Expr::Repeat(Repeat { min: 0, max: None, greedy: true, sub }))?;
                let rest = self.dfa(operand)?.complement();
                self.both(&all, &rest)
            }
            _ => self.determinize(expr),
        }
    }

    #[inline(never)]
    fn both(&mut self, left: &Dfa, right: &Dfa) -> Result<Dfa, TooBig> {
        Ok(left.product(right, |a, b| a && b, &mut |progress| self.burn(progress.work))?.minimize())
    }

    #[inline(never)]
    fn determinize(&mut self, expr: &Expr) -> Result<Dfa, TooBig> {
        let (alphabet, limit) = (self.alphabet, self.room);
        let inner = &mut |expr: &Expr, room| self.recogniser(expr, room);
        let nfa = thompson(core::slice::from_ref(expr), alphabet, false, limit, inner)?.nfa;
        self.burn(nfa.states().len())?;
        let symbols = alphabet.symbols().collect_vec();
        Ok(determinize(&nfa, &symbols, &mut |progress| self.burn(progress.work))?.minimize())
    }

    /// The operand's minimal DFA, less the moves into its dead state.
    fn recogniser(&mut self, expr: &Expr, room: usize) -> Result<Recogniser, TooBig> {
        self.burn(8 * expr.descendants().count())?;
        let outer = core::mem::replace(&mut self.room, room);
        let dfa = self.dfa(expr)?;
        self.room = outer;
        let is_dead = |state| !dfa.accepts(state) && dfa.row(state).iter().all(|&to| to == state);
        let dead = dfa.states().find(|&state| is_dead(state));
        let mut states = Vec::new();
        for state in dfa.states() {
            let mut moves: Vec<(SymbolSet, usize)> = Vec::new();
            for (symbol, &target) in self.alphabet.symbols().zip(dfa.row(state)) {
                match moves.iter_mut().find(|(_, known)| *known == target.index()) {
                    Some((set, _)) => set.insert(symbol),
                    None if Some(target) == dead => {}
                    None => moves.push((SymbolSet::of(symbol), target.index())),
                }
            }
            states.push((dfa.accepts(state), moves));
        }
        Ok(Recogniser { states })
    }
}
