//! Whether case matters.

/// Which letters match in either case.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Case {
    /// None.
    Exact,
    /// Those of ASCII.
    FoldAscii,
    /// All, by Unicode's simple case folding.
    FoldUnicode,
    /// Those with the same lower case, as in a back-reference of Python. `ſ` is then no `s`.
    SameLower,
}

impl Case {
    /// Whether letters beyond ASCII have cases.
    pub(crate) fn is_unicode(self) -> bool {
        matches!(self, Case::FoldUnicode | Case::SameLower)
    }
}
