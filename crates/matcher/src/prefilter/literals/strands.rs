//! Spells out the ways an expression can begin, in the order it prefers them.
//!
//! `ab?c+` has the strands `abcc…`, `abc`, `acc…` and `ac`. An open strand is a whole match, and
//! what follows the expression extends it. A closed one (`…`) is only a beginning. Closing is
//! always sound, so it is the answer to every limit.

use std::collections::HashMap;

use nerode_parser::{Class, Expr, Repeat};
use nerode_simd::{ByteSet, Cell, Needles, Palette};

use super::spelling;

/// Deeper parts of a tree are not spelt.
const MAX_DEPTH: u32 = 32;
/// A strand that hits less often than this is not worth multiplying.
const RARE: f32 = 5e-5;
/// The most optional rounds of a repeat that are spelt one by one.
const OPTIONAL_ROUNDS: u32 = 3;

/// One way to begin.
#[derive(Clone, Debug)]
pub(super) struct Strand {
    pub(super) cells: Vec<Cell>,
    pub(super) open: bool,
    /// How many of the cells come from a look-behind, and so lie before the expression.
    pub(super) lead: u8,
}

impl Strand {
    pub(super) fn open(cells: Vec<Cell>) -> Strand {
        Strand { cells, open: true, lead: 0 }
    }

    /// How often a scan stops for this strand. It sees about six letters at once.
    pub(super) fn stop_rate(&self) -> f32 {
        let seen = if self.cells.iter().any(|cell| cell.is_beyond_ascii()) { 12 } else { 6 };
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

/// What strands are wanted for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Goal {
    /// To stand in for the expression, so all of it or nothing.
    Exact,
    /// To rule text out, so as much as makes them rare.
    Rare,
    /// The same among so many others that their hits add up, so as much as there is.
    Crowd,
}

impl Goal {
    /// The goal for covering `patterns`, by how many branches they have.
    pub(super) fn of_covering(patterns: &[Expr]) -> Goal {
        const CROWD: usize = 256;
        let is_list = |expr: &Expr| matches!(expr, Expr::Union(branches) if branches.len() > CROWD);
        let crowded =
            patterns.len() > CROWD || patterns.iter().flat_map(Expr::descendants).any(is_list);
        if crowded { Goal::Crowd } else { Goal::Rare }
    }
}

/// Makes strands, within limits that keep the work in proportion to the pattern.
pub(super) struct Speller {
    goal: Goal,
    palette: Palette,
    /// The strands of each class with long members, and whether they are faithful.
    classes: HashMap<*const (u32, u32), (Vec<Strand>, bool)>,
    /// How many more cells may be written.
    fuel: usize,
    depth: u32,
    faithful: bool,
    wide_class: bool,
}

impl Speller {
    pub(super) fn new(goal: Goal) -> Speller {
        let (palette, classes) = Default::default();
        Speller {
            goal,
            palette,
            classes,
            fuel: 16_384,
            depth: 0,
            faithful: true,
            wide_class: false,
        }
    }

    pub(super) fn palette(&self) -> &Palette {
        &self.palette
    }

    /// Whether all strands so far match just what their expressions do.
    pub(super) fn is_faithful(&self) -> bool {
        self.faithful
    }

    /// Whether a class was wider than the cases of a letter.
    pub(super) fn met_wide_class(&self) -> bool {
        self.wide_class
    }

    pub(super) fn goal(&self) -> Goal {
        self.goal
    }

    pub(super) fn has_fuel(&self) -> bool {
        self.fuel > 0
    }

    /// Allows for the work on one more pattern.
    pub(super) fn refuel(&mut self, pattern: &Expr) {
        fn size(expr: &Expr) -> usize {
            let own = if let Expr::Literal(bytes) = expr { bytes.len() } else { 1 };
            own + expr.children().iter().map(size).sum::<usize>()
        }
        let rate = if self.goal == Goal::Exact { 64 } else { 128 };
        self.fuel = self.fuel.saturating_add(size(pattern).saturating_mul(rate));
    }

    /// The strands of `expr`. Assertions count as empty.
    pub(super) fn spell(&mut self, expr: &Expr) -> Vec<Strand> {
        let mut strands = vec![Strand::open(Vec::new())];
        self.extend(&mut strands, expr);
        strands
    }

    fn extend(&mut self, strands: &mut Vec<Strand>, expr: &Expr) {
        let hopeless = self.goal == Goal::Exact && !self.faithful;
        if hopeless || self.depth == MAX_DEPTH || !self.has_fuel() {
            return self.close(strands);
        }
        self.depth += 1;
        match expr {
            Expr::Empty => {}
            Expr::Anchor(_) | Expr::Around(_) => self.faithful = false,
            Expr::Literal(bytes) => {
                self.append(strands, bytes.iter().map(|&byte| Cell::byte(byte)))
            }
            Expr::Class(class) => self.extend_by_class(strands, class),
            Expr::Repeat(repeat) => self.extend_by_repeat(strands, repeat),
            Expr::Group(_) | Expr::Concat(_) => {
                for part in expr.children() {
                    if !strands.iter().any(|strand| strand.open) {
                        break;
                    }
                    self.extend(strands, part);
                }
            }
            Expr::Union(branches) => {
                let endings: Vec<_> =
                    branches.iter().flat_map(|branch| self.spell(branch)).collect();
                match &strands[..] {
                    [only] if only.open && only.cells.is_empty() => *strands = endings,
                    _ => self.multiply(strands, &endings),
                }
            }
            Expr::Intersect(_) | Expr::Complement(..) => self.close(strands),
        }
        self.depth -= 1;
    }

    fn extend_by_class(&mut self, strands: &mut Vec<Strand>, class: &Class) {
        let ranges = class.ranges();
        let wide = ranges.len() > 4 || ranges.iter().any(|&(low, high)| high - low > 3);
        self.wide_class |= wide;
        let single = spelling::single_bytes(class);
        let short = (!single.is_empty()).then(|| self.palette.cell(&single));
        if !spelling::has_long_members(class) {
            return match short {
                Some(cell) => self.append(strands, std::iter::once(cell)),
                None => self.multiply(strands, &[]),
            };
        }
        // The tree outlives the speller, so an address stands for one class.
        let (endings, faithful) = self.classes.remove(&ranges.as_ptr()).unwrap_or_else(|| {
            let forms = spelling::long_forms(class);
            // An odd case of a letter, as the Kelvin sign is of `k`, is rare enough as it stands.
            let usual = class.lengths().map_or(0, |(shortest, _)| shortest);
            let all_go_on = self.goal == Goal::Exact || wide;
            let long = forms.iter().map(|form| {
                let cells = form.sets.iter().map(|set| self.palette.cell(set)).collect();
                Strand {
                    open: form.complete && (all_go_on || form.sets.len() == usual),
                    ..Strand::open(cells)
                }
            });
            let endings = short.map(|cell| Strand::open(vec![cell])).into_iter().chain(long);
            (endings.collect(), forms.iter().all(|form| form.faithful))
        });
        self.faithful &= faithful;
        self.multiply(strands, &endings);
        self.classes.insert(ranges.as_ptr(), (endings, faithful));
    }

    fn extend_by_repeat(&mut self, strands: &mut Vec<Strand>, repeat: &Repeat) {
        let mut once = self.spell(&repeat.sub);
        for round in 0..repeat.min {
            if round as usize > Needles::MAX_LEN || !strands.iter().any(|strand| strand.open) {
                return self.close(strands);
            }
            self.multiply(strands, &once);
        }
        let mut rounds = repeat.max.map_or(u32::MAX, |max| max.saturating_sub(repeat.min));
        if rounds == 0 {
            return;
        }
        // Which of two empty rounds is preferred is the automaton's business.
        self.faithful &= once.iter().all(|strand| !strand.cells.is_empty());
        if rounds > OPTIONAL_ROUNDS {
            self.close(&mut once);
            rounds = 1;
        }
        let mut endings = vec![Strand::open(Vec::new())];
        for _ in 0..rounds {
            let later = std::mem::replace(&mut endings, once.clone());
            self.multiply(&mut endings, &later);
            endings.insert(if repeat.greedy { endings.len() } else { 0 }, Strand::open(Vec::new()));
        }
        self.multiply(strands, &endings);
    }

    /// Follows each open strand by each of `endings`.
    pub(super) fn multiply(&mut self, strands: &mut Vec<Strand>, endings: &[Strand]) {
        if let [ending] = endings {
            self.append(strands, ending.cells.iter().copied());
            if !ending.open {
                self.close(strands);
            }
            return;
        }
        let most = if self.goal == Goal::Exact { 256 } else { 32 };
        let open = strands.iter().filter(|strand| strand.open).count();
        if !self.has_fuel() || (open > 1 && open.saturating_mul(endings.len()) > most) {
            return self.cut_short(strands, endings);
        }
        for strand in std::mem::take(strands) {
            if !strand.open {
                strands.push(strand);
            } else if self.goal == Goal::Rare && strand.stop_rate() < RARE {
                strands.push(Strand { open: false, ..strand });
            } else {
                for ending in endings {
                    let mut longer = [strand.clone()];
                    self.burn(strand.cells.len());
                    self.append(&mut longer, ending.cells.iter().copied());
                    longer[0].open &= ending.open;
                    strands.extend(longer);
                }
            }
        }
    }

    /// Closes the strands, after one cell that allows the first byte of any of `endings`.
    pub(super) fn cut_short(&mut self, strands: &mut [Strand], endings: &[Strand]) {
        self.burn(endings.len());
        let first = endings.iter().try_fold(ByteSet::EMPTY, |set, ending| {
            Some(set.union(&self.palette.set(*ending.cells.first()?)))
        });
        if let Some(first) = first {
            let cell = self.palette.cell(&first);
            self.append(strands, std::iter::once(cell));
        }
        self.close(strands);
    }

    fn append(
        &mut self,
        strands: &mut [Strand],
        cells: impl ExactSizeIterator<Item = Cell> + Clone,
    ) {
        let longest = if self.goal == Goal::Exact { Needles::MAX_LEN } else { 64 };
        self.burn(strands.len());
        for strand in strands.iter_mut().filter(|strand| strand.open) {
            let room = longest - strand.cells.len();
            strand.cells.extend(cells.clone().take(room));
            self.burn(cells.len().min(room));
            if cells.len() > room {
                (strand.open, self.faithful) = (false, false);
            }
        }
    }

    fn close(&mut self, strands: &mut [Strand]) {
        self.faithful = false;
        strands.iter_mut().for_each(|strand| strand.open = false);
    }

    /// Accounts for work on `cells` cells.
    pub(super) fn burn(&mut self, cells: usize) {
        self.fuel = self.fuel.saturating_sub(cells);
    }
}
