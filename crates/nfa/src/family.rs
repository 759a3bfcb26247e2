//! From trees to an automaton, and one for each look-around.

use alloc::vec::Vec;

use nerode_parser::{Class, Expr, Side, Unit};

use crate::compiler::Compiler;
use crate::memory::Memory;
use crate::note::Variables;
use crate::shared::Shared;
use crate::{
    Alphabet, AroundGroups, Booleans, Lookaround, Nfa, PatternId, State, SymbolSet, TooBig,
};

/// The automaton of some patterns, with those of their look-arounds.
#[derive(Clone, Debug)]
pub struct NfaFamily {
    /// The patterns, the earlier preferred.
    pub nfa: Nfa,
    /// By [`AroundId`](crate::AroundId). A body asks only about look-arounds that come before it.
    pub arounds: Vec<Lookaround>,
    /// The look-arounds that have groups, if any do.
    pub groups: Option<AroundGroups>,
}

/// Builds the automaton of `patterns` in at most `size_limit` bytes. The alphabet must come from
/// their [`Survey`](crate::Survey). With `whole_chars`, no match starts inside a character.
pub fn thompson(
    patterns: &[Expr],
    alphabet: &Alphabet,
    whole_chars: bool,
    size_limit: usize,
    booleans: Booleans<'_>,
) -> Result<NfaFamily, TooBig> {
    let mut shared = Shared::new(patterns, booleans);
    let mut compiler = Compiler::new(alphabet, size_limit, &mut shared);
    let mut branches = Vec::with_capacity(patterns.len());
    for (id, pattern) in patterns.iter().enumerate() {
        branches.push((pattern, compiler.builder.add(State::Accept(PatternId(id as u32)))?));
    }
    let mut start = match branches[..] {
        [(pattern, accept)] => compiler.compile(pattern, accept)?,
        _ => compiler.union(branches.into_iter())?,
    };
    if whole_chars {
        let inside = match alphabet.unit() {
            Unit::Char => SymbolSet::of(alphabet.invalid()),
            Unit::Byte => alphabet.set(&Class::new(Unit::Byte, [(0x80, 0xBF)])),
        };
        start = compiler.peek(Side::Ahead, alphabet.outside(&inside), start)?;
    }
    let (_, nfa) =
        compiler.finish(start, Memory::default(), &Variables::default())?.0.swap_remove(0);
    Ok(NfaFamily { nfa, arounds: shared.arounds, groups: shared.groups })
}
