//! The states of an ε-NFA, and the numbers that they refer to things by.

use nerode_parser::Side;

macro_rules! ids {
    ($($(#[$doc:meta])* $name:ident,)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub struct $name(pub u32);

        impl $name {
            /// The number as an index.
            #[inline]
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }
    )*};
}

ids! {
    /// A state of an [`Nfa`](crate::Nfa).
    StateId,
    /// A set of symbols of an [`Nfa`](crate::Nfa).
    SetId,
    /// A look-around of an [`NfaFamily`](crate::NfaFamily).
    AroundId,
    /// A pattern's place in its set.
    PatternId,
}

/// A state, with its outgoing moves. All but `Read` are ε-moves.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum State {
    /// Consumes one symbol of the set.
    Read(SetId, StateId),
    /// Goes on.
    Jump(StateId),
    /// Goes both ways, preferring the first.
    Split(StateId, StateId),
    /// Goes on if the symbol on that side is in the set, which may hold the edge.
    Peek(Side, SetId, StateId),
    /// Goes on if whether the look-around's body matches here equals the flag.
    Ask(bool, AroundId, StateId),
    /// Notes the position in a capture slot.
    Save(u32, StateId),
    /// The pattern has matched.
    Accept(PatternId),
}

impl State {
    /// Where the moves lead, the preferred first.
    #[inline]
    pub fn targets(self) -> impl DoubleEndedIterator<Item = StateId> {
        let (first, second) = match self {
            State::Accept(_) => (None, None),
            State::Split(first, second) => (Some(first), Some(second)),
            State::Read(_, next)
            | State::Jump(next)
            | State::Peek(_, _, next)
            | State::Ask(_, _, next)
            | State::Save(_, next) => (Some(next), None),
        };
        first.into_iter().chain(second)
    }

    /// The same state with other targets. They are mapped in order of preference.
    #[inline]
    pub(crate) fn map_targets(self, mut moved: impl FnMut(StateId) -> StateId) -> State {
        match self {
            State::Read(set, to) => State::Read(set, moved(to)),
            State::Jump(to) => State::Jump(moved(to)),
            State::Split(first, second) => State::Split(moved(first), moved(second)),
            State::Peek(side, set, to) => State::Peek(side, set, moved(to)),
            State::Ask(wanted, around, to) => State::Ask(wanted, around, moved(to)),
            State::Save(slot, to) => State::Save(slot, moved(to)),
            State::Accept(_) => self,
        }
    }
}
