//! The *gate*: one call that needs no cache, and tells whether a line has a match or that it cannot tell.
//!
//! It runs the cheapest test first: a scan for literals or for the first byte, and then a
//! [small DFA](ByteDfa). Look-aheads at the very start, as in `^(?=.*\d)(?!.*admin).{8,}$`, are *premises*
//! with a DFA each, since a match needs nothing of them but that all hold.

use alloc::boxed::Box;
use alloc::vec::Vec;

use nerode_dfa::{ByteDfa, Spec};
use nerode_nfa::Survey;
use nerode_parser::{Anchor, Around, Expr, Side};
use nerode_runtime::CollectVec;
use nerode_simd::{ByteSet, ClassScan, Needles, Presence};

use super::facts::Facts;
use super::{costs, parts};
use crate::engine::automata::Automata;
use crate::prefilter::literals::{Literals, clauses};

/// The quick test of a short text.
pub(crate) struct Gate {
    /// A haystack with a match has from `min_len` to `min_len + slack` bytes.
    min_len: usize,
    slack: usize,
    longest: usize,
    at_text_start: bool,
    first: First,
    small: Option<SmallDfa>,
    /// The literals of patterns that are tied to an end, for a line that the DFA does not settle.
    last_resort: Option<Box<Needles>>,
    /// Whether that can begin anywhere, with no regard to the text before.
    is_free: bool,
}

/// Which answers a caller has a use for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Asked {
    Either,
    OnlyNo,
}

/// What a gate does first.
enum First {
    /// It runs the DFA, since a scan would stop at once.
    Dfa,
    /// The same, if the text begins with one of these few bytes.
    Start(ByteSet),
    /// It looks for a byte that a match can begin with, and runs the DFA from there.
    Byte(ClassScan),
    /// It looks for some literals, and then for those of other parts of the pattern.
    Needles(Needles, Meaning, Box<[Needles]>),
    /// It runs these DFAs, each of which must give its answer. The last is that of the rest of the pattern.
    Premises(Box<[(SmallDfa, bool)]>),
}

/// What a hit of the first literals says about a match.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Meaning {
    Match,
    Start,
    /// The plan can tell where one may start.
    Near,
    Nothing,
}

/// A DFA, and the most bytes that are worth reading with it.
struct SmallDfa {
    dfa: ByteDfa,
    most_bytes: usize,
}

impl SmallDfa {
    fn new(automata: &Automata, anchored: bool, backward: bool, is_set: bool) -> Option<SmallDfa> {
        let spec = Spec { backward, ..automata.spec(&automata.nfa, automata.semantics.preference) };
        let is_small = automata.nfa.states().len() <= costs::MOST_SHORT_STATES;
        let dfa = is_small.then(|| ByteDfa::new(&spec, anchored)).flatten();
        // A few states do not tell the patterns of a set apart.
        let dfa = dfa.or_else(|| anchored.then(|| ByteDfa::beginning(&spec, is_set)).flatten())?;
        let most_bytes = match (dfa.shifts(), dfa.loops()) {
            (true, _) => costs::SHIFT_REACH,
            (false, false) => costs::TABLE_REACH,
            (false, true) => anchored.then_some(costs::LOOPING_REACH)?,
        };
        Some(SmallDfa { dfa, most_bytes })
    }

    #[inline(always)]
    fn tell(&self, text: &[u8]) -> Option<bool> {
        let most = if text.len() <= self.most_bytes { text.len() } else { costs::GATE_PREFIX };
        self.dfa.is_match(text, most)
    }
}

impl Gate {
    /// The gate of some patterns that begin with `first_bytes`, given their `trees` and the literals
    /// of their plan.
    pub(crate) fn new(
        automata: &Automata,
        facts: &Facts,
        first_bytes: &ByteSet,
        trees: &[Expr],
        literals: Option<&Literals>,
    ) -> Gate {
        let tree = trees.first().filter(|_| trees.len() == 1);
        let Facts { min_len, max_len, at_text_start, at_text_end, .. } = *facts;
        let anchored = at_text_start || at_text_end;
        let premises = tree.and_then(|tree| premises(automata, tree));
        let small = premises
            .is_none()
            .then(|| {
                SmallDfa::new(automata, anchored, at_text_end && !at_text_start, facts.patterns > 1)
            })
            .flatten();
        let is_common = first_bytes.rate() > costs::COMMON_FIRST_BYTE && small.is_some();
        let first = if anchored || min_len == 0 {
            let has_few =
                at_text_start && min_len > 0 && first_bytes.len() <= costs::FEW_FIRST_BYTES;
            let plain = if has_few { First::Start(*first_bytes) } else { First::Dfa };
            premises.map_or(plain, First::Premises)
        } else if is_common && min_len == 1 {
            First::Dfa
        } else {
            let by_byte = || First::Byte(ClassScan::new(first_bytes));
            by_needles(first_bytes, tree, literals).unwrap_or_else(|| {
                if is_common && literals.is_none() { First::Dfa } else { by_byte() }
            })
        };
        let most = if at_text_start && at_text_end { max_len } else { usize::MAX };
        let own = (anchored && (1..=costs::MOST_GATE_NEEDLES).contains(&trees.len()))
            .then(|| Literals::new(trees))
            .flatten();
        let own = own.filter(|own| own.count() <= costs::MOST_GATE_NEEDLES && !own.are_prefixes());
        Gate {
            last_resort: own.map(|own| Box::new(own.needles().clone())),
            min_len,
            slack: most.saturating_sub(min_len),
            longest: Gate::longest(facts),
            at_text_start,
            first,
            small,
            is_free: !anchored && !automata.nfa.starts_by_looking_back(),
        }
    }

    /// The most bytes in a haystack that a gate takes: those of a line, unless only one end matters.
    pub(crate) fn longest(facts: &Facts) -> usize {
        if facts.at_text_start || facts.at_text_end { usize::MAX } else { costs::LONGEST_LINE }
    }

    /// Whether `line` has a match from `at` on, if that is quickly told.
    #[inline(always)]
    pub(crate) fn tell(&self, line: &[u8], at: usize, asked: Asked) -> Option<bool> {
        if at > 0 {
            return (self.at_text_start && at <= line.len()).then_some(false);
        } else if line.len().wrapping_sub(self.min_len) > self.slack {
            return Some(false);
        } else if line.len() > self.longest {
            return None;
        }
        match &self.first {
            First::Start(bytes) if line.first().is_none_or(|&byte| !bytes.contains(byte)) => {
                Some(false)
            }
            First::Dfa | First::Start(_) => {
                let told = self.small.as_ref().and_then(|small| small.tell(line));
                told.or_else(|| lacks(self.last_resort.as_ref()?, line).then_some(false))
            }
            First::Needles(needles, meaning, others) => match needles.presence(line) {
                Presence::Absent => Some(false),
                presence => self.after_hit(line, presence, *meaning, others, asked),
            },
            First::Byte(scan) => match scan.find(line, 0) {
                start if line.len() - start < self.min_len => Some(false),
                start => self.by_dfa(line, start),
            },
            First::Premises(premises) => all_hold(premises, line),
        }
    }

    #[inline(never)]
    fn after_hit(
        &self,
        line: &[u8],
        presence: Presence,
        meaning: Meaning,
        others: &[Needles],
        asked: Asked,
    ) -> Option<bool> {
        match (meaning, presence) {
            (Meaning::Match, Presence::At(_)) => Some(true),
            _ if others.iter().any(|other| other.presence(line) == Presence::Absent) => Some(false),
            (Meaning::Nothing, _) => self.by_dfa(line, 0),
            _ if asked == Asked::OnlyNo => None,
            (Meaning::Start, Presence::At(start) | Presence::NotBefore(start)) => {
                self.by_dfa(line, start)
            }
            // The plan's scan would take as long as the bytes that it could rule out.
            (Meaning::Near, _) if self.small.as_ref()?.dfa.shifts() => self.by_dfa(line, 0),
            _ => None,
        }
    }

    /// The same once the plan's scan for literals has ruled out the starts before `from`.
    #[inline(always)]
    pub(crate) fn tell_from(&self, line: &[u8], from: usize) -> Option<bool> {
        matches!(self.first, First::Needles(_, Meaning::Near, _))
            .then(|| self.by_dfa(line, from))?
    }

    #[inline(always)]
    fn by_dfa(&self, line: &[u8], from: usize) -> Option<bool> {
        self.small.as_ref()?.tell(if self.is_free { line.get(from..)? } else { line })
    }

    /// The bytes of heap in use.
    #[inline]
    pub(crate) fn memory_usage(&self) -> usize {
        let first = match &self.first {
            First::Needles(needles, _, others) => {
                let scans = others.iter().chain([needles]).map(Needles::memory_usage);
                size_of_val(&**others) + scans.sum::<usize>()
            }
            First::Premises(premises) => {
                let tables = premises.iter().map(|(small, _)| small.dfa.memory_usage());
                size_of_val(&**premises) + tables.sum::<usize>()
            }
            First::Dfa | First::Start(_) | First::Byte(_) => 0,
        };
        let last = self.last_resort.as_ref().map_or(0, |needles| needles.memory_usage());
        first + last + self.small.as_ref().map_or(0, |small| small.dfa.memory_usage())
    }
}

/// Whether `text` is a line in which none of `needles` occurs.
#[inline(never)]
fn lacks(needles: &Needles, text: &[u8]) -> bool {
    text.len() <= costs::SHIFT_REACH && needles.presence(text) == Presence::Absent
}

/// The test for the plan's `literals`, or else for some that are much rarer than the `first_bytes`.
fn by_needles(
    first_bytes: &ByteSet,
    tree: Option<&Expr>,
    literals: Option<&Literals>,
) -> Option<First> {
    let is_exact = literals.is_some_and(Literals::is_exact);
    let mut parts = tree.filter(|_| !is_exact).map(clauses);
    let mut next_part = || parts.as_mut()?.next();
    let best = next_part();
    let (needles, meaning) = match literals {
        Some(literals) if literals.count() > costs::MOST_GATE_NEEDLES => return None,
        Some(literals) => {
            let inexact = if literals.are_prefixes() { Meaning::Start } else { Meaning::Near };
            (literals.needles().clone(), if is_exact { Meaning::Match } else { inexact })
        }
        None => {
            let most = costs::PART_RATE.min(first_bytes.rate() / costs::RARER_THAN_FIRST_BYTE);
            (best.filter(|&(_, rate)| rate < most)?.0, Meaning::Nothing)
        }
    };
    let mut others = Vec::new();
    for _ in 0..costs::MOST_PARTS_TESTED {
        match next_part() {
            Some((needles, rate)) if rate < costs::PART_RATE => others.push(needles),
            _ => {}
        }
    }
    Some(First::Needles(needles, meaning, others.into()))
}

/// The look-aheads that `tree` makes at the start of the text, and then the rest of it.
fn premises(automata: &Automata, tree: &Expr) -> Option<Box<[(SmallDfa, bool)]>> {
    let Expr::Concat(all) = tree else { return None };
    let (Expr::Anchor(Anchor::TextStart), mut rest) = all.split_first()? else { return None };
    let mut tests = Vec::new();
    while let [Expr::Around(Around { side: Side::Ahead, negated, sub }), later @ ..] = rest {
        tests.push(((**sub).clone(), !negated));
        rest = later;
    }
    if !(1..=costs::MOST_PREMISES).contains(&tests.len()) || parts::has_references(tree) {
        return None;
    }
    tests.push((Expr::Concat(all[..1].iter().chain(rest).cloned().collect_vec()), true));
    let mut readers = Vec::with_capacity(tests.len());
    for (tree, answer) in &tests {
        let trees = core::slice::from_ref(tree);
        let automata = Automata::new(trees, &Survey::new(trees), automata.semantics).ok()?;
        readers.push((SmallDfa::new(&automata, true, false, false)?, *answer));
    }
    Some(readers.into())
}

#[inline(never)]
fn all_hold(premises: &[(SmallDfa, bool)], line: &[u8]) -> Option<bool> {
    for (small, answer) in premises {
        if small.tell(line)? != *answer {
            return Some(false);
        }
    }
    Some(true)
}
