//! The scan for a pattern's literals, and what a hit means.

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

use nerode_parser::Expr;
use nerode_runtime::{CollectVec, Outlined, sqrt};
use nerode_simd::{ByteSet, Cell, CellTable, Level, Meter, Needles, Scan};

use super::cover::{self, Cover};
use super::extract::{Extractor, Literal, Purpose};
use super::reach::{Lookback, Reach};
use super::sole_byte::SoleByte;
use super::spelling;

/// The cycles a byte that a scan for one needle may take, if an automaton must still run at its hits
/// and if it need not (`everyday/literal` and `everyday/words`).
const FILTER_CYCLES: f32 = 0.7;
const EXACT_CYCLES: f32 = 8.0;
/// Wide classes may multiply a pattern into this many exact literals.
const LITERALS_OF_CLASSES: usize = 32;
/// With more than this many, a cover that hits less often than this is better (`cliffs/phone-number`).
const FEW_SPELLINGS: usize = 4;
const RARE_COVER: f32 = 2e-3;
/// So many needles are named when the scan is described.
const SAMPLES: usize = 3;
/// A clause with more needles than this takes long to test.
const CLAUSE_NEEDLES: usize = 16;

/// The next positions where a match may start. None starts between the search's position and these.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Candidates {
    pub(crate) start: usize,
    /// It lies past `start`, and at most one past the haystack.
    pub(crate) end: usize,
    /// Whether they stand for the place where the meter stopped the scan, and not for a hit.
    pub(crate) stopped: bool,
}

/// A scan for the literals that the matches of some patterns must contain.
#[derive(Clone, Debug)]
pub(crate) struct Literals {
    needles: Needles,
    pub(super) placement: Placement,
    /// What is scanned for instead, if the needles are little more than that.
    sole_byte: Option<SoleByte>,
    /// The start of the first few needles, to be shown.
    samples: Outlined<Vec<Vec<ByteSet>>>,
}

/// What a hit means.
#[derive(Clone, Debug)]
#[repr(u8)]
pub(super) enum Placement {
    /// It is a match, of the pattern given for its needle. A lone pattern has no list.
    Whole(Box<[u32]>),
    /// A match may start at it.
    Prefix,
    /// A match may start near it.
    Inner(Lookback),
    /// Either of the last two. The second scan has only the needles that are not prefixes.
    Mixed(Lookback, Box<Needles>),
}

impl Literals {
    /// The scan for `patterns`, unless one of them has no literal rare enough to pay.
    pub(crate) fn new(patterns: &[Expr]) -> Option<Literals> {
        Literals::whole(patterns).or_else(|| {
            let mut extractor = Extractor::new(Purpose::of_covering(patterns));
            let cover = Cover::choose(&mut extractor, patterns)?;
            let all = distinct(&cover.literals());
            if !cover.pays(&all) {
                return None;
            }
            let mut literals =
                Literals::covering(&cover, &all, extractor.table()).within(FILTER_CYCLES)?;
            // Its further hits are cheap only where no look-around is asked.
            let looks_around = |expr: &Expr| matches!(expr, Expr::Around(_) | Expr::Restricted(_));
            if patterns.iter().any(|pattern| pattern.has(&looks_around)) {
                literals.sole_byte = None;
            }
            Some(literals)
        })
    }

    /// The scan for patterns that are nothing but a list of needles.
    pub(super) fn whole(patterns: &[Expr]) -> Option<Literals> {
        let mut extractor = Extractor::new(Purpose::Exact);
        let (mut literals, mut owners) = (Vec::new(), Vec::new());
        for (pattern, expr) in (0..).zip(patterns) {
            extractor.refuel(expr);
            literals.append(&mut extractor.extract(expr));
            if !extractor.is_faithful() {
                return None;
            }
            owners.resize(if patterns.len() > 1 { literals.len() } else { 0 }, pattern);
        }
        if literals.iter().any(|literal| literal.cells.is_empty()) {
            return None;
        }
        // Words are worth finding however common they are. Runs of wide classes are not.
        // Nor is it worth spelling out all that a few of them multiply to.
        let few = literals.len() <= LITERALS_OF_CLASSES * patterns.len();
        if extractor.met_wide_class() && !(few && cover::pays_alone(&literals)) {
            return None;
        }
        // Needles that differ only in their classes pass the same candidates, and each is then checked.
        let alike = extractor.met_wide_class() && literals.len() > FEW_SPELLINGS * patterns.len();
        if alike && has_rare_cover(patterns) {
            return None;
        }
        let needles = literals.iter().map(|literal| &literal.cells[..]).collect_vec();
        Literals::assemble(extractor.table(), &needles, Placement::Whole(owners.into()))
            .within(EXACT_CYCLES)
    }

    /// The scan for `cover`, whose distinct needles are `all`.
    pub(super) fn covering(cover: &Cover, all: &[&[Cell]], table: &CellTable) -> Literals {
        let mut inner = cover.literals();
        inner.retain(|(literal, reach)| literal.lead > 0 || !reach.is_empty());
        let has_lead = inner.iter().any(|(literal, _)| literal.lead > 0);
        let (inner, lookback) = (distinct(&inner), || Lookback::new(&cover.reaches()));
        let placement = if inner.is_empty() {
            Placement::Prefix
        } else if inner == all || has_lead {
            Placement::Inner(lookback())
        } else {
            Placement::Mixed(lookback(), Box::new(Needles::new(table, &inner)))
        };
        let sole_byte =
            SoleByte::of(table, all).filter(|_| !matches!(placement, Placement::Mixed(..)));
        Literals { sole_byte, ..Literals::assemble(table, all, placement) }
    }

    #[inline(never)]
    fn assemble(table: &CellTable, cells: &[&[Cell]], placement: Placement) -> Literals {
        let mut samples = Vec::with_capacity(cells.len().min(SAMPLES));
        for cells in &cells[..cells.len().min(SAMPLES)] {
            let start = &cells[..cells.len().min(spelling::SHOWN + 1)];
            samples.push(start.iter().map(|&cell| table.set(cell)).collect_vec());
        }
        Literals {
            needles: Needles::new(table, cells),
            placement,
            sole_byte: None,
            samples: samples.into(),
        }
    }

    /// The scan, if it costs no more than `allowance` cycles a byte.
    ///
    /// The allowance grows with the set, because so does the cost of an automaton.
    #[inline(never)]
    fn within(self, allowance: f32) -> Option<Literals> {
        let size = 1.0 + self.needles.count() as f32;
        // With narrow vectors or none, the sieve is slower too.
        let slack = Level::detect().costs().slowdown as f32;
        (self.needles.cost() <= slack * allowance * sqrt(size)).then_some(self)
    }

    #[inline]
    fn lookback(&self) -> Option<&Lookback> {
        match &self.placement {
            Placement::Whole(_) | Placement::Prefix => None,
            Placement::Inner(lookback) | Placement::Mixed(lookback, _) => Some(lookback),
        }
    }

    /// Whether every match starts with a needle.
    #[inline]
    pub(crate) fn are_prefixes(&self) -> bool {
        self.lookback().is_none()
    }

    /// The first place for the needle of a match that starts at or after `from`.
    #[inline(always)]
    pub(crate) fn first_hit(&self, from: usize) -> usize {
        self.lookback().map_or(from, |lookback| lookback.first_hit(from))
    }

    /// No match from `from` on whose needle lies at or after `at` starts before this.
    #[inline(never)]
    pub(crate) fn earliest_start(&self, hay: &[u8], from: usize, at: usize) -> usize {
        self.lookback().map_or(at, |lookback| lookback.starts(hay, from, at).0).max(from)
    }

    /// The starts from `from` on that a hit of the [sole byte](Literals::sole_byte) at `hit` leaves to try.
    #[inline(always)]
    pub(crate) fn starts(&self, hay: &[u8], from: usize, hit: usize) -> Range<usize> {
        let (first, last) = match &self.placement {
            Placement::Inner(lookback) => lookback.starts(hay, from, hit),
            _ => (hit, hit),
        };
        first..first.max(last) + 1
    }

    /// The candidates from `from` on of the first needle that starts in `hits`. None starts between
    /// [`Literals::first_hit`] and those.
    ///
    /// Asking again from their end costs time linear in the haystack over all calls. Every hit gives
    /// candidates, even hopeless ones, so that the caller can see when hits come too thick.
    #[inline(always)]
    pub(crate) fn candidates(
        &self,
        hay: &[u8],
        from: usize,
        hits: Range<usize>,
        meter: &mut Meter,
    ) -> Option<Candidates> {
        let (hit, stopped) = match &self.sole_byte {
            Some(byte) => (byte.find(hay, hits)?, false),
            None => match self.needles.scan(hay, hits, meter) {
                Scan::Found(found) => (found.start, false),
                Scan::Stopped(at) => (at, true),
                Scan::Absent => return None,
            },
        };
        let (first, last) = match &self.placement {
            Placement::Whole(_) | Placement::Prefix => (hit, hit),
            Placement::Inner(lookback) => starts_around(lookback, None, hay, from, hit, meter),
            Placement::Mixed(lookback, inner) => {
                starts_around(lookback, Some(inner), hay, from, hit, meter)
            }
        };
        Some(Candidates { start: first, end: last + 1, stopped })
    }

    /// Whether the patterns are nothing but the needles, so that their first hit is the
    /// leftmost-first match.
    #[inline]
    pub(crate) fn is_exact(&self) -> bool {
        matches!(self.placement, Placement::Whole(_))
    }

    /// The pattern that a needle is a match of, given [`Literals::is_exact`].
    #[inline]
    pub(crate) fn pattern_of(&self, needle: usize) -> usize {
        match &self.placement {
            Placement::Whole(owners) => owners.get(needle).map_or(0, |&pattern| pattern as usize),
            _ => 0,
        }
    }

    #[inline]
    pub(crate) fn needles(&self) -> &Needles {
        &self.needles
    }

    /// The byte that [`Literals::candidates`] scans for in place of the needles, if it does.
    #[inline]
    pub(crate) fn sole_byte(&self) -> Option<&SoleByte> {
        self.sole_byte.as_ref()
    }

    /// How many needles there are.
    #[inline]
    pub(crate) fn count(&self) -> usize {
        self.needles.count()
    }

    /// The scan in plain words.
    #[inline]
    pub(crate) fn describe(&self) -> String {
        let placement = match self.placement {
            Placement::Whole(_) => "is",
            Placement::Prefix => "starts with",
            Placement::Inner(_) | Placement::Mixed(..) => "contains or is next to",
        };
        let method = match self.sole_byte() {
            Some(SoleByte { byte, .. }) => {
                format!("a scan for \"{}\" ({})", byte.escape_ascii(), Level::detect().name())
            }
            None => self.needles.describe(),
        };
        format!(
            "every match {placement} {}, found by {method}",
            summary(&self.samples, self.count())
        )
    }

    /// The bytes of heap in use.
    #[inline]
    pub(crate) fn memory_usage(&self) -> usize {
        let placement = match &self.placement {
            Placement::Whole(owners) => size_of_val(&**owners),
            Placement::Prefix => 0,
            Placement::Inner(lookback) => lookback.memory_usage(),
            Placement::Mixed(lookback, inner) => {
                lookback.memory_usage() + size_of::<Needles>() + inner.memory_usage()
            }
        };
        let samples = self.samples.iter().fold(0, |sum, sets| sum + size_of_val(&**sets));
        placement + self.needles.memory_usage() + samples
    }
}

/// The needles of each part of `tree` that has a few, of which every match holds one. They come with a
/// guess at how often they hit, the best to search by first.
pub(crate) fn clauses(tree: &Expr) -> impl Iterator<Item = (Needles, f32)> {
    let mut extractor = Extractor::new(Purpose::Rare);
    let mut covers = Cover::of_parts(&mut extractor, tree);
    covers.retain(|cover| (1..=CLAUSE_NEEDLES).contains(&cover.literals().len()));
    core::iter::from_fn(move || {
        let cheaper = |a: usize, b: usize| if covers[b].cost() < covers[a].cost() { b } else { a };
        let cover = covers.swap_remove((0..covers.len()).reduce(cheaper)?);
        let needles = distinct(&cover.literals());
        Some((Needles::new(extractor.table(), &needles), cover.hit_rate()))
    })
}

fn has_rare_cover(patterns: &[Expr]) -> bool {
    let cover = Cover::choose(&mut Extractor::new(Purpose::of_covering(patterns)), patterns);
    let rate = |cover: Cover| {
        cover.literals().iter().fold(0.0, |sum, (literal, _)| sum + literal.stop_rate())
    };
    cover.is_some_and(|cover| rate(cover) < RARE_COVER)
}

/// The first and the last start that a hit allows. Given the `inner` needles of a mixed set, a prefix needs no walk if none
/// of them is near and none further on can reach back to it.
#[inline(never)]
fn starts_around(
    lookback: &Lookback,
    inner: Option<&Needles>,
    hay: &[u8],
    from: usize,
    hit: usize,
    meter: &mut Meter,
) -> (usize, usize) {
    if let Some(inner) = inner {
        let horizon = hay.len().min(hit + lookback.horizon());
        if inner.scan(hay, hit..horizon, meter) == Scan::Absent
            && (horizon == hay.len() || lookback.starts(hay, hit, horizon).0 > hit)
        {
            return (hit, hit);
        }
    }
    let (lo, hi) = lookback.starts(hay, from, hit);
    (lo, hi.max(lo))
}

/// The literals' needles, less those that begin with another and so add no hit.
#[inline(never)]
pub(super) fn distinct<'a>(literals: &[(&'a Literal, &Reach)]) -> Vec<&'a [Cell]> {
    let mut needles = literals.iter().map(|(literal, _)| &literal.cells[..]).collect_vec();
    nerode_runtime::sort_by(&mut needles, Ord::cmp);
    needles.dedup_by(|later, kept| later.starts_with(kept));
    needles
}

/// The `count` of some needles, and the first few in print.
#[inline]
fn summary(samples: &[Vec<ByteSet>], count: usize) -> String {
    let shown = samples.iter().map(|sets| spelling::print(sets)).collect_vec().join(" or ");
    match count {
        0 => "a string that cannot occur".into(),
        1..=SAMPLES => shown,
        count => format!("one of {count} strings such as {shown}"),
    }
}
