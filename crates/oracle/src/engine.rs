//! The ways to make nerode search.

use nerode::Tuning;

/// A way to make nerode search.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Engine {
    tuning: Tuning,
    smallest_cache: bool,
}

impl Engine {
    /// The plain NFA simulation.
    pub const REFERENCE: Engine = Engine { tuning: Tuning::Reference, smallest_cache: false };

    /// Only the methods that are linear by construction.
    pub const CAREFUL: Engine = Engine { tuning: Tuning::CarefulOnly, smallest_cache: false };

    /// Every way, the default first and the reference last.
    pub const ALL: [Engine; 8] = [
        Engine { tuning: Tuning::Adaptive, smallest_cache: false },
        Engine { tuning: Tuning::Eager, smallest_cache: false },
        Engine { tuning: Tuning::TablesOnly, smallest_cache: false },
        Engine::CAREFUL,
        Engine { tuning: Tuning::Eager, smallest_cache: true },
        Engine { tuning: Tuning::TablesOnly, smallest_cache: true },
        Engine { tuning: Tuning::CarefulOnly, smallest_cache: true },
        Engine::REFERENCE,
    ];

    /// Which engines nerode may use.
    pub fn tuning(self) -> Tuning {
        self.tuning
    }

    /// The cache limit to set, if any.
    pub fn cache_limit(self) -> Option<usize> {
        self.smallest_cache.then_some(0)
    }
}
