//! The parts of the syntax that a random pattern is drawn from.

/// What a random pattern may use.
#[derive(Clone, Copy, Debug)]
pub struct Syntax {
    /// Capture groups.
    pub groups: bool,
    /// Anchors and word boundaries.
    pub anchors: bool,
    /// Bytes outside ASCII, and with them haystacks that are not UTF-8.
    pub bytes: bool,
    /// Repeats with counts in the tens.
    pub long_counts: bool,
    /// Look-ahead and look-behind.
    pub look_around: bool,
    /// Intersection and complement.
    pub boolean: bool,
}

impl Syntax {
    /// What the `regex` crate accepts.
    pub const CLASSIC: Syntax = Syntax {
        groups: true,
        anchors: true,
        bytes: true,
        long_counts: true,
        look_around: false,
        boolean: false,
    };

    /// That and look-around.
    pub const LOOK_AROUND: Syntax = Syntax { look_around: true, ..Syntax::CLASSIC };

    /// Everything but long counts, whose complements are huge.
    pub const ALL: Syntax = Syntax { boolean: true, long_counts: false, ..Syntax::LOOK_AROUND };
}
