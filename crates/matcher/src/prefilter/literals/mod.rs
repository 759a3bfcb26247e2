//! Literals that say where to look.
//!
//! Every match contains one of a set of needles: [`strands`] spells out what an expression can
//! begin with, and [`cover`] picks the rarest part of each pattern. A hit never decides a match.
//! It gives a window of starts, by walking back over a [`reach`], and the automaton tries those.
//!
//! The walk must allow for every needle and not just the one found. In `.cc|c` on `xacc`, a hit of
//! the second branch at 2 must not hide the match of the first at 1. It is enough to walk from
//! the first hit, because a walk from further on cannot end further back.

mod cover;
mod reach;
mod spelling;
mod strands;
#[cfg(test)]
mod tests;

use nerode_parser::Expr;
use nerode_simd::{Cell, Level, Needles, Palette};

use self::cover::Cover;
use self::reach::Lookback;
use self::strands::{Goal, Speller, Strand};

/// A scan for the literals that the matches of some patterns must contain.
#[derive(Clone, Debug)]
pub(crate) struct Landmarks {
    needles: Needles,
    role: Role,

    /// How many needles there are, and the first few in print.
    summary: String,
}

/// What a hit means.
#[derive(Clone, Debug)]
enum Role {
    /// It is a match, of the pattern given for its needle. A lone pattern has no list.
    Whole(Box<[u32]>),
    /// A match may start at it.
    Prefix,
    /// A match may start near it.
    Inner(Lookback),
    /// Either of the last two. The second scan has only the needles that are not prefixes.
    Mixed(Lookback, Box<Needles>),
}

impl Landmarks {
    /// The scan for `patterns`, unless one of them has no literal rare enough to pay.
    pub(crate) fn new(patterns: &[Expr]) -> Option<Landmarks> {
        Landmarks::whole(patterns).or_else(|| {
            let mut speller = Speller::new(Goal::of_covering(patterns));
            let cover = Cover::choose(&mut speller, patterns)?;
            let all = distinct(cover.strands().map(|(strand, _)| strand));
            if !cover.pays(&all) {
                return None;
            }
            Landmarks::covering(&cover, &all, speller.palette()).within(0.7)
        })
    }

    /// The scan for patterns that are nothing but a list of needles.
    fn whole(patterns: &[Expr]) -> Option<Landmarks> {
        let mut speller = Speller::new(Goal::Exact);
        let (mut strands, mut owners) = (Vec::new(), Vec::new());
        for (pattern, expr) in (0..).zip(patterns) {
            speller.refuel(expr);
            strands.append(&mut speller.spell(expr));
            if !speller.is_faithful() {
                return None;
            }
            owners.resize(if patterns.len() > 1 { strands.len() } else { 0 }, pattern);
        }
        if strands.iter().any(|strand| strand.cells.is_empty()) {
            return None;
        }
        // Words are worth finding however common they are. Runs of wide classes are not.
        // Nor is it worth spelling out all that a few of them multiply to.
        let few = strands.len() <= 32 * patterns.len();
        if speller.met_wide_class() && !(few && cover::pays_alone(&strands)) {
            return None;
        }
        let needles: Vec<_> = strands.iter().map(|strand| &strand.cells[..]).collect();
        Landmarks::assemble(speller.palette(), &needles, Role::Whole(owners.into())).within(8.0)
    }

    /// The scan for `cover`, whose distinct needles are `all`.
    fn covering(cover: &Cover, all: &[&[Cell]], palette: &Palette) -> Landmarks {
        let is_inner =
            |(strand, reach): &(&Strand, &reach::Reach)| strand.lead > 0 || !reach.is_empty();
        let inner = distinct(cover.strands().filter(is_inner).map(|(strand, _)| strand));
        let lookback =
            || Lookback::new(cover.strands().map(|(strand, reach)| (reach, strand.lead)));
        let role = if inner.is_empty() {
            Role::Prefix
        } else if inner == all || cover.strands().any(|(strand, _)| strand.lead > 0) {
            Role::Inner(lookback())
        } else {
            Role::Mixed(lookback(), Box::new(Needles::new(palette, &inner)))
        };
        Landmarks::assemble(palette, all, role)
    }

    fn assemble(palette: &Palette, cells: &[&[Cell]], role: Role) -> Landmarks {
        Landmarks { needles: Needles::new(palette, cells), role, summary: summary(palette, cells) }
    }

    /// The scan, if it costs no more than `allowance` cycles a byte.
    ///
    /// The allowance grows with the set, because so does the cost of an automaton.
    fn within(self, allowance: f32) -> Option<Landmarks> {
        let size = 1.0 + self.needles.count() as f32;
        // Without vectors the other ways are slower too.
        let slack = if Level::detect() == Level::Scalar { 4.0 } else { 1.0 };
        (self.needles.cost() <= slack * allowance * size.sqrt()).then_some(self)
    }

    /// The next positions `lo..=hi` where a match may start. None starts in `from..lo`.
    ///
    /// Asking again from `hi + 1` costs time linear in the haystack over all calls. Every hit
    /// gives a window, even a hopeless one, so that the caller can see when hits come too thick.
    #[inline]
    pub(crate) fn window(&self, hay: &[u8], from: usize) -> Option<(usize, usize)> {
        let (lookback, inner) = match &self.role {
            Role::Whole(_) | Role::Prefix => {
                return self.needles.find(hay, from).map(|hit| (hit.start, hit.start));
            }
            Role::Inner(lookback) => (lookback, None),
            Role::Mixed(lookback, inner) => (lookback, Some(&**inner)),
        };
        let hit = self.needles.find(hay, lookback.first_hit(from))?.start;
        Some(window_around(lookback, inner, hay, from, hit))
    }

    /// Whether the patterns are nothing but the needles, so that [`Landmarks::exact`] applies.
    #[inline]
    pub(crate) fn is_exact(&self) -> bool {
        matches!(self.role, Role::Whole(_))
    }

    /// The pattern, start and end of the leftmost-first match, given [`Landmarks::is_exact`].
    #[inline]
    pub(crate) fn exact(&self, hay: &[u8], from: usize) -> Option<(usize, usize, usize)> {
        debug_assert!(self.is_exact());
        let hit = self.needles.find(hay, from)?;
        let owner =
            if let Role::Whole(owners) = &self.role { owners.get(hit.needle) } else { None };
        Some((owner.map_or(0, |&pattern| pattern as usize), hit.start, hit.end))
    }

    /// The scan in plain words.
    pub(crate) fn describe(&self) -> String {
        let role = match self.role {
            Role::Whole(_) => "is",
            Role::Prefix => "starts with",
            Role::Inner(_) | Role::Mixed(..) => "contains or is next to",
        };
        format!("every match {role} {}, found by {}", self.summary, self.needles.describe())
    }

    /// The bytes of heap in use.
    pub(crate) fn memory_usage(&self) -> usize {
        let role = match &self.role {
            Role::Whole(owners) => size_of_val(&**owners),
            Role::Prefix => 0,
            Role::Inner(lookback) => lookback.memory_usage(),
            Role::Mixed(lookback, inner) => {
                lookback.memory_usage() + size_of::<Needles>() + inner.memory_usage()
            }
        };
        role + self.needles.memory_usage() + self.summary.capacity()
    }
}

/// The window of a hit. Given the `inner` needles of a mixed set, a prefix needs no walk if none
/// of them is near and none further on can reach back to it.
#[inline(never)]
fn window_around(
    lookback: &Lookback,
    inner: Option<&Needles>,
    hay: &[u8],
    from: usize,
    hit: usize,
) -> (usize, usize) {
    if let Some(inner) = inner {
        let horizon = hay.len().min(hit + lookback.horizon());
        if inner.find_within(hay, hit..horizon).is_none()
            && (horizon == hay.len() || lookback.window(hay, hit, horizon).0 > hit)
        {
            return (hit, hit);
        }
    }
    let (lo, hi) = lookback.window(hay, from, hit);
    (lo, hi.max(lo))
}

/// The strands' needles, less those that begin with another and so add no hit.
fn distinct<'a>(strands: impl Iterator<Item = &'a Strand>) -> Vec<&'a [Cell]> {
    let mut needles: Vec<_> = strands.map(|strand| &strand.cells[..]).collect();
    needles.sort_unstable();
    needles.dedup_by(|later, kept| later.starts_with(kept));
    needles
}

fn summary(palette: &Palette, needles: &[&[Cell]]) -> String {
    const SHOWN: usize = 3;
    let shown: Vec<_> =
        needles.iter().take(SHOWN).map(|cells| spelling::print(palette, cells)).collect();
    match needles.len() {
        0 => "a string that cannot occur".into(),
        1..=SHOWN => shown.join(" or "),
        count => format!("one of {count} strings such as {}", shown.join(" or ")),
    }
}
