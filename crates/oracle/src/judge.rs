//! The questions put to an engine, and how a judge's answers to them follow from a few basic ones.

use std::fmt::Debug;

use crate::Case;

pub(crate) type Span = (usize, usize);

/// A match with its groups, less those at the end that took no part.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Found {
    pub pattern: usize,
    pub groups: Vec<Option<Span>>,
}

impl Found {
    pub fn new(pattern: usize, groups: impl IntoIterator<Item = Option<Span>>) -> Found {
        let mut groups: Vec<_> = groups.into_iter().collect();
        while groups.pop_if(|group| group.is_none()).is_some() {}
        Found { pattern, groups }
    }

    pub fn span(&self) -> Span {
        self.groups[0].expect("a match has a group 0")
    }

    pub fn without_groups(&self) -> (usize, Span) {
        (self.pattern, self.span())
    }
}

/// What is true of one case.
#[derive(Debug)]
pub(crate) struct Answers {
    /// Every match of an iteration.
    pub all: Vec<Found>,
    pub probes: Vec<Probe>,
    pub whole: Option<Found>,
}

/// What is true from one offset on.
#[derive(Debug)]
pub(crate) struct Probe {
    pub at: usize,
    pub first: Option<Found>,
    pub anchored: Option<Found>,
    pub which: Vec<usize>,
}

/// Something that can answer the basic questions about one case.
pub(crate) trait Judge {
    fn first(&mut self, at: usize) -> Option<Found>;
    fn anchored(&mut self, at: usize) -> Option<Found>;
    fn which(&mut self, at: usize) -> Vec<usize>;
    fn whole(&mut self) -> Option<Found>;

    fn answers(&mut self, case: &Case) -> Answers {
        let probe = |at| Probe {
            at,
            first: self.first(at),
            anchored: self.anchored(at),
            which: self.which(at),
        };
        let probes = case.offsets().into_iter().map(probe).collect();
        let whole = if case.asks_whole() { self.whole() } else { None };
        Answers { all: iterate(case, |at| self.first(at)), probes, whole }
    }
}

/// Every match, given a way to find the first from an offset. An empty match where the last
/// match ended does not count.
pub(crate) fn iterate(case: &Case, mut first: impl FnMut(usize) -> Option<Found>) -> Vec<Found> {
    let mut all: Vec<Found> = Vec::new();
    let mut at = 0;
    while at <= case.haystack.len() {
        if !case.is_boundary(at) {
            at += 1;
            continue;
        }
        let Some(found) = first(at) else { break };
        if all.last().is_some_and(|last| last.span().1 == found.span().1) {
            at += 1;
        } else {
            at = found.span().1;
            all.push(found);
        }
    }
    all
}

/// A description of how nerode went wrong, if it did.
pub type Verdict = Result<(), String>;

pub(crate) fn same<T: PartialEq + Debug>(question: impl Debug, got: T, wanted: T) -> Verdict {
    if got == wanted { Ok(()) } else { Err(format!("{question:?}: got {got:?}, not {wanted:?}")) }
}

impl Answers {
    pub fn agree_with(&self, wanted: &Answers) -> Verdict {
        same("iteration", &self.all, &wanted.all)?;
        for (got, wanted) in self.probes.iter().zip(&wanted.probes) {
            same(("first from", got.at), &got.first, &wanted.first)?;
            same(("anchored at", got.at), &got.anchored, &wanted.anchored)?;
            same(("patterns that match from", got.at), &got.which, &wanted.which)?;
        }
        same("whole", &self.whole, &wanted.whole)
    }

    /// Forgets all that depends on which of several paths is preferred.
    pub fn forget_preference(&mut self, longest: bool) {
        let blur = |found: &mut Found| {
            let (start, end) = found.span();
            found.groups = vec![Some((start, if longest { end } else { start }))];
        };
        if !longest {
            self.all.truncate(1);
        }
        let probed = self.probes.iter_mut().flat_map(|p| p.first.iter_mut().chain(&mut p.anchored));
        self.all.iter_mut().chain(probed).chain(&mut self.whole).for_each(blur);
    }
}
