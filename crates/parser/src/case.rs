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
}
