//! What a search finds.

/// A match of one pattern.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Hit {
    /// The pattern's place in its set.
    pub pattern: usize,
    /// Where the match starts.
    pub start: usize,
    /// Where it ends.
    pub end: usize,
}

/// What an engine found, and how far it read to find that out.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Outcome {
    pub(crate) hit: Option<Hit>,
    pub(crate) reached: usize,
}

/// The two ends of a match, or none. Unlike an `Option<Hit>` it is returned in registers: copying
/// one out of memory that was just written stalls the processor for as long as a short search takes.
#[derive(Clone, Copy)]
pub(crate) struct Span {
    pub(crate) start: usize,
    pub(crate) end: usize,
}

impl Span {
    pub(crate) const NONE: Span = Span { start: usize::MAX, end: 0 };

    #[inline(always)]
    pub(crate) fn is_none(self) -> bool {
        self.start == Span::NONE.start
    }

    /// The span of `hit`, whose pattern goes to `pattern`.
    #[inline(always)]
    pub(crate) fn of(hit: Option<Hit>, pattern: &mut usize) -> Span {
        let Some(hit) = hit else { return Span::NONE };
        *pattern = hit.pattern;
        Span { start: hit.start, end: hit.end }
    }

    /// The match of `pattern` that this is, if any.
    #[inline(always)]
    pub(crate) fn hit(self, pattern: usize) -> Option<Hit> {
        (!self.is_none()).then_some(Hit { pattern, start: self.start, end: self.end })
    }
}
