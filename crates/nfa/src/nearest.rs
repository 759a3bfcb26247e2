//! What the symbol next to a position already tells of a look-around.
//!
//! On bytes, `\b` asks whether a word character follows. An ASCII letter says yes and a space says
//! no, so the table can answer by itself. Only the first byte of a wide character needs the body.

use nerode_parser::Side;

use crate::{Nfa, State, StateId, StateSet, Symbol, SymbolSet};

/// So many states are followed from a symbol in search of the end of the body.
const STATES_TO_END: u32 = 8;

/// The symbols, the edge included, by what they say of a body.
#[derive(Clone, Debug, Default)]
pub(crate) struct Nearest {
    /// It matches.
    pub(crate) yes: SymbolSet,
    /// It does not.
    pub(crate) no: SymbolSet,
    /// It must be asked.
    pub(crate) open: SymbolSet,
}

impl Nearest {
    /// For a body that reads away from the position.
    pub(crate) fn of(body: &Nfa) -> Nearest {
        let every = || (0..body.width() as u16).map(Symbol);
        let (mut yes, mut possible) = (SymbolSet::default(), SymbolSet::default());
        // A path is *tested* once it has passed an assertion, which may fail.
        let mut seen = [StateSet::default(), StateSet::default()];
        let mut pending = vec![(body.start(), false)];
        while let Some((id, tested)) = pending.pop() {
            let ends = |next| !tested && ends_at_once(body, next, &mut { STATES_TO_END });
            match body.state(id) {
                _ if !seen[usize::from(tested)].insert(id) => {}
                State::Accept(_) if tested => possible.extend(every()),
                State::Accept(_) => yes.extend(every()),
                State::Read(set, next) | State::Peek(Side::Ahead, set, next) if ends(next) => {
                    yes.extend(body.set(set).iter());
                }
                State::Read(set, _) => possible.extend(body.set(set).iter()),
                state => {
                    let tested = tested || matches!(state, State::Peek(..) | State::Ask(..));
                    pending.extend(state.targets().map(|target| (target, tested)));
                }
            }
        }
        let (open, no) =
            every().filter(|&symbol| !yes.contains(symbol)).partition(|&s| possible.contains(s));
        Nearest { yes, no, open }
    }
}

/// True only if a path from `id` accepts with no symbol read and no test made.
fn ends_at_once(body: &Nfa, id: StateId, budget: &mut u32) -> bool {
    *budget = budget.saturating_sub(1);
    match body.state(id) {
        State::Accept(_) => true,
        State::Read(..) | State::Peek(..) | State::Ask(..) => false,
        state => *budget > 0 && state.targets().rev().any(|next| ends_at_once(body, next, budget)),
    }
}
