//! Literal extraction: the ways an expression can begin, in the order it prefers them.
//!
//! `ab?c+` has the literals `abcc…`, `abc`, `acc…` and `ac`. An exact literal is a whole match, and
//! what follows the expression extends it. An inexact one (`…`) is only a beginning. To *close* a
//! literal is to make it inexact, which is always sound, so it is the answer to every limit.

use alloc::vec::Vec;

use nerode_parser::{Anchor, Boundary, Class, Expr, Repeat};
use nerode_runtime::{CollectVec, FxHashMap, Outlined};
use nerode_simd::{ByteSet, Cell, CellTable, Needles};

use super::spelling;
use crate::classify::{is_wide, single_bytes};

/// Deeper parts of a tree give no literals, which bounds the recursion.
const MAX_DEPTH: u32 = 32;
/// A literal that hits less often than this is not worth multiplying.
const RARE: f32 = 5e-5;
/// The most optional rounds of a repeat that are spelt one by one.
pub(super) const OPTIONAL_ROUNDS: u32 = 3;
/// A scan sees about this many letters at once, which beyond ASCII take twice the bytes.
const LETTERS_SEEN: usize = 6;
/// Among more patterns or branches than this, the hits of literals that are each rare add up.
const MANY: usize = 256;
/// The cells that may be written for any pattern, so that a small one is never cut short.
const BASE_FUEL: usize = 16_384;
/// A class with more ranges than this, or more members in one, is more than the cases of a letter.
const CASES: usize = 4;

/// How far literals are taken.
struct Limits {
    /// The cells that may be written for each node and byte of a pattern.
    fuel: usize,
    /// The most literals that a product of two lists may have.
    product: usize,
    /// The most cells in a literal.
    length: usize,
}

/// Literals that replace the automaton may cost as much as one would. A prefilter needs fewer and
/// shorter ones, but tries several parts of the pattern.
const EXACT_LIMITS: Limits = Limits { fuel: 64, product: 256, length: Needles::MAX_LEN };
const FILTER_LIMITS: Limits = Limits { fuel: 128, product: 32, length: 64 };

/// One way to begin.
#[derive(Clone, Debug)]
pub(super) struct Literal {
    pub(super) cells: Vec<Cell>,
    /// Whether it is all of a match, and not only its beginning.
    pub(super) exact: bool,
    /// How many of the cells come from a look-behind, and so lie before the expression.
    pub(super) lead: u8,
    pub(super) edges: WordEdges,
}

/// Whether a word boundary is asserted before the first cell of a literal, and after its last.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct WordEdges {
    pub(super) before: bool,
    pub(super) after: bool,
}

impl Literal {
    pub(super) fn exact(cells: Vec<Cell>) -> Literal {
        Literal { cells, exact: true, lead: 0, edges: WordEdges::default() }
    }

    /// Takes note of a word boundary after all that it has, if that is all there is so far.
    fn end_word(&mut self) {
        self.edges.before |= self.exact && self.cells.is_empty();
        self.edges.after |= self.exact;
    }

    /// How often a scan stops for this literal.
    #[inline(never)]
    pub(super) fn stop_rate(&self) -> f32 {
        let wide = self.cells.iter().any(|cell| cell.is_beyond_ascii());
        let seen = LETTERS_SEEN << usize::from(wide);
        let mut least = Cell::rate_of(&self.cells[..self.cells.len().min(seen)]);
        for window in self.cells.windows(seen).skip(1) {
            if least < RARE / 10.0 {
                break;
            }
            least = least.min(Cell::rate_of(window));
        }
        least
    }
}

/// What literals are wanted for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Purpose {
    /// To stand in for the expression, so all of it or nothing.
    Exact,
    /// To rule text out, so as much as makes them rare.
    Rare,
    /// The same among so many others that their hits add up, so as much as there is.
    AmongMany,
}

impl Purpose {
    fn limits(self) -> &'static Limits {
        if self == Purpose::Exact { &EXACT_LIMITS } else { &FILTER_LIMITS }
    }

    /// The purpose for covering `patterns`, by how many branches they have.
    pub(super) fn of_covering(patterns: &[Expr]) -> Purpose {
        let is_list = |expr: &Expr| matches!(expr, Expr::Union(branches) if branches.len() > MANY);
        let crowded = patterns.len() > MANY || patterns.iter().any(|pattern| pattern.has(&is_list));
        if crowded { Purpose::AmongMany } else { Purpose::Rare }
    }
}

type ClassLiterals = FxHashMap<*const (u32, u32), (Vec<Literal>, bool)>;

/// Makes literals, within limits that keep the work in proportion to the pattern.
pub(super) struct Extractor {
    purpose: Purpose,
    table: CellTable,
    /// The literals of each class with long members, and whether they are faithful.
    classes: Outlined<ClassLiterals>,
    /// How many more cells may be written.
    fuel: usize,
    depth: u32,
    faithful: bool,
    wide_class: bool,
}

impl Extractor {
    #[inline(never)]
    pub(super) fn new(purpose: Purpose) -> Extractor {
        let (table, classes) = Default::default();
        Extractor {
            purpose,
            table,
            classes,
            fuel: BASE_FUEL,
            depth: 0,
            faithful: true,
            wide_class: false,
        }
    }

    pub(super) fn table(&self) -> &CellTable {
        &self.table
    }

    /// Whether all literals so far match just what their expressions do.
    pub(super) fn is_faithful(&self) -> bool {
        self.faithful
    }

    /// Whether a class was wider than the cases of a letter.
    pub(super) fn met_wide_class(&self) -> bool {
        self.wide_class
    }

    pub(super) fn purpose(&self) -> Purpose {
        self.purpose
    }

    pub(super) fn has_fuel(&self) -> bool {
        self.fuel > 0
    }

    /// Allows for the work on one more pattern.
    pub(super) fn refuel(&mut self, pattern: &Expr) {
        fn size(expr: &Expr) -> usize {
            let own = if let Expr::Literal(bytes) = expr { bytes.len() } else { 1 };
            expr.children().iter().fold(own, |sum, part| sum + size(part))
        }
        let rate = self.purpose.limits().fuel;
        self.fuel = self.fuel.saturating_add(size(pattern).saturating_mul(rate));
    }

    /// The literals of `expr`. Assertions count as empty.
    #[inline(never)]
    pub(super) fn extract(&mut self, expr: &Expr) -> Vec<Literal> {
        let mut literals = vec![Literal::exact(Vec::new())];
        self.extend(&mut literals, expr);
        literals
    }

    fn extend(&mut self, literals: &mut Vec<Literal>, expr: &Expr) {
        let hopeless = self.purpose == Purpose::Exact && !self.faithful;
        if hopeless || self.depth == MAX_DEPTH || !self.has_fuel() {
            return self.close(literals);
        }
        self.depth += 1;
        match expr {
            Expr::Empty => {}
            Expr::Anchor(Anchor::AsciiWord(boundary) | Anchor::UnicodeWord(boundary))
                if *boundary != Boundary::Neither =>
            {
                self.faithful = false;
                literals.iter_mut().for_each(Literal::end_word);
            }
            Expr::Anchor(_) | Expr::Around(_) => self.faithful = false,
            Expr::Literal(bytes) => {
                // One cell more than fits tells that the literals are cut short.
                let bytes = &bytes[..bytes.len().min(self.purpose.limits().length + 1)];
                self.append(literals, &bytes.iter().map(|&byte| Cell::byte(byte)).collect_vec())
            }
            Expr::Class(class) => self.extend_by_class(literals, class),
            Expr::Repeat(repeat) => self.extend_by_repeat(literals, repeat),
            Expr::Group(_) | Expr::Concat(_) => {
                for part in expr.children() {
                    if !literals.iter().any(|literal| literal.exact) {
                        break;
                    }
                    self.extend(literals, part);
                }
            }
            Expr::Union(branches) => {
                let mut endings = Vec::with_capacity(branches.len());
                for branch in branches {
                    endings.append(&mut self.extract(branch));
                }
                match &literals[..] {
                    [only] if only.exact && only.cells.is_empty() && !only.edges.before => {
                        *literals = endings
                    }
                    _ => self.multiply(literals, &endings),
                }
            }
            Expr::Restricted(restricted) => {
                self.faithful = false;
                self.extend(literals, &restricted.sub);
            }
            Expr::Intersect(_) | Expr::Complement(..) => self.close(literals),
        }
        self.depth -= 1;
    }

    fn extend_by_class(&mut self, literals: &mut Vec<Literal>, class: &Class) {
        let ranges = class.ranges();
        let wide = ranges.len() > CASES
            || ranges.iter().any(|&(low, high)| (high - low) as usize >= CASES);
        self.wide_class |= wide;
        let single = single_bytes(class);
        let short = (!single.is_empty()).then(|| self.table.cell(&single));
        if !is_wide(class) {
            return match short {
                Some(cell) => self.append(literals, &[cell]),
                None => self.multiply(literals, &[]),
            };
        }
        // The tree outlives the extractor, so an address stands for one class.
        let mut classes = core::mem::take(&mut self.classes);
        let (endings, faithful) = classes.get_or_insert_with(ranges.as_ptr(), || {
            let forms = spelling::long_forms(class);
            // An odd case of a letter, as the Kelvin sign is of `k`, is rare enough as it stands.
            let usual = class.lengths().map_or(0, |(shortest, _)| shortest);
            let all_go_on = self.purpose == Purpose::Exact || wide;
            let mut endings = Vec::with_capacity(forms.len() + 1);
            if let Some(cell) = short {
                endings.push(Literal::exact(vec![cell]));
            }
            for form in &forms {
                let cells = form.sets.iter().map(|set| self.table.cell(set)).collect_vec();
                let exact = form.complete && (all_go_on || form.sets.len() == usual);
                endings.push(Literal { exact, ..Literal::exact(cells) });
            }
            (endings, forms.iter().all(|form| form.faithful))
        });
        self.faithful &= *faithful;
        self.multiply(literals, endings);
        self.classes = classes;
    }

    fn extend_by_repeat(&mut self, literals: &mut Vec<Literal>, repeat: &Repeat) {
        let mut once = self.extract(&repeat.sub);
        for round in 0..repeat.min {
            if round as usize > Needles::MAX_LEN || !literals.iter().any(|literal| literal.exact) {
                return self.close(literals);
            }
            self.multiply(literals, &once);
        }
        let mut rounds = repeat.max.map_or(u32::MAX, |max| max.saturating_sub(repeat.min));
        if rounds == 0 {
            return;
        }
        // Which of two empty rounds is preferred is the automaton's business.
        self.faithful &= once.iter().all(|literal| !literal.cells.is_empty());
        if rounds > OPTIONAL_ROUNDS {
            self.close(&mut once);
            rounds = 1;
        }
        let mut endings = vec![Literal::exact(Vec::new())];
        for _ in 0..rounds {
            let later = core::mem::replace(&mut endings, once.clone());
            self.multiply(&mut endings, &later);
            endings
                .insert(if repeat.greedy { endings.len() } else { 0 }, Literal::exact(Vec::new()));
        }
        self.multiply(literals, &endings);
    }

    /// Follows each exact literal by each of `endings`.
    #[inline(never)]
    pub(super) fn multiply(&mut self, literals: &mut Vec<Literal>, endings: &[Literal]) {
        if let [ending] = endings {
            self.join(literals, ending);
            if !ending.exact {
                self.close(literals);
            }
            return;
        }
        let most = self.purpose.limits().product;
        let exact = literals.iter().filter(|literal| literal.exact).count();
        if !self.has_fuel() || (exact > 1 && exact.saturating_mul(endings.len()) > most) {
            return self.cut_short(literals, endings);
        }
        for literal in core::mem::take(literals) {
            if !literal.exact {
                literals.push(literal);
            } else if self.purpose == Purpose::Rare && literal.stop_rate() < RARE {
                literals.push(Literal { exact: false, ..literal });
            } else {
                for ending in endings {
                    let mut longer = literal.clone();
                    self.burn(literal.cells.len());
                    self.join(core::slice::from_mut(&mut longer), ending);
                    longer.exact &= ending.exact;
                    literals.push(longer);
                }
            }
        }
    }

    /// Closes the literals, after one cell that allows the first byte of any of `endings`.
    #[inline(never)]
    pub(super) fn cut_short(&mut self, literals: &mut [Literal], endings: &[Literal]) {
        self.burn(endings.len());
        let first = endings.iter().try_fold(ByteSet::EMPTY, |set, ending| {
            Some(set.union(&self.table.set(*ending.cells.first()?)))
        });
        if let Some(first) = first {
            let cell = self.table.cell(&first);
            self.append(literals, &[cell]);
        }
        self.close(literals);
    }

    /// Follows each exact literal by the cells of `ending`, and its word boundaries.
    #[inline(never)]
    fn join(&mut self, literals: &mut [Literal], ending: &Literal) {
        literals.iter_mut().filter(|_| ending.edges.before).for_each(Literal::end_word);
        self.append(literals, &ending.cells);
        literals.iter_mut().filter(|_| ending.edges.after).for_each(Literal::end_word);
    }

    #[inline(never)]
    fn append(&mut self, literals: &mut [Literal], cells: &[Cell]) {
        let longest = self.purpose.limits().length;
        self.burn(literals.len());
        for literal in literals.iter_mut().filter(|literal| literal.exact) {
            let room = longest - literal.cells.len();
            literal.cells.extend_from_slice(&cells[..cells.len().min(room)]);
            literal.edges.after &= cells.is_empty();
            self.burn(cells.len().min(room));
            if cells.len() > room {
                (literal.exact, self.faithful) = (false, false);
            }
        }
    }

    #[inline(never)]
    fn close(&mut self, literals: &mut [Literal]) {
        self.faithful = false;
        literals.iter_mut().for_each(|literal| literal.exact = false);
    }

    /// Accounts for work on `cells` cells.
    pub(super) fn burn(&mut self, cells: usize) {
        self.fuel = self.fuel.saturating_sub(cells);
    }
}
