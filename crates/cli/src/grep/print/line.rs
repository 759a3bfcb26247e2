//! A line on its way to the printer.

/// A line to print, or several that are printed as one.
#[derive(Clone, Copy)]
pub struct Line<'a> {
    /// With its terminator, unless the input ends without one.
    pub text: &'a [u8],
    pub number: u64,
    pub offset: u64,
    pub kind: LineKind,
}

#[derive(Clone, Copy, PartialEq)]
pub enum LineKind {
    Selected,
    Context,
}
