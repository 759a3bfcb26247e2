//! What each engine implements, and the models in terms of it.

use anyhow::{Result, bail};
use bstr::ByteSlice;

use crate::suite::Model;

/// What the peers' limits on compiled size are raised to.
pub const RAISED_LIMIT: usize = 1 << 30;

/// A compiled query.
pub trait Searcher {
    /// The sum of `weigh(start, end)` over all matches.
    fn sum(&mut self, hay: &[u8], weigh: impl Fn(usize, usize) -> usize) -> Result<usize>;

    fn is_match(&mut self, hay: &[u8]) -> Result<bool>;

    /// How many groups took part, over all matches.
    fn groups(&mut self, _hay: &[u8]) -> Result<usize> {
        bail!("it has no captures")
    }

    /// The length of `hay` with every match replaced.
    fn replaced_length(&mut self, _hay: &[u8], _template: &str) -> Result<usize> {
        bail!("it has no replace_all")
    }
}

/// The one dynamic call. The loops over matches and lines are compiled for each engine.
pub trait Run {
    fn run(&mut self, model: &Model, hay: &[u8]) -> Result<u64>;
}

impl<S: Searcher> Run for S {
    fn run(&mut self, model: &Model, hay: &[u8]) -> Result<u64> {
        let count = match model {
            Model::Count | Model::Compile => self.sum(hay, |_, _| 1),
            Model::CountSpans => self.sum(hay, |start, end| end - start),
            Model::CountCaptures => self.groups(hay),
            Model::Grep => hay.lines().map(|line| self.is_match(line).map(usize::from)).sum(),
            Model::GrepCaptures => hay.lines().map(|line| self.groups(line)).sum(),
            Model::ReplaceAll(template) => self.replaced_length(hay, template),
        };
        Ok(count? as u64)
    }
}

/// Iterates for an API that only searches from an offset: the sum of the weights over all matches,
/// where `find(at)` gives the next match's start, end and weight. As in `find_iter`, an empty match
/// right after another match is passed over.
#[inline]
pub fn sum_from_offsets(
    hay: &[u8],
    mut find: impl FnMut(usize) -> Result<Option<(usize, usize, usize)>>,
) -> Result<usize> {
    let (mut at, mut last_end, mut sum) = (0, None, 0);
    while at <= hay.len() {
        let Some((start, end, weight)) = find(at)? else { break };
        if last_end != Some(end) {
            sum += weight;
        }
        last_end = Some(end);
        at = end + usize::from(start == end);
    }
    Ok(sum)
}
