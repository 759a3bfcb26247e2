//! Atoms beside a word boundary.
//!
//! `\bcat\b` has the atom `cat`, which the scan also finds in `concatenate`. A rule that is triggered in vain
//! costs many misses of the processor's cache, so the bytes on either side are tested first.

use alloc::vec::Vec;

use nerode_runtime::{CollectVec, sort_by};
use nerode_simd::Cell;

use super::cover::Cover;
use super::extract::WordEdges;

/// The word boundaries of an atom, and its bytes.
#[derive(Clone, Copy)]
pub(super) struct Bounds {
    pub(super) edges: WordEdges,
    pub(super) length: u8,
}

impl Bounds {
    /// Whether they may hold for an occurrence at `at`. None lies between two of ASCII's word characters.
    #[inline]
    pub(super) fn may_hold(self, haystack: &[u8], at: usize) -> bool {
        let is_word = |at: usize| {
            haystack.get(at).is_some_and(|&byte| byte.is_ascii_alphanumeric() || byte == b'_')
        };
        let is_inside = |at: usize| is_word(at.wrapping_sub(1)) && is_word(at);
        !(self.edges.before && is_inside(at)
            || self.edges.after && is_inside(at + usize::from(self.length)))
    }
}

/// The needles of `cover`, less those that begin with another. That one then stands for both, unless it
/// must end a word.
pub(super) fn atoms_of(cover: &Cover) -> Vec<(&[Cell], WordEdges)> {
    let mut atoms: Vec<_> = cover
        .literals()
        .iter()
        .map(|(literal, _)| (&literal.cells[..], literal.edges))
        .collect_vec();
    sort_by(&mut atoms, |a, b| a.0.cmp(b.0));
    atoms.dedup_by(|(later, its), (kept, own)| {
        let is_covered = later.starts_with(kept) && (later.len() == kept.len() || !own.after);
        if is_covered {
            *own = WordEdges { before: own.before && its.before, after: own.after && its.after };
        }
        is_covered
    });
    atoms
}
