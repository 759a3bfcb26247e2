//! The literals that each rule of a set needs, and one scan for all of them.
//!
//! A rule's *formula* is a conjunction of clauses, and a clause a choice of literals, or *atoms*:
//! `(iPod|iPad).{0,200} Safari` needs `iPod` or `iPad`, and ` Safari`. The rarest clause is the rule's
//! *trigger*. A hit of one of its atoms says where the rule may start, as the literals of a single
//! pattern do. The other clauses can be tested only when all of the haystack has been scanned. Each
//! must then occur on its own side of the trigger. An atom beside a word boundary does not count inside a word.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::cmp::Ordering;
use core::ops::{Deref, Range};

use nerode_parser::Expr;
use nerode_runtime::{CollectVec, HashMap, OnceLock, Outlined, sort_by};
use nerode_simd::{Cell, CellTable, Meter};

use super::aho_corasick::is_found_exactly;
use super::atoms::{AtomScan, Occurrences};
use super::cover::Cover;
use super::extract::{Extractor, Purpose, WordEdges};
use super::reach::{Lookback, Reach};
use super::word_edges::{Bounds, atoms_of};
use crate::classify::is_wide;

/// A trigger must hit less often than this, or its rule is as well off without. Two common letters do.
const TRIGGER_RATE: f32 = 0.02;
/// Another clause must hit less often than this, and have no more atoms, to repay its scan and test.
const CONDITION_RATE: f32 = 0.002;
const CONDITION_ATOMS: usize = 24;
/// A rule has at most this many other clauses. Further ones seldom rule out more.
const CONDITIONS: usize = 3;
/// No atom is taken to be rarer than this. Rules are written for what the text holds, so past this
/// rate it matters more how many other rules name the atom.
const RAREST: f32 = 2e-5;

/// A hit of a trigger. They sort by rule, and then by position.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Trigger(u64);

impl Trigger {
    #[inline]
    pub(crate) fn rule(self) -> usize {
        (self.0 >> 32) as usize
    }

    /// How far into the scanned block it lies.
    #[inline]
    pub(crate) fn offset(self) -> usize {
        self.0 as u32 as usize
    }
}

/// What a scan found in one block, and the room to find it.
#[derive(Default)]
pub(crate) struct Hits {
    atoms: Occurrences,
    /// By atom, where it occurs. Between scans none does.
    occurs: Vec<Extent>,
    pub(crate) triggers: Vec<Trigger>,
}

impl Hits {
    /// How many atoms occurred.
    pub(crate) fn count(&self) -> usize {
        self.atoms.list.len()
    }

    #[inline]
    pub(crate) fn memory_usage(&self) -> usize {
        size_of::<Trigger>() * self.triggers.capacity()
            + self.atoms.memory_usage()
            + size_of::<Extent>() * self.occurs.capacity()
    }
}

/// The offsets from the first occurrence of an atom to just past the start of its last.
#[derive(Clone, Copy)]
struct Extent {
    start: u32,
    end: u32,
}

impl Extent {
    const NOWHERE: Extent = Extent { start: u32::MAX, end: 0 };
}

/// A clause other than the trigger.
struct Condition {
    atoms: Box<[u32]>,
    /// Whether it lies before the trigger or after it. In a rule with a look-around that is not known.
    order: Ordering,
}

impl Condition {
    /// Whether it holds for a trigger at `offset`.
    #[inline]
    fn holds(&self, occurs: &[Extent], offset: u32) -> bool {
        let before = if self.order.is_lt() { offset } else { u32::MAX };
        let after = if self.order.is_gt() { offset } else { 0 };
        let mut extents = self.atoms.iter().map(|&atom| occurs[atom as usize]);
        extents.any(|Extent { start, end }| start < before && end > after)
    }
}

/// What one rule needs.
pub(crate) struct Formula {
    conditions: Vec<Condition>,
    /// How far before an atom of the trigger the rule can start, with that atom's lead.
    reaches: Vec<(Reach, u8)>,
    lookback: OnceLock<Lookback>,
    /// Whether the rule is nothing but its trigger's one atom.
    pub(crate) is_exact: bool,
}

impl Formula {
    #[inline(never)]
    fn new(rule: &Expr, trigger: &Clause, others: &[Clause], table: &CellTable) -> Formula {
        let looks_around = rule.has(&|expr| matches!(expr, Expr::Around(_)));
        let mut conditions = Vec::with_capacity(others.len());
        for clause in others {
            let order =
                if looks_around { Ordering::Equal } else { clause.place.cmp(&trigger.place) };
            conditions.push(Condition { atoms: clause.atoms[..].into(), order });
        }
        let is_exact = matches!(trigger.cover.literals()[..], [(literal, _)] if literal.exact
            && is_found_exactly(table, &literal.cells)
            && is_plain(rule)
            && rule.min_len() == literal.cells.len());
        let reaches = trigger
            .cover
            .reaches()
            .iter()
            .map(|&(reach, lead)| (reach.clone(), lead))
            .collect_vec();
        Formula { conditions, reaches, lookback: OnceLock::new(), is_exact }
    }

    /// The starts from `floor` on that a hit of the trigger at `at` leaves to try. No match whose
    /// trigger lies further on starts before them. They may be none.
    #[inline]
    pub(crate) fn starts(&self, haystack: &[u8], floor: usize, at: usize) -> Range<usize> {
        let lookback = self.lookback.get_or_init(|| lookback(&[self]));
        let (first, last) = lookback.starts(haystack, floor, at);
        first..last + 1
    }
}

/// The walk back from the trigger of any of `formulas`.
#[inline(never)]
fn lookback(formulas: &[&Formula]) -> Lookback {
    let mut reaches = Vec::new();
    for formula in formulas {
        formula.reaches.iter().for_each(|(reach, lead)| reaches.push((reach, *lead)));
    }
    Lookback::new(&reaches)
}

/// The formulas of the rules of a set.
pub(crate) struct Formulas {
    /// By rule. A rule with no good literal has none.
    formulas: Outlined<Vec<Option<Formula>>>,
    table: CellTable,
    /// The atoms of triggers come first.
    atoms: Outlined<Box<[Box<[Cell]>]>>,
    /// By atom, if any has word boundaries.
    bounds: Box<[Bounds]>,
    /// By atom of a trigger, the rules that it triggers.
    triggered: Outlined<Vec<Vec<Triggered>>>,
    /// The most bytes by which an atom can lie before the start of its rule, in a look-behind.
    pub(crate) lead: usize,
    /// The scans for the atoms of triggers, and for all.
    scans: Outlined<[OnceLock<AtomScan>; 2]>,
    lookback: OnceLock<Lookback>,
}

/// A rule in the list of an atom that triggers it.
#[derive(Clone, Copy)]
struct Triggered {
    rule: u32,
    /// The [`bit`]s of the atoms of each other clause. They rule out most rules with no look at their
    /// formulas, which lie all over memory.
    signatures: [u64; CONDITIONS],
}

/// The bit that stands for an atom in a signature, and for others too.
#[inline]
fn bit(atom: u32) -> u64 {
    1 << (atom % u64::BITS)
}

/// A clause on its way into a formula.
struct Clause {
    cover: Cover,
    atoms: Vec<u32>,
    /// How many clauses of its rule come before it.
    place: usize,
}

impl Formulas {
    /// The formulas of those `rules` that are given.
    pub(crate) fn new(rules: &[Option<&Expr>]) -> Formulas {
        let mut extractor = Extractor::new(Purpose::Rare);
        let mut numbers: HashMap<(Box<[Cell]>, WordEdges), u32> = HashMap::default();
        // By atom: its rate, and how many clauses name it.
        let mut uses: Vec<(f32, u32)> = Vec::new();
        let mut chosen = Vec::with_capacity(rules.len());
        for rule in rules {
            let covers = rule.map_or(Vec::new(), |rule| Cover::of_parts(&mut extractor, rule));
            let mut clauses = Vec::with_capacity(covers.len());
            for cover in covers {
                let mut atoms = Vec::new();
                for &(cells, edges) in &atoms_of(&cover) {
                    let atom =
                        *numbers.get_or_insert_with((cells.into(), edges), || uses.len() as u32);
                    if atom as usize == uses.len() {
                        uses.push((Cell::rate_of(cells), 0));
                    }
                    uses[atom as usize].1 += 1;
                    atoms.push(atom);
                }
                clauses.push(Clause { atoms, cover, place: clauses.len() });
            }
            chosen.push(clauses);
        }
        chosen.iter_mut().for_each(|clauses| keep_best(clauses, &uses));

        // Number the atoms that are kept anew, those of triggers first.
        let mut cells = numbers.into_entries();
        let (mut atoms, mut renumbered) = (Vec::new(), vec![u32::MAX; uses.len()]);
        let (mut bounds, mut triggers) = (Vec::new(), 0);
        for places in [0..1, 1..1 + CONDITIONS] {
            triggers = atoms.len();
            for clauses in &mut chosen {
                let kept = places.start.min(clauses.len())..places.end.min(clauses.len());
                for clause in &mut clauses[kept] {
                    for atom in &mut clause.atoms {
                        let number = &mut renumbered[*atom as usize];
                        if *number == u32::MAX {
                            *number = atoms.len() as u32;
                            let (cells, edges) = core::mem::take(&mut cells[*atom as usize].0);
                            bounds.push(Bounds { edges, length: cells.len() as u8 });
                            atoms.push(cells);
                        }
                        *atom = *number;
                    }
                }
            }
        }
        if bounds.iter().all(|bounds| bounds.edges == WordEdges::default()) {
            bounds.clear();
        }
        Formulas::assemble(rules, &chosen, extractor.table(), atoms, bounds.into(), triggers)
    }

    /// The same, given the clauses of each rule and all `atoms`, of which so many are in `triggers`.
    #[inline(never)]
    fn assemble(
        rules: &[Option<&Expr>],
        chosen: &[Vec<Clause>],
        table: &CellTable,
        atoms: Vec<Box<[Cell]>>,
        bounds: Box<[Bounds]>,
        triggers: usize,
    ) -> Formulas {
        let (mut formulas, mut lead) = (Vec::with_capacity(rules.len()), 0);
        let mut triggered = (0..triggers).map(|_| Vec::new()).collect_vec();
        for (rule, clauses) in chosen.iter().enumerate() {
            let (Some(tree), [trigger, conditions @ ..]) = (rules[rule], &clauses[..]) else {
                formulas.push(None);
                continue;
            };
            let mut signatures = [u64::MAX; CONDITIONS];
            for (index, condition) in conditions.iter().enumerate() {
                signatures[index] = condition.atoms.iter().fold(0, |bits, &atom| bits | bit(atom));
            }
            for &atom in &trigger.atoms {
                triggered[atom as usize].push(Triggered { rule: rule as u32, signatures });
            }
            for clause in clauses {
                lead = clause.cover.reaches().iter().fold(lead, |most, reach| most.max(reach.1));
            }
            formulas.push(Some(Formula::new(tree, trigger, conditions, table)));
        }
        triggered.iter_mut().for_each(Vec::shrink_to_fit);
        Formulas {
            formulas: formulas.into(),
            bounds,
            table: table.clone(),
            atoms: atoms.into_boxed_slice().into(),
            triggered: triggered.into(),
            lead: lead.into(),
            scans: Default::default(),
            lookback: OnceLock::new(),
        }
    }

    /// The formula of a rule, if it has one.
    #[inline]
    pub(crate) fn of(&self, rule: usize) -> Option<&Formula> {
        self.formulas[rule].as_ref()
    }

    /// The scan for all atoms, or for those of triggers.
    #[inline]
    pub(crate) fn needles(&self, all: bool) -> &AtomScan {
        let all = all && self.triggered.len() < self.atoms.len();
        self.scans[usize::from(all)].get_or_init(|| {
            let count = if all { self.atoms.len() } else { self.triggered.len() };
            AtomScan::new(
                &self.table,
                &self.atoms[..count].iter().map(|atom| &**atom).collect_vec(),
            )
        })
    }

    /// Leaves in `hits`, sorted, the triggers that start in `block`. If the block is `all` that a match
    /// can have an atom in, it leaves out the rules whose formulas fail.
    ///
    /// Gives false instead if the meter stops the scan, or there are more than `most` triggers.
    pub(crate) fn scan(
        &self,
        haystack: &[u8],
        block: Range<usize>,
        all: bool,
        meter: &mut Meter,
        most: usize,
        hits: &mut Hits,
    ) -> bool {
        let Hits { atoms, occurs, triggers } = hits;
        triggers.clear();
        let base = block.start;
        if !self.needles(all).run(haystack, block, meter, atoms) {
            return false;
        }
        if !self.bounds.is_empty() {
            let fits = |atom: u32, at: usize| self.bounds[atom as usize].may_hold(haystack, at);
            atoms.list.retain(|&(atom, offset)| fits(atom, base + offset as usize));
        }
        let (atoms, mut signature) = (&atoms.list, if all { 0 } else { u64::MAX });
        if atoms.is_empty() {
            return true;
        }
        occurs.resize(self.atoms.len(), Extent::NOWHERE);
        for &(atom, offset) in atoms {
            let Extent { start, end } = &mut occurs[atom as usize];
            (*start, *end, signature) =
                (offset.min(*start), (offset + 1).max(*end), signature | bit(atom));
        }
        for &(atom, offset) in atoms {
            let Some(entries) =
                self.triggered.get(atom as usize).filter(|_| triggers.len() <= most)
            else {
                continue;
            };
            for &Triggered { rule, signatures } in entries {
                let may_hold =
                    signatures.iter().fold(true, |all, clause| all & (clause & signature != 0));
                let holds = |formula: &Formula| {
                    formula.conditions.iter().all(|condition| condition.holds(occurs, offset))
                };
                if may_hold && (!all || self.of(rule as usize).is_none_or(holds)) {
                    triggers.push(Trigger(u64::from(rule) << 32 | u64::from(offset)));
                }
            }
        }
        atoms.iter().for_each(|&(atom, _)| occurs[atom as usize] = Extent::NOWHERE);
        triggers.sort_unstable();
        triggers.len() <= most
    }

    /// No rule from `floor` on whose trigger lies at or after `at` starts before this.
    pub(crate) fn earliest_start(&self, haystack: &[u8], floor: usize, at: usize) -> usize {
        let all = || lookback(&self.formulas.iter().filter_map(Option::as_ref).collect_vec());
        self.lookback.get_or_init(all).starts(haystack, floor, at).0
    }

    /// How many atoms there are.
    pub(crate) fn count(&self) -> usize {
        self.atoms.len()
    }

    /// The bytes of heap in use.
    #[inline]
    pub(crate) fn memory_usage(&self) -> usize {
        fn lists<T>(lists: &[impl Deref<Target = [T]>]) -> usize {
            size_of_val(lists) + lists.iter().map(|list| size_of_val(&**list)).sum::<usize>()
        }
        let lookback =
            |lookback: &OnceLock<Lookback>| lookback.get().map_or(0, Lookback::memory_usage);
        let formula = |formula: &Formula| {
            let reaches: usize =
                formula.reaches.iter().map(|(reach, _)| reach.memory_usage()).sum();
            let atoms = formula.conditions.iter().map(|condition| size_of_val(&*condition.atoms));
            size_of_val(&*formula.conditions)
                + atoms.sum::<usize>()
                + reaches
                + lookback(&formula.lookback)
        };
        let formulas: usize = self.formulas.iter().flatten().map(formula).sum();
        let scans: usize =
            self.scans.iter().filter_map(OnceLock::get).map(AtomScan::memory_usage).sum();
        let atoms = lists(&self.atoms) + lists(&self.triggered) + size_of_val(&*self.bounds);
        size_of_val(&**self.formulas) + formulas + scans + atoms + lookback(&self.lookback)
    }
}

/// Leaves the clauses worth keeping, the trigger first, or none.
#[inline(never)]
fn keep_best(clauses: &mut Vec<Clause>, uses: &[(f32, u32)]) {
    let sum = |clause: &Clause, of: fn((f32, u32)) -> f32| {
        clause.atoms.iter().fold(0.0, |sum, &atom| sum + of(uses[atom as usize]))
    };
    // An atom that many rules name, as they do `Mozilla`, is likely to be common in their text.
    let cost = |clause: &Clause| sum(clause, |(rate, clauses)| rate.max(RAREST) * clauses as f32);
    sort_by(clauses, |a, b| cost(a).total_cmp(&cost(b)));
    let mut kept = 0;
    for index in 0..clauses.len() {
        let rate = sum(&clauses[index], |(rate, _)| rate);
        let is_good = rate < CONDITION_RATE && clauses[index].atoms.len() <= CONDITION_ATOMS;
        if if kept == 0 { rate < TRIGGER_RATE } else { is_good && kept <= CONDITIONS } {
            clauses.swap(kept, index);
            kept += 1;
        }
    }
    clauses.truncate(kept);
}

/// Whether `expr` is a sequence of single bytes and classes of them.
fn is_plain(expr: &Expr) -> bool {
    match expr {
        Expr::Literal(_) => true,
        Expr::Class(class) => !is_wide(class),
        Expr::Group(_) | Expr::Concat(_) => expr.children().iter().all(is_plain),
        _ => false,
    }
}
